"""A bound on chromatic clustering from stars, of which Lemma 7's bad triplets are the smallest.

The variables are g(e, c), that edge e is inside a cluster of its colour c; x(v, c), that v's
cluster has the colour c; and t for each pair that is no edge. `check/chromatic` has the rows.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from paramcc_lab.bounds.ascent import Rows
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.cutting import CuttingLP
from paramcc_lab.bounds.pool import Pool
from paramcc_lab.bounds.table import new_table, row_of
from paramcc_lab.budget import Budget
from paramcc_lab.compiled import below, kernel, stopped, uniform
from paramcc_lab.problems.chromatic import ChromaticCC

#: The most variables for pairs that are no edge, and the most leaves of a star.
_MOST_PAIRS, _MOST_LEAVES = 3_000_000, 32
#: A star looks at this many candidates for its leaves.
_WINDOW = 64
#: A leaf must add this much to the row, and a new row be violated by this much.
_TOLL, _VIOLATION = 0.02, 0.02


class _Fans(NamedTuple):
    """Fan f is one node's edges of one colour: those to `leaves`, whose variables are `spokes`.

    Edge e has the variables from ``starts[e]``, with the colours `codes`. The fans' x come next.
    `table` holds ``-1 - e`` for the pair of edge e, and the variable of any other pair.
    """

    indptr: np.ndarray
    leaves: np.ndarray
    spokes: np.ndarray
    color: np.ndarray
    starts: np.ndarray
    codes: np.ndarray
    table: np.ndarray
    n: int


class StarLP(CuttingLP):
    """A row's members are ``2·variable + 1`` for the coefficient 1 and ``2·variable`` for -1."""

    def __init__(self, problem: ChromaticCC, budget: Budget) -> None:
        (palette, starts, codes), edges, n = problem.colors, problem.graph.edges, len(problem.nodes)
        super().__init__(float(len(edges) - codes.size), budget)
        self._ends = ends = np.repeat(edges, np.diff(starts), axis=0)
        keys = (ends.astype(np.int64) * len(palette) + codes[:, None]).ravel()
        order = np.argsort(keys)
        fans, first = np.unique(keys[order], return_index=True)
        self._centres, color = np.divmod(fans, max(len(palette), 1))
        indptr = np.append(first, keys.size)
        room = min(_MOST_PAIRS, n * n // 2, int((np.diff(indptr) ** 2).sum()) // 2)
        table, leaves = new_table(len(edges) + room), ends[:, ::-1].ravel()[order]
        self._fans = _Fans(indptr, leaves, order // 2, color, starts, codes, table, n)
        _enter_edges(self._fans, edges)
        self._is_first = np.zeros(codes.size, bool)
        self._is_first[starts[:-1]] = True
        self.gain = np.concatenate([np.ones(codes.size), np.zeros(fans.size)])
        self.inertia = np.concatenate([np.ones(codes.size), np.sqrt(np.diff(indptr))])
        self.t, self._most = np.ones(self.gain.size), self.gain.size + room
        # A node's cluster has one colour.
        runs = np.append(np.flatnonzero(np.diff(self._centres, prepend=-1)), fans.size)
        own, ones = codes.size + np.arange(fans.size, dtype=np.int32), np.ones(runs.size - 1)
        self.fixed = [Rows(runs, own, np.ones(own.size, np.float32), ones, 0 * ones)]
        self._best_fixed = [0 * ones]

    def round(self) -> None:
        """Cover each fan with violated stars, and take a few steps."""
        *found, count, reads = _violated(self._fans, self.t, self._most, self._state, self.flag)
        more = np.ones(count - self.t.size)
        self.gain, self.t = np.append(self.gain, -more), np.append(self.t, 0 * more)
        self.inertia, self.work = np.append(self.inertia, more), self.work + 5 * reads
        self.advance(Pool.fresh(*found), (3, 1))

    def expand(self, pool: Pool) -> Rows:
        """Write the rows over the variables."""
        return Rows(pool.indptr, *_expanded(pool, self._fans, self._is_first), pool.multiplier)

    def certificate(self) -> Certificate:
        """Return the proof of `value`, with each node's colour chosen exactly."""
        pool, fans, n_spokes = self.best_rows(), self._fans, self._fans.codes.size
        y, fan = pool.multiplier, (pool.members[pool.indptr[:-1]] >> 1) - n_spokes
        row = np.repeat(np.arange(y.size), np.diff(pool.indptr))[pool.members & 1 == 1]
        spoke = pool.members[pool.members & 1 == 1] >> 1
        is_leaf = fans.codes[spoke] == fans.color[fan[row]]
        row, spoke = row[is_leaf], spoke[is_leaf]
        sizes = np.bincount(row, minlength=y.size)
        (runs, *_), limits = self.fixed[0], self._best_fixed[0]
        loads = np.bincount(fan, y, fans.color.size)
        value = self.value + limits.sum() - np.maximum.reduceat(loads, runs[:-1]).sum()
        value += np.maximum(loads - np.repeat(limits, np.diff(runs)), 0).sum()
        arrays = {
            "centres": self._centres[fan].astype(np.int32),
            "colors": fans.color[fan].astype(np.int32),
            "indptr": np.append(0, np.cumsum(sizes)),
            "nodes": (self._ends[spoke].sum(axis=1) - self._centres[fan[row]]).astype(np.int32),
            "multipliers": y,
        }
        errors = 1e-13 * ((y * (sizes + 1) ** 2).sum() + n_spokes)
        return Certificate("stars", max(float(value - errors), 0.0), arrays, 1.0)


@kernel
def _enter_edges(fans: _Fans, edges: np.ndarray) -> None:
    for e in range(len(edges)):
        key = np.int64(edges[e, 0]) * fans.n + edges[e, 1]
        row = row_of(fans.table, key)
        fans.table[row, 0], fans.table[row, 1] = key, -1 - e


@kernel
def _expanded(
    pool: Pool, fans: _Fans, is_first: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    size, limit = pool.members.size, np.zeros(pool.multiplier.size)
    variable, coefficient = np.empty(size, np.int32), np.empty(size, np.float32)
    for r in range(limit.size):
        color = fans.color[(pool.members[pool.indptr[r]] >> 1) - fans.codes.size]
        for e in range(pool.indptr[r], pool.indptr[r + 1]):
            j, sign = pool.members[e] >> 1, pool.members[e] & 1
            variable[e], coefficient[e] = j, 2 * sign - 1
            if sign and fans.codes[j] != color:
                limit[r] += is_first[j]
    return variable, coefficient, limit


@kernel
def _spoke(fans: _Fans, edge: int, color: Any) -> int:
    """Return the edge's variable for this colour, or -1."""
    for j in range(fans.starts[edge], fans.starts[edge + 1]):
        if fans.codes[j] == color:
            return j
    return -1


@kernel
def _violated(
    fans: _Fans, t: np.ndarray, most: int, state: np.ndarray, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray, int, int]:
    """Return the rows as (indptr, members), the new number of variables, and the pairs read."""
    table, starts, n = fans.table, fans.starts, fans.n
    members = np.empty(8 * fans.leaves.size + 10_000, np.int32)
    indptr, rows, count, reads = np.zeros(fans.leaves.size + 1, np.int64), 0, t.size, 0
    star, near = np.empty(_MOST_LEAVES, np.int64), np.empty(n, np.int64)
    keys, covered = np.empty(n), np.zeros(fans.leaves.size, np.bool_)
    begin = below(state, fans.color.size)
    for turn in range(fans.color.size):
        f, k = (begin + turn) % fans.color.size, 0
        color, own = fans.color[f], fans.codes.size + f
        for at in range(fans.indptr[f], fans.indptr[f + 1]):
            if t[fans.spokes[at]] > _TOLL:
                near[k], keys[k] = at, -t[fans.spokes[at]] * (1 + uniform(state))
                k += 1
        if stopped(flag):
            break
        order = near[np.argsort(keys[:k])]
        for first in range(k):
            if covered[order[first]]:
                continue
            size, excess = 0, -t[own]
            for step in range(min(k, _WINDOW)):
                at = order[(first + step) % k]
                u, left = np.int64(fans.leaves[at]), t[fans.spokes[at]]
                for place in range(size):
                    w = np.int64(fans.leaves[star[place]])
                    found, reads = table[row_of(table, min(u, w) * n + max(u, w)), 1], reads + 1
                    if found > 0:
                        left -= t[found] if found < t.size else 0.0
                    elif found < 0:
                        j = _spoke(fans, -1 - found, color)
                        left -= t[j] if j >= 0 else 1 - t[starts[-1 - found] : starts[-found]].sum()
                    if left <= _TOLL * (1 + size):
                        break
                if left > _TOLL * (1 + size) or not size:
                    star[size], size, excess, covered[at] = at, size + 1, excess + left, True
                    if size == _MOST_LEAVES:
                        break
            if excess <= _VIOLATION:
                continue
            end, fits = indptr[rows] + 1 + size, indptr[rows] + 1 + size < members.size
            if not fits:
                break
            members[indptr[rows]] = 2 * own
            for a in range(size):
                members[indptr[rows] + 1 + a] = 2 * fans.spokes[star[a]] + 1
                for b in range(a):
                    u, w = np.int64(fans.leaves[star[a]]), np.int64(fans.leaves[star[b]])
                    row = row_of(table, min(u, w) * n + max(u, w))
                    if not table[row, 0] and count < most:
                        table[row, 0], table[row, 1], count = (
                            min(u, w) * n + max(u, w),
                            count,
                            count + 1,
                        )
                    found = table[row, 1]
                    j = _spoke(fans, -1 - found, color) if found < 0 else found
                    need = starts[-found] - starts[-1 - found] if j < 0 else 1
                    if not found or end + need > members.size:
                        fits = False
                        continue
                    for extra in range(need):
                        members[end] = 2 * j if j >= 0 else 2 * (starts[-1 - found] + extra) + 1
                        end += 1
            if fits:
                rows += 1
                indptr[rows] = end
    return indptr[: rows + 1], members[: indptr[rows]], count, reads


def degree_certificate(problem: ChromaticCC) -> Certificate:
    """Prove at once that a node keeps no more edges than it has of its commonest colour."""
    (palette, starts, codes), edges = problem.colors, problem.graph.edges
    shape, counts = (len(problem.nodes), max(len(palette), 1)), np.diff(starts)
    ones = np.ones(codes.size, np.int32)
    fans = sum(sparse.csr_array((ones, (np.repeat(end, counts), codes)), shape) for end in edges.T)
    kept = fans.max(axis=1).sum() / 2 if len(edges) else 0
    return Certificate("degrees", float(len(edges) - kept), unit=1.0)
