"""Finding the stars of `color_stars`: a greedy packing, and those that a point violates.

A row's members are ``2·variable + 1`` for the coefficient 1 and ``2·variable`` for -1. Its fan's x
comes first.
"""

from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.compilation import below, inlined, kernel, stopped, uniform
from paramcc_lab._util.hash_table import row_of
from paramcc_lab.bounds.engine.pool import Pool

#: The most leaves of a star, and the candidates that it looks at.
_MOST_LEAVES, _WINDOW, _GREEDY_WINDOW = 14, 40, 200
#: A leaf must add this much to the row for each leaf, and a new row be violated by this much.
_TOLL, _VIOLATION = 0.01, 0.01
#: The greedy packing takes the stars with at least this many leaves, in turn.
_SIZES = (12, 8, 5, 3, 2)


class Fans(NamedTuple):
    """Fan f is one node's edges of one `color`: those to `leaves`, whose variables are `spokes`.

    Edge e has the variables from ``starts[e]``, with the colours `codes`. The fans' x come next.
    `table` holds ``-1 - e`` for the pair of edge e, and the variable of any other pair. `variables`
    has their number, and the most that there may be.
    """

    indptr: np.ndarray
    leaves: np.ndarray
    spokes: np.ndarray
    color: np.ndarray
    starts: np.ndarray
    codes: np.ndarray
    table: np.ndarray
    variables: np.ndarray
    n: int


@inlined
def _key(fans: Fans, a: Any, b: Any) -> Any:
    u, w = np.int64(fans.leaves[a]), np.int64(fans.leaves[b])
    return min(u, w) * fans.n + max(u, w)


@inlined
def _spoke(fans: Fans, edge: Any, color: Any) -> int:
    """Return the edge's variable for this colour, or -1."""
    found = -1
    for j in range(fans.starts[edge], fans.starts[edge + 1]):
        found = j if fans.codes[j] == color else found
    return found


@kernel
def enter_edges(fans: Fans, edges: np.ndarray) -> None:
    """Put the edges in the table."""
    for e in range(len(edges)):
        key = np.int64(edges[e, 0]) * fans.n + edges[e, 1]
        row = row_of(fans.table, key)
        fans.table[row, 0], fans.table[row, 1] = key, -1 - e


@kernel
def expanded(pool: Pool, fans: Fans) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the rows' variables, coefficients and limits."""
    size, limit = pool.members.size, np.zeros(pool.multiplier.size)
    variable, coefficient = np.empty(size, np.int32), np.empty(size, np.float32)
    is_first = np.zeros(fans.codes.size + 1, np.bool_)
    is_first[fans.starts] = True
    for r in range(limit.size):
        color = fans.color[(pool.members[pool.indptr[r]] >> 1) - fans.codes.size]
        for e in range(pool.indptr[r], pool.indptr[r + 1]):
            j, sign = pool.members[e] >> 1, pool.members[e] & 1
            variable[e], coefficient[e] = j, 2 * sign - 1
            if sign and fans.codes[j] != color:
                limit[r] += is_first[j]
    return variable, coefficient, limit


@kernel
def _write(fans: Fans, f: int, star: np.ndarray, members: np.ndarray, start: int) -> int:
    """Write the row of these places in `leaves`, and return its end, or -1 if there is no room."""
    table, starts, variables, end = fans.table, fans.starts, fans.variables, start + 1 + star.size
    if end > members.size:
        return -1
    members[start] = 2 * (fans.codes.size + f)
    for a in range(star.size):
        members[start + 1 + a] = 2 * fans.spokes[star[a]] + 1
        for b in range(a):
            row = row_of(table, _key(fans, star[a], star[b]))
            if not table[row, 0] and variables[0] < variables[1]:
                table[row, 0], table[row, 1] = _key(fans, star[a], star[b]), variables[0]
                variables[0] += 1
            code = table[row, 1]
            j = _spoke(fans, -1 - code, fans.color[f]) if code < 0 else code
            count = starts[-code] - starts[-1 - code] if j < 0 else 1
            if not code or end + count > members.size:
                return -1
            for extra in range(count):
                members[end] = 2 * j if j >= 0 else 2 * (starts[-1 - code] + extra) + 1
                end += 1
    return end


