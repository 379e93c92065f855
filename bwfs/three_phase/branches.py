"""What joins two nodes: lines, transformers and regulators."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from bwfs.data import checks
from bwfs.data.errors import FeederError
from bwfs.data.frozen import store
from bwfs.three_phase.phases import each, matrix, positions


@dataclass(frozen=True)
class _Series:
    start: Hashable
    end: Hashable

    def __str__(self) -> str:
        return f"{type(self).__name__.lower()} {self.start!r}-{self.end!r}"

    def _check(self, phases: str) -> int:
        """Check the ends and the phases, and count the phases."""
        store(self, start=checks.label(self.start), end=checks.label(self.end))
        if self.start == self.end:
            raise FeederError(f"{self} runs from node {self.start!r} to itself")
        return len(positions(phases, str(self)))


@dataclass(frozen=True)
class Line(_Series):
    """A line, cable or closed switch, as a pi section. :meth:`LineCode.line` makes one too.

    Args:
        start: The node at one end.
        end: The node at the other.
        z_ohm: The phase impedance matrix of its whole length, with the neutral reduced out.
            One number means that impedance in each phase, and no coupling. Zero is a switch.
        phases: The phases that it carries, in the order of the matrices' rows.
        y_siemens: The shunt admittance matrix, half at each end. Charging is ``+jB``.
    """

    z_ohm: ArrayLike
    phases: str = "abc"
    y_siemens: ArrayLike = 0

    def __post_init__(self) -> None:
        size = self._check(self.phases)
        store(self, z_ohm=matrix(self.z_ohm, size, f"the impedance of {self}"))
        store(self, y_siemens=matrix(self.y_siemens, size, f"the admittance of {self}"))


@dataclass(frozen=True)
class Transformer(_Series):
    """A bank of like transformers, one on each phase, in grounded wye on both sides.

    Args:
        start: The node of one winding.
        end: The node of the other.
        kva: The rating of the whole bank.
        kv: The rated voltages at ``start`` and at ``end``, line to line even for one phase.
            The one further from the source is the base voltage of the nodes that it feeds.
        z_pu: The series impedance on that rating, at ``end``: 1% + j6% is ``0.01 + 0.06j``.
        phases: The phases that have a transformer.
        ratio: A fixed tap. 1.025 raises the voltage at ``end`` by 2.5%.
        connection: ``"YNyn"`` or ``"grounded wye-grounded wye"``. Any other is refused.
    """

    kva: float
    kv: tuple[float, float]
    z_pu: complex
    phases: str = "abc"
    ratio: float = 1.0
    connection: str = "YNyn"

    def __post_init__(self) -> None:
        self._check(self.phases)
        spelling = "".join(filter(str.isalnum, str(self.connection).lower()))
        if spelling not in ("ynyn", "ynyn0", "groundedwyegroundedwye"):
            raise FeederError(
                f"{self} is connected {self.connection!r}, and only grounded wye to grounded wye "
                "('YNyn') is modelled. If it is at the substation, make its secondary the source"
            )
        try:
            first, second = self.kv
        except (TypeError, ValueError):
            raise FeederError(f"the kv of {self} is a pair, such as (12.47, 4.16)") from None
        store(
            self,
            kva=checks.positive(self.kva, f"the kva of {self}"),
            kv=tuple(checks.positive(kv, f"the kv of {self}") for kv in (first, second)),
            z_pu=checks.finite(self.z_pu, f"the impedance of {self}"),
            ratio=checks.real(self.ratio, f"the ratio of {self}"),
        )
        if not 0.5 <= self.ratio <= 2:
            raise FeederError(f"the ratio of {self} is in per unit, so near 1; got {self.ratio}")


@dataclass(frozen=True)
class Regulator(_Series):
    """Ideal step regulators in grounded wye, each at a fixed tap.

    Args:
        start: The node at their input.
        end: The node at their output, whose voltage is ``1 + 0.00625 * tap`` times the input's.
        taps: A tap from -16 to 16 for each phase, or one for all.
        phases: The phases that they carry, in the order of ``taps``.
    """

    taps: Sequence[float] | float
    phases: str = "abc"

    def __post_init__(self) -> None:
        what = f"the taps of {self}"
        taps = [checks.real(tap, what) for tap in each(self.taps, self._check(self.phases), what)]
        if max(map(abs, taps)) > 16:
            raise FeederError(f"{what} must be steps from -16 to 16, not {self.taps}")
        store(self, taps=tuple(taps))


Branch = Line | Transformer | Regulator
