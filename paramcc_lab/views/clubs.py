"""The view of the random walk that finds a club."""

from collections.abc import Hashable

from paramcc_lab.graphs import GraphLike
from paramcc_lab.plots.clubs import Walk, plot_walk
from paramcc_lab.plots.style import Figure
from paramcc_lab.problems.clubs import ClubSplitting


def walk_view(graph: GraphLike, name: str, node: Hashable, steps: int = 8) -> Figure:
    """Show a random walk's order of the nodes, the cost of each prefix, and the best club.

    Parameters
    ----------
    graph : Graph, or anything that converts to one
    name : str
        The data's name, for the title.
    node : id
        Where the walk starts.
    steps : int
        How long it is.

    Returns
    -------
    matplotlib.figure.Figure

    References
    ----------
    Abu-Khzam, Isenmann and Thoumi, "Correlation Clustering with Overlap: a Heuristic Graph Editing
    Approach".
    """
    # Imported here, so that the other views do not load Numba for it.
    from paramcc_lab.heuristics.clubs.walk import prefixes

    problem = ClubSplitting(graph)
    found = prefixes(problem, problem.nodes.index(node), steps)
    ids = [problem.nodes[position] for position in found.nodes]
    return plot_walk(graph, name, Walk(node, steps, ids, found.chance, found.costs, found.best))
