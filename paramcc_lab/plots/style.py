"""The look that all figures share."""

import io
from typing import Any

import matplotlib as mpl
import matplotlib.figure
import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgb
from matplotlib.rcsetup import cycler
from matplotlib.ticker import NullFormatter
from numpy.typing import ArrayLike

#: Okabe and Ito's colours, which stay distinct under colour blindness.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#000000")
#: The palette's colours by name.
BLUE, ORANGE, GREEN, PINK, SKY_BLUE, RED, YELLOW, BLACK = PALETTE
#: Clusters take these colours in turn. A name could not be read on black.
CLUSTER_COLORS = PALETTE[:-1]
#: An edge inside a cluster.
INSIDE = BLUE
#: An edge that is cut.
CUT = RED
#: A pair that repels, and yet is in one cluster.
JOINED = "#9467bd"
#: A line or a mark that is neither good nor bad.
GREY = "#8c8c8c"
#: A background.
LIGHT_GREY = "#e4e4e4"
#: The rim of a node.
DARK_GREY = "#333333"

#: The share of white in a node's colour, which keeps its name readable.
_WHITENESS = 0.4

#: Matplotlib's settings. Each has a type of its own, and Matplotlib takes only its own literals as
#: keys, hence `Any`.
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
    """Make the look of the package's figures Matplotlib's default."""
    mpl.rcParams.update(STYLE)


def plain_log_labels(axis: Axis) -> None:
    """Label a log axis in plain numbers, since this style does not typeset formulas.

    Parameters
    ----------
    axis : matplotlib.axis.Axis
        Such as ``ax.xaxis``.
    """
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def cluster_tints(labels: ArrayLike) -> np.ndarray:
    """Return the light colour of each of these clusters, as a row of red, green and blue."""
    colors = np.array([to_rgb(color) for color in CLUSTER_COLORS])
    return colors[np.asarray(labels, int) % len(colors)] * (1 - _WHITENESS) + _WHITENESS


class Figure(matplotlib.figure.Figure):
    """A figure that pyplot does not track, so that a notebook shows it once, as a cell's value."""

    def png(self) -> bytes:
        """Return the figure as a PNG image."""
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=100)
        return buffer.getvalue()

    _repr_png_ = png


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (6, 5)) -> Axes:
    """Return the caller's axes, or else those of a new figure of this size in inches."""
    if ax is None:
        return Figure(figsize=size).add_subplot()
    return ax
