"""Live figures that tie the entries of T and TRX to paths on the tree."""

from typing import Any

import traitlets
from matplotlib.axes import Axes

from bwfs import plots
from bwfs.maths.matrices import matrices
from bwfs.widgets.figure import LiveFigure, control, node_control, require


class _MatrixFigure(LiveFigure):
    _picture_rows = 2

    def _defaults(self) -> dict[str, Any]:
        require(len(self.base_feeder.nodes) <= 15, self, "a feeder of at most 15 nodes")
        return {}

    @traitlets.validate("node", "row", "column")
    def _is_not_the_source(self, proposal: Any) -> Any:
        is_source = self.base_feeder.index(proposal.value) == 0
        require(not is_source, self, "a node other than the source, which has no row or column")
        return proposal.value

    def _highlight(self, lit: Any, symbol: str, ax: Axes) -> None:
        nodes = [node for node, is_lit in zip(self.feeder.nodes[1:], lit) if is_lit]
        plots.one_line(self.feeder, branch_symbol=symbol, highlight=nodes, ax=ax)


class PathMatrix(_MatrixFigure):
    """A column or a row of T, lit on the tree.

    Attributes:
        node: The chosen node, or the node that the chosen branch feeds.
        pick: ``"node"`` for a column, ``"branch"`` for a row.
    """

    _script = "path-matrix"
    _description = "A tree with one path picked out, above the pattern of its matrix T."
    node = node_control()
    pick = control(traitlets.Enum(["node", "branch"], "node"))

    def _defaults(self) -> dict[str, Any]:
        return super()._defaults() | {"node": self.base_feeder.nodes[-1]}

    def _draw(self, *axes: Axes) -> None:
        T, k = matrices(self.feeder).T, self.feeder.index(self.node) - 1
        self._highlight(T[:, k] if self.pick == "node" else T[k], "J", axes[0])
        plots.matrix_pattern(T, self.feeder.nodes[1:], ax=axes[1])
        axes[1].set(xlabel="Node", ylabel="Branch")


class SharedPath(_MatrixFigure):
    """An entry of TRX, and the path that its two nodes share.

    Attributes:
        row: The node of the entry's row.
        column: The node of its column.
    """

    _script = "shared-path"
    _description = "A tree with the path that two nodes share picked out, above the matrix TRX."
    row = node_control()
    column = node_control()

    def _defaults(self) -> dict[str, Any]:
        nodes = self.base_feeder.nodes[1:]
        return super()._defaults() | {"row": nodes[len(nodes) // 2], "column": nodes[-1]}

    def _draw(self, *axes: Axes) -> None:
        T, _, TRX = matrices(self.feeder)
        i, j = (self.feeder.index(node) - 1 for node in (self.row, self.column))
        self._highlight(T[:, i] * T[:, j], "Z", axes[0])
        plots.matrix_pattern(TRX, self.feeder.nodes[1:], scale_label="|TRX| (pu)", ax=axes[1])
