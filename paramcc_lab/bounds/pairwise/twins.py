"""Merging twins: nodes with the same weights to all other nodes.

The LPs are convex and symmetric in twins, so some optimum has one value for each pair of classes,
and one more inside each class. Twins may repel each other, so they are never simply contracted.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import kernel
from paramcc_lab._util.hash_table import digest
from paramcc_lab.problems.pairwise.form import PairwiseForm


class Twins(NamedTuple):
    """Each node's class, each class's size, and the net weight of a pair between two classes."""

    classes: np.ndarray
    sizes: np.ndarray
    weights: np.ndarray


def keep_twins_apart(form: PairwiseForm) -> Twins:
    """Give each node a class of its own."""
    return Twins(np.arange(form.n, dtype=np.int32), np.ones(form.n, np.int64), form.dense())


def merge_twins(form: PairwiseForm, outlook: np.ndarray | None = None) -> Twins:
    """Find the classes of twins.

    If the form is a part of a larger one, `outlook` has a number of at least 0 for each node, which
    stands for its weights to the rest. Twins must then agree in that too.
    """
    weights = form.dense()
    weights += 0.0  # -0.0 becomes 0.0, so that equal weights have equal bits
    keys = _find_first_twins(weights.view(np.int64))
    if outlook is not None:
        keys += form.n * outlook
    _, first, classes = np.unique(keys, return_index=True, return_inverse=True)
    # A class's first and last node give the weight inside it, or 0 if they are one node.
    last = np.zeros_like(first)
    np.maximum.at(last, classes, np.arange(form.n))
    return Twins(classes.astype(np.int32), np.bincount(classes), weights[np.ix_(first, last)])


@kernel
def _find_first_twins(bits: np.ndarray) -> np.ndarray:
    """Return each node's first twin, given the bits of the weights.

    Twins have equal rows, but for the order of two entries, so only rows with equal digests need
    to be compared.
    """
    n = len(bits)
    first_twin = np.arange(n)
    digests = np.empty(n, np.int64)
    for v in range(n):
        digests[v] = digest(bits[v], 0, n)
        for u in range(v):
            if first_twin[u] == u and digests[u] == digests[v] and _are_twins(bits, u, v):
                first_twin[v] = u
                break
    return first_twin


@kernel
def _are_twins(bits: np.ndarray, u: int, v: int) -> bool:
    """Return whether u and v have the same weight to each other node."""
    other = 0
    while other < len(bits) and (other in (u, v) or bits[u, other] == bits[v, other]):
        other += 1
    return other == len(bits)
