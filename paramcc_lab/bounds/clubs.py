"""A bound on the club problems, from spiders: walks from one centre to ends that are far apart.

No two of the ends can share a cluster. So all legs but one lose an edge or pass a split node,
unless the centre is split once more for each. A path between far nodes is a spider with two legs.
"""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import kernel, stopped, uniform
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.allowance import allowance, most_repeats
from paramcc_lab.bounds.engine.ascent import Rows
from paramcc_lab.bounds.engine.cutting import CuttingLP
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.graphs.adjacency import Adjacency, adjacency
from paramcc_lab.problems.clubs import ClubProblem

#: For one centre: the most walks looked at, legs, spiders, and entries read to find what is far.
_WALKS, _LEGS, _TRIES, _READS = 400, 12, 6, 20_000
_VIOLATION = 1e-6


class SpiderLP(CuttingLP):
    """An edge's t is 1 if it is kept. A node's is the share of its possible splits that it saves.

    A row's members are ``2·entries + centre``, then each leg's entries of the adjacency lists,
    doubled, with 1 added on its last.
    """

    def __init__(self, problem: ClubProblem, budget: Budget) -> None:
        super().__init__(0.0, budget)
        self._graph, self._s = adjacency(problem.graph), min(problem.s, len(problem.nodes))
        weights, self._limits = self._graph.weight, problem.split_limits.astype(np.float64)
        typical = float(np.median(weights[weights > 0])) if weights.any() else 1.0
        self.gain = np.concatenate([weights, self._limits])
        felt = np.maximum(weights, 1e-3 * typical)
        self.inertia = np.concatenate([felt, np.maximum(self._limits, 1) ** 2])
        self.t = np.ones(self.gain.size)

    def round(self) -> None:
        """Find violated spiders at each centre, and take a few steps."""
        m = self._graph.weight.size
        lost = 1 - self.t[:m], self._limits * (1 - self.t[m:])
        *found, reads = _violated(self._graph, self._s, *lost, self._state, self.flag)
        self.work += reads
        self.advance(Pool.fresh(*found), (4, 2))

    def expand(self, pool: Pool) -> Rows:
        """Write the rows over the variables."""
        return _expanded(pool, self._graph, self._limits)

    def certificate(self) -> Certificate:
        """Return the proof of `value`."""
        (indptr, members, y), entries = self.best_rows(), self._graph.edge.size
        steps = members[members < 2 * entries]
        legs = np.append(0, np.cumsum(members & 1 & (members < 2 * entries)))
        arrays = {
            "centres": members[indptr[:-1]] - 2 * entries,
            "indptr": legs[indptr],
            "legs": np.append(0, np.flatnonzero(steps & 1) + 1),
            "nodes": self._graph.neighbours[steps >> 1].astype(np.int32),
            "multipliers": y,
        }
        magnitude = 2 * (y * np.diff(indptr)).sum() * (1 + self._limits.max(initial=0))
        value = self.value - allowance(magnitude, most_repeats(arrays["centres"], arrays["nodes"]))
        return Certificate("spiders", max(float(value), 0.0), arrays)


@kernel
def _expanded(pool: Pool, graph: Adjacency, limits: np.ndarray) -> Rows:
    m, count = graph.weight.size, pool.multiplier.size
    indptr, limit, at = np.zeros(count + 1, np.int64), np.ones(count), 0
    variable = np.empty(2 * pool.members.size, np.int32)
    coefficient = np.empty(variable.size, np.float32)
    for r in range(count):
        for e in range(pool.indptr[r + 1] - 1, pool.indptr[r] - 1, -1):
            node, inner = np.int64(pool.members[e] - 4 * m), True
            if e > pool.indptr[r]:
                entry, inner = pool.members[e] >> 1, not pool.members[e] & 1
                node, variable[at], coefficient[at] = (
                    np.int64(graph.neighbours[entry]),
                    graph.edge[entry],
                    1,
                )
                at, limit[r] = at + 1, limit[r] + inner
            if inner and limits[node]:
                variable[at], coefficient[at] = m + node, limits[node]
                at, limit[r] = at + 1, limit[r] + limits[node]
        indptr[r + 1] = at
    return Rows(indptr, variable[:at], coefficient[:at], limit, pool.multiplier)


