"""A bound on chromatic clustering from stars, of which Lemma 7's bad triplets are the smallest.

The variables are g(e, c), that edge e is inside a cluster of its colour c; x(v, c), that v's
cluster has the colour c; and t for each pair that is no edge. `check/chromatic` has the rows.
"""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.hash_table import new_table
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.chromatic.rows import (
    Fans,
    enter_edges,
    expanded,
    greedy_stars,
    violated_stars,
)
from paramcc_lab.bounds.engine.allowance import allowance, most_repeats
from paramcc_lab.bounds.engine.ascent import Rows
from paramcc_lab.bounds.engine.cutting import CuttingLP
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.problems.chromatic import ChromaticCC

#: The most variables for pairs that are no edge.
_MOST_PAIRS = 6_000_000


class StarLP(CuttingLP):
    """The ascent starts from a greedy packing, which it passes only after some rounds."""

    reach = 0.3

    def __init__(self, problem: ChromaticCC, budget: Budget) -> None:
        (palette, starts, codes), edges, n = problem.colors, problem.graph.edges, len(problem.nodes)
        super().__init__(float(len(edges) - codes.size), budget)
        self._ends = ends = np.repeat(edges, np.diff(starts), axis=0)
        keys = (ends.astype(np.int64) * len(palette) + codes[:, None]).ravel()
        leaves, degrees = ends[:, ::-1].ravel(), problem.graph.degrees
        # Leaves of low degree come first, since their own nodes can do least for them.
        order = np.argsort(
            keys * 64 + (2 * np.log2(degrees[leaves])).astype(np.int64), kind="stable"
        )
        first = np.flatnonzero(np.diff(keys[order], prepend=-1))
        self._centres, color = np.divmod(keys[order[first]], len(palette))
        indptr, own = np.append(first, keys.size), codes.size + first.size
        room = min(_MOST_PAIRS, n * n // 2, int((np.diff(indptr) ** 2).sum()) // 2)
        table, variables = new_table(len(edges) + room), np.array([own, own + room])
        self._fans = Fans(
            indptr, leaves[order], order // 2, color, starts, codes, table, variables, n
        )
        enter_edges(self._fans, edges)
        self.gain = np.concatenate([np.ones(codes.size), np.zeros(first.size)])
        self.inertia = np.concatenate([np.ones(codes.size), np.sqrt(np.diff(indptr))])
        self.t = np.concatenate([np.full(codes.size, 0.15), np.ones(first.size)])

        runs = np.append(np.flatnonzero(np.diff(self._centres, prepend=-1)), first.size)
        by_degree = np.argsort(-degrees[self._centres[runs[:-1]]], kind="stable")
        starts, members = greedy_stars(self._fans, runs, by_degree, self.flag)
        self._add_variables()
        self._pool = Pool(starts, members, np.ones(starts.size - 1))
        stars = np.bincount((members[starts[:-1]] >> 1) - codes.size, minlength=first.size)
        limits = np.maximum.reduceat(stars, runs[:-1]).astype(np.float64)
        # A node's cluster has one colour.
        x = np.arange(codes.size, own, dtype=np.int32)
        self.fixed = [Rows(runs, x, np.ones(x.size, np.float32), np.ones(limits.size), limits)]
        self._best_fixed = [0 * limits]
        self.keep_if_best([self.expand(self._pool), *self.fixed])

    def _add_variables(self) -> None:
        more = np.ones(self._fans.variables[0] - self.t.size)
        self.gain, self.t = np.append(self.gain, -more), np.append(self.t, 0 * more)
        self.inertia = np.append(self.inertia, more)

    def round(self) -> None:
        """Cover each fan with violated stars, and take a few steps."""
        found = violated_stars(self._fans, self.t, self._state, self.flag)
        self._add_variables()
        self.work += 100 * self._fans.leaves.size
        self.advance(Pool.fresh(*found), (3, 1))

    def expand(self, pool: Pool) -> Rows:
        """Write the rows over the variables."""
        return Rows(pool.indptr, *expanded(pool, self._fans), pool.multiplier)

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
        # A pair of leaves puts a load on every colour of its edge.
        most_colors = np.diff(fans.starts).max(initial=1)
        magnitude = (most_colors + 1) * (y * (sizes + 1) ** 2).sum() + n_spokes + 2 * limits.sum()
        value -= allowance(magnitude, most_repeats(arrays["centres"], arrays["nodes"]))
        return Certificate("stars", max(float(value), 0.0), arrays)
