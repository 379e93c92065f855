import { chart } from "./chart.js";
import { scale } from "./complex.js";
import { readout, slider } from "./controls.js";
import { fixed, html, roundUp, smallest } from "./dom.js";
import { failure } from "./figure.js";
import { solve } from "./sweep.js";

const DECADES = [[2, "1e2"], [0, "1"], [-2, "1e−2"], [-4, "1e−4"], [-6, "1e−6"], [-8, "1e−8"]];
const STEPS = { height: 210, xRange: [0, 100], yRange: [-9, 2], yTicks: DECADES, xLabel: "Iteration", yLabel: "Step (pu)" };
const NOSE = { height: 210, yRange: [0.2, 1.1], xLabel: "Load factor", yLabel: "Lowest |V| (pu)" };

export function view({ data, get, bind }) {
  const steps = chart("The step of each iteration");
  const curve = chart("Nose curve");
  const figures = readout(["ξ", "Iterations", "Rate", "Lowest"]);
  const nose = data.nose.at(-1)[0];
  const step = roundUp(nose / 500);
  const max = Math.ceil((1.1 * nose) / step / 10) * step * 10;
  const controls = [slider("Overall load", { ...bind("load_scale"), min: 0, max, step, unit: "×" })];

  const draw = () => {
    const factor = get("load_scale");
    const xi = Math.abs(factor) * data.xi;
    const run = solve({ ...data, load: data.load.map((load) => scale(load, factor)) });
    const sizes = run.history.map((iteration) => iteration.step);
    const lowest = run.vm && smallest(run.vm);
    steps.draw(STEPS, (plot) => {
      plot.line([[0, -8], [100, -8]], "ghost");
      const points = sizes.map((size, k) => [k + 1, Math.log10(Math.max(size, 1e-16))]);
      if (points.length) plot.line(points, `thick ${run.converged ? "blue" : "red"}`);
    });
    curve.draw({ ...NOSE, xRange: [0, max] }, (plot) => {
      plot.band([0, 0.25 / data.xi], NOSE.yRange);
      plot.note([0.25 / data.xi, 0.25], "ξ < 1/4", { "text-anchor": "end", dx: -3 });
      plot.line(data.nose, "plain");
      plot.line(NOSE.yRange.map((vm) => [factor, vm]), "ghost");
      if (run.converged) plot.dot([factor, lowest], 5, { class: "solid blue" });
    });
    const index = [fixed(xi, 3)];
    if (!run.converged) {
      figures.show([index]);
      const why = factor > nose ? "Past the nose." : "A solution exists, but it is too slow to reach.";
      return { warning: `${why} ${failure(run).warning}` };
    }
    const rate = sizes.length > 1 ? [fixed(sizes.at(-1) / sizes.at(-2), 2)] : undefined;
    figures.show([index, [String(sizes.length)], rate, [`${fixed(lowest, 4)} pu`]]);
    return xi < 0.25 ? "Convergence is guaranteed." : "Past the guarantee, but the sweep still converges.";
  };
  return { pictures: [html("div", { class: "pair" }, steps.element, curve.element), figures.element], controls, draw };
}
