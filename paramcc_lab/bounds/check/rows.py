"""Checking the 2-partition inequalities that bound a pairwise problem.

Write t = 1 for a pair that is together, and t(S:T) for the sum over the pairs between two disjoint
sets. A cluster with p nodes of S and q nodes of T adds ``pq − C(p, 2) − C(q, 2)`` to
``t(S:T) − t(S) − t(T)``. That is ``p − (q − p)(q − p − 1)/2``, which is at most p. So any row with
distinct nodes and signs of ±1 obeys

    t(S:T) − t(S) − t(T) ≤ |S|.

A pair's gain is its net weight, and `ledger` has the rest of the argument.
"""

import numpy as np

from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import Arrays, require
from paramcc_lab.bounds.check.ledger import Ledger, Loads


def row_loads(arrays: Arrays, classes: np.ndarray, ledger: Ledger) -> Loads:
    """Enter the rows' limits in the ledger, and return their loads on the pairs of classes."""
    n = classes.size
    y = read.multipliers(arrays)
    nodes = read.integers(arrays, "nodes", 0, n)
    signs = read.integers(arrays, "signs", -1, 2)
    require(signs.size == nodes.size, "each node of a row needs a sign")
    require(signs.all(), "a sign is 0, and not ±1")
    starts = read.row_starts(arrays, "indptr", nodes.size)
    require(starts.size == y.size + 1, "each row needs one multiplier")
    row_of = np.repeat(np.arange(starts.size - 1), np.diff(starts))
    require(np.diff(np.sort(row_of * n + nodes)).all(), "a row holds a node twice")

    ledger.add(-y[row_of[signs < 0]])
    loads = Loads()
    for rows, entries in read.by_length(starts, np.arange(nodes.size)):
        member, sign = classes[nodes[entries]], signs[entries]
        i, j = np.triu_indices(entries.shape[1], 1)
        keys = read.pair_keys(member[:, i], member[:, j], n)
        loads.add(keys, -y[rows, None] * sign[:, i] * sign[:, j])
    return loads
