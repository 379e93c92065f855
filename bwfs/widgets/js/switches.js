import { ZERO, abs, add, conj, div, mul, scale, sub, sum } from "./complex.js";
import { button, choice, readout, sorted } from "./controls.js";
import { diagram } from "./diagram.js";
import { failure } from "./figure.js";
import { SUMMARY, summary } from "./profile.js";
import { backward, constantPower, forward, solve } from "./sweep.js";

/** Solve A x = b by elimination. A loop impedance matrix needs no pivoting. */
function eliminate(A, b) {
  const rows = A.map((row, i) => [...row, b[i]]);
  rows.forEach((_, k) => {
    const pivot = (rows[k] = rows[k].map((entry) => div(entry, rows[k][k])));
    rows.forEach((row, i) => {
      if (i !== k) rows[i] = row.map((entry, j) => sub(entry, mul(row[k], pivot[j])));
    });
  });
  return rows.map((row) => row.at(-1));
}

/** Search from the source. `via` is the branch that feeds each node of `order`. */
function span(closed, ends) {
  const [order, parent, via] = [[0], [-1], [0]];
  for (const [number, node] of order.entries()) {
    for (const branch of closed.filter((k) => ends[k].includes(node))) {
      const other = ends[branch].find((end) => end !== node);
      if (order.includes(other)) continue;
      order.push(other);
      parent.push(number);
      via.push(branch);
    }
  }
  return { order, parent, via, links: closed.filter((branch) => !via.includes(branch)) };
}

/** The power flow of a spanning tree, with the current in each link found by compensation. */
function solveMeshed(data, ends, { order, parent, via, links }) {
  const renumbered = (values) => order.map((node) => values[node]);
  const [load, generation] = [data.load, data.generation].map(renumbered);
  const tree = { parent, z: via.map((branch) => data.z[branch]), v0: data.v0, load, generation };
  const ports = links.map((branch) => ends[branch].map((node) => order.indexOf(node)));
  const none = order.map(() => ZERO);
  const gaps = (I) => {
    const rise = forward(tree, none, backward(tree, I).map((J, i) => mul(tree.z[i], J)));
    return ports.map(([a, b]) => sub(rise[a], rise[b]));
  };
  const withLinks = (I, J) => {
    const total = [...I];
    ports.forEach(([a, b], k) => ([total[a], total[b]] = [sub(total[a], J[k]), add(total[b], J[k])]));
    return total;
  };
  const loopImpedance = links.map((branch, k) =>
    gaps(withLinks(none, links.map((_, m) => [Number(m === k), 0]))).map((gap, m) =>
      sub(m === k ? data.z[branch] : ZERO, gap),
    ),
  );
  const nodal = constantPower(load.map((demand, i) => sub(generation[i], demand)));
  let linkCurrent;
  const currents = (V) => withLinks(nodal(V), (linkCurrent = eliminate(loopImpedance, gaps(nodal(V)))));
  const run = solve(tree, { currents });
  if (!run.converged) return run;

  const flow = ends.map(() => ZERO);
  via.forEach((branch, i) => (flow[branch] = scale(run.flow[i], ends[branch][1] === order[i] ? 1 : -1)));
  links.forEach((branch, k) => (flow[branch] = mul(run.V[ports[k][0]], conj(linkCurrent[k]))));
  const linkLoss = sum(links.map((branch, k) => scale(data.z[branch], abs(linkCurrent[k]) ** 2)));
  const vm = order.map((_, node) => run.vm[order.indexOf(node)]);
  return { ...run, vm, flow, loss: add(run.loss, linkLoss) };
}

export function view({ data, get, update }) {
  const { labels, parent, ties } = data;
  const ends = [...parent.map((from, i) => [from, i]), ...ties];
  const branches = ends.map((_, k) => k).slice(1);
  const name = (k) => ends[k].map((node) => labels[node]).join("–");
  const isOpen = (k) => get("open_branches").includes(k);
  const toggle = (k) => update({ open_branches: branches.filter((m) => isOpen(m) !== (m === k)) });
  const network = diagram(data, (k, kind) => kind === "branch" && toggle(k), { pickBranches: true, routes: data.routes });
  const figures = readout(SUMMARY);

  const options = sorted(branches.map((k) => [k, name(k)]));
  let [[chosen]] = options;
  const controls = [
    choice("Branch", options, { get: () => chosen, set: (k) => (chosen = k) }),
    button("Open or close it", () => toggle(chosen)),
    button("Close all", () => update({ open_branches: [] })),
  ];

  const draw = () => {
    const tree = span(branches.filter((k) => !isOpen(k)), ends);
    const dark = labels.length - tree.order.length;
    const run = dark ? {} : solveMeshed(data, ends, tree);
    const branchStyle = (k) => (isOpen(k) ? "open" : "");
    const nodeStyle = (i) => (tree.order.includes(i) ? "" : "lit");
    network.draw({ vm: run.vm, flow: run.flow, key: true, branchStyle, nodeStyle, generation: data.generation });
    figures.show(run.vm && summary(data, run));
    if (dark) return { warning: `Nodes with no supply: ${dark}. Close a switch to reach them.` };
    if (!run.vm) return failure(run);
    const shape = ["Radial", "One loop"][tree.links.length] ?? `${tree.links.length} loops`;
    return `${shape}. Open: ${branches.filter(isOpen).map(name).join(", ") || "none"}.`;
  };
  return { pictures: [network.element, figures.element], controls, draw };
}
