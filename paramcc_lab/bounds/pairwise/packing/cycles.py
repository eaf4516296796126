"""A first packing of cycles, for forms in which stars are scarce.

Take a path of attracting pairs whose two ends repel. Every clustering gets one of these pairs
wrong, so the cycle proves the weight y that it takes from each of them.

The path c, p₁, …, pₖ is written as the stars with centre pᵢ and leaves c and pᵢ₊₁, for i < k. A
*chord* is a pair (c, pᵢ), and the last one closes the cycle. Each inner chord is a pair of leaves
in one star and a spoke in the next. These two loads cancel, so it does not matter what it weighs,
and together the stars prove y.

Each node in turn is the *source* c, and a breadth-first search goes out along each of its pairs. An
unlisted pair closes cycles only in the turn of its smaller node, so its load need not outlive that.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import allocation_free, kernel, stopped
from paramcc_lab.bounds.pairwise.packing.stars import Neighbours, Repulsion, Stars, repulsion_of

#: A search looks at up to this many of a node's pairs, other ones each time.
_MAX_FAN = 64
#: A search for long paths spends at most its effort divided by this on one node's pairs.
_LEAST_NODES_SEARCHED = 3
#: A path has at most this many pairs.
_MAX_LENGTH = 32
#: The packing has at most this many stars for each listed pair.
_STARS_PER_PAIR = 4
#: An unlisted pair that can take less than this share of a path's weight is not worth the rows.
_LEAST_SHARE = 0.25

#: The search's queue has a row for each path. This column is its last node.
_NODE = 0
#: The row of the path without its last pair, or -1.
_PARENT = 1
#: Its last pair.
_PAIR = 2
#: Its number of pairs.
_LENGTH = 3


class _Chords(NamedTuple):
    """The pairs (source, v), by v. An entry is valid if its `turn` is the current one."""

    turn: np.ndarray
    pair: np.ndarray  # its number among the listed pairs, or -1
    spare: np.ndarray  # if it is unlisted: the repulsion that no cycle has used


@kernel
def pack_cycles(
    graph: Neighbours,
    net: np.ndarray,
    repulsion: Repulsion,
    effort: int,
    max_pairs: int,
    flag: np.ndarray,
) -> tuple[Stars, float]:
    """Return the stars and what they prove. The search from one pair looks at `effort` others.

    Each node has two turns. The first takes only triangles of listed pairs, since a short cycle
    proves as much as a long one and uses up fewer pairs.
    """
    start, other, pair = graph
    n = start.size - 1
    capacity = min(_STARS_PER_PAIR * net.size, max_pairs // 3) + _MAX_LENGTH
    nodes = np.empty(3 * capacity, np.int32)
    multiplier = np.empty(capacity)
    n_stars = 0
    value = 0.0

    left = net.copy()  # by listed pair: the weight that no cycle has used, with its sign
    cursor = start[:-1].copy()  # by node: the entry of `graph` that a search looks at next
    seen_in = np.zeros(n, np.int64)  # by node: the last search that reached it
    queue = np.empty((effort + _MAX_FAN + 1, 4), np.int32)
    chords = _Chords(np.full(n, -1, np.int32), np.empty(n, np.int32), np.empty(n))
    max_rate = repulsion.rate.max()
    search = 0
    for turn in range(2 * n):
        source = turn % n
        only_triangles = turn < n
        max_length = 2 if only_triangles else _MAX_LENGTH
        fan = _MAX_FAN if only_triangles else min(_MAX_FAN, effort // _LEAST_NODES_SEARCHED)
        has_unlisted = not only_triangles and repulsion.mass[source] * max_rate > 0
        n_repelling = _enter_listed_chords(chords, turn, graph, left, source)

        for spoke in range(start[source], start[source + 1]):
            if stopped(flag) or not (n_repelling or has_unlisted):
                break
            search += 1
            seen_in[source] = search
            seen_in[other[spoke]] = search
            _set_path(queue, 0, other[spoke], -1, pair[spoke], 1)
            head = 0  # the path that is being extended
            tail = 1  # the queue's first free row
            looked = 0
            while head < tail and looked < effort and left[pair[spoke]] > 0:
                u = queue[head, _NODE]
                width = _find_width(queue, head, left)
                for _ in range(min(start[u + 1] - start[u], fan)):
                    if width <= 0 or n_stars + _MAX_LENGTH > capacity:
                        break

                    # Extend the path by u's next pair, if that attracts and leads somewhere new.
                    e = cursor[u]
                    cursor[u] = e + 1 if e + 1 < start[u + 1] else start[u]
                    looked += 1
                    v = other[e]
                    if only_triangles and chords.turn[v] != turn:
                        continue
                    y = min(width, left[pair[e]])
                    if y <= 0 or seen_in[v] == search:
                        continue
                    seen_in[v] = search
                    _set_path(queue, tail, v, head, pair[e], queue[head, _LENGTH] + 1)

                    # Close it with the chord (source, v), as far as that still repels.
                    if chords.turn[v] != turn:
                        _enter_unlisted_chord(chords, turn, repulsion, source, v, has_unlisted)
                    chord = chords.pair[v]
                    if chord < 0 and chords.spare[v] >= _LEAST_SHARE * y:
                        y = min(y, chords.spare[v])
                        chords.spare[v] -= y
                    elif chord >= 0 and left[chord] < 0:
                        y = min(y, -left[chord])
                        left[chord] += y
                        if left[chord] == 0:
                            n_repelling -= 1
                    else:
                        y = 0.0
                    if y > 0:
                        n_stars = _take_path(
                            queue, tail, source, y, left, nodes, multiplier, n_stars
                        )
                        width -= y
                        value += y
                    if queue[tail, _LENGTH] < max_length:
                        tail += 1
                head += 1
    return Stars(3 * np.arange(n_stars + 1), nodes[: 3 * n_stars], multiplier[:n_stars]), value


@allocation_free
def _enter_listed_chords(
    chords: _Chords, turn: int, graph: Neighbours, left: np.ndarray, source: int
) -> int:
    """Enter the source's listed pairs, and return how many of them still repel."""
    n_repelling = 0
    for e in range(graph.indptr[source], graph.indptr[source + 1]):
        chords.turn[graph.other[e]] = turn
        chords.pair[graph.other[e]] = graph.pair[e]
        n_repelling += left[graph.pair[e]] < 0
    return n_repelling


