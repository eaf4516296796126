"""Finding stars that a fractional clustering t violates.

Every clustering obeys ``t(spokes) − t(pairs of leaves) ≤ 1``. A star's *excess* is the left side
less 1. Only a star with an excess above 0 can raise the bound. The word has nothing to do here
with the cost above the floor.
"""

import numpy as np

from paramcc_lab._util.compilation import allocation_free, below, kernel, stopped, uniform
from paramcc_lab.bounds.pairwise.packing.stars import (
    LEAST_NODES,
    NEGLIGIBLE,
    WINDOW,
    Neighbours,
    Stars,
    count_pairs,
    first_stars,
    insert_leaf,
)

#: A centre grows stars until they have about as many leaves as it has neighbours. A smaller star
#: counts as this many leaves, and each centre is granted this many more.
_LEAST_CHARGE = 8
#: The search ends once it has read this many entries for each pair that the stars may hold.
_READS_PER_PAIR = 16
#: The new stars may hold this many nodes for each entry of the support...
_NODES_PER_ENTRY = 4
#: ...and this many more.
_SPARE_NODES = 64


@kernel
def find_violated_stars(
    support: Neighbours,
    t: np.ndarray,
    pair_price: float,
    max_leaves: int,
    max_pairs: int,
    state: np.ndarray,
    flag: np.ndarray,
) -> tuple[Stars, int]:
    """Return violated stars with multipliers of 0, and how many entries were read to find them.

    `support` indexes the pairs that have a `t`; on all others it is 0. The centres take turns, from
    a random one on, so that none is always left out when `max_pairs` ends the search.

    A leaf must pay for each pair that it brings, on average `pair_price` times the centre's mean t.
    Without that, stars grow through pairs that have t = 0 but no weight to spare, and their
    multipliers cannot rise.
    """
    start, other, pair = support
    n = start.size - 1
    capacity = min(_NODES_PER_ENTRY * other.size + _SPARE_NODES, max_pairs) + max_leaves + 1
    indptr = np.zeros(capacity // LEAST_NODES + 2, np.int64)
    nodes = np.empty(capacity, np.int32)

    entry_t = np.empty(other.size, np.float32)  # t in the order of `other`, to be read in runs
    for e in range(other.size):
        entry_t[e] = t[pair[e]]
    candidates = np.empty(WINDOW, np.int32)  # the nodes that may still become leaves
    gain = np.zeros(n, np.float32)  # by node: what it would add to the excess, if it is a candidate
    n_stars = 0
    n_pairs = 0
    reads = 0
    offset = below(state, n)
    for turn in range(n):
        centre = (turn + offset) % n
        degree = start[centre + 1] - start[centre]
        total_t = 0.0
        for e in range(start[centre], start[centre + 1]):
            total_t += entry_t[e]
        if total_t <= 1 + NEGLIGIBLE:  # not even all its spokes together have an excess
            continue
        quota = float(degree + _LEAST_CHARGE)  # the leaves that this centre may still try
        while quota > 0:
            at = indptr[n_stars]
            is_spent = max(n_pairs, reads // _READS_PER_PAIR) >= max_pairs
            if stopped(flag) or is_spent or at + max_leaves >= capacity:
                return first_stars(Stars(indptr, nodes, np.zeros(n_stars)), n_stars), reads
            # The first leaf and the price are random, so that the tries find different stars.
            first = below(state, degree)
            size = _list_candidates(start, other, entry_t, centre, first, candidates, gain)
            price = 2 * uniform(state) * pair_price * total_t / degree
            n_leaves, excess, star_reads = _grow_star(
                start, other, entry_t, candidates, size, gain, price, nodes, at + 1, max_leaves
            )
            reads += star_reads
            quota -= max(n_leaves, _LEAST_CHARGE) * (0.5 + uniform(state))
            if excess > NEGLIGIBLE:
                nodes[at] = centre
                n_stars += 1
                indptr[n_stars] = at + 1 + n_leaves
                n_pairs += count_pairs(n_leaves)
    return first_stars(Stars(indptr, nodes, np.zeros(n_stars)), n_stars), reads


@allocation_free
def _list_candidates(
    start: np.ndarray,
    other: np.ndarray,
    entry_t: np.ndarray,
    centre: int,
    first: int,
    candidates: np.ndarray,
    gain: np.ndarray,
) -> int:
    """List the centre's neighbours from number `first` on, round the end, and count them.

    Each one's gain starts as the t of its spoke.
    """
    begin = start[centre]
    end = start[centre + 1]
    size = min(end - begin, WINDOW)
    e = begin + first
    for i in range(size):
        candidates[i] = other[e]
        gain[other[e]] = entry_t[e]
        e = e + 1 if e + 1 < end else begin
    return size


@allocation_free
def _grow_star(
    start: np.ndarray,
    other: np.ndarray,
    entry_t: np.ndarray,
    candidates: np.ndarray,
    size: int,
    gain: np.ndarray,
    price: float,
    nodes: np.ndarray,
    first_entry: int,
    max_leaves: int,
) -> tuple[int, float, int]:
    """Take the first candidate, and then the best one for as long as it pays for its pairs.

    The leaves go into `nodes` from `first_entry`. Return their number, the excess and the reads.
    """
    n_leaves = 0
    excess = -1.0
    reads = 0
    leaf = candidates[0]
    while leaf >= 0 and n_leaves < max_leaves:
        insert_leaf(nodes, first_entry, first_entry + n_leaves, leaf)
        n_leaves += 1
        excess += gain[leaf]
        gain[leaf] = 0
        # Other nodes' gains fall too. That is harmless: `_list_candidates` sets them before use.
        for e in range(np.uint64(start[leaf]), np.uint64(start[leaf + 1])):
            gain[np.uint32(other[e])] -= entry_t[e]
        reads += size + start[leaf + 1] - start[leaf]

        # Gains only fall and the price only rises, so a candidate that cannot pay is dropped.
        least_gain = NEGLIGIBLE + price * (n_leaves - 1)
        best_gain = least_gain
        leaf = -1
        n_kept = 0
        for i in range(size):
            node = candidates[i]
            candidates[n_kept] = node  # it is overwritten unless it counts, which saves a branch
            n_kept += gain[node] > least_gain
            if gain[node] > best_gain:
                leaf = node
                best_gain = gain[node]
        size = n_kept
    return n_leaves, excess, reads
