"""Packing paths of attracting pairs whose ends repel, for forms in which stars are scarce.

The path c, p₁, …, pₖ is written as the stars with centre pᵢ and leaves c and pᵢ₊₁. Their loads on
the chords (c, pᵢ) cancel, so it does not matter what those weigh, and together they prove y.
"""

import numpy as np

from paramcc_lab._util.compilation import kernel, stopped
from paramcc_lab.bounds.pairwise.packing.stars import Neighbours, Repulsion, Stars, repulsion_of

#: A search looks at this many of a node's pairs, other ones each time.
_FAN = 64
#: A path has at most this many pairs.
_LONGEST = 32


@kernel
def greedy_cycles(
    graph: Neighbours,
    net: np.ndarray,
    repulsion: Repulsion,
    effort: int,
    most_pairs: int,
    flag: np.ndarray,
) -> tuple[Stars, float]:
    """Return the stars and what they prove. The search from one pair looks at `effort` others.

    Triangles of listed pairs go first. An unlisted pair is used from its smaller node only, so
    its load need not outlive that node's turn.
    """
    (start, other, pair), (mass, side, rate, hard) = graph, repulsion
    n, room = start.size - 1, min(4 * net.size, most_pairs // 3) + _LONGEST
    nodes, multiplier, rows, value = np.empty(3 * room, np.int32), np.empty(room), 0, 0.0
    left, cursor = net.copy(), start[:-1].copy()  # what is left of each weight, with its sign
    seen, search = np.zeros(n, np.int64), 0
    owner, listed, spare = np.full(n, -1, np.int32), np.empty(n, np.int32), np.empty(n)
    queue = np.empty((effort + _FAN + 1, 4), np.int32)  # node, parent's place, pair, depth
    for turn in range(2 * n):
        c, longest = turn % n, 2 if turn < n else _LONGEST
        unlisted, wanted = turn >= n and mass[c] * rate.max() > 0, 0
        fan = _FAN if longest == 2 else min(_FAN, effort // 3)
        for e in range(start[c], start[c + 1]):
            owner[other[e]], listed[other[e]] = turn, pair[e]
            wanted += left[pair[e]] < 0
        for spoke in range(start[c], start[c + 1]):
            if stopped(flag) or not (wanted or unlisted):
                break
            search += 1
            seen[c] = seen[other[spoke]] = search
            queue[0, 0], queue[0, 1], queue[0, 2], queue[0, 3] = other[spoke], -1, pair[spoke], 1
            head, tail, looked = -1, 1, 0
            while head + 1 < tail and looked < effort and left[pair[spoke]] > 0:
                head += 1
                u, width, at = queue[head, 0], np.inf, head
                while at >= 0:
                    width, at = min(width, left[queue[at, 2]]), queue[at, 1]
                for _ in range(min(start[u + 1] - start[u], fan)):
                    if width <= 0 or rows + _LONGEST > room:
                        break
                    e, looked = cursor[u], looked + 1
                    cursor[u] = e + 1 if e + 1 < start[u + 1] else start[u]
                    v = other[e]
                    if longest == 2 and owner[v] != turn:
                        continue
                    y = min(width, left[pair[e]])
                    if y <= 0 or seen[v] == search:
                        continue
                    seen[v] = search
                    queue[tail, 0], queue[tail, 1] = v, head
                    queue[tail, 2], queue[tail, 3] = pair[e], queue[head, 3] + 1
                    if owner[v] != turn:
                        owner[v], listed[v], spare[v] = turn, -1, 0
                        if unlisted and v > c:
                            spare[v] = repulsion_of(mass[c], mass[v], rate[side[c], side[v]], hard)
                    if listed[v] < 0:
                        y = min(y, spare[v]) if 4 * spare[v] >= y else 0.0  # else not worth a row
                        spare[v] -= y
                    elif left[listed[v]] < 0:
                        y = min(y, -left[listed[v]])
                        left[listed[v]] += y
                        wanted -= left[listed[v]] == 0
                    else:
                        y = 0.0
                    at, width, value = tail, width - y, value + y
                    while y > 0 and at >= 0:
                        left[queue[at, 2]] -= y
                        end, at = queue[at, 0], queue[at, 1]
                        if at >= 0:
                            nodes[3 * rows], multiplier[rows] = queue[at, 0], y
                            nodes[3 * rows + 1], nodes[3 * rows + 2] = min(c, end), max(c, end)
                            rows += 1
                    tail += queue[tail, 3] < longest
    return Stars(3 * np.arange(rows + 1), nodes[: 3 * rows], multiplier[:rows]), value
