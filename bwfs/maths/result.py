"""The solved state of a feeder."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bwfs.data.errors import FeederError
from bwfs.data.feeder import Feeder
from bwfs.data.frozen import ComplexArray, FloatArray, Frozen
from bwfs.data.per_unit import Base
from bwfs.data.table import ShownAsTable, Table
from bwfs.data.topology import Pair
from bwfs.maths.circuit import Circuit


@dataclass(frozen=True, eq=False, repr=False)
class Result(ShownAsTable, Frozen):
    """A converged power flow. Quantities are in per unit unless their name gives a unit.

    Attributes:
        feeder: The feeder that was solved.
        voltage (numpy.ndarray): The complex voltage at each of the ``nodes``.
        nodal_current (numpy.ndarray): I, the current into the series branches at each node.
        nodal_power (numpy.ndarray): The power that loads, generators, controls, shunts and line
            charging put into each node at these voltages.
        control_q (numpy.ndarray): The part of it that comes from a PV node's or an inverter's
            reactive power.
        steps: The largest voltage change of each iteration.
    """

    feeder: Feeder
    voltage: ComplexArray
    nodal_current: ComplexArray
    nodal_power: ComplexArray
    control_q: FloatArray
    steps: tuple[float, ...]

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The feeder's node labels."""
        return self.feeder.nodes

    @property
    def branches(self) -> tuple[Pair, ...]:
        """The ends of the feeder's closed branches."""
        return self.feeder.branches

    @property
    def iterations(self) -> int:
        """The number of iterations that the sweep took."""
        return len(self.steps)

    @property
    def vm_pu(self) -> FloatArray:
        """The voltage magnitude at each node."""
        return np.abs(self.voltage)

    @property
    def va_deg(self) -> FloatArray:
        """The voltage angle at each node."""
        return np.degrees(np.angle(self.voltage))

    def voltage_at(self, node: Hashable) -> complex:
        """The complex voltage at one node."""
        return complex(self.voltage[self.feeder.index(node)])

    @property
    def lowest(self) -> tuple[Hashable, float]:
        """The node with the lowest voltage, and that magnitude."""
        return self.nodes[self.vm_pu.argmin()], float(self.vm_pu.min())

    @property
    def highest(self) -> tuple[Hashable, float]:
        """The node with the highest voltage, and that magnitude."""
        return self.nodes[self.vm_pu.argmax()], float(self.vm_pu.max())

    def outside(self, low: float = 0.95, high: float = 1.05) -> tuple[Hashable, ...]:
        """The nodes whose voltage magnitude is outside a band."""
        beyond = (self.vm_pu < low - 1e-12) | (self.vm_pu > high + 1e-12)
        return tuple(self.nodes[number] for number in np.flatnonzero(beyond))

    @property
    def mismatch(self) -> ComplexArray:
        """V I* minus the power due at each node. As Kirchhoff's laws hold, it is all the error."""
        return np.asarray(self.voltage * self.nodal_current.conj() - self.nodal_power)

    @property
    def branch_current(self) -> ComplexArray:
        """J, the complex current in the series impedance of each of the ``branches``."""
        circuit = Circuit.of(self.feeder)
        return circuit.branch_currents(self.nodal_current, self.feeder.source_voltage)

    @property
    def branch_current_amp(self) -> FloatArray:
        """The magnitude of each branch current. It needs the feeder's ``base_kv``."""
        kv = self.feeder.node_kv[self.feeder.network.end]
        if not kv.all():
            raise FeederError("amperes need a base voltage for every node: give base_kv")
        return np.asarray(np.abs(self.branch_current) * Base(self.feeder.base_mva, 1).amp / kv)

    @property
    def branch_flow(self) -> ComplexArray:
        """The complex power into each branch at its first end. Reverse flow is negative."""
        network = self.feeder.network
        V = network.ratio * self.voltage[network.start]
        return np.asarray(V * np.conj(self.branch_current + network.y / 2 * V))

    @property
    def branch_loss(self) -> ComplexArray:
        """The complex power that each branch consumes, its shunt admittance included."""
        network, squared = self.feeder.network, self.vm_pu**2
        ends = np.abs(network.ratio) ** 2 * squared[network.start] + squared[network.end]
        return np.asarray(
            network.z * np.abs(self.branch_current) ** 2 + network.y.conj() / 2 * ends
        )

    @property
    def _loss_kva(self) -> complex:
        half_open = np.vdot(self.feeder.network.stubs, self.vm_pu**2)
        return complex(self.branch_loss.sum() + half_open) * self.feeder.base.kw

    @property
    def loss_kw(self) -> float:
        """The active losses of all branches."""
        return self._loss_kva.real

    @property
    def loss_kvar(self) -> float:
        """The reactive power that all branches consume, less what their charging supplies."""
        return self._loss_kva.imag

    @property
    def power_by_source(self) -> ComplexArray:
        """The complex power that each source delivers, any load on its own node included."""
        network, J = self.feeder.network, self.branch_current
        leaving = np.zeros_like(self.voltage)
        np.add.at(leaving, network.start, network.ratio.conj() * J)
        np.add.at(leaving, network.end, -J)
        delivered = self.voltage * leaving.conj() - self.nodal_power
        return np.asarray(delivered[: network.topology.roots])

    @property
    def source_power(self) -> complex:
        """The complex power that all sources deliver."""
        return complex(self.power_by_source.sum())

    @property
    def source_kw(self) -> float:
        """The active power that the source delivers; negative when the feeder exports."""
        return self.source_power.real * self.feeder.base.kw

    @property
    def source_kvar(self) -> float:
        """The reactive power that the source delivers."""
        return self.source_power.imag * self.feeder.base.kw

    def summary(self) -> str:
        """Iterations, extreme voltages, losses and the power at the source, as a few lines."""
        (low_node, low), (high_node, high) = self.lowest, self.highest
        return (
            f"Converged in {self.iterations} iteration{'s' * (self.iterations != 1)}\n"
            f"Lowest voltage: {low:.5f} pu at node {low_node}\n"
            f"Highest voltage: {high:.5f} pu at node {high_node}\n"
            f"Losses: {self.loss_kw:z.3f} kW, {self.loss_kvar:z.3f} kvar\n"
            f"Source: {self.source_kw:z.3f} kW, {self.source_kvar:z.3f} kvar"
        )

    def node_table(self) -> Table:
        """The voltage at every node."""
        return self._node_table()

    def branch_table(self) -> Table:
        """The current, the upstream-end flow and the loss of every branch."""
        base = self.feeder.base
        in_amps = self.feeder.node_kv.all()
        current = self.branch_current_amp if in_amps else np.abs(self.branch_current)
        columns: dict[str, Any] = {
            "From": [str(upstream) for upstream, _ in self.branches],
            "To": [str(downstream) for _, downstream in self.branches],
            "|J| (A)" if in_amps else "|J| (pu)": current,
            "P (kW)": self.branch_flow.real * base.kw,
            "Q (kvar)": self.branch_flow.imag * base.kw,
            "Loss (kW)": self.branch_loss.real * base.kw,
        }
        return Table(columns, ["", "", ".1f" if in_amps else ".4f", "z.1f", "z.1f", "z.3f"])

    def _overview(self) -> Table:
        return self._node_table(title=self.summary(), max_rows=12)

    def _node_table(self, **options: Any) -> Table:
        return Table(
            {"Node": map(str, self.nodes), "|V| (pu)": self.vm_pu, "Angle (deg)": self.va_deg},
            ["", ".5f", "z.3f"],
            **options,
        )
