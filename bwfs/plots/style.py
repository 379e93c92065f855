"""The look of the book's figures."""

from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

# Okabe and Ito's palette, which stays distinct with every common colour blindness.
BLUE, RED, GREEN, ORANGE, PINK, SKY = (
    "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9",
)  # fmt: skip
INK, GREY, PALE = "#222222", "#8a8f98", "#eceff3"
VOLTAGE_COLOURS = LinearSegmentedColormap.from_list("voltage", [RED, ORANGE, "#c4c8ce", SKY, BLUE])

# Narrow figures with large type, so that they can still be read on a phone.
STYLE: dict[Any, Any] = {
    "figure.figsize": (5.6, 3.2),
    "figure.dpi": 130,
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "font.size": 11.5,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=[BLUE, RED, GREEN, ORANGE, PINK, SKY]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11.5,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": PALE,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "lines.markersize": 4.5,
}


def use_style() -> None:
    """Give all later Matplotlib figures the book's colours and sizes."""
    mpl.rcParams.update(STYLE)


def axes(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    """The caller's axes, or those of a new figure."""
    return ax if ax is not None else plt.subplots(figsize=size, layout="constrained")[1]


def plain_legend(ax: Axes, **options: Any) -> None:
    """A legend in which a dollar sign is a dollar sign."""
    for text in ax.legend(**options).get_texts():
        text.set_parse_math(False)


def shade_band(ax: Axes) -> None:
    """Shade the voltages within 5% of 1 pu."""
    ax.axhspan(0.95, 1.05, color=GREEN, alpha=0.1, lw=0)
