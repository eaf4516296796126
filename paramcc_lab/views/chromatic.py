"""The view of Chromatic Balls, pivot by pivot."""

import numpy as np

from paramcc_lab.graphs import GraphLike
from paramcc_lab.plots.chromatic import plot_balls
from paramcc_lab.plots.style import Figure
from paramcc_lab.problems.chromatic import ChromaticCC


def pivot_view(graph: GraphLike, name: str, step: int = 1, seed: int = 0) -> Figure:
    """Show Chromatic Balls after some pivots, with rings on the latest pivot edge's ends.

    Parameters
    ----------
    graph : Graph with coloured edges, or anything that converts to one
    name : str
        The data's name, for the title.
    step : int
        How many pivots have been taken.
    seed : int
        Fixes the order of the pivots.

    Returns
    -------
    matplotlib.figure.Figure

    References
    ----------
    Bonchi, Gionis, Gullo and Ukkonen, "Chromatic Correlation Clustering".
    """
    problem = ChromaticCC(graph)
    nodes = problem.nodes
    labels, pivots = trace_pivots(problem, seed)
    taken = [problem.graph.edges[edge] for edge in pivots[:step]]
    balls = [[nodes[v] for v in np.flatnonzero(labels == labels[u])] for u, _ in taken]
    latest = [nodes[v] for v in taken[-1]] if taken else []
    title = f"{name}, seed {seed}: {len(taken)} of {len(pivots)} pivots"
    if step >= len(pivots):
        title += f"; done, at the cost {problem.cost(labels):g}"
    return plot_balls(graph, balls, latest, title)


def trace_pivots(problem: ChromaticCC, seed: int) -> tuple[np.ndarray, list[int]]:
    """Run Chromatic Balls, and return its labels and the numbers of its pivot edges, in order."""
    # Imported here, so that the other views do not load Numba for it.
    from paramcc_lab.heuristics.chromatic.balls import balls_in_order, random_edges

    rng = np.random.default_rng(seed)
    order = random_edges(problem, rng)
    labels = balls_in_order(problem, order, rng)
    # A ball's pivot is the first edge in the order that has both its ends in the ball.
    pivot_of_ball: dict[int, int] = {}
    for edge in order.tolist():
        first_ball, second_ball = labels[problem.graph.edges[edge]].tolist()
        if first_ball == second_ball:
            pivot_of_ball.setdefault(first_ball, edge)
    return labels, list(pivot_of_ball.values())
