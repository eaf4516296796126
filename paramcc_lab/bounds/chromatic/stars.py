"""A bound on chromatic clustering from stars, of which Lemma 7's bad triplets are the smallest.

The variables are g(e, c), that edge e is inside a cluster of its colour c; x(v, c), that v's
cluster has the colour c; and t for each pair that is no edge. `check/chromatic` has the rows, and
`fans` says how they are numbered.
"""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.hash_table import new_table
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.chromatic.fans import Fans, enter_edges, expand_stars
from paramcc_lab.bounds.chromatic.greedy import pack_greedily
from paramcc_lab.bounds.chromatic.separation import find_violated_stars
from paramcc_lab.bounds.engine.allowance import allowance, max_repeats
from paramcc_lab.bounds.engine.ascent import Rows, Schedule
from paramcc_lab.bounds.engine.cutting import CuttingLP
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.problems.chromatic import ChromaticCC

#: The most variables for pairs that are no edge.
_MAX_PAIRS = 6_000_000
#: A fan's leaves are sorted into this many ranks by degree, two for each doubling.
_DEGREE_RANKS = 64
#: The t with which each spoke starts.
_FIRST_T = 0.15
#: The work of a round's ascent.
_ROUND = Schedule(steps=3, sweeps=1)
#: The work of one search for violated stars, for each entry of the fans.
_SEARCH_WORK = 100


