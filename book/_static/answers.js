// Marks the answer forms. What is right, and each hint, come from Python in a part's data-key.
(() => {
  "use strict";
  const REAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
  const TERM = new RegExp(String.raw`([+-]|^)([ij]?)\*?(${REAL})(?:/(${REAL}))?\*?([ij]?)`, "y");

  /** A real or complex number as [re, im], or null. */
  function parse(text) {
    const parts = [];
    for (TERM.lastIndex = 0; TERM.lastIndex < text.length; ) {
      const term = TERM.exec(text);
      if (!term) return null;
      const [, sign, before, top, bottom = 1, after] = term;
      const which = before || after ? 1 : 0;
      if ((before && after) || which in parts) return null;
      parts[which] = (sign + top) / bottom;
    }
    const number = [parts[0] ?? 0, parts[1] ?? 0];
    return parts.length && number.every(Number.isFinite) ? number : null;
  }

  /** What the text may mean: "1,398" is a thousand and more to some readers, and not to others. */
  function readings(text, unit) {
    let bare = text.toLowerCase().replace(/\s/g, "").replace(/[−–]/g, "-");
    if (unit === "degrees") bare = bare.replace(/°$/, "");
    if (unit && bare.endsWith(unit.toLowerCase())) bare = bare.slice(0, -unit.length);
    const grouped = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(bare) ? bare.replaceAll(",", "") : "";
    return [bare.replaceAll(",", "."), grouped].map(parse).filter(Boolean);
  }

  function markNumbers(boxes, { cases, unit, otherwise }) {
    const texts = boxes.map((box) => box.value.trim());
    if (!texts.some(Boolean)) return null;
    if (!texts.every(Boolean)) return { message: "Fill in every entry, zeros too." };
    const entries = texts.map((text) => readings(text, unit));
    const unread = entries.findIndex((entry) => !entry.length);
    if (unread >= 0) {
      return { message: `“${texts[unread]}” is not a number. Write it like 0.25, 1/4 or 0.3 − j0.2.` };
    }
    const fits = ({ value, tolerance }) =>
      entries.every((entry, k) =>
        entry.some(([re, im]) => Math.hypot(re - value[k][0], im - value[k][1]) <= tolerance),
      );
    return cases.find(fits) ?? { right: false, message: otherwise };
  }

  function mark(part) {
    const key = JSON.parse(part.dataset.key);
    if (key.cases) return markNumbers([...part.querySelectorAll("input")], key);
    return key.options[part.querySelector(":checked")?.value];
  }

  function show(part, { right, message } = {}) {
    const line = part.querySelector(".verdict");
    line.textContent = ({ true: "✓ ", false: "✗ " }[right] ?? "") + (message ?? "");
    line.dataset.right = right ?? "";
  }

  for (const form of document.querySelectorAll(".bwfs-answers")) {
    const parts = [...form.querySelectorAll(".part")];
    form.onsubmit = (event) => {
      event.preventDefault();
      const marks = parts.map(mark);
      parts.forEach((part, k) => show(part, marks[k] ?? {}));
      if (!marks.some(Boolean)) show(parts[0], { message: "Give an answer first." });
    };
    // A mark must not stay beside an answer that it was not given for.
    form.oninput = (event) => show(event.target.closest(".part"));
    form.hidden = false;
  }
})();
