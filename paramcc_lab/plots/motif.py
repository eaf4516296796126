"""The figure of a motif clustering."""

from collections.abc import Hashable, Iterable

import matplotlib as mpl

from paramcc_lab.graphs import GraphLike
from paramcc_lab.plots.layout import positions_of
from paramcc_lab.plots.networks import draw_graph
from paramcc_lab.plots.results import gap_bar
from paramcc_lab.plots.style import STYLE, Figure
from paramcc_lab.results.result import Result


@mpl.rc_context(STYLE)
def plot_motif_result(
    graph: GraphLike, result: Result, marked: Iterable[Hashable], title: str
) -> Figure:
    """Show a result above its gap, on a layout that ignores the clusters, for `motif_view`."""
    figure = Figure(figsize=(7.5, 5.6))
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=[4, 1])[:, 0]
    draw_graph(
        graph,
        result.clusters,
        marked=marked,
        positions=positions_of(graph),
        ax=top.add_subplot(),
        title=title,
    )
    gap_bar(result, ax=bottom.add_subplot())
    return figure
