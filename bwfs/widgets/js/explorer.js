import { widened } from "./chart.js";
import { abs, scale } from "./complex.js";
import { choice, nodeChoice, readout, slider } from "./controls.js";
import { diagram } from "./diagram.js";
import { failure } from "./figure.js";
import { adjustedFeeder, powerSliders } from "./powers.js";
import { SUMMARY, overBase, profile, summary, verdict } from "./profile.js";
import { solve } from "./sweep.js";

export function view(state) {
  const { data, get, bind, update } = state;
  const base = solve(data);
  const network = diagram(data, (node) => update({ node }));
  const voltages = profile(data);
  const figures = readout(SUMMARY);
  const near = widened([0.85, 1.12], base.vm, 0.02);

  const controls = [
    slider("Overall load", { ...bind("load_scale"), min: 0, max: data.maxScale, step: 0.01, unit: "×" }),
    slider("Source", { ...bind("source_pu"), min: 0.9, max: 1.1, step: 0.005, unit: "pu" }),
    nodeChoice("At node", data, bind("node")),
    choice("Axis", [[false, "near 1 pu"], [true, "wide"]], bind("wide_axis")),
    ...powerSliders(state, "generators"),
    ...powerSliders(state, "loads"),
  ];

  const draw = () => {
    const feeder = adjustedFeeder(state);
    feeder.load = feeder.load.map((load) => scale(load, get("load_scale")));
    feeder.v0 = scale(data.v0, get("source_pu") / abs(data.v0));
    const run = solve(feeder);
    const { vm, flow } = run;
    const node = get("node");
    const curves = overBase(vm, base);
    network.draw({ vm, flow, key: true, selected: [node], generation: feeder.generation });
    voltages.draw({ curves, dotted: vm, selected: node, yRange: get("wide_axis") ? [0.35, 1.4] : near });
    figures.show(vm && summary(data, run));
    return vm ? verdict(data, vm, node) : failure(run);
  };
  return { pictures: [network.element, voltages.element, figures.element], controls, draw };
}
