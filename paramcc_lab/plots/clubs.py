"""The figure of the random walk that finds a club."""

from collections.abc import Hashable
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from paramcc_lab.graphs import GraphLike
from paramcc_lab.plots.layout import positions_of
from paramcc_lab.plots.networks import draw_graph
from paramcc_lab.plots.style import BLUE, GREY, STYLE, Figure

#: Under a bar, a node's name is cut to this many characters.
_NAME_LENGTH = 8
#: The bar of a node that is not in the club.
_LEFT_OUT = "#bbbbbb"


class Walk(NamedTuple):
    """Where a random walk from `start` is after some `steps`, and the clubs that this suggests."""

    start: Hashable
    steps: int
    #: The ids of the nodes near the start, the likeliest first.
    nodes: list[Hashable]
    #: The probability of each.
    probabilities: np.ndarray
    #: The cost per node of each prefix of `nodes`.
    costs: np.ndarray
    #: The length of the cheapest prefix that is a club.
    best_length: int


@mpl.rc_context(STYLE)
def plot_walk(graph: GraphLike, name: str, walk: Walk) -> Figure:
    """Show the best club beside the walk's order and each prefix's cost, for `walk_view`."""
    figure = Figure(figsize=(10, 4.4))
    axes = figure.subplot_mosaic([["graph", "order"], ["graph", "cost"]], width_ratios=[1.1, 1])
    draw_graph(
        graph,
        [walk.nodes[: walk.best_length]],
        marked=[walk.start],
        positions=positions_of(graph),
        ax=axes["graph"],
        title=f"{name}: the best prefix has {walk.best_length} nodes",
    )
    _draw_probabilities(axes["order"], walk)
    _draw_costs(axes["cost"], walk)
    axes["cost"].set_xlim(axes["order"].get_xlim())
    return figure


def _draw_probabilities(ax: Axes, walk: Walk) -> None:
    """Draw a bar for each node, in colour if it is in the best club."""
    places = np.arange(1, len(walk.nodes) + 1)
    ax.bar(places, walk.probabilities, color=np.where(places <= walk.best_length, BLUE, _LEFT_OUT))
    ax.set(ylabel="probability", title=f"the walk from {walk.start} after {walk.steps} steps")
    ax.set_xticks(places, [str(node)[:_NAME_LENGTH] for node in walk.nodes], size=6, rotation=90)


def _draw_costs(ax: Axes, walk: Walk) -> None:
    """Draw each prefix's cost, and mark the best club's."""
    lengths = np.arange(1, len(walk.nodes) + 1)
    is_best = lengths == walk.best_length
    ax.plot(lengths, walk.costs, ".-", color=GREY)
    ax.plot(lengths[is_best], walk.costs[is_best], "o", label="cheapest 2-club")
    ax.set(xlabel="length of the prefix", ylabel="cost per node")
    ax.legend()
