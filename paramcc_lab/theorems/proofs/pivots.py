"""What the proofs share for roundings that take pivots in any order, a cluster for each."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from paramcc_lab.theorems.theorem import Inequality, ProofCheck

#: Given a pivot, the mask of its cluster, and the mask of the nodes that were left when its turn
#: came, yields what the proof says about that step.
StepBounds = Callable[[int, np.ndarray, np.ndarray], Iterable[Inequality]]


def rotations(n: int) -> list[np.ndarray]:
    """Return n orders of the nodes, in which each node is the first once."""
    return [np.roll(np.arange(n), first) for first in range(n)]


def check_steps(
    bounds: StepBounds, orders: Sequence[np.ndarray], clusterings: Sequence[np.ndarray]
) -> ProofCheck:
    """Hold the clustering that came of each order of the pivots to the `bounds` on its steps.

    The check could have failed if one cluster or singletons would have broken a bound.
    """
    n = len(orders)
    one_cluster = np.zeros(n, np.int64)
    singletons = np.arange(n)
    could_break = any(
        not inequality.holds
        for rival in (one_cluster, singletons)
        for inequality in _inequalities(bounds, orders, [rival] * n)
    )
    return ProofCheck.of(_inequalities(bounds, orders, clusterings), could_break)


def _inequalities(
    bounds: StepBounds, orders: Sequence[np.ndarray], clusterings: Sequence[np.ndarray]
) -> Iterator[Inequality]:
    """Replay each clustering: the first node left in its order is the pivot of its cluster."""
    for order, labels in zip(orders, clusterings, strict=True):
        remaining = np.ones(order.size, bool)
        for pivot in order.tolist():
            if remaining[pivot]:
                cluster = labels == labels[pivot]
                yield from bounds(pivot, cluster, remaining)
                remaining = remaining & ~cluster
