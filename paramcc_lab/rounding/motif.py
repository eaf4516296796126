"""Algorithms 1 and 2 of Li, Puleo and Milenkovic, "Motif and Hypergraph Correlation Clustering"."""

from collections.abc import Callable

import numpy as np

from paramcc_lab.problems.motif import MotifCC

#: Algorithm 1 is Algorithm 2 with this β, at other distances.
_TUPLE_BETA = 0.5

#: Takes a pivot and which nodes remain, and returns every node's distance from the pivot.
_DistancesFrom = Callable[[int, np.ndarray], np.ndarray]


def best_parameters(problem: MotifCC) -> tuple[float, float]:
    """Return the largest α and β that Theorem 3.2, Corollary 3.3 or Theorem 3.4 allows."""
    layers = [layer for layer in problem.layers if layer.relevance] or problem.layers
    k = layers[-1].size
    r0 = 0.0  # the paper's r₀, by which edges beside one larger motif allow a larger β
    if len(layers) == 2 and layers[0].size == 2 and layers[0].relevance:
        edges, motifs = layers
        r0 = (k - 2) / (1 + motifs.relevance / edges.relevance * len(problem.nodes) ** (k - 1))
    return 1 / k, 1 / (k - r0)


def pair_rounding(
    problem: MotifCC, distances: np.ndarray, alpha: float, beta: float, order: np.ndarray
) -> np.ndarray:
    """Algorithm 2: a pivot takes the nodes within α, unless their mean distance is above αβ."""
    smallest_tuple = problem.layers[0].size
    return _take_balls(lambda pivot, _: distances[pivot], alpha, beta, smallest_tuple, order)


def tuple_rounding(rows: np.ndarray, x: np.ndarray, alpha: float, order: np.ndarray) -> np.ndarray:
    """Algorithm 1: two nodes are as far apart as the least x of a remaining tuple that has both.

    `rows` has the nodes of each tuple, and `x` the LP's value for cutting it.
    """

    def distances_from(pivot: int, remains: np.ndarray) -> np.ndarray:
        is_usable = remains[rows].all(axis=1) & (rows == pivot).any(axis=1)
        distances = np.full(order.size, np.inf)
        np.minimum.at(distances, rows[is_usable], x[is_usable, None])
        return distances

    return _take_balls(distances_from, alpha, _TUPLE_BETA, rows.shape[1], order)


def _take_balls(
    distances_from: _DistancesFrom,
    alpha: float,
    beta: float,
    smallest_tuple: int,
    order: np.ndarray,
) -> np.ndarray:
    """Take pivots in `order`. The last nodes, too few for any tuple, stay alone."""
    labels = np.arange(order.size)
    remains = np.ones(order.size, bool)
    for pivot in order:
        if not remains[pivot] or remains.sum() < smallest_tuple:
            continue
        distances = distances_from(pivot, remains)
        remains[pivot] = False
        is_near = remains & (distances <= alpha)
        if distances[is_near].sum() <= alpha * beta * is_near.sum():
            labels[is_near] = pivot
            remains[is_near] = False
    return labels
