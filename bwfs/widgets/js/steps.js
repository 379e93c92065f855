import { abs, degrees } from "./complex.js";
import { button, nodeChoice, slider } from "./controls.js";
import { diagram } from "./diagram.js";
import { clamp, fixed, html, rectangular, subscript } from "./dom.js";
import { failure } from "./figure.js";
import { adjustedFeeder, powerSliders } from "./powers.js";
import { solve } from "./sweep.js";

const TOL = 1e-4;

/** The moves of one iteration: the quantity that each finds, and at which nodes. */
function movesOf({ layer }) {
  const nodes = layer.map((_, i) => i).slice(1);
  const layers = [...new Set(layer)].slice(1).map((depth) => nodes.filter((i) => layer[i] === depth));
  return [
    { finds: "I", nodes },
    ...[...layers].reverse().map((group) => ({ finds: "J", nodes: group })),
    ...layers.map((group) => ({ finds: "V", nodes: group })),
  ];
}

function describe({ finds, nodes }, { parent }) {
  if (finds === "I") return "nodal currents: I = (S / V)*, with the latest voltages.";
  const name = (letter, i) => letter + subscript(i);
  const kcl = (i) => {
    const onward = parent.flatMap((from, child) => (from === i ? [` + ${name("J", child)}`] : []));
    return `${name("J", i)} = −${name("I", i)}${onward.join("")}`;
  };
  const kvl = (i) => `${name("V", i)} = ${name("V", parent[i])} − ${name("Z", i)}${name("J", i)}`;
  const [sweep, law] = finds === "J" ? ["backward", kcl] : ["forward", kvl];
  return `${sweep} sweep: ${nodes.map(law).join(", ")}.`;
}

export function view(state) {
  const { data, get, bind, update } = state;
  const moves = movesOf(data);
  const tree = diagram(data, (node) => node && update({ node }), { branchSymbol: "J" });
  const table = html("table");
  let last = 0;
  const position = () => Math.min(get("move"), last);
  const by = (change) => () => update({ move: clamp(position() + change, 0, last) });
  const controls = [
    button("Back", by(-1)),
    button("Next", by(1)),
    slider("Move", { ...bind("move"), get: position, min: 0, max: () => last, step: 1, format: (k) => `${k} of ${last}` }),
    nodeChoice("At node", data, bind("node"), 1),
    powerSliders(state, "loads")[0],
    powerSliders(state, "generators")[0],
  ];

  const draw = () => {
    const feeder = adjustedFeeder(state);
    const run = solve(feeder, { tol: TOL });
    last = run.history.length * moves.length;
    const made = position();
    const failed = made === last && !run.converged;
    const known = { I: [], J: [], V: data.parent.map(() => data.v0) };
    for (let k = 0; k < made; k++) {
      const { finds, nodes } = moves[k % moves.length];
      for (const i of nodes) known[finds][i] = run.history[Math.floor(k / moves.length)][finds][i];
    }
    const move = moves[(made - 1) % moves.length];
    const fresh = (quantity, i) => (move?.finds === quantity && move.nodes.includes(i) ? "lit" : "");
    tree.draw({
      selected: [get("node")],
      generation: feeder.generation,
      nodeStyle: (i) => fresh("I", i) || fresh("V", i),
      branchStyle: (i) => fresh("J", i),
    });
    const polar = (v) => `${fixed(abs(v), 4)}∠${fixed(degrees(v), 2)}°`;
    const cell = (quantity, i) => {
      const value = failed ? undefined : known[quantity][i];
      const shown = !value ? "–" : quantity === "V" ? polar(value) : rectangular(value, 4);
      return html("td", { class: fresh(quantity, i), "data-entry": quantity + i }, shown);
    };
    table.replaceChildren(
      html("tr", {}, ["Node", "I (pu)", "J (pu)", "V (pu)"].map((name) => html("th", { scope: "col" }, name))),
      ...data.labels.slice(1).map((label, k) =>
        html("tr", {}, html("th", { scope: "row" }, label), [..."IJV"].map((quantity) => cell(quantity, k + 1))),
      ),
    );
    if (failed) return failure(run);
    if (!move) return "Flat start: every voltage is a guess, equal to the source's. Press Next.";
    const iteration = Math.ceil(made / moves.length);
    const said = `Iteration ${iteration}, ${describe(move, data)}`;
    if (made % moves.length) return said;
    const step = run.history[iteration - 1].step.toExponential(2);
    return `${said} The step is ${step} pu: ${made === last ? "converged" : "go round again"}.`;
  };
  return { pictures: [tree.element, html("div", { class: "matrix values" }, table)], controls, draw };
}
