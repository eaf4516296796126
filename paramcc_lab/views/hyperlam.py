"""The view of HyperLam."""

from typing import Literal

from paramcc_lab.graphs import HypergraphLike
from paramcc_lab.plots.results import plot_result
from paramcc_lab.plots.style import Figure
from paramcc_lab.problems.hyperlam import ExpansionName, HyperLam, Penalty
from paramcc_lab.solvers.solve import solve
from paramcc_lab.views.waiting import time_limit_for


def hyperlam_view(
    hypergraph: HypergraphLike,
    name: str,
    resolution: float = 1.0,
    penalty: Penalty = "all-or-nothing",
    expansion: ExpansionName | Literal["none"] = "none",
) -> Figure:
    """Solve `HyperLam`, and show the clustering, the cost and the bound.

    Parameters
    ----------
    hypergraph : Hypergraph, or anything that converts to one
        With more than 40 nodes it is solved for a quarter of a second.
    name : str
        The data's name, for the title.
    resolution : float
        As in `HyperLam`.
    penalty : "all-or-nothing" or "linear"
        What a hyperedge that is cut costs.
    expansion : "none", "clique" or "star"
        The graph on which Louvain runs. With "none", "auto" runs on the hypergraph itself.

    Returns
    -------
    matplotlib.figure.Figure
    """
    problem = HyperLam(hypergraph, resolution=resolution, penalty=penalty)
    time_limit = time_limit_for(problem)
    if expansion == "none":
        result = solve(problem, seed=0, time_limit=time_limit)
    else:
        result = solve(problem, "louvain", seed=0, time_limit=time_limit, expansion=expansion)
    title = f"{name}, λ = {problem.lam:.3g}, {penalty}, by {result.method}"
    return plot_result(result, title=title)