class StarLP(CuttingLP):
    """The ascent starts from a greedy packing, which it passes only after some rounds.

    Its fixed rows say, for each node that has fans, that its cluster has only one colour.
    """

    max_rise = 0.3

    def __init__(self, problem: ChromaticCC, budget: Budget) -> None:
        edges = problem.graph.edges
        _, spoke_starts, spoke_color = problem.colors
        n_spokes = spoke_color.size
        super().__init__(float(len(edges) - n_spokes), budget)
        self._spoke_ends = np.repeat(edges, np.diff(spoke_starts), axis=0)
        self._fans, self._fan_centre = _build_fans(problem, self._spoke_ends)
        n_fans = self._fan_centre.size
        # The i-th of the nodes that have fans has those from _fan_starts[i] on.
        self._fan_starts = np.append(np.flatnonzero(np.diff(self._fan_centre, prepend=-1)), n_fans)

        self.gain = np.concatenate([np.ones(n_spokes), np.zeros(n_fans)])
        self.inertia = np.concatenate([np.ones(n_spokes), np.sqrt(np.diff(self._fans.indptr))])
        self.t = np.concatenate([np.full(n_spokes, _FIRST_T), np.ones(n_fans)])
        self._start_from_greedy(problem.graph.degrees)

    def _start_from_greedy(self, degrees: np.ndarray) -> None:
        """Fill the pool with a greedy packing, hubs first, and set up the fixed rows to match."""
        n_fans = self._fan_centre.size
        first_fans = self._fan_starts[:-1]
        hubs_first = np.argsort(-degrees[self._fan_centre[first_fans]], kind="stable")
        self._pool = pack_greedily(self._fans, self._fan_starts, hubs_first, self.flag)
        self._add_variables()

        # A node's row gets the multiplier that cancels the load on its busiest fan.
        fan_load = np.bincount(self._fan_of_rows(self._pool), minlength=n_fans)
        one_color = Rows(
            indptr=self._fan_starts,
            variable=self._fans.spoke_color.size + np.arange(n_fans, dtype=np.int32),
            coefficient=np.ones(n_fans, np.float32),
            limit=np.ones(first_fans.size),
            multiplier=np.maximum.reduceat(fan_load, first_fans).astype(np.float64),
        )
        self.fixed = [one_color]
        self._best_fixed = [np.zeros(first_fans.size)]
        self.keep_if_best([self.expand(self._pool), one_color])

    def _add_variables(self) -> None:
        """Take in the pairs that new rows have numbered. Joining one costs 1."""
        n_new = self._fans.n_variables[0] - self.t.size
        self.gain = np.append(self.gain, np.full(n_new, -1.0))
        self.t = np.append(self.t, np.zeros(n_new))
        self.inertia = np.append(self.inertia, np.ones(n_new))

    def _fan_of_rows(self, pool: Pool) -> np.ndarray:
        """Return the fan that each row is a star of."""
        return (pool.members[pool.indptr[:-1]] >> 1) - self._fans.spoke_color.size

    def round(self) -> None:
        """Cover each fan with violated stars, and take a few steps."""
        found = find_violated_stars(self._fans, self.t, self._state, self.flag)
        self._add_variables()
        self.work += _SEARCH_WORK * self._fans.leaves.size
        self.advance(found, _ROUND)

    def expand(self, pool: Pool) -> Rows:
        """Write the rows over the variables."""
        return expand_stars(pool, self._fans)

    def certificate(self) -> Certificate:
        """Return the proof of `value`, with each node's colour chosen exactly."""
        pool = self.best_rows()
        y = pool.multiplier
        fan = self._fan_of_rows(pool)
        n_leaves, leaves = self._read_leaves(pool, fan)
        arrays = {
            "centres": self._fan_centre[fan].astype(np.int32),
            "colors": self._fans.color[fan].astype(np.int32),
            "indptr": np.append(0, np.cumsum(n_leaves)),
            "nodes": leaves.astype(np.int32),
            "multipliers": y,
        }

        # The checker has no fixed rows, and charges each node the load on its busiest fan. So what
        # the ascent paid, for those rows and for fans loaded above them, is given back.
        fixed_y = self._best_fixed[0]
        fan_load = np.bincount(fan, y, self._fan_centre.size)
        busiest = np.maximum.reduceat(fan_load, self._fan_starts[:-1])
        value = self.value + fixed_y.sum() - busiest.sum()
        value += np.maximum(fan_load - np.repeat(fixed_y, np.diff(self._fan_starts)), 0).sum()

        # A pair of leaves puts a load on every colour of its edge.
        max_colors = np.diff(self._fans.spoke_starts).max(initial=1)
        star_sizes = (max_colors + 1) * (y * (n_leaves + 1) ** 2).sum()
        magnitude = star_sizes + self._fans.spoke_color.size + 2 * fixed_y.sum()
        value -= allowance(magnitude, max_repeats(arrays["centres"], arrays["nodes"]))
        return Certificate("stars", max(float(value), 0.0), arrays)

    def _read_leaves(self, pool: Pool, fan: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each row's number of leaves, and all the leaves in order.

        A leaf's spoke is a member with the coefficient 1 that has the colour of the row's `fan`.
        """
        is_positive = pool.members & 1 == 1
        row = np.repeat(np.arange(fan.size), np.diff(pool.indptr))[is_positive]
        spoke = pool.members[is_positive] >> 1
        is_leaf = self._fans.spoke_color[spoke] == self._fans.color[fan[row]]
        row = row[is_leaf]
        both_ends = self._spoke_ends[spoke[is_leaf]].sum(axis=1)
        return np.bincount(row, minlength=fan.size), both_ends - self._fan_centre[fan[row]]


def _build_fans(problem: ChromaticCC, spoke_ends: np.ndarray) -> tuple[Fans, np.ndarray]:
    """Return the fans, and the node of each. A spoke is an entry of a fan at each of its ends."""
    palette, spoke_starts, spoke_color = problem.colors
    n = len(problem.nodes)
    fan_keys = (spoke_ends.astype(np.int64) * len(palette) + spoke_color[:, None]).ravel()
    leaves = spoke_ends[:, ::-1].ravel()
    # Leaves of low degree come first, since their own nodes can do least for them.
    rank = (2 * np.log2(problem.graph.degrees[leaves])).astype(np.int64)
    order = np.argsort(fan_keys * _DEGREE_RANKS + rank, kind="stable")
    first_entries = np.flatnonzero(np.diff(fan_keys[order], prepend=-1))
    centre, color = np.divmod(fan_keys[order[first_entries]], len(palette))
    indptr = np.append(first_entries, fan_keys.size)

    n_variables = spoke_color.size + centre.size
    max_pairs = min(_MAX_PAIRS, n * n // 2, int((np.diff(indptr) ** 2).sum()) // 2)
    fans = Fans(
        indptr=indptr,
        leaves=leaves[order],
        spokes=order // 2,
        color=color,
        spoke_starts=spoke_starts,
        spoke_color=spoke_color,
        table=new_table(problem.graph.n_edges + max_pairs),
        n_variables=np.array([n_variables]),
        max_variables=n_variables + max_pairs,
        n_nodes=n,
    )
    enter_edges(fans, problem.graph.edges)
    return fans, centre
