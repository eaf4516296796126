"""Finding violated inequalities at a dense point t over classes of twins.

A row is a run of members ``2·class + 1`` for T and ``2·class`` for S. A class may stand in it as
often as it has nodes, and the diagonal of t is the value inside a class.
"""

import numpy as np

from paramcc_lab._util.compilation import below, kernel, shuffle, stopped, uniform

_PER_PAIR = 3
_LARGEST_S = 3
_LONGEST_ROW = 64


@kernel
def violated_triangles(
    t: np.ndarray, sizes: np.ndarray, least: float, state: np.ndarray, flag: np.ndarray
) -> np.ndarray:
    """Return, three members to a row, each pair's most violated triangles above `least`."""
    k = sizes.size
    support, degree = np.empty((k, k), np.int32), np.zeros(k, np.int64)
    for a in range(k):
        for b in range(k):
            if t[a, b] > least and a != b:
                support[a, degree[a]] = b
                degree[a] += 1
    members, count = np.empty(3 * _PER_PAIR * k * (k + 1) // 2, np.int32), 0
    best, centre = np.empty((k, _PER_PAIR)), np.empty((k, _PER_PAIR), np.int32)
    for b in range(k):
        if stopped(flag):
            break
        best[b:] = least
        centres = support[b, : degree[b]].copy()
        shuffle(state, centres)  # ties are common, and should not all go to the first centres
        for a in centres:
            for e in range(degree[a] - 1, -1, -1):
                c = support[a, e]
                if c < b + (sizes[b] == 1):
                    break
                excess, place = t[a, b] + t[a, c] - t[b, c] - 1, _PER_PAIR - 1
                if excess > best[c, place]:
                    while place and excess > best[c, place - 1]:
                        best[c, place], centre[c, place] = best[c, place - 1], centre[c, place - 1]
                        place -= 1
                    best[c, place], centre[c, place] = excess, a
        for c in range(b, k):
            for place in range(_PER_PAIR):
                if best[c, place] > least:
                    members[count] = 2 * centre[c, place]
                    members[count + 1], members[count + 2] = 2 * b + 1, 2 * c + 1
                    count += 3
    return members[:count]


@kernel
def violated_partitions(
    t: np.ndarray, sizes: np.ndarray, tries: int, least: float, state: np.ndarray, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Grow 2-partition inequalities greedily from each class, and return (indptr, members).

    `pull[c]` is what one more node of class c in T would add to the row's left side.
    """
    k = sizes.size
    most = k * tries * _LARGEST_S
    indptr, members, count = (
        np.zeros(most + 1, np.int64),
        np.empty(most * _LONGEST_ROW, np.int32),
        0,
    )
    row, near = np.empty(_LONGEST_ROW, np.int32), np.empty(k, np.int32)
    pull, noise, free = np.empty(k), np.empty(k), np.empty(k, np.int64)
    for centre in range(k):
        n_near = 0
        for c in range(k):
            if t[centre, c] > 0 and sizes[c] > (c == centre):
                near[n_near] = c
                n_near += 1
        for _ in range(tries if n_near and not stopped(flag) else 0):
            spread = 0.6 * uniform(state) ** 2 + 1e-3
            for c in range(k):
                pull[c], free[c], noise[c] = t[centre, c], sizes[c], 1 + spread * uniform(state)
            row[0], length, excess, record = 2 * centre, 1, -1.0, least
            free[centre] -= 1
            member = 2 * near[below(state, n_near)] + 1
            for _ in range(_LARGEST_S):
                while member >= 0:
                    c, sign = member >> 1, 2.0 * (member & 1) - 1
                    excess += sign * pull[c] - (sign < 0)
                    row[length] = member
                    length += 1
                    free[c] -= 1
                    member, best = -1, 1e-3
                    for other in range(k):
                        pull[other] -= sign * t[c, other]
                        if pull[other] * noise[other] > best and free[other]:
                            member, best = 2 * other + 1, pull[other] * noise[other]
                    # A leaf that later ones have crowded out now only weakens the row.
                    for place in range(length - 1, 0, -1):
                        c = row[place] >> 1
                        if member < 0 and row[place] & 1 and pull[c] + t[c, c] < -1e-3:
                            excess -= pull[c] + t[c, c]
                            length -= 1
                            row[place] = row[length]
                            for other in range(k):
                                pull[other] += t[c, other]
                    if length == _LONGEST_ROW:
                        break
                if excess > record and length > 3:
                    record = excess
                    for place in range(length):
                        members[indptr[count] + place] = row[place]
                    indptr[count + 1] = indptr[count] + length
                    count += 1
                member, best = -1, 0.5
                for other in range(k):
                    if -pull[other] * noise[other] > best and free[other] and length < _LONGEST_ROW:
                        member, best = 2 * other, -pull[other] * noise[other]
    return indptr[: count + 1], members[: indptr[count]]
