"""Merging twins: nodes with the same weights to all other nodes.

The LPs are convex and symmetric in twins, so some optimum has one value for each pair of classes,
and one more inside each class. Twins may repel each other, so they are never simply contracted.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import kernel
from paramcc_lab.problems.pairwise.form import PairwiseForm


class Twins(NamedTuple):
    """Each node's class, each class's size, and the net weight of a pair between two classes."""

    classes: np.ndarray
    sizes: np.ndarray
    weights: np.ndarray


def no_twins(form: PairwiseForm) -> Twins:
    """Give each node a class of its own."""
    return Twins(np.arange(form.n, dtype=np.int32), np.ones(form.n, np.int64), form.dense())


def merge_twins(form: PairwiseForm) -> Twins:
    """Find the classes of twins."""
    weights = form.dense()
    weights += 0.0  # -0.0 becomes 0.0, so that equal weights have equal bits
    first, classes = np.unique(_first_twins(weights.view(np.uint64)), return_inverse=True)
    last = np.zeros_like(first)
    np.maximum.at(last, classes, np.arange(form.n))
    return Twins(classes.astype(np.int32), np.bincount(classes), weights[np.ix_(first, last)])


@kernel
def _first_twins(bits: np.ndarray) -> np.ndarray:
    """Return each node's first twin. Twins have equal rows, but for the order of two entries."""
    n = len(bits)
    first, digest = np.arange(n), np.zeros(n, np.uint64)
    for i in range(n):
        for j in range(n):
            digest[i] += bits[i, j] ^ (bits[i, j] >> np.uint64(29))
        for j in range(i):
            if first[j] == j and digest[i] == digest[j]:
                other = 0
                while other < n and (other in (i, j) or bits[i, other] == bits[j, other]):
                    other += 1
                if other == n:
                    first[i] = j
                    break
    return first
