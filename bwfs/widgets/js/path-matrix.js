import { choice, named, nodeChoice } from "./controls.js";
import { diagram } from "./diagram.js";
import { subscript } from "./dom.js";
import { matrix } from "./matrix.js";
import { pathTo } from "./sweep.js";

export function view({ data, get, bind, update }) {
  const { labels } = data;
  const T = (branch, node) => pathTo(data, node).includes(branch);
  const onPick = (node, pick) => node && update({ node, pick });
  const tree = diagram(data, onPick, { branchSymbol: "J", pickBranches: true });
  const grid = matrix(data, "T", (i, j) => update({ node: get("pick") === "node" ? j : i }));
  const controls = [
    choice("Pick a", named(["node", "branch"]), bind("pick")),
    nodeChoice("Which", data, bind("node"), 1),
  ];

  const draw = () => {
    const k = get("node");
    const isColumn = get("pick") === "node";
    const ones = labels.map((_, i) => i).filter((i) => (isColumn ? T(i, k) : T(k, i)));
    const lit = (i) => (ones.includes(i) ? "lit" : "");
    const chosen = (i) => (i === k ? "lit" : "");
    tree.draw({ nodeStyle: isColumn ? chosen : lit, branchStyle: isColumn ? lit : chosen });
    grid.draw((i, j) => {
      const inLine = (isColumn ? j : i) === k;
      return T(i, j) ? ["1", inLine ? "lit" : "one"] : ["0", inLine ? "tinted" : ""];
    });
    if (isColumn) {
      const currents = ones.map((i) => `J${subscript(i)}`).join(", ");
      return `Column ${labels[k]} is the path to node ${labels[k]}. Its current appears in ${currents}.`;
    }
    const currents = ones.map((i) => `I${subscript(i)}`).join(" + ");
    return `Row ${labels[k]} is all that the branch feeds: J${subscript(k)} = −(${currents}).`;
  };
  return { pictures: [tree.element, grid.element], controls, draw };
}
