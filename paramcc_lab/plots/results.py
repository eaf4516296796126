"""Figures of a result: its clustering, and how far it can be from optimal."""

import textwrap
from typing import Any

import matplotlib as mpl

from paramcc_lab.plots.clusterings import draw_clustering, reordered_matrix
from paramcc_lab.plots.style import PALETTE, STYLE, Figure
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.bipartite import PBCC
from paramcc_lab.results.result import Result
from paramcc_lab.results.summary import amount, counted, gap_in_words, shown_floor
from paramcc_lab.solvers.solve import solve
from paramcc_lab.solvers.table import solver_for

#: Beyond this many nodes a drawing shows less than the matrix does.
_DRAWN = 120
_SMALL = 40


@mpl.rc_context(STYLE)
def gap_bar(result: Result, *, ax: Any = None) -> Any:
    """Show the cost as a bar, split into what is proved unavoidable and the rest."""
    ax = ax or Figure(figsize=(6, 1.6)).add_subplot()
    paid = shown_floor(result)
    cost = result.excess if paid else result.cost
    bound = (result.excess_bound if paid else result.lower_bound) or 0.0
    ax.barh(0, bound, color=PALETTE[2], label="proved unavoidable")
    ax.barh(0, cost - bound, left=bound, color=PALETTE[1], label="might be avoidable")
    label = f"cost, above the {amount(paid)} that every clustering pays" if paid else "cost"
    ax.set(xlabel=label, yticks=[], xlim=(0, 1.02 * cost or 1))
    ax.set_title(textwrap.fill(gap_in_words(result), 85), loc="left", size=10)
    ax.spines["left"].set_visible(False)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return ax


@mpl.rc_context(STYLE)
def plot_result(result: Result, *, title: str | None = None) -> Figure:
    """Return a figure of the clustering above its gap. A loaded result shows cluster sizes."""
    problem = result.problem
    drawn = problem is not None and len(result.nodes) <= _DRAWN and not isinstance(problem, PBCC)
    figure = Figure(figsize=(11 if drawn and isinstance(problem, PairwiseProblem) else 7.5, 6))
    figure.suptitle(textwrap.fill(f"{title or result.objective}: {counted(result)}", 70))
    grid = figure.add_gridspec(2, 1, height_ratios=[4.2, 1])
    top, bottom = (figure.add_subfigure(grid[row]) for row in (0, 1))
    if isinstance(problem, PairwiseProblem):
        axes = top.subplots(1, 1 + drawn, squeeze=False)[0]
        if drawn:
            draw_clustering(problem, result.labels, ax=axes[0])
        reordered_matrix(problem, result.labels, ax=axes[-1])
    elif drawn and problem is not None:
        draw_clustering(
            problem, solver_for(problem).solution_in(result.description), ax=top.add_subplot()
        )
    else:
        ax = top.add_subplot(xlabel="cluster, the largest first", ylabel="nodes")
        ax.stairs([len(cluster) for cluster in result.clusters] or [0], fill=True)
    gap_bar(result, ax=bottom.add_subplot())
    return figure


def at_once(problem: Any, **options: Any) -> Result:
    """Solve for a widget: a small problem with the usual effort, and any other in 0.25 s."""
    limit = None if len(problem.nodes) <= _SMALL else 0.25
    return solve(problem, **{"seed": 0, "time_limit": limit} | options)


def pbcc_view(graph: Any, name: str, beta: float = 0.5, mu: float = 0.0, seed: int = 0) -> Figure:
    """Solve PBCC, and show the matrix, the cost and the bound."""
    result = at_once(PBCC(graph, beta, mu=mu), seed=seed)
    return plot_result(result, title=f"{name}, β = {beta:g}, μ = {mu:g}")
