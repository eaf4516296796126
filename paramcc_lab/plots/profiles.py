"""The figure of a profile: how the best clustering changes with a parameter."""

from __future__ import annotations

from typing import TYPE_CHECKING

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from paramcc_lab.plots.style import (
    CLUSTER_COLORS,
    LIGHT_GREY,
    ORANGE,
    STYLE,
    Figure,
    plain_log_labels,
)
from paramcc_lab.problems.shared.labels import by_size

if TYPE_CHECKING:
    from paramcc_lab.resolution.profile import Profile

#: How each parameter is written in a figure.
SYMBOLS = {"lam": "λ", "beta": "β", "mu": "μ"}

#: The picture of the clusters samples the parameter at this many values.
_COLUMNS = 300
#: It has a row for at most about this many of the nodes.
_MAX_ROWS = 600


@mpl.rc_context(STYLE)
def plot_profile(profile: Profile, title: str | None = None) -> Figure:
    """Show the number of clusters in each regime, above a band for each cluster as it splits.

    Parameters
    ----------
    profile : Profile
        What `resolution_profile` returns.
    title : str, optional

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> path = pcc.LambdaCC(pcc.Graph.from_edges([(0, 1), (1, 2), (2, 3)]))
    >>> plot_profile(pcc.resolution_profile(path, seed=0)).axes[1].get_xlabel()
    'λ'
    """
    regimes = profile.regimes
    low = regimes[0].low
    high = regimes[-1].high
    log_scale = profile.parameter != "beta" and len(regimes) > 1
    if log_scale:  # the first and last regimes could fill the axis, so each gets a factor of 2
        low = max(low, regimes[0].high / 2)
        high = min(high, 2 * regimes[-1].low)
    spaced = np.geomspace if log_scale else np.linspace
    borders = spaced(low, high if high > low else low + 1, _COLUMNS + 1)

    figure = Figure(figsize=(9, 5.5))
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=[1, 1.5])
    _draw_counts(top, profile, low, high)
    top.set_title(f"{title or 'Profile'}: {len(regimes):,} regimes")
    _draw_bands(bottom, profile, borders)
    if log_scale:
        bottom.set_xscale("log")
        plain_log_labels(bottom.xaxis)
    return figure


def _draw_counts(ax: Axes, profile: Profile, low: float, high: float) -> None:
    """Draw the number of clusters from `low` to `high`, and shade the suggested regime."""
    steps = [low, *profile.breakpoints, high]
    ax.stairs(np.maximum(profile.n_clusters, 1), steps, baseline=None, linewidth=1.5)
    suggested = profile.ranking[0]
    ax.axvspan(
        max(profile.regimes[suggested].low, low),
        min(profile.regimes[suggested].high, high),
        color=ORANGE,
        alpha=0.35,
        lw=2,
        label=f"suggested: {profile.n_clusters[suggested]:,} clusters",
    )
    ax.set(yscale="log", ylabel="clusters")
    ax.legend(loc="upper left")
    plain_log_labels(ax.yaxis)


def _draw_bands(ax: Axes, profile: Profile, borders: np.ndarray) -> None:
    """Draw a row for each node, in its cluster's colour between each two of the `borders`."""
    middles = (borders[1:] + borders[:-1]) / 2
    shown, clustering_of_column = np.unique(profile.regime_at(middles), return_inverse=True)
    clusterings = np.array([by_size(profile.regimes[regime].labels) for regime in shown])
    order = _order_nodes(profile, shown, clusterings)
    rows = order[:: 1 + order.size // _MAX_ROWS]
    if rows.size:
        colors = np.array([_node_colors(labels, order)[rows] for labels in clusterings])
        image = np.swapaxes(colors[clustering_of_column], 0, 1)
        ax.pcolormesh(borders, np.arange(rows.size + 1), image)
    ax.set(
        xlabel=SYMBOLS[profile.parameter],
        ylabel="nodes, by cluster; grey is alone",
        yticks=[],
        xlim=borders[[0, -1]],
    )


def _order_nodes(profile: Profile, shown: np.ndarray, clusterings: np.ndarray) -> np.ndarray:
    """Sort the nodes so that each cluster's parts stay side by side.

    `clusterings` has the labels of each of the `shown` regimes. The sort goes by two coarse
    clusterings first, then by the suggested one, and then by all.
    """
    suggested = profile.ranking[0]
    coarser = clusterings[shown <= suggested]
    first_and_middle = coarser[:: max(len(coarser) // 2, 1)][:2]
    keys = [*first_and_middle, by_size(profile.regimes[suggested].labels), *clusterings]
    return np.lexsort(keys[::-1])


def _node_colors(labels: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Return each node's colour. Clusters take turns along `order`, and a lone node is grey."""
    n = labels.size
    sizes = np.bincount(labels, minlength=n)
    first_row = np.full(n, n)
    np.minimum.at(first_row, labels[order], np.arange(n))
    turn = np.argsort(np.argsort(np.where(sizes > 1, first_row, n)))
    colors = np.array([to_rgb(color) for color in CLUSTER_COLORS])[turn % len(CLUSTER_COLORS)]
    colors[sizes <= 1] = to_rgb(LIGHT_GREY)
    return colors[labels]
