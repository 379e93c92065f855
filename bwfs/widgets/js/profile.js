// The voltage profile, and the figures that sum up a power flow.

import { chart } from "./chart.js";
import { voltageColour } from "./diagram.js";
import { clamp, fixed, largest, svg } from "./dom.js";

export function profile(data) {
  const axes = chart("Voltage against distance from the source");
  const { parent, distance } = data;
  const far = largest(distance) || 1;
  const xRange = [-0.02 * far, 1.03 * far];

  /** `curves` holds [magnitudes, style] pairs; `dotted` gets coloured dots, and `marks` names. */
  const paint = (plot, { curves, dotted, selected, marks = [], yRange }) => {
    plot.band(xRange, [0.95, 1.05]);
    plot.note([xRange[0], 1.05], "±5%", { "text-anchor": "start", dx: 3, dy: 11 });
    for (const [vm, style] of curves) {
      const at = (i) => [distance[i], vm[i]];
      const drawn = parent.flatMap((from, i) => (from < 0 || !vm[i] ? [] : [[at(from), at(i)]]));
      plot.lines(drawn, style);
    }
    if (!curves.length) plot.notice("No solution found");
    dotted?.forEach((vm, i) => {
      const shown = clamp(vm, ...yRange);
      const fill = voltageColour(vm);
      if (shown === vm) return plot.dot([distance[i], vm], 3, { class: "point", fill });
      // Off the scale: a marker on the edge points the way.
      const inwards = vm < shown ? -7 : 7;
      plot.add(svg("path", { fill, d: `M${plot.x(distance[i])} ${plot.y(shown)}l4 ${inwards}h-8z` }));
    });
    if (!dotted) return;
    for (const [i, name] of selected === undefined ? marks : [[selected, ""]]) {
      const anchor = distance[i] > 0.9 * far ? "end" : "middle";
      plot.dot([distance[i], dotted[i]], 6.5, { class: "selected" });
      if (name) plot.note([distance[i], dotted[i]], name, { class: "label", dy: 18, "text-anchor": anchor });
    }
  };
  const frame = { xRange, xLabel: data.distanceCaption, yLabel: "|V| (pu)" };
  const draw = ({ height = 180, ...content }) =>
    axes.draw({ ...frame, height, yRange: content.yRange }, (plot) => paint(plot, content));
  return { element: axes.element, draw };
}

/** A [value, detail] for each name in SUMMARY. */
export function summary({ labels, baseKw }, { vm, loss, source, history }) {
  const extreme = (sign) => {
    const i = vm.reduce((best, value, k) => (sign * value > sign * vm[best] ? k : best), 0);
    return [`${fixed(vm[i], 4)} pu`, `at ${labels[i]}`];
  };
  const decimals = baseKw < 1000 ? 2 : 1;
  return [
    [`${fixed(loss[0] * baseKw, decimals)} kW`],
    extreme(-1),
    extreme(1),
    [`${fixed(source[0] * baseKw, decimals - 1)} kW`, `${fixed(source[1] * baseKw, decimals - 1)} kvar`],
    [String(history.length)],
  ];
}

/** One node's voltage, and how many nodes are outside the band. */
export function verdict({ labels }, vm, node) {
  const outside = vm.filter((value) => Math.abs(value - 1) > 0.05 + 1e-12).length;
  return `Node ${labels[node]} is at ${fixed(vm[node], 4)} pu. Outside ±5%: ${outside} of ${vm.length} nodes.`;
}

/** The present profile over the base case's, or nothing if there is no solution. */
export const overBase = (vm, base) => (vm ? [...(base.vm ? [[base.vm, "ghost"]] : []), [vm, "plain"]] : []);

export const SUMMARY = ["Losses", "Lowest", "Highest", "Source", "Iterations"];
