"""Finding violated inequalities at a dense point t over classes of twins.

The inequalities are ``t(S:T) − t(S) − t(T) ≤ |S|``, and a row's *excess* is its left side less its
right. A row lists the members ``2·class + 1`` for T and ``2·class`` for S. A class may stand in it
as often as it has nodes, which `sizes` tells, and the diagonal of t is the value inside a class.
"""

import numpy as np

from paramcc_lab._util.compilation import (
    allocation_free,
    below,
    inlined,
    kernel,
    shuffle,
    stopped,
    uniform,
)
from paramcc_lab.bounds.engine.pool import Pool

#: A pair gets at most this many new triangles in a round.
_TRIANGLES_PER_PAIR = 3
#: The most nodes in S.
_MAX_S = 3
#: The most nodes in S and T together.
_MAX_LENGTH = 64
#: A node joins T if it adds more than this to the excess, and leaves if it takes this much away.
_LEAST_PULL = 1e-3
#: A node joins S if it adds more than this to the left side. It adds 1 to the right side, but T
#: can grow further afterwards.
_LEAST_PUSH = 0.5
#: Each try inflates the classes' merits by random shares, of up to a spread that is at least...
_LEAST_SPREAD = 1e-3
#: ...and at most this much more.
_SPREAD_RANGE = 0.6


