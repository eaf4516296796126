"""The arrays that the packing's kernels pass to each other, and their upkeep."""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import inlined, kernel, stopped
from paramcc_lab._util.hash_table import KEY, VALUE, digest, find_slot
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: A star chooses its leaves among at most this many neighbours, which keeps hubs affordable.
WINDOW = 256
#: A t or a violation below this is not worth a row.
NEGLIGIBLE = 1e-3
#: The smallest star has a centre and two leaves.
LEAST_NODES = 3


class Stars(NamedTuple):
    """Star r is ``nodes[indptr[r]:indptr[r + 1]]``: its centre, then its leaves in rising order."""

    indptr: np.ndarray
    nodes: np.ndarray
    multiplier: np.ndarray


class Pairs(NamedTuple):
    """Pairs with the `ends` u < v, in order of u. Each has its `net` weight and its `t`.

    The weight is above 0 for a pair that attracts, and t is 1 for a pair that is together.
    """

    ends: np.ndarray
    net: np.ndarray
    t: np.ndarray


class Repulsion(NamedTuple):
    """Joining the unlisted pair (u, v) costs ``mass[u]·mass[v]·rate[side[u], side[v]]``.

    If the repulsion is `hard`, any such cost above 0 is infinite.
    """

    mass: np.ndarray
    side: np.ndarray
    rate: np.ndarray
    hard: bool

    @classmethod
    def of(cls, form: PairwiseForm) -> "Repulsion":
        """Return copies, so that the kernels meet one type whatever the form holds."""
        return cls(
            mass=np.array(form.mass, np.float64),
            side=np.array(form.side, np.int8),
            rate=np.array(form.repulsion, np.float64),
            hard=bool(form.hard),
        )


class Neighbours(NamedTuple):
    """Node u is in the pairs ``pair[indptr[u]:indptr[u + 1]]``, each with the node in `other`."""

    indptr: np.ndarray
    other: np.ndarray
    pair: np.ndarray


@inlined
def repulsion_of(mass: float, other_mass: float, rate: float, hard: bool) -> float:
    """Return what joining an unlisted pair costs. Arrays as arguments would be much slower."""
    cost = mass * other_mass * rate
    return np.inf if hard and cost > 0 else cost


@inlined
def count_pairs(n_leaves: int) -> int:
    """Return the number of pairs in a star, spokes included."""
    return n_leaves * (n_leaves + 1) // 2


@inlined
def insert_leaf(nodes: np.ndarray, first: int, last: int, leaf: int) -> None:
    """Add `leaf` to the sorted ``nodes[first:last]``."""
    while last > first and nodes[last - 1] > leaf:
        nodes[last] = nodes[last - 1]
        last -= 1
    nodes[last] = leaf


@inlined
def first_stars(stars: Stars, count: int) -> Stars:
    """Return views of the first `count` stars."""
    indptr, nodes, multiplier = stars
    return Stars(indptr[: count + 1], nodes[: indptr[count]], multiplier[:count])


@kernel
def index_neighbours(ends: np.ndarray, n: int, flag: np.ndarray) -> Neighbours:
    """Index the pairs `ends` by node, with a counting sort. If stopped, no node has any."""
    other = np.empty(ends.size, np.int32)
    pair = np.empty(ends.size, np.int32)
    # cursor[u + 1] is where u's next pair goes. When all are placed, that is where u + 1 starts.
    cursor = np.zeros(n + 2, np.int64)
    for e in range(len(ends)):
        if stopped(flag):
            break
        cursor[ends[e, 0] + 2] += 1
        cursor[ends[e, 1] + 2] += 1
    for u in range(n):
        cursor[u + 2] += cursor[u + 1]
    for e in range(len(ends)):
        if stopped(flag):
            return Neighbours(np.zeros(n + 1, np.int64), other[:0], pair[:0])
        for end in range(2):
            at = cursor[ends[e, end] + 1]
            other[at] = ends[e, 1 - end]
            pair[at] = e
            cursor[ends[e, end] + 1] = at + 1
    return Neighbours(cursor[: n + 1], other, pair)


@kernel
def merge_stars(old: Stars, new: Stars, seen: np.ndarray, flag: np.ndarray) -> Stars:
    """Return the old stars whose multiplier is above 0, and then the new ones.

    A star that comes twice is kept once, with the sum of its multipliers. `seen` is an empty hash
    table with room for all of them, which gets the number of each star that is kept.
    """
    capacity = old.multiplier.size + new.multiplier.size
    indptr = np.zeros(capacity + 1, np.int64)
    nodes = np.empty(old.nodes.size + new.nodes.size, np.int32)
    multiplier = np.empty(capacity)
    count = 0
    for is_new in (False, True):
        stars = new if is_new else old
        for r in range(stars.multiplier.size):
            if stopped(flag):
                break
            if not is_new and stars.multiplier[r] == 0:
                continue
            first = stars.indptr[r]
            last = stars.indptr[r + 1]
            key = digest(stars.nodes, first + 1, last) ^ stars.nodes[first]  # leaves and centre
            slot = find_slot(seen, key)
            if seen[slot, KEY]:
                multiplier[seen[slot, VALUE]] += stars.multiplier[r]
                continue
            seen[slot, KEY] = key
            seen[slot, VALUE] = count
            at = indptr[count]
            for e in range(first, last):
                nodes[at] = stars.nodes[e]
                at += 1
            multiplier[count] = stars.multiplier[r]
            count += 1
            indptr[count] = at
    return first_stars(Stars(indptr, nodes, multiplier), count)
