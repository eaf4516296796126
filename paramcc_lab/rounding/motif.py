"""Algorithms 1 and 2 of Li, Puleo and Milenkovic, "Motif and Hypergraph Correlation Clustering"."""

from collections.abc import Callable

import numpy as np

from paramcc_lab.problems.motif import MotifCC


def best_parameters(problem: MotifCC) -> tuple[float, float]:
    """Return the largest α and β that Theorem 3.2, Corollary 3.3 or Theorem 3.4 allows."""
    used = [layer for layer in problem.layers if layer.relevance] or problem.layers
    k, r0 = used[-1].size, 0.0
    if len(used) == 2 and used[0].size == 2 and used[0].relevance:
        r0 = (k - 2) / (1 + used[1].relevance / used[0].relevance * len(problem.nodes) ** (k - 1))
    return 1 / k, 1 / (k - r0)


def pair_rounding(
    problem: MotifCC, distances: np.ndarray, alpha: float, beta: float, order: np.ndarray
) -> np.ndarray:
    """Algorithm 2: a pivot takes the nodes within α, unless their mean distance is above αβ."""
    return _balls(lambda v, left: distances[v], alpha, beta, problem.layers[0].size, order)


def tuple_rounding(rows: np.ndarray, x: np.ndarray, alpha: float, order: np.ndarray) -> np.ndarray:
    """Algorithm 1: as Algorithm 2 with β = 1/2, at the least x of a tuple left on each pair."""

    def distances(v: int, left: np.ndarray) -> np.ndarray:
        chosen, y = left[rows].all(axis=1) & (rows == v).any(axis=1), np.full(order.size, np.inf)
        np.minimum.at(y, rows[chosen], x[chosen, None])
        return y

    return _balls(distances, alpha, 0.5, rows.shape[1], order)


def _balls(
    distances: Callable[[int, np.ndarray], np.ndarray],
    alpha: float,
    beta: float,
    k: int,
    order: np.ndarray,
) -> np.ndarray:
    """Take pivots in `order`. The last nodes, too few for any tuple, stay alone."""
    labels, left = np.arange(order.size), np.ones(order.size, bool)
    for v in order:
        if left[v] and left.sum() >= k:
            y = distances(v, left)
            left[v] = False
            near = left & (y <= alpha)
            if y[near].sum() <= alpha * beta * near.sum():
                labels[near], left[near] = v, False
    return labels
