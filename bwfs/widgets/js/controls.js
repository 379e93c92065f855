// Native inputs. Each returns {element, sync}, and reads and writes through `get` and `set`.

import { fixed, html } from "./dom.js";

export function slider(label, { get, set, min, max, step, unit = "", format }) {
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  const input = html("input", { type: "range", step, "aria-label": label });
  const shown = html("span", { class: "value", "aria-hidden": "true" });
  input.oninput = () => set(Number(input.value));
  const sync = () => {
    const value = get();
    // A value from Python or from the data may lie outside the usual range.
    min = Math.min(min, Math.floor(value / step) * step);
    const top = typeof max === "function" ? max() : (max = Math.max(max, value));
    Object.assign(input, { min: min.toFixed(decimals), max: top, value });
    const exact = Math.abs(value - Number(value.toFixed(decimals))) < 1e-9;
    const digits = fixed(value, exact ? decimals : decimals + 1);
    shown.textContent = format ? format(value) : `${digits} ${unit}`;
    input.setAttribute("aria-valuetext", shown.textContent);
  };
  const caption = html("span", { class: "caption" }, html("span", {}, label), shown);
  return { element: html("label", { class: "control" }, caption, input), sync };
}

/** Unity in the middle; `sides` names a negative power factor and a positive one. */
export function powerFactorSlider(label, sides, { get, set }) {
  return slider(label, {
    get: () => Math.sign(get()) * (1 - Math.abs(get())),
    set: (offset) => set(Number(((offset < 0 ? -1 : 1) - offset).toFixed(2))),
    min: -0.3,
    max: 0.3,
    step: 0.01,
    format: (offset) => {
      const side = Math.abs(offset) < 1e-9 ? "" : ` ${sides[offset < 0 ? 0 : 1]}`;
      return fixed(1 - Math.abs(offset), 2) + side;
    },
  });
}

/** `options` holds [value, text] pairs. */
export function choice(label, options, { get, set }) {
  const items = options.map(([, name]) => html("option", {}, name));
  const select = html("select", { "aria-label": label }, items);
  select.onchange = () => set(options[select.selectedIndex][0]);
  const sync = () => (select.selectedIndex = options.findIndex(([value]) => value === get()));
  return { element: html("label", { class: "control choice" }, label, select), sync };
}

/** Options whose values are their own text. */
export const named = (names) => names.map((name) => [name, name]);

const collator = new Intl.Collator("en", { numeric: true });

/** Options in the order of their text, with 9 before 10. */
export const sorted = (options) => options.sort((a, b) => collator.compare(a[1], b[1]));

/** The nodes from number `first` on, in the order of their labels. */
export function nodeChoice(label, { labels }, binding, first = 0) {
  const options = labels.map((name, i) => [i, name]).slice(first);
  return choice(label, sorted(options), binding);
}

export const button = (label, onclick) => ({
  element: html("button", { type: "button", onclick }, label),
  sync: () => {},
});

/** Named figures. `show` takes a [value, detail] for each name, or nothing to blank them all. */
export function readout(names) {
  const element = html("div", { class: "readout" });
  const show = (values = []) => {
    const items = names.map((name, i) => {
      const [value, detail] = values[i] ?? ["–"];
      return html("div", { "data-name": name }, name, html("b", {}, value), html("small", {}, detail));
    });
    element.replaceChildren(...items);
  };
  return { element, show };
}
