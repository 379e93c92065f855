"""Live figures that load a feeder until it has no solution."""

from typing import Any

import traitlets
from matplotlib.axes import Axes

from bwfs import plots
from bwfs.data.feeder import Feeder
from bwfs.data.per_unit import complex_power
from bwfs.maths.convergence import xi
from bwfs.plots.charts import draw_nose, nose_points
from bwfs.plots.style import GREEN
from bwfs.widgets.figure import LiveFigure, number_control, require, rounded


class TwoNodes(LiveFigure):
    """One line and one load, with the phasor diagram.

    Attributes:
        load_kw: The active power of the load; negative for a generator.
        power_factor: Its power factor, signed as in ``complex_power``.
        r_ohm: The resistance of the line.
        x_ohm: Its reactance.
    """

    _script = "two-nodes"
    _description = "The phasor diagram of a line that feeds one load."
    _max_iter = 3000
    load_kw = number_control()
    power_factor = number_control(1.0)
    r_ohm = number_control()
    x_ohm = number_control()

    @traitlets.validate("power_factor")
    def _is_a_power_factor(self, proposal: Any) -> Any:
        complex_power(1, proposal.value)
        return proposal.value

    def _defaults(self) -> dict[str, Any]:
        feeder = self.base_feeder
        require(len(feeder.nodes) == 2, self, "a feeder of two nodes")
        power = -complex(feeder.injection[1]) * feeder.base.kw
        require(bool(power.real), self, "a load with some active power")
        z = complex(feeder.impedance[0]) * feeder.base.ohm
        sign = -1 if power.real * power.imag < 0 else 1
        values = power.real, sign * abs(power.real) / abs(power), z.real, z.imag
        names = "load_kw", "power_factor", "r_ohm", "x_ohm"
        return {name: float(f"{value:.12g}") for name, value in zip(names, values)}

    @property
    def feeder(self) -> Feeder:
        """The feeder as the controls now have it."""
        old = self.base_feeder
        source, end = old.nodes
        power = complex_power(self.load_kw, self.power_factor) / old.base.kw
        z = complex(self.r_ohm, self.x_ohm) / old.base.ohm
        return old.with_impedance(source, end, z).with_load(end, power + old.generation[1])

    def _draw(self, *axes: Axes) -> None:
        plots.phasors(self.result, ax=axes[0])


class LoadLimit(LiveFigure):
    """The steps of the sweep beside the nose curve, as the load rises.

    Attributes:
        load_scale: A factor on all loads.
    """

    _script = "load-limit"
    _description = "The step of each iteration, above the nose curve."
    _picture_rows = 2
    load_scale = number_control(1.0)

    def _extra_data(self) -> dict[str, Any]:
        # The figure takes xi to be proportional to the load.
        require(not self.base_feeder.generation.any(), self, "a feeder without generation")
        self._nose = nose_points(self.base_feeder)
        curve = [[rounded(factor), round(vm, 3)] for factor, vm in zip(*self._nose)]
        return {"nose": curve, "xi": float(f"{xi(self.base_feeder):.9g}")}

    @property
    def feeder(self) -> Feeder:
        """The feeder as the controls now have it."""
        return self.base_feeder.scale_load(self.load_scale)

    def _draw(self, *axes: Axes) -> None:
        result = self.result
        plots.convergence(result, ax=axes[0])
        draw_nose(self._nose, axes[1]).plot(self.load_scale, result.lowest[1], "o")
        axes[1].axvspan(0, 0.25 / xi(self.base_feeder), color=GREEN, alpha=0.15)
