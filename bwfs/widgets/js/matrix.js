// A matrix with a row and a column for each node but the source.

import { html } from "./dom.js";

/** `draw` takes a function from (row, column) to [text, style]. */
export function matrix({ labels }, corner, onPick) {
  const numbers = labels.map((_, i) => i).slice(1);
  const heading = (i, scope) => html("th", { scope }, labels[i]);
  const cells = numbers.map((i) =>
    numbers.map((j) => html("td", { "data-entry": `${i},${j}`, onclick: () => onPick(i, j) })),
  );
  const table = html(
    "table",
    {},
    html("tr", {}, html("th", {}, corner), numbers.map((j) => heading(j, "col"))),
    numbers.map((i) => html("tr", {}, heading(i, "row"), cells[i - 1])),
  );
  const draw = (entry) => {
    for (const i of numbers) {
      for (const j of numbers) {
        const cell = cells[i - 1][j - 1];
        [cell.textContent, cell.className] = entry(i, j);
      }
    }
  };
  return { element: html("div", { class: "matrix" }, table), draw };
}
