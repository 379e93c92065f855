"""A feeder: its network, and what is connected at each node."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from bwfs.data import checks
from bwfs.data.elements import Branch, Control, VoltageControl, VoltVar, Zip, zip_shares
from bwfs.data.errors import FeederError
from bwfs.data.frozen import ComplexArray, FloatArray, Frozen, IntArray
from bwfs.data.network import Network, as_branches
from bwfs.data.per_unit import Base
from bwfs.data.table import ShownAsTable, Table
from bwfs.data.topology import Pair, Topology, only_root
from bwfs.data.what_if import WhatIf


@dataclass(frozen=True, eq=False, repr=False)
class Feeder(WhatIf, ShownAsTable, Frozen):
    """A feeder, in per unit. Build one with :meth:`from_branches`, :func:`case` or :func:`read`.

    A feeder never changes: each what-if method returns a new one.

    Attributes:
        load (numpy.ndarray): The complex power consumed at each of the ``nodes`` at 1 pu.
        generation (numpy.ndarray): The complex power generated at each node.
        shunt (numpy.ndarray): The admittance from each node to earth.
        impedance_share (numpy.ndarray): The share of each load that is a constant impedance; the
            real part is for P and the imaginary part for Q.
        current_share (numpy.ndarray): The same for constant current.
        node_kv (numpy.ndarray): The base voltage of each node, or 0 where it is not known.
        source_voltage (numpy.ndarray): The complex voltage of each of the ``sources``.
        controls: The PV nodes and volt-var inverters.
        base_mva: The base power.
    """

    network: Network
    load: ComplexArray
    generation: ComplexArray
    shunt: ComplexArray
    impedance_share: ComplexArray
    current_share: ComplexArray
    node_kv: FloatArray
    source_voltage: ComplexArray
    controls: tuple[Control, ...]
    base_mva: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.source_voltage.all():
            raise FeederError("the source voltage v0 must not be zero")
        with np.errstate(all="ignore"):
            overflowed = np.flatnonzero(~np.isfinite(self.injection + self.shunt))
        if overflowed.size:
            raise FeederError(f"the power at node {self.nodes[overflowed[0]]!r} is too large")
        controlled = set(range(self.topology.roots))
        for control in self.controls:
            if not isinstance(control, Control):
                raise FeederError(f"a control is a VoltageControl or a VoltVar, not {control!r}")
            if (number := self.topology.number(control.node, "controls: ")) in controlled:
                raise FeederError(f"node {control.node!r} is a source or has a control already")
            controlled.add(number)

    @classmethod
    def from_branches(
        cls,
        branches: Iterable[Sequence[Any]],
        source: Hashable = None,
        *,
        load: Mapping[Any, complex] | None = None,
        generation: Mapping[Any, complex] | None = None,
        v0: complex = 1.0,
        base_mva: float = 1.0,
        base_kv: float | Mapping[Any, float] | None = None,
        shunt: Mapping[Any, complex] | None = None,
        load_model: Mapping[Any, Zip] | None = None,
        controls: Iterable[Control] = (),
        sources: Mapping[Any, complex] | None = None,
    ) -> Self:
        """Build a feeder from node-branch data in per unit.

        Args:
            branches: Rows of ``(node, node, impedance)``, or ``Branch`` records, in any order and
                either direction. A label is any hashable value. A zero impedance is a closed
                switch. Loops and parallel branches are allowed.
            source: The node whose voltage is known. By default, the only node that never
                comes second in a closed branch.
            load: The power P + jQ consumed at each node, positive for an ordinary load.
            generation: The power P + jQ produced at each node.
            v0: The source voltage, which may be complex.
            base_mva: The three-phase base power, which turns results into kW.
            base_kv: The line-to-line base voltage, which turns results into amperes: one
                number, or one for each node.
            shunt: The admittance G + jB from each node to earth. A capacitor has positive B.
            load_model: A ``Zip`` for each node whose load depends on its voltage.
            controls: ``VoltageControl`` and ``VoltVar`` records, at most one to a node.
            sources: The voltage of each of several sources, in place of ``source`` and ``v0``.

        Raises:
            FeederError: If a node has no path to a source, if something sits on an unknown
                node, or if a number is not finite or a base is not positive.
        """
        records = as_branches(branches)
        if sources is None:
            if source is None and not any(None in branch[:2] for branch in records):
                source = only_root([b[:2] for b in records if b.status == "closed"])
            sources = {checks.label(source): v0}
        elif source is not None or v0 != 1 or not sources or not hasattr(sources, "items"):
            raise FeederError("give source= and v0=, or else sources={node: voltage, ...}")
        network = Network.build(records, [checks.label(node) for node in sources])
        tree = network.topology

        def share(which: int) -> Callable[[Any, str], complex]:
            return lambda model, what: zip_shares(model, what)[which]

        if isinstance(base_kv, Mapping):
            node_kv = _per_node(tree, base_kv, "base_kv", checks.positive).real
        else:
            node_kv = np.full(len(tree.nodes), Base(base_mva, base_kv).kv or 0.0)
        return cls(
            network,
            _per_node(tree, load, "load"),
            _per_node(tree, generation, "generation"),
            _per_node(tree, shunt, "shunt"),
            _per_node(tree, load_model, "load_model", share(0)),
            _per_node(tree, load_model, "load_model", share(1)),
            node_kv,
            np.array([checks.finite(v, "the source voltage v0") for v in sources.values()]),
            tuple(controls),
            Base(base_mva).mva,
        )

    @property
    def topology(self) -> Topology:
        return self.network.topology

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The labels, sources first and then layer by layer. Per-node arrays follow this order."""
        return self.topology.nodes

    @property
    def sources(self) -> tuple[Hashable, ...]:
        """The labels of the sources."""
        return self.nodes[: self.topology.roots]

    @property
    def source(self) -> Hashable:
        """The label of the first source."""
        return self.nodes[0]

    @property
    def v0(self) -> complex:
        """The complex voltage of the first source."""
        return complex(self.source_voltage[0])

    @cached_property
    def base(self) -> Base:
        """The per-unit system at the first source."""
        return Base(self.base_mva, float(self.node_kv[0]) or None)

    @property
    def branches(self) -> tuple[Pair, ...]:
        """The ends of the closed branches. Per-branch arrays follow this order.

        First come ``(upstream, downstream)`` for each node that is not a source, in the order of
        ``nodes``. Any further branches close loops.
        """
        ends = zip(self.network.start.tolist(), self.network.end.tolist())
        return tuple((self.nodes[start], self.nodes[end]) for start, end in ends)

    @property
    def open_branches(self) -> tuple[Pair, ...]:
        """The ends of the branches that are open."""
        return tuple(branch[:2] for branch in self.network.open_branches)

    @property
    def impedance(self) -> ComplexArray:
        """The series impedance of each of the ``branches``."""
        return self.network.z

    @property
    def layer(self) -> IntArray:
        """The number of branches between each node and its source."""
        return self.topology.layer

    @property
    def injection(self) -> ComplexArray:
        """Generation minus load, the net power into each node at 1 pu. Shunts are not in it."""
        return self.generation - self.load

    @cached_property
    def models(self) -> tuple[str, ...]:
        """The names of all that the feeder holds beyond the paper's method."""
        present = {
            "shunts": self.shunt.any() or self.network.charging.any(),
            "ZIP loads": self.impedance_share.any() or self.current_share.any(),
            "taps": (self.network.ratio != 1).any(),
            "PV nodes": any(isinstance(control, VoltageControl) for control in self.controls),
            "volt-var": any(isinstance(control, VoltVar) for control in self.controls),
            "several sources": self.topology.roots > 1,
            "loops": self.network.loops > 0,
        }
        return tuple(name for name, is_present in present.items() if is_present)

    def index(self, node: Hashable) -> int:
        """The position of a node in ``nodes``, and so in every per-node array."""
        return self.topology.number(node)

    def branch_index(self, start: Hashable, end: Hashable) -> int:
        """The position in ``branches`` of the branch between two nodes, given in either order."""
        ends = [self.index(start), self.index(end)]
        found = np.flatnonzero(np.isin(self.network.start, ends) & np.isin(self.network.end, ends))
        if len(found) != 1:
            count = f"{len(found)} parallel branches join" if len(found) else "no branch joins"
            raise FeederError(f"{count} nodes {start!r} and {end!r} (open ones do not count)")
        return int(found[0])

    def branch_records(self) -> list[Branch]:
        """All that is known of each of the ``branches``, and then of each open one."""
        return self.network.records()

    def table(self) -> Table:
        """The main data, a row for each node and the branch that feeds it."""
        return self._table()

    def _overview(self) -> Table:
        voltage = f" and {self.base.kv:g} kV" if self.base.kv else ""
        title = f"Feeder of {len(self.nodes)} nodes, on a base of {self.base.mva:g} MVA{voltage}"
        if more := [*self.models, *["open branches"] * bool(self.open_branches)]:
            title += f"\nNot in this table: {', '.join(more)}"
        return self._table(title=title, max_rows=12)

    def _table(self, **options: Any) -> Table:
        load, generation = self.load * self.base.kw, self.generation * self.base.kw
        tree, blank = slice(self.network.links.start), [None] * self.topology.roots
        columns: dict[str, Any] = {
            "Node": map(str, self.nodes),
            "Fed from": blank + [str(upstream) for upstream, _ in self.branches[tree]],
            "R (pu)": [*blank, *self.impedance[tree].real],
            "X (pu)": [*blank, *self.impedance[tree].imag],
            "Load (kW)": load.real,
            "Load (kvar)": load.imag,
        }
        if generation.any():
            columns |= {"Gen. (kW)": generation.real, "Gen. (kvar)": generation.imag}
        return Table(columns, ["", "", ".4g", ".4g"] + ["z.1f"] * (len(columns) - 4), **options)


def _per_node(
    topology: Topology,
    given: Mapping[Any, Any] | None,
    what: str,
    check: Callable[[Any, str], complex] = checks.finite,
) -> ComplexArray:
    values = np.zeros(len(topology.nodes), dtype=complex)
    if given is None:
        return values
    if not hasattr(given, "items"):
        raise FeederError(f"{what} must map nodes to values, as in {{2: ..., 3: ...}}")
    for node, value in given.items():
        number = topology.number(node, role=f"{what}: ")
        values[number] += check(value, f"the {what} at node {node!r}")
    return values
