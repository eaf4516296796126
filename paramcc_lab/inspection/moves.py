"""The best move of each node, from its pulls to the clusters.

A node's *pull* to a cluster is how much lower the cost is with the node in that cluster than with
the node alone. So moving a node changes the cost by its pull to where it is, less its pull to where
it goes.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from paramcc_lab._util.grouping import first_of_each, place_in_group

#: In the place of a cluster's number: a new cluster, of the node alone.
ALONE = -1
#: In the place of a cluster's number: there is no move that is allowed.
NOWHERE = -2
#: A node is doubtful if moving it costs at most this share of its pull.
DOUBTFUL_SHARE = 0.1
#: Two pulls that differ by less than this share are equal, but for rounding.
_ROUNDING = 1e-12


class Moves(NamedTuple):
    """For each node: its pull to where it is, the best other place, and its pull to that.

    Under constraints, `blocked_by` has the position in `CONSTRAINT_NAMES` of one that rules out a
    better place than that, or -1.
    """

    pull: np.ndarray
    next_best: np.ndarray
    next_pull: np.ndarray
    blocked_by: np.ndarray | None = None

    @property
    def cost(self) -> np.ndarray:
        """By how much the cost would rise if the node went to its next best place."""
        is_allowed = self.next_best != NOWHERE
        here, there = self.pull[is_allowed], self.next_pull[is_allowed]
        is_tie = np.abs(here - there) <= _ROUNDING * np.abs(here)
        cost = np.full(self.pull.size, np.inf)
        cost[is_allowed] = np.where(is_tie, 0.0, here - there)
        return cost

    @property
    def is_doubtful(self) -> np.ndarray:
        """Whether the next best place is nearly as good, or better."""
        return (self.next_best != NOWHERE) & (self.cost <= DOUBTFUL_SHARE * np.abs(self.pull))


def best_moves(
    pull: np.ndarray,
    may_leave: np.ndarray,
    node: np.ndarray,
    cluster: np.ndarray,
    value: np.ndarray,
) -> Moves:
    """Pick each node's best place, where `node[i]` has the pull `value[i]` to `cluster[i]`.

    A node that `may_leave` can also go to a cluster of its own, at a pull of 0. A tie goes to a
    cluster that exists, and then to the one with the lower number.
    """
    next_best = np.where(may_leave, ALONE, NOWHERE)
    next_pull = np.where(may_leave, 0.0, -np.inf)
    best = first_of_each(node, cluster, -value)
    best = best[np.isfinite(value[best]) & (value[best] >= next_pull[node[best]])]
    next_best[node[best]] = cluster[best]
    next_pull[node[best]] = value[best]
    next_best[pull == np.inf] = NOWHERE  # the cluster would not be allowed without this node
    next_pull[next_best == NOWHERE] = -np.inf
    return Moves(pull + 0.0, next_best, next_pull + 0.0)  # adding 0 turns -0.0 into 0.0


def first_missing(row: np.ndarray, rank: np.ndarray, n_rows: int) -> np.ndarray:
    """Return, for each row, the least whole number that is none of its distinct ranks."""
    order = np.lexsort((rank, row))
    row, rank = row[order], rank[order]
    # Sorted ranks equal their places up to the first gap, and are larger ever after.
    return np.bincount(row[rank == place_in_group(row)], minlength=n_rows)


def entries(matrix: sparse.csr_array, row: np.ndarray, column: np.ndarray) -> np.ndarray:
    """Return ``matrix[row[i], column[i]]`` for each i, as an ordinary array."""
    if not row.size:
        return np.zeros(0)
    matrix.sum_duplicates()  # this sorts each row, so that it can be searched by halving
    return np.asarray(matrix[row, column], float)


def index_of_pairs(
    row: np.ndarray,
    column: np.ndarray,
    wanted: tuple[np.ndarray, np.ndarray],
    shape: tuple[int, int],
) -> np.ndarray:
    """Return where each `wanted` pair is among the distinct pairs (row, column), or else -1."""
    index_from_1 = sparse.csr_array((np.arange(row.size) + 1, (row, column)), shape=shape)
    return entries(index_from_1, *wanted).astype(np.int64) - 1
