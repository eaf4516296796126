"""The look that all figures share."""

import io
from typing import Any

import matplotlib as mpl
import matplotlib.figure
import seaborn as sns
from matplotlib.rcsetup import cycler

#: Okabe and Ito's colours, which stay distinct under colour blindness.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#000000")
INSIDE, CUT, JOINED = "#0072b2", "#d55e00", "#9467bd"

STYLE: dict[Any, Any] = {
    **sns.axes_style("ticks"),
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "text.parse_math": False,  # a user's id or title such as $x^$ is text
}


def use_style() -> None:
    """Make this look Matplotlib's default."""
    mpl.rcParams.update(STYLE)


def plain_log_labels(axis: Any) -> None:
    """Label a log axis in plain numbers, since this style does not typeset formulas."""
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(mpl.ticker.NullFormatter())


class Figure(matplotlib.figure.Figure):
    """A figure that pyplot does not track, so that a notebook shows it once, as a cell's value."""

    def png(self) -> bytes:
        """Return the figure as a PNG image."""
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=100)
        return buffer.getvalue()

    _repr_png_ = png
