"""A bound on the club problems, from spiders: walks from one centre to ends that are far apart.

No two of the ends can share a cluster. So all legs but one lose an edge or pass a split node,
unless the centre is split once more for each. A path between far nodes is a spider with two legs.
"""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import kernel
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.clubs.separation import find_violated_spiders
from paramcc_lab.bounds.engine.allowance import allowance, max_repeats
from paramcc_lab.bounds.engine.ascent import Rows, Schedule
from paramcc_lab.bounds.engine.cutting import LEAST_INERTIA, CuttingLP
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.graphs.adjacency import Adjacency, adjacency
from paramcc_lab.problems.clubs import ClubProblem

#: The work of a round's ascent.
_ROUND = Schedule(steps=4, sweeps=2)


class SpiderLP(CuttingLP):
    """An edge's t is 1 if it is kept. A node's is the share of its possible splits that it saves.

    The edges' variables come first. `separation` says how a spider is written as members.
    """

    def __init__(self, problem: ClubProblem, budget: Budget) -> None:
        super().__init__(0.0, budget)
        self._graph = adjacency(problem.graph)
        self._s = min(problem.s, len(problem.nodes))
        self._max_splits = problem.split_limits.astype(np.float64)
        weights = self._graph.weight
        typical = float(np.median(weights[weights > 0])) if weights.any() else 1.0
        edge_inertia = np.maximum(weights, LEAST_INERTIA * typical)
        node_inertia = np.maximum(self._max_splits, 1) ** 2
        self.gain = np.concatenate([weights, self._max_splits])
        self.inertia = np.concatenate([edge_inertia, node_inertia])
        self.t = np.ones(self.gain.size)

    def round(self) -> None:
        """Find violated spiders at each centre, and take a few steps."""
        n_edges = self._graph.weight.size
        deleted = 1 - self.t[:n_edges]
        splits = self._max_splits * (1 - self.t[n_edges:])
        found, work = find_violated_spiders(
            self._graph, self._s, deleted, splits, self._state, self.flag
        )
        self.work += work
        self.advance(found, _ROUND)

    def expand(self, pool: Pool) -> Rows:
        """Write the rows over the variables."""
        return _expand_spiders(pool, self._graph, self._max_splits)

    def certificate(self) -> Certificate:
        """Return the proof of `value`."""
        indptr, members, y = self.best_rows()
        first_centre = 2 * self._graph.edge.size
        is_step = members < first_centre
        steps = members[is_step]
        legs_before = np.append(0, np.cumsum(members & 1 & is_step))
        arrays = {
            "centres": members[indptr[:-1]] - first_centre,
            "indptr": legs_before[indptr],
            "legs": np.append(0, np.flatnonzero(steps & 1) + 1),
            "nodes": self._graph.neighbours[steps >> 1].astype(np.int32),
            "multipliers": y,
        }
        magnitude = 2 * (y * np.diff(indptr)).sum() * (1 + self._max_splits.max(initial=0))
        value = self.value - allowance(magnitude, max_repeats(arrays["centres"], arrays["nodes"]))
        return Certificate("spiders", max(float(value), 0.0), arrays)


@kernel
def _expand_spiders(pool: Pool, graph: Adjacency, max_splits: np.ndarray) -> Rows:
    """Write the spiders' inequalities, which `check/clubs` states, in terms of t.

    An edge is deleted by ``1 − t``, and a node has ``max_splits·(1 − t)`` splits. So the limit is
    1, plus 1 for each edge that does not end a leg, plus the `max_splits` of each node that counts.
    """
    n_edges = graph.weight.size
    n_rows = pool.multiplier.size
    first_centre = 2 * graph.edge.size
    indptr = np.zeros(n_rows + 1, np.int64)
    variable = np.empty(2 * pool.members.size, np.int32)
    coefficient = np.empty(variable.size, np.float32)
    limit = np.ones(n_rows)
    at = 0
    for r in range(n_rows):
        # The centre comes last, since the ascent takes a row's least slope from its first variable.
        for e in range(pool.indptr[r + 1] - 1, pool.indptr[r] - 1, -1):
            if e == pool.indptr[r]:
                node = np.int64(pool.members[e] - first_centre)
            else:
                entry = pool.members[e] >> 1
                variable[at] = graph.edge[entry]
                coefficient[at] = 1
                at += 1
                if pool.members[e] & 1:
                    continue  # the splits of a leg's end do not count
                limit[r] += 1
                node = np.int64(graph.neighbours[entry])
            if max_splits[node]:
                variable[at] = n_edges + node
                coefficient[at] = max_splits[node]
                at += 1
                limit[r] += max_splits[node]
        indptr[r + 1] = at
    return Rows(indptr, variable[:at], coefficient[:at], limit, pool.multiplier)
