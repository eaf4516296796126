"""Finding stars on sparse pairs: a greedy packing, and the stars that a fractional t violates."""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import below, inlined, kernel, prefetch, stopped, uniform
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: A star chooses its leaves among at most this many neighbours, which keeps hubs affordable.
_WINDOW = 256
#: A t or a violation below this is not worth a row.
NEGLIGIBLE = 1e-3


class Stars(NamedTuple):
    """Star r is ``nodes[indptr[r]:indptr[r + 1]]``: its centre, then its leaves in order."""

    indptr: np.ndarray
    nodes: np.ndarray
    multiplier: np.ndarray


class Repulsion(NamedTuple):
    """The weights of a form's unlisted pairs."""

    mass: np.ndarray
    side: np.ndarray
    rate: np.ndarray
    hard: bool

    @classmethod
    def of(cls, form: PairwiseForm) -> "Repulsion":
        """Return copies, so that the kernels meet one type whatever the form holds."""
        mass, rate = np.array(form.mass, np.float64), np.array(form.repulsion, np.float64)
        return cls(mass, np.array(form.side, np.int8), rate, bool(form.hard))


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
def _insert(nodes: np.ndarray, first: int, last: int, leaf: int) -> None:
    """Add `leaf` to the sorted ``nodes[first:last]``."""
    while last > first and nodes[last - 1] > leaf:
        nodes[last] = nodes[last - 1]
        last -= 1
    nodes[last] = leaf


@kernel
def neighbours(ends: np.ndarray, n: int, flag: np.ndarray) -> Neighbours:
    """Index the pairs `ends` by node. If stopped, no node has any."""
    cursor = np.zeros(n + 2, np.int64)
    other, pair = np.empty(ends.size, np.int32), np.empty(ends.size, np.int32)
    for e in range(ends.shape[0]):
        if stopped(flag):
            break
        cursor[ends[e, 0] + 2] += 1
        cursor[ends[e, 1] + 2] += 1
    for u in range(n):
        cursor[u + 2] += cursor[u + 1]
    for e in range(ends.shape[0]):
        if stopped(flag):
            return Neighbours(np.zeros(n + 1, np.int64), other[:0], pair[:0])
        for end in range(2):
            at = cursor[ends[e, end] + 1]
            other[at], pair[at] = ends[e, 1 - end], e
            cursor[ends[e, end] + 1] = at + 1
    return Neighbours(cursor[: n + 1], other, pair)