@kernel
def greedy_stars(
    fans: Fans, runs: np.ndarray, order: np.ndarray, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Pack stars that share no pair, the largest first; return them as a pool's runs.

    Node r has the fans ``runs[r]:runs[r + 1]``, and takes a star in each of them at once.
    """
    table, total = fans.table, fans.leaves.size
    members = np.empty(3 * fans.codes.size + fans.variables[1], np.int32)
    indptr, rows, used = np.zeros(total + 1, np.int64), 0, np.zeros(fans.codes.size, np.bool_)
    picked, ends = np.empty(total, np.int64), np.zeros(fans.color.size + 1, np.int64)
    hope, free = np.full(order.size, total), fans.indptr[:-1].copy()
    for least in _SIZES:
        for node in order:
            while hope[node] >= least and not stopped(flag):
                size, room = 0, fans.variables[1] - fans.variables[0]
                for f in range(runs[node], runs[node + 1]):
                    first, tries = size, _GREEDY_WINDOW
                    while free[f] < fans.indptr[f + 1] and used[fans.spokes[free[f]]]:
                        free[f] += 1
                    for at in range(free[f], fans.indptr[f + 1]):
                        if not tries or size - first == _MOST_LEAVES or size - first > room:
                            break
                        fits = not used[fans.spokes[at]]
                        tries -= fits
                        for place in range(first, size if fits else first):
                            if table[row_of(table, _key(fans, at, picked[place])), 0]:
                                fits = False
                                break
                        if fits:
                            picked[size], size, room = at, size + 1, room - (size - first)
                    ends[f - runs[node] + 1] = size
                hope[node] = size
                for f in range(runs[node], runs[node + 1] if size >= least else 0):
                    star = picked[ends[f - runs[node]] : ends[f - runs[node] + 1]]
                    if star.size:
                        indptr[rows + 1] = _write(fans, f, star, members, indptr[rows])
                        rows += 1
                        for at in star:
                            used[fans.spokes[at]] = True
    return indptr[: rows + 1], members[: indptr[rows]]


@kernel
def violated_stars(
    fans: Fans, t: np.ndarray, state: np.ndarray, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Cover each fan with stars grown greedily, and return the violated ones as a pool's runs."""
    table, starts, total = fans.table, fans.starts, fans.leaves.size
    members, indptr, rows = np.empty(8 * total + 10_000, np.int32), np.zeros(total + 1, np.int64), 0
    star, near = np.empty(_MOST_LEAVES, np.int64), np.empty(fans.n, np.int64)
    keys, covered = np.empty(fans.n), np.zeros(total, np.bool_)
    begin = below(state, fans.color.size)
    for turn in range(fans.color.size):
        f, k = (begin + turn) % fans.color.size, 0
        for at in range(fans.indptr[f], fans.indptr[f + 1]):
            if t[fans.spokes[at]] > _TOLL:
                near[k], keys[k] = at, -t[fans.spokes[at]] * (1 + uniform(state))
                k += 1
        order = near[np.argsort(keys[:k])]
        for first in range(k):
            if covered[order[first]] or stopped(flag):
                continue
            size, excess = 0, -t[fans.codes.size + f]
            for step in range(min(k, _WINDOW)):
                at = order[(first + step) % k]
                left = t[fans.spokes[at]]
                for place in range(size):
                    code = table[row_of(table, _key(fans, at, star[place])), 1]
                    j = _spoke(fans, -1 - code, fans.color[f]) if code < 0 else code
                    if j < 0:
                        left -= 1 - t[starts[-1 - code] : starts[-code]].sum()
                    elif code and j < t.size:
                        left -= t[j]
                    if left <= _TOLL * (1 + size):
                        break
                if size < _MOST_LEAVES and left > _TOLL * (1 + size):
                    star[size], size, excess, covered[at] = at, size + 1, excess + left, True
            end = _write(fans, f, star[:size], members, indptr[rows]) if excess > _VIOLATION else -1
            if end > 0:
                rows += 1
                indptr[rows] = end
    return indptr[: rows + 1], members[: indptr[rows]]
