// Axes whose ranges the caller fixes, so that they hold still while the data moves.

import { canvas, fixed, polyline, roundUp, svg, text } from "./dom.js";

function ticks([low, high], count) {
  const step = roundUp((high - low) / count);
  const decimals = Math.max(0, -Math.floor(Math.log10(step)));
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => [(first + i) * step, fixed((first + i) * step, decimals)]);
}

/** A range, stretched to hold the values, if there are any, with a margin. */
export const widened = (range, values, margin) =>
  (values ?? []).reduce(([low, high], value) => [Math.min(low, value - margin), Math.max(high, value + margin)], range);

/** `draw` makes the axes, and hands `paint` tools that draw inside them in the data's units. */
export function chart(name) {
  const { element, width, show } = canvas(name);
  const draw = ({ height, xRange, yRange, xLabel, yLabel, yTicks }, paint) => {
    const [left, top] = [50, 6];
    const across = width() - left - 12;
    // Without a height, both axes get the same scale.
    height ??= (across * (yRange[1] - yRange[0])) / (xRange[1] - xRange[0]) + top + 36;
    const down = height - top - 36;
    const x = (value) => (across * (value - xRange[0])) / (xRange[1] - xRange[0]);
    const y = (value) => (down * (yRange[1] - value)) / (yRange[1] - yRange[0]);
    const axes = svg("g", { class: "axes", transform: `translate(${left} ${top})` });
    for (const [value, label] of ticks(xRange, across / 45)) {
      axes.children.push(svg("path", { d: `M${x(value)} 0V${down}` }), text(x(value), down + 14, label));
    }
    for (const [value, label] of yTicks ?? ticks(yRange, down / 18)) {
      const number = text(-5, y(value) + 4, label, { "text-anchor": "end" });
      axes.children.push(svg("path", { d: `M0 ${y(value)}H${across}` }), number);
    }
    axes.children.push(
      text(across / 2, down + 31, xLabel),
      text(-down / 2, -38, yLabel, { transform: "rotate(-90)" }),
    );
    // A nested svg clips what leaves the ranges.
    const plot = svg("svg", { class: "plot", x: left, y: top, width: across, height: down });
    const add = (...children) => plot.children.push(...children);
    const pixels = (points) => points.map(([a, b]) => [x(a), y(b)]);
    const lines = (runs, style, attributes) =>
      add(svg("path", { class: `line ${style}`, d: runs.map((run) => polyline(pixels(run))).join(""), ...attributes }));
    paint({
      x,
      y,
      add,
      lines,
      line: (points, style) => lines([points], style),
      dot: ([a, b], r, attributes) => add(svg("circle", { cx: x(a), cy: y(b), r, ...attributes })),
      band: ([x0, x1], [y0, y1]) =>
        add(svg("rect", { class: "band", x: x(x0), y: y(y1), width: x(x1) - x(x0), height: y(y0) - y(y1) })),
      note: ([a, b], words, attributes) => add(text(x(a), y(b), words, attributes)),
      notice: (words) => add(text(across / 2, down / 2, words, { class: "notice" })),
    });
    show(height, [axes, plot]);
  };
  return { element, draw };
}
