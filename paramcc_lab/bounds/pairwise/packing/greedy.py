"""A first packing: take stars one by one, each with the largest multiplier that still fits.

No pair is loaded beyond its weight, so a star of k leaves proves ``(k − 1)·y``. What is left of
each spoke's weight is stored. The load between two leaves is not, since there are far too many such
pairs: it is read off the stars that a leaf is in already.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import allocation_free, inlined, kernel, prefetch, stopped
from paramcc_lab.bounds.pairwise.packing.stars import (
    LEAST_NODES,
    WINDOW,
    Neighbours,
    Repulsion,
    Stars,
    count_pairs,
    first_stars,
    insert_leaf,
    repulsion_of,
)

#: The candidates for one star are looked for among this many of the centre's spokes.
_SPOKES_SEARCHED = 4 * WINDOW
#: A centre is given up after this many tries that find no star, divided by the listed pairs.
_FAILURES = 4_000_000
#: A leaf's pairs and stars may take this many reads, divided by the listed pairs...
_LEAF_READS = 10**9
#: ...but at least this many. A hub beyond the limit can still be a centre.
_LEAST_LEAF_READS = 1000


class _Window(NamedTuple):
    """The candidates for the leaves of one star. All arrays but `place` are by candidate."""

    node: np.ndarray
    spoke: np.ndarray  # its pair with the centre
    mass: np.ndarray
    side: np.ndarray
    limit: np.ndarray  # the largest multiplier with which it could join the leaves chosen so far
    spare: np.ndarray  # the weight that is left between it and the newest leaf
    place: np.ndarray  # by node: its number as a candidate, or WINDOW if it is none


class _Memberships(NamedTuple):
    """For each node, a linked list of the entries of `Stars.nodes` at which it is a leaf."""

    latest: np.ndarray  # by node: its last entry, or -1
    earlier: np.ndarray  # by entry: the same node's entry before it, or -1
    star: np.ndarray  # by entry: the star that it is in


@kernel
def pack_greedily(
    graph: Neighbours,
    net: np.ndarray,
    repulsion: Repulsion,
    centres: np.ndarray,
    max_leaves: int,
    max_pairs: int,
    flag: np.ndarray,
) -> Stars:
    """Pack stars at each of the `centres` in turn, until they hold `max_pairs` pairs in all.

    `graph` indexes the listed pairs, and `net` has their weights. Each spoke that has weight left
    gets one try as the first of a star.
    """
    start, other, pair = graph
    n = start.size - 1
    # This is room for the nodes of all the stars. The packing ends early if it fills up.
    capacity = min(3 * net.size, 3 * max_pairs // 2) + max_leaves + 1
    indptr = np.zeros(capacity // LEAST_NODES + 2, np.int64)
    nodes = np.empty(capacity, np.int32)
    multiplier = np.empty(capacity // LEAST_NODES + 1)
    stars = Stars(indptr, nodes, multiplier)
    latest = np.full(n, -1, np.int32)
    earlier = np.empty(capacity, np.int32)
    star_of = np.empty(capacity, np.int32)
    memberships = _Memberships(latest, earlier, star_of)
    window = _new_window(n)

    left = net.copy()  # by listed pair: the weight that no spoke has used
    reads = start[1:] - start[:-1]  # by node: the entries that `_lower_limits` reads for it
    spokes = np.empty(n, np.int64)  # the centre's usable entries of `graph`
    chosen = np.empty(max_leaves, np.int32)  # the pairs that are the new star's spokes
    max_reads = max(_LEAST_LEAF_READS, _LEAF_READS // net.size)
    max_failures = 1 + _FAILURES // net.size
    n_stars = 0
    n_pairs = 0
    for centre in centres:
        n_spokes = 0
        for e in range(start[centre], start[centre + 1]):
            spokes[n_spokes] = e  # it is overwritten unless it counts, which saves a branch
            n_spokes += (left[pair[e]] > 0) & (reads[other[e]] <= max_reads)
        failures = 0
        for first in range(n_spokes - 1):
            at = indptr[n_stars]
            if stopped(flag) or n_pairs > max_pairs or at + max_leaves >= capacity:
                return first_stars(stars, n_stars)
            if left[pair[spokes[first]]] <= 0:
                continue
            last = min(n_spokes, first + _SPOKES_SEARCHED)
            size = _fill_window(window, graph, repulsion, left, latest, spokes, first, last)
            n_leaves, y = _choose_leaves(
                window, size, graph, net, repulsion, stars, memberships, at + 1, chosen
            )
            if n_leaves == 1:
                failures += 1
                if failures == max_failures:
                    break
                continue

            # Keep the star: use up its spokes, and enter it in the list of each leaf.
            nodes[at] = centre
            multiplier[n_stars] = y
            for i in range(n_leaves):
                left[chosen[i]] -= y
                entry = at + 1 + i
                leaf = nodes[entry]
                reads[leaf] += n_leaves
                star_of[entry] = n_stars
                earlier[entry] = latest[leaf]
                latest[leaf] = entry
            n_stars += 1
            indptr[n_stars] = at + 1 + n_leaves
            n_pairs += count_pairs(n_leaves)
    return first_stars(stars, n_stars)


@inlined
def _new_window(n: int) -> _Window:
    """Return a window without candidates, for a form of n nodes."""
    return _Window(
        node=np.empty(WINDOW, np.int32),
        spoke=np.empty(WINDOW, np.int32),
        mass=np.empty(WINDOW),
        side=np.empty(WINDOW, np.uint8),
        limit=np.empty(WINDOW),
        spare=np.zeros(WINDOW),
        place=np.full(n, WINDOW, np.int16),
    )


@allocation_free
def _fill_window(
    window: _Window,
    graph: Neighbours,
    repulsion: Repulsion,
    left: np.ndarray,
    latest: np.ndarray,
    spokes: np.ndarray,
    first: int,
    last: int,
) -> int:
    """Make candidates of those ``spokes[first:last]`` that have weight left, and count them."""
    size = 0
    for i in range(first, last):
        spoke = graph.pair[spokes[i]]
        if size < WINDOW and left[spoke] > 0:
            node = graph.other[spokes[i]]
            window.node[size] = node
            window.spoke[size] = spoke
            window.mass[size] = repulsion.mass[node]
            window.side[size] = repulsion.side[node]
            window.limit[size] = left[spoke]
            window.place[node] = size
            prefetch(graph.other, graph.indptr[node])
            prefetch(latest, node)
            size += 1
    return size


@allocation_free
def _choose_leaves(
    window: _Window,
    size: int,
    graph: Neighbours,
    net: np.ndarray,
    repulsion: Repulsion,
    stars: Stars,
    memberships: _Memberships,
    first_entry: int,
    chosen: np.ndarray,
) -> tuple[int, float]:
    """Take the first candidate, and each later one that makes the star prove more.

    The leaves go into `stars.nodes` from `first_entry`, and their spokes into `chosen`. The window
    is emptied. Return the number of leaves and the star's multiplier.
    """
    n_leaves = 0
    y = window.limit[0]
    for i in range(size):
        # The star proves (n_leaves − 1)·y now, and would prove n_leaves·lowered with this leaf.
        lowered = min(y, window.limit[i])
        if n_leaves and n_leaves * lowered <= (n_leaves - 1) * y:
            continue
        y = lowered
        insert_leaf(stars.nodes, first_entry, first_entry + n_leaves, window.node[i])
        chosen[n_leaves] = window.spoke[i]
        n_leaves += 1
        if n_leaves == chosen.size or i == size - 1:
            break
        _lower_limits(window, i, size, graph, net, repulsion, stars, memberships)
    for i in range(size):
        window.place[window.node[i]] = WINDOW
    return n_leaves, y


@inlined
def _lower_limits(
    window: _Window,
    newest: int,
    size: int,
    graph: Neighbours,
    net: np.ndarray,
    repulsion: Repulsion,
    stars: Stars,
    memberships: _Memberships,
) -> None:
    """Limit each later candidate to the repulsion that is left between it and the `newest` leaf."""
    leaf = window.node[newest]

    # Take each pair for unlisted...
    mass = window.mass[newest]
    rate_to_first_side = repulsion.rate[window.side[newest], 0]
    rate_to_second_side = repulsion.rate[window.side[newest], 1]
    for i in range(np.uint64(newest + 1), np.uint64(size)):
        rate = rate_to_second_side if window.side[i] else rate_to_first_side
        window.spare[i] = repulsion_of(mass, window.mass[i], rate, repulsion.hard)

    # ...correct the listed ones...
    for e in range(np.uint64(graph.indptr[leaf]), np.uint64(graph.indptr[leaf + 1])):
        place = window.place[np.uint32(graph.other[e])]
        if newest < place < WINDOW:
            window.spare[place] = -net[graph.pair[e]]

    # ...and take off the load of each star in which both are leaves.
    entry = memberships.latest[leaf]
    while entry >= 0:
        r = memberships.star[entry]
        for e in range(np.uint64(stars.indptr[r] + 1), np.uint64(stars.indptr[r + 1])):
            place = window.place[np.uint32(stars.nodes[e])]
            if place < WINDOW:
                window.spare[place] -= stars.multiplier[r]
        entry = memberships.earlier[entry]

    for i in range(np.uint64(newest + 1), np.uint64(size)):
        window.limit[i] = min(window.limit[i], window.spare[i])
