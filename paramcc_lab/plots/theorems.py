"""The figure of a theorem's trials."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from paramcc_lab.graphs import Bipartite, Graph, Hypergraph
from paramcc_lab.plots.clusterings import draw_clustering
from paramcc_lab.plots.networks import draw_graph
from paramcc_lab.plots.style import BLUE, RED, STYLE, Figure
from paramcc_lab.problems.shared.base import Problem

if TYPE_CHECKING:
    from paramcc_lab.theorems.report import Report
    from paramcc_lab.theorems.theorem import Trial

#: The headline is cut to this many characters.
_HEADLINE_LENGTH = 110
#: An infinite value is drawn at this many times the largest finite one.
_INFINITY_HEIGHT = 1.2
#: Values are rounded to this many decimals, so that the axis does not magnify rounding errors.
_DECIMALS = 9


@mpl.rc_context(STYLE)
def plot_trials(
    report: Report, trial: Trial, optimum: np.ndarray | None, network: Graph | Hypergraph | None
) -> Figure:
    """Show each trial's value against its claim, beside one `trial`, for `plot_report`.

    That trial's instance is drawn with the labels `optimum`, if they are given. Otherwise its
    `network` is drawn without clusters.
    """
    figure = Figure(figsize=(10, 3.8))
    evidence = (
        f"distinct instances: {report.distinct:,}; could have failed: {report.could_fail_count()}"
    )
    figure.suptitle(f"{report.headline()[:_HEADLINE_LENGTH]}\n{evidence}")
    values, drawing = figure.subplots(1, 2, width_ratios=[1.4, 1])
    _draw_values(values, report)
    if optimum is None:
        _draw_instance(drawing, trial.problem, network, _verdict(trial))
    else:
        title = f"{_verdict(trial)}\n(at its optimum)"
        draw_clustering(trial.problem, optimum, ax=drawing, title=title)
    return figure


def _draw_values(ax: Axes, report: Report) -> None:
    """Draw a dot for each trial, and what is claimed for it."""
    claimed = np.array([case.claimed for case in report.cases])
    holds = np.array([case.holds for case in report.cases])
    heights = np.concatenate([report.values, claimed])
    ceiling = _INFINITY_HEIGHT * heights[np.isfinite(heights)].max(initial=1)
    values = np.minimum(report.values, ceiling).round(_DECIMALS)
    trials = np.arange(holds.size)

    line_or_dashes = "-" if (claimed == claimed[0]).all() else "_"
    ax.plot(trials, claimed, line_or_dashes, color="black", label="claimed at most")
    for chosen, color, name in ((holds, BLUE, "holds"), (~holds, RED, "fails")):
        if chosen.any():
            ax.plot(trials[chosen], values[chosen], ".", color=color, label=name)
    ax.set_xlabel("trial")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_ylabel(textwrap.fill(report.quantity, 42), size=8)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)


def _verdict(trial: Trial) -> str:
    """Say why this trial is shown, with its value and its claim."""
    step = trial.broken_step
    if step is not None:
        reason = "a step of the proof fails"
    elif trial.holds:
        reason = "the worst instance"
    else:
        reason = "a counterexample"
    shown = trial if step is None else step
    return f"{reason}: {round(shown.value, _DECIMALS):.4g}, against {shown.claimed:.4g}"


def _draw_instance(
    ax: Axes, problem: Problem, network: Graph | Hypergraph | None, title: str
) -> None:
    """Draw a problem's graph without clusters, in two rows if it is bipartite."""
    graph = getattr(problem, "graph", None)
    if isinstance(graph, Bipartite):
        positions = {
            node: (place - len(side) / 2, -row)
            for row, side in enumerate((graph.left, graph.right))
            for place, node in enumerate(side)
        }
        draw_graph(graph, positions=positions, ax=ax, title=title)
    elif network is not None:
        draw_graph(network, ax=ax, title=title)
    else:
        draw_clustering(problem, np.arange(len(problem.nodes)), ax=ax, title=title)
