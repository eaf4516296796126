"""How the proofs of Li, Puleo and Milenkovic's roundings charge each mistake to the LP.

A pivot settles the tuples, among the nodes left, that touch its cluster. Appendices B to D of
"Motif and Hypergraph Correlation Clustering" sort those tuples into cases, and show in each case
that the rounding pays at most a multiple of what the LP pays on the same tuples. No multiple is
above 1/(αβ), and every tuple is settled once, which gives the factor. Algorithm 1 has β = 1/2.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from paramcc_lab.problems.motif import Layer
from paramcc_lab.theorems.proofs.pivots import StepBounds
from paramcc_lab.theorems.theorem import Inequality


class PricedTuples(NamedTuple):
    """All the tuples of one size: their nodes, their weights, and what the LP pays on each."""

    rows: np.ndarray
    weights: np.ndarray
    paid: np.ndarray
    relevance: float


def price_by_tuples(layer: Layer, n: int, x: np.ndarray) -> PricedTuples:
    """Price a layer at the point `x`, which says how far each tuple is split."""
    rows, weights = layer.complete(n)
    return PricedTuples(rows, weights, weights * x + (1 - weights) * (1 - x), layer.relevance)


def price_by_pairs(layer: Layer, distances: np.ndarray) -> PricedTuples:
    """Price a layer at the cheapest x that LP2 and LP3 allow with these distances."""
    rows, weights = layer.complete(len(distances))
    sides = np.array([distances[u, v] for u, v in combinations(rows.T, 2)])
    least = sides.max(axis=0)
    most = np.minimum(sides.sum(axis=0) / (layer.size - 1), 1)
    return price_by_tuples(layer, len(distances), np.where(weights > 0.5, least, most))


def charges(
    layers: Sequence[PricedTuples],
    near: Callable[[int, np.ndarray], np.ndarray],
    alpha: float,
    beta: float,
) -> StepBounds:
    """Return the bounds on each pivot's step.

    ``near(pivot, remaining)`` is the mask of the nodes within α of the pivot.
    """
    factor = 1 / (alpha * beta)

    def bounds(pivot: int, cluster: np.ndarray, remaining: np.ndarray) -> Iterator[Inequality]:
        ball = near(pivot, remaining) | cluster
        stays_alone = cluster.sum() == 1
        split_cost = split_paid = 0.0
        for rows, weights, paid, relevance in layers:
            settled = remaining[rows].all(axis=1) & cluster[rows].any(axis=1)
            if not settled.any():
                continue
            whole = cluster[rows].all(axis=1)
            cost = np.where(whole, 1 - weights, weights)
            on_pivot = settled & (rows == pivot).any(axis=1)

            given_up = on_pivot & stays_alone & ball[rows].all(axis=1)
            if given_up.any():
                yield Inequality(
                    "the tuples near a lone pivot cost at most 1/(αβ) times what the LP pays",
                    cost[given_up].sum(),
                    factor * paid[given_up].sum(),
                )

            charged_singly = np.flatnonzero(on_pivot & ~given_up)
            if charged_singly.size:
                worst = charged_singly[(cost - paid / alpha)[charged_singly].argmax()]
                yield Inequality(
                    "a tuple that holds the pivot costs at most 1/α times what the LP pays",
                    cost[worst],
                    paid[worst] / alpha,
                )

            joined = settled & ~on_pivot & whole
            if joined.any():
                yield Inequality(
                    "the tuples inside a cluster cost at most 1/(αβ) times what the LP pays",
                    cost[joined].sum(),
                    factor * paid[joined].sum(),
                )

            # Theorem 3.4 lets the split pairs pay for the split tuples, so the sizes are added up.
            split = settled & ~on_pivot & ~whole
            split_cost += relevance * cost[split].sum()
            split_paid += relevance * paid[split].sum()
        yield Inequality(
            "the tuples that a cluster splits cost at most 1/(αβ) times what the LP pays",
            split_cost,
            factor * split_paid,
        )

    return bounds
