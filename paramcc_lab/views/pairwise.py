"""Views of PBCC and of cluster editing."""

import numpy as np

from paramcc_lab.graphs import BipartiteLike, GraphLike
from paramcc_lab.plots.pairwise import plot_alphas, plot_phases, plot_rounding
from paramcc_lab.plots.results import plot_result
from paramcc_lab.plots.style import Figure
from paramcc_lab.problems.pairwise.bipartite import PBCC
from paramcc_lab.problems.pairwise.signed import ClusterEditing
from paramcc_lab.resolution.profile import resolution_profile
from paramcc_lab.rounding import genround
from paramcc_lab.solvers.solve import lower_bound, solve
from paramcc_lab.theorems import best_delta
from paramcc_lab.views.theorems import optimal_labels
from paramcc_lab.views.waiting import time_limit_for

#: The phase diagram reads each profile at this many values of β.
_PHASE_COLUMNS = 201
#: The LP whose distances are shown is solved to this relative gap.
_LP_GAP = 1e-6


def pbcc_view(
    graph: BipartiteLike, name: str, beta: float = 0.5, mu: float = 0.0, seed: int = 0
) -> Figure:
    """Solve `PBCC`, and show the matrix, the cost and the bound.

    Parameters
    ----------
    graph : Bipartite, or anything that converts to one
        With more than 40 nodes it is solved for a quarter of a second.
    name : str
        The data's name, for the title.
    beta, mu : float
        As in `PBCC`.
    seed : int

    Returns
    -------
    matplotlib.figure.Figure
    """
    problem = PBCC(graph, beta, mu=mu)
    result = solve(problem, seed=seed, time_limit=time_limit_for(problem))
    return plot_result(result, title=f"{name}, β = {beta:g}, μ = {mu:g}")


def phase_diagram(graph: BipartiteLike, name: str, *, steps: int = 16, seed: int = 0) -> Figure:
    """Show PBCC's number of clusters over (β, μ), and the regimes that the paper knows.

    Parameters
    ----------
    graph : Bipartite, or anything that converts to one
    name : str
        The data's name, for the title.
    steps : int
        The number of rows. Each is a profile in β, and they are closer at small μ, where most
        changes.
    seed : int

    Returns
    -------
    matplotlib.figure.Figure

    References
    ----------
    Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in Hypergraphs and Bipartite
    Graphs", Table 1.
    """
    betas = np.linspace(0, 1, _PHASE_COLUMNS)
    n_clusters = []
    for mu in np.linspace(0, 1, steps) ** 2:
        profile = resolution_profile(PBCC(graph, mu=mu), seed=seed)
        n_clusters.append(profile.n_clusters[profile.regime_at(betas)])
    return plot_phases(np.array(n_clusters), name)


def alpha_plane(steps: int = 40) -> Figure:
    """Show the best δ for GenRound over PBCC's (β, μ) plane, and the least factor α that it gives.

    Parameters
    ----------
    steps : int
        The number of values of β, and of μ.

    Returns
    -------
    matplotlib.figure.Figure

    References
    ----------
    Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in Hypergraphs and Bipartite
    Graphs", Theorem 5.1.
    """
    betas = np.linspace(0.05, 0.99, steps)
    mus = np.linspace(0, 1, steps) ** 2
    best = np.array([[best_delta(beta, mu) for beta in betas] for mu in mus])
    return plot_alphas(betas, mus, deltas=best[..., 0], alphas=best[..., 1])


def rounding_view(graph: GraphLike, delta: float = 0.5) -> Figure:
    """For cluster editing on a small graph, show the LP's distances, the optimum, and GenRound.

    Parameters
    ----------
    graph : Graph, or anything that converts to one
        It may have up to 10 nodes, since the optimum is found by listing every clustering.
    delta : float
        GenRound's radius: a pivot takes the nodes that are nearer than this.

    Returns
    -------
    matplotlib.figure.Figure
    """
    problem = ClusterEditing(graph)
    lp = lower_bound(problem, "metric", gap=_LP_GAP)
    assert lp.distances is not None
    optimum = optimal_labels(problem)
    rounded = genround(problem, lp.distances, delta=delta, deterministic=True).labels
    clusterings = {
        f"optimum: cost {problem.cost(optimum):g}": optimum,
        f"GenRound at δ = {delta:g}: cost {problem.cost(rounded):g}": rounded,
    }
    return plot_rounding(problem.graph, lp.distances, lp.value, clusterings)