@kernel
def greedy_stars(
    graph: Neighbours,
    net: np.ndarray,
    repulsion: Repulsion,
    centres: np.ndarray,
    most_leaves: int,
    most_pairs: int,
    flag: np.ndarray,
) -> Stars:
    """Pack stars that load no pair beyond its weight, so that k leaves prove ``(k − 1)·y``.

    The load on two leaves is not stored. It is read off the stars that each leaf is in already.
    """
    (start, other, pair), (mass, side, rate, hard) = graph, repulsion
    n, room = start.size - 1, min(3 * net.size, 3 * most_pairs // 2) + most_leaves + 1
    indptr, multiplier = np.zeros(room // 3 + 2, np.int64), np.empty(room // 3 + 1)
    nodes, row_of = np.empty(room, np.int32), np.empty(room, np.int32)
    latest, earlier = np.full(n, -1, np.int32), np.empty(room, np.int32)  # a leaf's entries
    left, place, spokes = net.copy(), np.full(n, _WINDOW, np.int16), np.empty(n, np.int64)
    node, spoke = np.empty(_WINDOW, np.int32), np.empty(_WINDOW, np.int32)
    limit, chosen = np.empty(_WINDOW), np.empty(most_leaves, np.int32)
    spare, patience = np.zeros(_WINDOW), 1 + 4_000_000 // net.size
    # What it costs to read a leaf's pairs. A hub beyond the limit can still be a centre.
    burden, heaviest = start[1:] - start[:-1], max(1000, 10**9 // net.size)
    masses, sides = np.empty(_WINDOW), np.empty(_WINDOW, np.uint8)
    rows = pairs = 0
    for centre in centres:
        count, failures = 0, 0
        for e in range(start[centre], start[centre + 1]):
            spokes[count] = e
            count += (left[pair[e]] > 0) & (burden[other[e]] <= heaviest)
        for first in range(count - 1):
            at = indptr[rows]
            if stopped(flag) or pairs > most_pairs or at + most_leaves >= room:
                return Stars(indptr[: rows + 1], nodes[:at], multiplier[:rows])
            y = left[pair[spokes[first]]]
            if y <= 0:
                continue
            size = 0
            for i in range(first, min(count, first + 4 * _WINDOW)):
                e = spokes[i]
                if size < _WINDOW and left[pair[e]] > 0:
                    node[size], spoke[size], limit[size] = other[e], pair[e], left[pair[e]]
                    place[other[e]], masses[size], sides[size] = (
                        size,
                        mass[other[e]],
                        side[other[e]],
                    )
                    prefetch(other, start[other[e]])
                    prefetch(latest, other[e])
                    size += 1
            k = 0
            for i in range(size):
                if k and k * min(y, limit[i]) <= (k - 1) * y:
                    continue
                y, leaf = min(y, limit[i]), node[i]
                _insert(nodes, at + 1, at + 1 + k, leaf)
                chosen[k] = spoke[i]
                k += 1
                if k == most_leaves or i == size - 1:
                    break
                own, to_first, to_second = masses[i], rate[sides[i], 0], rate[sides[i], 1]
                for j in range(np.uint64(i + 1), np.uint64(size)):
                    spare[j] = repulsion_of(
                        own, masses[j], to_second if sides[j] else to_first, hard
                    )
                for j in range(np.uint64(start[leaf]), np.uint64(start[leaf + 1])):
                    where = place[np.uint32(other[j])]
                    if i < where < _WINDOW:
                        spare[where] = -net[pair[j]]
                entry = latest[leaf]
                while entry >= 0:
                    r, entry = row_of[entry], earlier[entry]
                    for j in range(np.uint64(indptr[r] + 1), np.uint64(indptr[r + 1])):
                        where = place[np.uint32(nodes[j])]
                        if where < _WINDOW:
                            spare[where] -= multiplier[r]
                for j in range(np.uint64(i + 1), np.uint64(size)):
                    limit[j] = min(limit[j], spare[j])
            for i in range(size):
                place[node[i]] = _WINDOW
            if k > 1:
                nodes[at], multiplier[rows], indptr[rows + 1] = centre, y, at + 1 + k
                for i in range(k):
                    left[chosen[i]] -= y
                    e = at + 1 + i
                    burden[nodes[e]] += k
                    row_of[e], earlier[e], latest[nodes[e]] = rows, latest[nodes[e]], e
                rows, pairs = rows + 1, pairs + k * (k + 1) // 2
            failures += k == 1
            if failures == patience:
                break
    return Stars(indptr[: rows + 1], nodes[: indptr[rows]], multiplier[:rows])


@kernel
def violated_stars(
    support: Neighbours,
    t: np.ndarray,
    toll: float,
    most_leaves: int,
    most_pairs: int,
    state: np.ndarray,
    flag: np.ndarray,
) -> tuple[Stars, int]:
    """Grow stars with ``t(centre:leaves) − t(leaves) > 1``, where t is 0 outside `support`.

    Each starts from a random leaf and takes the leaf that adds most. A leaf must pay for each
    pair that it brings, on average `toll` times the centre's mean t. Without that, stars grow
    through pairs that have t = 0 but no weight to spare, and their multipliers cannot rise.
    Also returns how many pairs were read.
    """
    start, other, pair = support
    n, room = start.size - 1, min(4 * other.size + 64, most_pairs) + most_leaves + 1
    indptr, nodes = np.zeros(room // 3 + 2, np.int64), np.empty(room, np.int32)
    weight = np.empty(other.size, np.float32)
    for e in range(other.size):
        weight[e] = t[pair[e]]
    gain, node = np.zeros(n, np.float32), np.empty(_WINDOW, np.int32)
    rows, pairs, reads, offset = 0, 0, 0, below(state, n)
    for turn in range(n):
        centre = (turn + offset) % n
        first, degree = start[centre], start[centre + 1] - start[centre]
        total = 0.0
        for e in range(first, first + degree):
            total += weight[e]
        if total <= 1 + NEGLIGIBLE:
            continue
        allowance = degree + 8.0
        while allowance > 0:
            at = indptr[rows]
            if stopped(flag) or max(pairs, reads // 16) >= most_pairs or at + most_leaves >= room:
                return Stars(indptr[: rows + 1], nodes[:at], np.zeros(rows)), reads
            size, e = min(degree, _WINDOW), first + below(state, degree)
            for i in range(size):
                node[i], gain[other[e]] = other[e], weight[e]
                e = e + 1 if e + 1 < first + degree else first
            price = 2 * uniform(state) * toll * total / degree
            k, excess, leaf = 0, -1.0, node[0]
            while leaf >= 0 and k < most_leaves:
                _insert(nodes, at + 1, at + 1 + k, leaf)
                k, excess, gain[leaf] = k + 1, excess + gain[leaf], 0
                for j in range(np.uint64(start[leaf]), np.uint64(start[leaf + 1])):
                    gain[np.uint32(other[j])] -= weight[j]
                reads += size + start[leaf + 1] - start[leaf]
                least = NEGLIGIBLE + price * (k - 1)
                kept, leaf, best = 0, -1, least
                for i in range(size):
                    v = node[i]
                    node[kept] = v
                    kept += gain[v] > least
                    if gain[v] > best:
                        leaf, best = v, gain[v]
                size = kept
            allowance -= max(k, 8) * (0.5 + uniform(state))
            if excess > NEGLIGIBLE:
                nodes[at], indptr[rows + 1] = centre, at + 1 + k
                rows, pairs = rows + 1, pairs + k * (k + 1) // 2
    return Stars(indptr[: rows + 1], nodes[: indptr[rows]], np.zeros(rows)), reads
