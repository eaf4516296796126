"""Every solution of a small instance, and so its optimum."""

from collections import Counter
from functools import cache

import numpy as np

import paramcc_lab as pcc
from tests.kit.definitions import core_size, objective

#: A MotifCC with more nodes than this has only the clusterings of its core listed.
MOST_NODES = 9


@cache
def partitions(n):
    """Return every partition of n nodes, as a row of labels."""
    rows = [[]]
    for _ in range(n):
        rows = [[*row, label] for row in rows for label in range(max(row, default=-1) + 2)]
    return np.array(rows, dtype=int).reshape(len(rows), n)


def solutions(problem):
    """Return all the solutions or, where they are too many, some that include an optimal one."""
    if isinstance(problem, pcc.ClubSplitting):
        # The edges that share a cluster with one extra item are the deleted ones.
        return (partitions(problem.graph.n_edges + 1)[:, 1:] - 1).tolist()
    if isinstance(problem, pcc.OverlappingCC):
        # A cluster for each edge that attracts costs nothing, and no cost is negative.
        attracting = problem.graph.edges[problem.graph.weights > problem.lam]
        return [[[problem.nodes[u], problem.nodes[v]] for u, v in attracting]]
    if isinstance(problem, pcc.MotifCC) and len(problem.nodes) > MOST_NODES:
        # No tuple with a node beyond the core attracts, so such a node loses nothing alone.
        assert max(problem.background.values()) <= 0.5
        return partitions(core_size(problem)).tolist()
    return partitions(len(problem.nodes)).tolist()


def solution_in(problem, result):
    """Return a result's solution in the form that the problem's cost takes."""
    if isinstance(problem, pcc.ClubSplitting):
        return result.edge_labels.tolist()
    if isinstance(problem, pcc.OverlappingCC):
        return result.clusters
    return result.labels.tolist()


def satisfies(
    problem, labels, together=(), apart=(), max_size=None, min_size=1, n_clusters=None, distinct=()
):
    """Return whether labels obey the constraints, which are given as `solve` takes them.

    `distinct` is a list in the order of the nodes, with None for a node that has no value.
    """

    def are_joined(pair):
        first, second = map(problem.nodes.index, pair)
        return labels[first] == labels[second]

    if not (together or apart or max_size or min_size > 1 or n_clusters or distinct):
        return True  # a solution need not be labels then
    sizes = Counter(labels).values()
    if max_size is not None and max(sizes, default=0) > max_size:
        return False
    if any(size < min_size for size in sizes) or n_clusters not in (None, len(sizes)):
        return False
    held = [pair for pair in zip(labels, distinct, strict=False) if pair[1] is not None]
    if len(set(held)) < len(held):
        return False
    return all(map(are_joined, together)) and not any(map(are_joined, apart))


def exact_optimum(problem, **constraints):
    """Return the least cost of a solution that obeys the constraints, as a Fraction."""
    allowed = [each for each in solutions(problem) if satisfies(problem, each, **constraints)]
    return min(map(objective(problem).cost, allowed))


def best_cost(problem):
    """Return the double nearest to the optimum."""
    return float(exact_optimum(problem))


def at_most(value, limit):
    """Compare two doubles, and forgive their rounding."""
    return value <= limit + 1e-9 * abs(limit)
