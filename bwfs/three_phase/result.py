"""The solved state of a three-phase feeder."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bwfs.data.errors import FeederError
from bwfs.data.frozen import ComplexArray, FloatArray, Frozen
from bwfs.data.per_unit import Base
from bwfs.data.table import ShownAsTable, Table
from bwfs.three_phase.feeder import Feeder
from bwfs.three_phase.network import times
from bwfs.three_phase.phases import BALANCED, PHASES


@dataclass(frozen=True, eq=False, repr=False)
class Result(ShownAsTable, Frozen):
    """A converged power flow. Quantities are in per unit unless their name gives a unit.

    Attributes:
        feeder: The feeder that was solved.
        voltage (numpy.ndarray): The complex line-to-neutral voltage at each of the ``terminals``.
        steps: The largest voltage change of each iteration.
    """

    feeder: Feeder
    voltage: ComplexArray
    _J: ComplexArray  # into each node from upstream, phase by phase
    steps: tuple[float, ...]

    @property
    def terminals(self) -> tuple[tuple[Hashable, str], ...]:
        """The feeder's ``(node, phase)`` pairs."""
        return self.feeder.terminals

    @property
    def iterations(self) -> int:
        """The number of iterations that the sweep took."""
        return len(self.steps)

    @property
    def vm_pu(self) -> FloatArray:
        """The voltage magnitude at each terminal."""
        return np.abs(self.voltage)

    @property
    def va_deg(self) -> FloatArray:
        """The voltage angle at each terminal."""
        return np.degrees(np.angle(self.voltage))

    @property
    def vm_volt(self) -> FloatArray:
        """The line-to-neutral voltage magnitude at each terminal."""
        network = self.feeder.network
        return np.asarray(self.vm_pu * network.kv[network.has_phase.nonzero()[0]] * 1000 / 3**0.5)

    def voltage_at(self, node: Hashable, phase: str) -> complex:
        """The complex voltage of one phase at one node."""
        if phase not in list(own := self.feeder.phases_at(node)):
            raise FeederError(f"node {node!r} has no phase {phase!r}; its phases are {own!r}")
        return complex(self._V[self.feeder.index(node), PHASES.index(phase)])

    def unbalance(self, node: Hashable) -> float:
        """The voltage unbalance factor, negative over positive sequence. 0.02 is 2%."""
        if (own := self.feeder.phases_at(node)) != PHASES:
            raise FeederError(f"unbalance needs three phases, and node {node!r} has only {own!r}")
        V = self._V[self.feeder.index(node)]
        positive, negative = float(abs(V @ BALANCED.conj())), float(abs(V @ BALANCED))
        return negative / positive if positive else np.inf

    @property
    def branch_current(self) -> ComplexArray:
        """J, the series current, with a row for each of ``feeder.branches`` and columns a, b, c.

        It is that on the downstream side of a transformer or regulator, and 0 for a missing phase.
        """
        return np.where(self.feeder.network.has_phase, self._J, 0)[1:]

    @property
    def branch_current_amp(self) -> FloatArray:
        """The magnitudes of ``branch_current``."""
        return np.asarray(np.abs(self.branch_current) * self._amp[:, None])

    @property
    def neutral_current_amp(self) -> FloatArray:
        """The magnitude of Ja + Jb + Jc in each branch, which returns by neutral and earth."""
        return np.asarray(np.abs(self.branch_current.sum(axis=1)) * self._amp)

    @property
    def loss_kw(self) -> float:
        """The active losses of all branches, the neutral's and the earth's included."""
        return float(self._losses_kw().sum())

    @property
    def source_kva(self) -> ComplexArray:
        """The complex power, kW + j kvar, that the source delivers on phases a, b and c."""
        return np.asarray(self._V[0] * self._J[0].conj() * self.feeder.phase_base_kw)

    def summary(self) -> str:
        """Iterations, extreme voltages, losses and the power at the source, as a few lines."""
        lines = [f"Converged in {self.iterations} iteration{'s' * (self.iterations != 1)}"]
        for word, k in ("Lowest", self.vm_pu.argmin()), ("Highest", self.vm_pu.argmax()):
            node, phase = self.terminals[k]
            lines.append(f"{word} voltage: {self.vm_pu[k]:.5f} pu at node {node}, phase {phase}")
        source = self.source_kva.sum()
        lines.append(f"Losses: {self.loss_kw:z.3f} kW")
        return "\n".join([*lines, f"Source: {source.real:z.3f} kW, {source.imag:z.3f} kvar"])

    def node_table(self) -> Table:
        """The voltages in pu and degrees, and the unbalance factor, of every node."""
        return self._node_table()

    def branch_table(self) -> Table:
        """The phase currents, the neutral current and the loss of every branch."""
        upstream, downstream = zip(*self.feeder.branches)
        columns = {
            "From": map(str, upstream),
            "To": map(str, downstream),
            **_by_phase("|J{}| (A)", self.branch_current_amp, self.feeder.network.has_phase[1:]),
            "Neutral (A)": self.neutral_current_amp,
            "Loss (kW)": self._losses_kw(),
        }
        return Table(columns, ["", "", *[".1f"] * 4, "z.3f"])

    @cached_property
    def _V(self) -> ComplexArray:
        V = np.zeros_like(self._J)
        V[self.feeder.network.has_phase] = self.voltage
        return V

    @property
    def _amp(self) -> FloatArray:
        return Base(self.feeder.base_mva, 1).amp / self.feeder.network.kv[1:]

    def _losses_kw(self) -> FloatArray:
        network, V, J = self.feeder.network, self._V, self._J
        shunt = sum(U.conj() * times(network.y / 2, U) for U in (V, V[network.topology.parent]))
        loss = (J.conj() * times(network.z, J) + shunt).real.sum(axis=1)
        return np.asarray(loss[1:] * self.feeder.phase_base_kw)

    def _overview(self) -> Table:
        return self._node_table(title=self.summary(), max_rows=16)

    def _node_table(self, **options: Any) -> Table:
        nodes, has_phase = self.feeder.nodes, self.feeder.network.has_phase
        unbalance = [100 * self.unbalance(n) if h.all() else None for n, h in zip(nodes, has_phase)]
        columns = {
            "Node": map(str, nodes),
            **_by_phase("|V{}|", np.abs(self._V), has_phase),
            **_by_phase("∠V{}", np.degrees(np.angle(self._V)), has_phase),
            "Unbalance (%)": unbalance,
        }
        return Table(columns, ["", *[".4f"] * 3, *["z.2f"] * 4], **options)


def _by_phase(heading: str, values: FloatArray, has_phase: Any) -> dict[str, Iterable[Any]]:
    """A column for each phase, with an empty cell where the phase is missing."""
    return {
        heading.format(phase): [value if is_there else None for value, is_there in zip(column, has)]
        for phase, column, has in zip(PHASES, values.T, has_phase.T)
    }
