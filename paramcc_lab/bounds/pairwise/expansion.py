"""Reading the pool of the dense LP: as rows over its variables, or as rows over the nodes.

A member of a row is ``2·class + 1`` for a node of T, and ``2·class`` for a node of S, in the
inequality ``t(S:T) − t(S) − t(T) ≤ |S|``. A class of twins is listed once for each of its nodes.
"""

import numpy as np

from paramcc_lab._util.compilation import kernel
from paramcc_lab.bounds.engine.ascent import Rows
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.bounds.pairwise.twins import Twins


@kernel
def expand_over_pairs(pool: Pool, n_classes: int) -> Rows:
    """Write the rows over the variables, the classes a ≤ b being number ``b(b + 1)/2 + a``."""
    n_rows = pool.multiplier.size
    capacity = 0
    for r in range(n_rows):
        length = pool.indptr[r + 1] - pool.indptr[r]
        capacity += length * (length - 1) // 2
    indptr = np.zeros(n_rows + 1, np.int64)
    variable = np.empty(capacity, np.int32)
    coefficient = np.empty(capacity, np.float32)
    limit = np.zeros(n_rows)

    present = np.empty(n_classes, np.int64)  # the classes in the current row
    count = np.zeros(n_classes, np.int64)  # by class: its nodes in the row
    balance = np.zeros(n_classes, np.int64)  # by class: its nodes in T, less those in S
    at = 0
    for r in range(n_rows):
        n_present = 0
        for e in range(pool.indptr[r], pool.indptr[r + 1]):
            c = pool.members[e] >> 1
            is_in_t = pool.members[e] & 1
            if not count[c]:
                present[n_present] = c
                n_present += 1
            count[c] += 1
            balance[c] += 2 * is_in_t - 1
            limit[r] += 1 - is_in_t

        # A pair of nodes counts 1 between S and T, and -1 inside either.
        for i in range(n_present):
            for j in range(i, n_present):
                a = min(present[i], present[j])
                b = max(present[i], present[j])
                value = -balance[a] * balance[b] if a != b else (count[a] - balance[a] ** 2) // 2
                if value:
                    variable[at] = b * (b + 1) // 2 + a
                    coefficient[at] = value
                    at += 1
            count[present[i]] = 0
            balance[present[i]] = 0
        indptr[r + 1] = at
    return Rows(indptr, variable[:at], coefficient[:at], limit, pool.multiplier)


def expand_over_nodes(pool: Pool, twins: Twins) -> tuple[np.ndarray, np.ndarray]:
    """Return the members as (nodes, signs), with another twin for each repeat of a class."""
    by_class = np.argsort(twins.classes, kind="stable")
    class_starts = np.cumsum(twins.sizes) - twins.sizes
    nodes = by_class[_pick_twins(pool, class_starts)]
    return nodes, 2 * (pool.members & 1) - 1


@kernel
def _pick_twins(pool: Pool, next_twin: np.ndarray) -> np.ndarray:
    """Return for each member a place among the nodes sorted by class, none twice in a row.

    `next_twin` has the first place of each class that the current row has not used.
    """
    places = np.empty(pool.members.size, np.int64)
    for r in range(pool.multiplier.size):
        for e in range(pool.indptr[r], pool.indptr[r + 1]):
            places[e] = next_twin[pool.members[e] >> 1]
            next_twin[pool.members[e] >> 1] += 1
        for e in range(pool.indptr[r], pool.indptr[r + 1]):
            next_twin[pool.members[e] >> 1] -= 1
    return places
