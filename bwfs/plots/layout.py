"""Where the nodes go in a picture. Static and live figures both use it."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from bwfs.data.feeder import Feeder
from bwfs.data.frozen import FloatArray
from bwfs.data.topology import Pair
from bwfs.maths.tree_sums import sum_along_path


def rows(feeder: Feeder) -> list[int]:
    """A row for each node, whose column is its layer, such that no two branches cross.

    The longest path runs straight on. Laterals hang below it, far ones first, each in the
    highest row that is free.
    """
    parent, layer = feeder.topology.parent.tolist(), feeder.layer.tolist()
    reach = list(layer)
    children: list[list[int]] = [[] for _ in parent]
    for node in reversed(range(feeder.topology.roots, len(parent))):
        reach[parent[node]] = max(reach[parent[node]], reach[node])
        children[parent[node]].append(node)

    row = [0] * len(parent)
    lowest_used = [-1] * (max(layer) + 1)
    waiting = list(reversed(range(feeder.topology.roots)))
    while waiting:
        node = waiting.pop()
        span = slice(max(layer[node] - 1, 0), reach[node] + 1)
        free = max(lowest_used[span]) + 1
        lowest_used[span] = [free] * (span.stop - span.start)
        row[node] = free
        while children[node]:
            *laterals, node = sorted(children[node], key=reach.__getitem__)
            waiting += laterals
            row[node] = free
    return row


def distance(feeder: Feeder) -> tuple[FloatArray, str]:
    """The sum of |Z| from the source to each node, which stands in for length, and its caption."""
    total = sum_along_path(feeder.topology, feeder.network.at_fed_node(np.abs(feeder.impedance)))
    one_level = feeder.base.kv and (feeder.node_kv == feeder.base.kv).all()
    unit, scale = ("Ω", feeder.base.ohm) if one_level else ("pu", 1)
    return total * scale, f"Distance from the source, as Σ|Z| ({unit})"


def ends(feeder: Feeder) -> list[int]:
    """The positions of the nodes that feed no other."""
    return sorted(set(range(len(feeder.nodes))).difference(feeder.topology.parent.tolist()))


def tie_routes(feeder: Feeder, ties: Sequence[Pair]) -> list[list[tuple[float, float]]]:
    """The corners of a path for each tie, which runs between the columns and below the rows."""
    x, y = feeder.layer.tolist(), rows(feeder)
    routes: list[list[tuple[float, float]]] = []
    under: Counter[int] = Counter()
    for tie in ties:
        a, b = map(feeder.index, tie)
        row = max(y[a], y[b])
        level = row + (0.18 if x[a] == x[b] else (0.3, 0.52)[under[row] % 2])
        under[row] += 1
        out, back = (
            [(x[i], y[i]), (x[i] + 0.45, y[i] + 0.18), (x[i] + 0.45, level)] for i in (a, b)
        )
        routes.append(out + back[::-1])
    return routes
