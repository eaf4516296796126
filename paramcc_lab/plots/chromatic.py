"""The figure of Chromatic Balls, part of the way through."""

from collections.abc import Hashable, Iterable

import matplotlib as mpl

from paramcc_lab.graphs import GraphLike
from paramcc_lab.plots.layout import Clusters, positions_of
from paramcc_lab.plots.networks import draw_graph
from paramcc_lab.plots.style import STYLE, Figure


@mpl.rc_context(STYLE)
def plot_balls(graph: GraphLike, balls: Clusters, pivot: Iterable[Hashable], title: str) -> Figure:
    """Show the balls so far, with rings on the ends of the latest pivot edge, for `pivot_view`."""
    figure = Figure(figsize=(7, 5))
    ax = figure.add_subplot()
    draw_graph(graph, balls, marked=pivot, positions=positions_of(graph), ax=ax, title=title)
    return figure
