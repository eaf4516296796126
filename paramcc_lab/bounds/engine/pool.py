"""The pool of inequalities that the dense solver works on."""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import kernel, shuffle
from paramcc_lab.bounds.engine.ascent import Rows
from paramcc_lab.bounds.pairwise.twins import Twins


class Pool(NamedTuple):
    """Rows as runs of members, in the notation of `separation`, and their multipliers."""

    indptr: np.ndarray
    members: np.ndarray
    multiplier: np.ndarray

    @classmethod
    def fresh(cls, indptr: np.ndarray, members: np.ndarray) -> "Pool":
        """Return the rows with multipliers of 0."""
        return cls(indptr, members, np.zeros(indptr.size - 1))

    def __or__(self, other: "Pool") -> "Pool":
        return Pool(
            np.concatenate([self.indptr, other.indptr[1:] + self.indptr[-1]]),
            np.concatenate([self.members, other.members]),
            np.concatenate([self.multiplier, other.multiplier]),
        )


@kernel
def renewed(pool: Pool, n_old: int, state: np.ndarray) -> Pool:
    """Drop the idle ones among the first `n_old` rows and all repeats, and shuffle the rest."""
    n_rows = pool.multiplier.size
    slots = 4
    while slots < 2 * n_rows:
        slots *= 2
    seen, kept, count, total = np.zeros(slots, np.uint64), np.empty(n_rows, np.int32), 0, 0
    for r in range(n_rows):
        if r < n_old and pool.multiplier[r] == 0:
            continue
        digest = np.uint64(0)
        for e in range(pool.indptr[r], pool.indptr[r + 1]):
            mixed = np.uint64(pool.members[e] + 1) * np.uint64(0x9E3779B97F4A7C15)
            mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
            digest += mixed ^ (mixed >> np.uint64(29))
        slot = np.int64(digest >> np.uint64(8)) & (slots - 1)
        while seen[slot] and seen[slot] != digest:
            slot = (slot + 1) & (slots - 1)
        if not seen[slot]:
            seen[slot], kept[count] = digest, r
            count += 1
            total += pool.indptr[r + 1] - pool.indptr[r]
    shuffle(state, kept[:count])
    result = Pool(np.zeros(count + 1, np.int64), np.empty(total, np.int32), np.empty(count))
    at = 0
    for i in range(count):
        for e in range(pool.indptr[kept[i]], pool.indptr[kept[i] + 1]):
            result.members[at] = pool.members[e]
            at += 1
        result.indptr[i + 1], result.multiplier[i] = at, pool.multiplier[kept[i]]
    return result


@kernel
def expanded(pool: Pool, k: int) -> Rows:
    """Write the rows over the variables, the classes a ≤ b being number ``b(b + 1)/2 + a``."""
    n_rows, most = pool.multiplier.size, 0
    for r in range(n_rows):
        length = pool.indptr[r + 1] - pool.indptr[r]
        most += length * (length - 1) // 2
    indptr, limit = np.zeros(n_rows + 1, np.int64), np.zeros(n_rows)
    variable, coefficient = np.empty(most, np.int32), np.empty(most, np.float32)
    signed, count, present = np.zeros(k, np.int64), np.zeros(k, np.int64), np.empty(k, np.int64)
    at = 0
    for r in range(n_rows):
        n_present = 0
        for e in range(pool.indptr[r], pool.indptr[r + 1]):
            c, in_t = pool.members[e] >> 1, pool.members[e] & 1
            if not count[c]:
                present[n_present] = c
                n_present += 1
            count[c] += 1
            signed[c] += 2 * in_t - 1
            limit[r] += 1 - in_t
        for i in range(n_present):
            for j in range(i, n_present):
                a, b = min(present[i], present[j]), max(present[i], present[j])
                value = -signed[a] * signed[b] if a != b else (count[a] - signed[a] ** 2) // 2
                if value:
                    variable[at], coefficient[at] = b * (b + 1) // 2 + a, value
                    at += 1
            signed[present[i]] = count[present[i]] = 0
        indptr[r + 1] = at
    return Rows(indptr, variable[:at], coefficient[:at], limit, pool.multiplier)


def on_nodes(pool: Pool, twins: Twins) -> tuple[np.ndarray, np.ndarray]:
    """Return the members as (nodes, signs), with another twin for each repeat of a class."""
    by_class = np.argsort(twins.classes, kind="stable")
    starts = np.cumsum(twins.sizes) - twins.sizes
    return by_class[_places(pool, starts)], 2 * (pool.members & 1) - 1


@kernel
def _places(pool: Pool, starts: np.ndarray) -> np.ndarray:
    places = np.empty(pool.members.size, np.int64)
    for r in range(pool.multiplier.size):
        for e in range(pool.indptr[r], pool.indptr[r + 1]):
            places[e] = starts[pool.members[e] >> 1]
            starts[pool.members[e] >> 1] += 1
        for e in range(pool.indptr[r], pool.indptr[r + 1]):
            starts[pool.members[e] >> 1] -= 1
    return places
