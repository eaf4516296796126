"""Figures of a result: its clustering, and how far it can be from optimal."""

import math
import textwrap
from typing import NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes

from paramcc_lab.graphs import Graph
from paramcc_lab.plots.clusterings import draw_description
from paramcc_lab.plots.matrices import draw_matrix
from paramcc_lab.plots.style import GREEN, GREY, ORANGE, STYLE, Figure, axes_or_new
from paramcc_lab.plots.subjects import network_of, pair_weights_of
from paramcc_lab.problems.pairwise.bipartite import PBCC
from paramcc_lab.problems.shared.base import Problem, has_builtin_cost
from paramcc_lab.results.result import Result
from paramcc_lab.results.summary import amount, counted, gap_in_words, shown_floor

#: Beyond this many nodes a drawing shows less than the matrix does.
_MAX_DRAWN = 120
#: The gap bar's axis is this many times as long as the bar.
_AXIS_ROOM = 1.02


@mpl.rc_context(STYLE)
def gap_bar(result: Result, *, ax: Axes | None = None) -> Axes:
    """Show the cost as a bar, split into what is proved unavoidable and the rest.

    Without a bound the bar is grey, and claims nothing. A negative cost runs to the left of 0, and
    its bound is a line.

    Parameters
    ----------
    result : Result
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> problem = pcc.ClusterEditing(pcc.Graph.from_edges([("a", "b"), ("b", "c")]))
    >>> gap_bar(pcc.solve(problem, seed=0)).get_legend_handles_labels()[1]
    ['proved unavoidable', 'might be avoidable']
    """
    ax = axes_or_new(ax, size=(6, 1.6))
    floor = shown_floor(result)
    if floor:
        cost, bound = result.excess, result.excess_bound
    else:
        cost, bound = result.cost, result.lower_bound

    if math.isfinite(cost):
        _draw_bars(ax, cost, bound)
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    ax.set(xlabel=cost_label(floor), yticks=[])
    ax.set_title(textwrap.fill(gap_in_words(result), 85), loc="left", size=10)
    ax.spines["left"].set_visible(False)
    return ax


def cost_label(floor: float) -> str:
    """Return the label of an axis of costs from which `floor` has been taken."""
    if floor:
        return f"cost, above the {amount(floor)} that every clustering pays"
    return "cost"


def _draw_bars(ax: Axes, cost: float, bound: float | None) -> None:
    """Draw the parts of the gap bar, and fit the axis to them."""
    if bound is None:
        ax.barh(0, cost, color=GREY, label="cost, with no bound")
    elif bound >= 0:
        ax.barh(0, bound, color=GREEN, label="proved unavoidable")
        ax.barh(0, cost - bound, left=bound, color=ORANGE, label="might be avoidable")
    else:
        # Below 0 a bound is no part of the cost's bar, but lies beyond its end.
        ax.barh(0, cost, color=GREY, label="cost")
        if bound < cost:
            ax.barh(0, cost - bound, left=bound, color=ORANGE, label="might be avoidable")
        ax.axvline(bound, color=GREEN, linewidth=3, label="lower bound")
    left = min(0.0, cost, bound or 0.0)
    right = max(0.0, cost)
    if left == right:
        ax.set_xlim(0, 1)
    else:
        ax.set_xlim(_AXIS_ROOM * left, _AXIS_ROOM * right)


@mpl.rc_context(STYLE)
def plot_result(result: Result, *, title: str | None = None) -> Figure:
    """Show a clustering above its gap, as `Result.plot` does.

    The clustering is shown as a drawing, as a matrix or both, by the problem's kind and size. If
    neither fits, or the result was loaded from a file, the figure has the clusters' sizes.

    Parameters
    ----------
    result : Result
    title : str, optional
        By default, the problem's description.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> problem = pcc.ClusterEditing(pcc.Graph.from_edges([("a", "b"), ("c", "d")]))
    >>> plot_result(pcc.solve(problem, seed=0), title="Two edges").get_suptitle()
    'Two edges: 2 clusters'
    """
    problem = result.problem
    panels = _choose_panels(problem)
    figure = Figure(figsize=(11 if panels.drawing and panels.matrix else 7.5, 6))
    figure.suptitle(textwrap.fill(f"{title or result.objective}: {counted(result)}", 70))
    grid = figure.add_gridspec(2, 1, height_ratios=[4.2, 1])
    top = figure.add_subfigure(grid[0])
    bottom = figure.add_subfigure(grid[1])

    if problem is None or not any(panels):
        ax = top.add_subplot(xlabel="cluster, the largest first", ylabel="nodes")
        ax.stairs([len(cluster) for cluster in result.clusters] or [0], fill=True)
    else:
        axes = top.subplots(1, sum(panels), squeeze=False)[0]
        if panels.drawing:
            draw_description(axes[0], problem, result.description)
        if panels.matrix:
            draw_matrix(axes[-1], problem, result.description)
    gap_bar(result, ax=bottom.add_subplot())
    return figure


class _Panels(NamedTuple):
    """Which pictures of the clustering a result's figure has."""

    drawing: bool
    matrix: bool


def _choose_panels(problem: Problem | None) -> _Panels:
    """Draw a small problem, and give the matrix to a pairwise one or a user's on a graph."""
    if problem is None:
        return _Panels(drawing=False, matrix=False)
    drawing = len(problem.nodes) <= _MAX_DRAWN and not isinstance(problem, PBCC)
    if has_builtin_cost(problem):
        return _Panels(drawing, matrix=pair_weights_of(problem) is not None)
    return _Panels(drawing, matrix=isinstance(network_of(problem), Graph))
