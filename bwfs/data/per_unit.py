"""Per-unit bases, and power from a power factor."""

import math
from dataclasses import dataclass

from bwfs.data import checks
from bwfs.data.errors import FeederError
from bwfs.data.frozen import store


@dataclass(frozen=True)
class Base:
    """A per-unit system. Divide a quantity by its base to get per unit; multiply to go back.

    Args:
        mva: The three-phase base power.
        kv: The line-to-line base voltage. Only ohms and amperes need it.

    >>> base = Base(mva=10, kv=12.47)
    >>> 2000 / base.kw, round(base.ohm, 2), round(base.amp)
    (0.2, 15.55, 463)
    """

    mva: float
    kv: float | None = None

    def __post_init__(self) -> None:
        store(self, mva=checks.positive(self.mva, "base_mva"))
        if self.kv is not None:
            store(self, kv=checks.positive(self.kv, "base_kv"))

    @property
    def kw(self) -> float:
        """One per unit of power, in kW (or kvar, or kVA)."""
        return 1000 * self.mva

    @property
    def ohm(self) -> float:
        """One per unit of impedance, in ohms per phase."""
        return self._known_kv() ** 2 / self.mva

    @property
    def amp(self) -> float:
        """One per unit of current, in amperes per line."""
        return self.kw / (math.sqrt(3) * self._known_kv())

    def _known_kv(self) -> float:
        if self.kv is None:
            raise FeederError("ohms and amperes need a base voltage: give base_kv")
        return self.kv


def complex_power(p: float, power_factor: float = 1.0) -> complex:
    """P + jQ for an active power and a power factor, in the unit of ``p``.

    With a positive power factor Q has the sign of P: a load absorbs reactive power (it lags) and
    a generator supplies it. A negative one turns Q round: a leading load, an absorbing generator.

    >>> f"{complex_power(400, 0.8):.0f}", f"{complex_power(400, -0.8):.0f}"
    ('400+300j', '400-300j')
    """
    p = checks.real(p, "the active power")
    power_factor = checks.real(power_factor, "the power factor")
    if not 0 < abs(power_factor) <= 1:
        raise FeederError(f"a power factor lies between -1 and 1 and is not 0; got {power_factor}")
    return complex(p, p * math.sqrt(1 - power_factor**2) / power_factor)
