// Elements, text and numbers. Strings always become text nodes, so a label is never read as markup.

const SVG = "http://www.w3.org/2000/svg";

export function html(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element[name] = value;
    else element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

/** A description of an SVG element. `canvas` turns it into a real one. */
export const svg = (tag, attributes = {}, ...children) => ({ tag, attributes, children: children.flat() });

/** Make an element's children match their descriptions, touching only what has changed. */
function patch(parent, children) {
  children.forEach((child, k) => {
    let node = parent.childNodes[k];
    const isText = typeof child === "string";
    if (node?.nodeName !== (isText ? "#text" : child.tag)) {
      const made = isText ? new Text() : document.createElementNS(SVG, child.tag);
      node ? node.replaceWith(made) : parent.append(made);
      node = made;
    }
    if (isText) {
      if (node.data !== child) node.data = child;
      return;
    }
    const [old, now] = [node.drawn ?? {}, child.attributes];
    for (const name in { ...old, ...now }) {
      if (now[name] === old[name]) continue;
      now[name] === undefined ? node.removeAttribute(name) : node.setAttribute(name, now[name]);
    }
    node.drawn = now;
    patch(node, child.children);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

export const text = (x, y, content, attributes = {}) =>
  svg("text", { x, y, "text-anchor": "middle", ...attributes }, content);

export const polyline = (points) => "M" + points.map((point) => point.join(" ")).join("L");

/** A picture drawn at the size at which it shows, so that its type never shrinks. */
export function canvas(name) {
  const element = document.createElementNS(SVG, "svg");
  element.setAttribute("role", "img");
  element.setAttribute("aria-label", name);
  const show = (height, children) => {
    element.style.height = `${height}px`;
    patch(element, children);
  };
  return { element, width: () => element.clientWidth || 320, show };
}

export function fixed(value, decimals) {
  const digits = Math.abs(value).toFixed(decimals);
  return (value < 0 && Number(digits) ? "−" : "") + digits;
}

export function rectangular([re, im], decimals) {
  const imaginary = fixed(im, decimals);
  const sign = imaginary.startsWith("−") ? "−" : "+";
  return `${fixed(re, decimals)} ${sign} j${imaginary.replace("−", "")}`;
}

export const subscript = (number) => String(number).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]);

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// Math.max(...values) overflows the stack on a large feeder.
export const largest = (values) => values.reduce((a, b) => Math.max(a, b));
export const smallest = (values) => values.reduce((a, b) => Math.min(a, b));

/** The next of 1, 2, 5, 10, ... from `value` up. */
export function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return Number((decade * [1, 2, 5, 10].find((m) => m * decade >= value * 0.999999)).toPrecision(1));
}
