// The reactive power of one inverter, corrected once in each iteration as in maths/control.py.

import { clamp } from "./dom.js";
import { pathTo } from "./sweep.js";

/** Straight lines through `curve`, and flat beyond its ends. */
function interpolate(curve, x) {
  const after = curve.findIndex(([at]) => at > x);
  if (after <= 0) return curve.at(after)[1];
  const [[x0, y0], [x1, y1]] = curve.slice(after - 1);
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}

/** A function from the present Q and |V| to the next Q. `gain` is the taps' ratio at the node. */
export function inverterRule(mode, feeder, { node, rating, curve, gain = 1 }) {
  const X = gain * pathTo(feeder, node).reduce((total, branch) => total + feeder.z[branch][1], 0);
  const most = rating * curve[0][1];
  const slopes = curve.slice(1).map(([x, y], k) => (curve[k][1] - y) / (x - curve[k][0]));
  const damping = 1 / (1 + 0.6 * rating * Math.max(...slopes) * X);
  return {
    unity: () => 0,
    "volt-var": (Q, vm) => Q + damping * (rating * interpolate(curve, vm) - Q),
    hold: (Q, vm) => clamp(Q + (1 - vm) / X, -most, most),
  }[mode];
}
