"""The pool of inequalities that a cutting-plane solver has found."""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import kernel, shuffle
from paramcc_lab._util.hash_table import KEY, digest, find_slot, new_table


class Pool(NamedTuple):
    """Row r is ``members[indptr[r]:indptr[r + 1]]``, with the multiplier ``multiplier[r]``.

    A member is an int32 whose meaning each LP chooses. Rows with the same members, in any order,
    must be the same inequality.
    """

    indptr: np.ndarray
    members: np.ndarray
    multiplier: np.ndarray

    @classmethod
    def from_rows(cls, indptr: np.ndarray, members: np.ndarray) -> "Pool":
        """Return the rows with multipliers of 0."""
        return cls(indptr, members, np.zeros(indptr.size - 1))

    @classmethod
    def from_triples(cls, members: np.ndarray) -> "Pool":
        """Return rows of three members each, with multipliers of 0."""
        return cls.from_rows(np.arange(0, members.size + 1, 3), members)

    def __or__(self, other: "Pool") -> "Pool":
        """Return these rows followed by the other's."""
        return Pool(
            np.concatenate([self.indptr, other.indptr[1:] + self.indptr[-1]]),
            np.concatenate([self.members, other.members]),
            np.concatenate([self.multiplier, other.multiplier]),
        )


def prune_rows(pool: Pool, n_old: int, state: np.ndarray) -> Pool:
    """Drop all repeats, and those of the first `n_old` rows whose multiplier is 0.

    The rest is shuffled, since the ascent converges faster if its order keeps changing.
    """
    return _prune(pool, n_old, new_table(pool.multiplier.size), state)


@kernel
def _prune(pool: Pool, n_old: int, seen: np.ndarray, state: np.ndarray) -> Pool:
    """Do `prune_rows`, with an empty hash table `seen` for the digests of the rows."""
    indptr, members, multiplier = pool
    kept = np.empty(multiplier.size, np.int32)
    n_kept = 0
    for r in range(multiplier.size):
        if r < n_old and multiplier[r] == 0:
            continue
        key = digest(members, indptr[r], indptr[r + 1])
        slot = find_slot(seen, key)
        if not seen[slot, KEY]:
            seen[slot, KEY] = key
            kept[n_kept] = r
            n_kept += 1
    shuffle(state, kept[:n_kept])
    return _take_rows(pool, kept[:n_kept])


@kernel
def _take_rows(pool: Pool, rows: np.ndarray) -> Pool:
    """Return a copy of these rows, in this order."""
    indptr = np.zeros(rows.size + 1, np.int64)
    multiplier = np.empty(rows.size)
    for i, r in enumerate(rows):
        indptr[i + 1] = indptr[i] + pool.indptr[r + 1] - pool.indptr[r]
        multiplier[i] = pool.multiplier[r]
    members = np.empty(indptr[-1], np.int32)
    at = 0
    for r in rows:
        for e in range(pool.indptr[r], pool.indptr[r + 1]):
            members[at] = pool.members[e]
            at += 1
    return Pool(indptr, members, multiplier)