@kernel
def find_triangles(
    t: np.ndarray, sizes: np.ndarray, least: float, state: np.ndarray, flag: np.ndarray
) -> np.ndarray:
    """Return, three members to a row, each pair's most violated triangles above `least`.

    The triangle with the centre a and the ends b ≤ c is ``t[a, b] + t[a, c] − t[b, c] ≤ 1``.
    """
    k = sizes.size
    support, degree = _find_support(t, least)
    members = np.empty(3 * _TRIANGLES_PER_PAIR * k * (k + 1) // 2, np.int32)
    count = 0
    # For the current b and each c: the highest excesses in falling order, and their centres.
    top_excess = np.empty((k, _TRIANGLES_PER_PAIR))
    top_centre = np.empty((k, _TRIANGLES_PER_PAIR), np.int32)
    for b in range(k):
        if stopped(flag):
            break
        top_excess[b:] = least
        centres = support[b, : degree[b]].copy()
        shuffle(state, centres)  # ties are common, and should not all go to the first centres
        first_end = b + 1 if sizes[b] == 1 else b  # two twins of b can be the two ends
        _rank_centres(t, support, degree, b, first_end, centres, top_excess, top_centre)
        for c in range(b, k):
            for rank in range(_TRIANGLES_PER_PAIR):
                if top_excess[c, rank] > least:
                    members[count] = 2 * top_centre[c, rank]
                    members[count + 1] = 2 * b + 1
                    members[count + 2] = 2 * c + 1
                    count += 3
    return members[:count]


@inlined
def _find_support(t: np.ndarray, least: float) -> tuple[np.ndarray, np.ndarray]:
    """Return, as ``support[a, :degree[a]]``, the other classes whose t with a is above `least`."""
    k = len(t)
    support = np.empty((k, k), np.int32)
    degree = np.zeros(k, np.int64)
    for a in range(k):
        for b in range(k):
            if t[a, b] > least and a != b:
                support[a, degree[a]] = b
                degree[a] += 1
    return support, degree


@allocation_free
def _rank_centres(
    t: np.ndarray,
    support: np.ndarray,
    degree: np.ndarray,
    b: int,
    first_end: int,
    centres: np.ndarray,
    top_excess: np.ndarray,
    top_centre: np.ndarray,
) -> None:
    """Rank the triangles from b, over one of the `centres`, to each c ≥ `first_end`."""
    for a in centres:
        for e in range(degree[a] - 1, -1, -1):
            c = support[a, e]
            if c < first_end:
                break
            excess = t[a, b] + t[a, c] - t[b, c] - 1
            rank = _TRIANGLES_PER_PAIR - 1
            if excess > top_excess[c, rank]:
                while rank and excess > top_excess[c, rank - 1]:
                    top_excess[c, rank] = top_excess[c, rank - 1]
                    top_centre[c, rank] = top_centre[c, rank - 1]
                    rank -= 1
                top_excess[c, rank] = excess
                top_centre[c, rank] = a


@kernel
def find_partitions(
    t: np.ndarray, sizes: np.ndarray, tries: int, least: float, state: np.ndarray, flag: np.ndarray
) -> Pool:
    """Grow 2-partition inequalities greedily, `tries` times from each class.

    A try starts with that class in S and a random neighbour in T. It fills T, adds a node to S,
    fills T again, and so on. Each stage that is more violated than the last is a row.
    """
    k = sizes.size
    max_rows = k * tries * _MAX_S
    indptr = np.zeros(max_rows + 1, np.int64)
    members = np.empty(max_rows * _MAX_LENGTH, np.int32)
    n_rows = 0

    row = np.empty(_MAX_LENGTH, np.int32)  # the members of the row that is being grown
    near = np.empty(k, np.int32)  # the classes that can be the first in T
    pull = np.empty(k)  # by class: what one more of its nodes in T would add to the left side
    noise = np.empty(k)  # by class: a factor on its merit, so that the tries differ
    n_free = np.empty(k, np.int64)  # by class: its nodes that the row has not taken
    for centre in range(k):
        n_near = _find_near(t, sizes, centre, near)
        if not n_near or stopped(flag):
            continue
        for _ in range(tries):
            spread = _SPREAD_RANGE * uniform(state) ** 2 + _LEAST_SPREAD
            for c in range(k):
                pull[c] = t[centre, c]
                noise[c] = 1 + spread * uniform(state)
                n_free[c] = sizes[c]
            row[0] = 2 * centre
            n_free[centre] -= 1
            length = 1
            excess = -1.0
            record = least
            member = 2 * near[below(state, n_near)] + 1
            for _ in range(_MAX_S):
                length, excess = _grow_row(t, pull, noise, n_free, row, length, excess, member)
                if excess > record and length > 3:  # shorter rows are triangles
                    record = excess
                    for place in range(length):
                        members[indptr[n_rows] + place] = row[place]
                    indptr[n_rows + 1] = indptr[n_rows] + length
                    n_rows += 1
                member = _choose_for_s(pull, noise, n_free)
                if member < 0 or length == _MAX_LENGTH:
                    break
    return Pool(indptr[: n_rows + 1], members[: indptr[n_rows]], np.zeros(n_rows))


@inlined
def _find_near(t: np.ndarray, sizes: np.ndarray, centre: int, near: np.ndarray) -> int:
    """List in `near` the classes of the nodes that have t > 0 with a node of `centre`."""
    count = 0
    for c in range(sizes.size):
        if t[centre, c] > 0 and (c != centre or sizes[c] > 1):
            near[count] = c
            count += 1
    return count


@allocation_free
def _grow_row(
    t: np.ndarray,
    pull: np.ndarray,
    noise: np.ndarray,
    n_free: np.ndarray,
    row: np.ndarray,
    length: int,
    excess: float,
    member: int,
) -> tuple[int, float]:
    """Add `member`, and then the best node for T while one helps. Return the length and excess."""
    while member >= 0 and length < _MAX_LENGTH:
        added = member >> 1
        if member & 1:
            sign = 1.0
            excess += pull[added]
        else:
            sign = -1.0
            excess -= pull[added] + 1
        row[length] = member
        length += 1
        n_free[added] -= 1

        member = -1
        best = _LEAST_PULL
        for c in range(pull.size):
            pull[c] -= sign * t[added, c]
            if pull[c] * noise[c] > best and n_free[c]:
                member = 2 * c + 1
                best = pull[c] * noise[c]
    if member < 0:
        length, excess = _drop_crowded_out(t, pull, row, length, excess)
    return length, excess


@inlined
def _drop_crowded_out(
    t: np.ndarray, pull: np.ndarray, row: np.ndarray, length: int, excess: float
) -> tuple[int, float]:
    """Drop the nodes of T that later ones have made a loss. Return the length and the excess."""
    for place in range(length - 1, 0, -1):
        dropped = row[place] >> 1
        contribution = pull[dropped] + t[dropped, dropped]  # the pull counts the node itself
        if row[place] & 1 and contribution < -_LEAST_PULL:
            excess -= contribution
            length -= 1
            row[place] = row[length]
            for c in range(pull.size):
                pull[c] += t[dropped, c]
    return length, excess


@allocation_free
def _choose_for_s(pull: np.ndarray, noise: np.ndarray, n_free: np.ndarray) -> int:
    """Return the member that would add most in S, or -1 if none adds enough."""
    member = -1
    best = _LEAST_PUSH
    for c in range(pull.size):
        if -pull[c] * noise[c] > best and n_free[c]:
            member = 2 * c
            best = -pull[c] * noise[c]
    return member