@kernel
def _mark_near(
    graph: Adjacency,
    source: int,
    s: int,
    near: np.ndarray,
    queue: np.ndarray,
    seen: np.ndarray,
    spider: int,
) -> int:
    """Set `near` to `spider` on all nodes within s of `source`, and return the entries read."""
    seen[-1] += 1
    queue[0], seen[source], near[source], head, count, reads = source, seen[-1], spider, 0, 1, 0
    for _ in range(s):
        end = count
        for u in queue[head:end]:
            reads += graph.indptr[u + 1] - graph.indptr[u]
            for v in graph.neighbours[graph.indptr[u] : graph.indptr[u + 1]]:
                if seen[v] != seen[-1]:
                    seen[v], near[v], queue[count] = seen[-1], spider, v
                    count += 1
        head = end
    return reads


@kernel
def _violated(
    graph: Adjacency,
    s: int,
    cut: np.ndarray,
    split: np.ndarray,
    state: np.ndarray,
    flag: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, int]:
    """Return the rows as a pool's runs, and the entries read. `intact` is 1 less the losses."""
    n, longest = split.size, s // 2 + 1
    members, indptr = (
        np.empty(16 * graph.edge.size + 10_000, np.int32),
        np.zeros(n * _TRIES + 1, np.int64),
    )
    node, parent, entry = (
        np.empty(_WALKS, np.int64),
        np.empty(_WALKS, np.int64),
        np.empty(_WALKS, np.int64),
    )
    depth, intact, keys = np.zeros(_WALKS, np.int64), np.empty(_WALKS), np.empty(_WALKS)
    near, seen, queue = np.zeros(n, np.int64), np.zeros(n + 1, np.int64), np.empty(n, np.int64)
    rows, total, spider, begin = 0, 0, 0, int(uniform(state) * n)
    for turn in range(n):
        v = (begin + turn) % n
        node[0], intact[0], count, head = v, 1.0, 1, 0
        while head < count and depth[head] < longest:
            u = node[head]
            degree = graph.indptr[u + 1] - graph.indptr[u]
            shift, room = (
                int(uniform(state) * degree),
                max((_WALKS - count) // (count - head + (head == 0)), 1),
            )
            for step in range(min(degree, 4 * room)):
                e = graph.indptr[u] + (shift + step) % degree
                left = intact[head] - cut[graph.edge[e]] - split[u] * (head > 0)
                back = head > 0 and graph.neighbours[e] == node[parent[head]]
                if left > _VIOLATION and not back and room and count < _WALKS:
                    node[count], parent[count], entry[count] = graph.neighbours[e], head, e
                    depth[count], intact[count] = depth[head] + 1, left
                    count, room = count + 1, room - 1
            head += 1
        reads = 0
        for attempt in range(min(_TRIES, graph.indptr[v + 1] - graph.indptr[v])):
            if stopped(flag) or reads > _READS or indptr[rows] + _LEGS * longest >= members.size:
                break
            for w in range(1, count):
                keys[w] = -intact[w] * (1 + (0.05 + 0.4 * attempt) * uniform(state))
            spider, end, excess, legs = spider + 1, indptr[rows] + 1, -1.0 - split[v], 0
            for w in np.argsort(keys[1:count]) + 1:
                if near[node[w]] == spider or legs == _LEGS or (legs > 1 and reads > _READS):
                    continue
                reads += _mark_near(graph, node[w], s, near, queue, seen, spider)
                excess, legs, end, step = excess + intact[w], legs + 1, end + depth[w], w
                while step:
                    members[end - 1 - depth[w] + depth[step]] = 2 * entry[step] + (step == w)
                    step = parent[step]
            if excess > _VIOLATION:
                members[indptr[rows]] = 2 * graph.edge.size + v
                rows += 1
                indptr[rows] = end
            total += 20 * count
        total += reads
    return indptr[: rows + 1], members[: indptr[rows]], total