@allocation_free
def _enter_unlisted_chord(
    chords: _Chords, turn: int, repulsion: Repulsion, source: int, v: int, has_unlisted: bool
) -> None:
    """Enter the unlisted pair (source, v), with its whole repulsion if this turn may use it."""
    mass, side, rate, hard = repulsion
    cost = repulsion_of(mass[source], mass[v], rate[side[source], side[v]], hard)
    chords.turn[v] = turn
    chords.pair[v] = -1
    chords.spare[v] = cost if has_unlisted and v > source else 0.0


@allocation_free
def _set_path(queue: np.ndarray, path: int, node: int, parent: int, pair: int, length: int) -> None:
    """Write one row of the queue."""
    queue[path, _NODE] = node
    queue[path, _PARENT] = parent
    queue[path, _PAIR] = pair
    queue[path, _LENGTH] = length


@allocation_free
def _find_width(queue: np.ndarray, path: int, left: np.ndarray) -> float:
    """Return the least weight that is left on any pair of the path."""
    width = np.inf
    while path >= 0:
        width = min(width, left[queue[path, _PAIR]])
        path = queue[path, _PARENT]
    return width


@allocation_free
def _take_path(
    queue: np.ndarray,
    path: int,
    source: int,
    y: float,
    left: np.ndarray,
    nodes: np.ndarray,
    multiplier: np.ndarray,
    n_stars: int,
) -> int:
    """Take y from each pair of the path, write its stars, and return the new number of stars."""
    while path >= 0:
        left[queue[path, _PAIR]] -= y
        end = queue[path, _NODE]
        path = queue[path, _PARENT]
        if path >= 0:
            nodes[3 * n_stars] = queue[path, _NODE]
            nodes[3 * n_stars + 1] = min(source, end)
            nodes[3 * n_stars + 2] = max(source, end)
            multiplier[n_stars] = y
            n_stars += 1
    return n_stars
