"""Clubs without splits as a landscape: a node moves only if both clusters stay s-clubs."""

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import below, kernel, stopped
from paramcc_lab.graphs.adjacency import Adjacency, Trail, adjacency, all_reach, ball, new_trail
from paramcc_lab.heuristics.clubs.square import square
from paramcc_lab.heuristics.clubs.walk import walk
from paramcc_lab.heuristics.search.choice import (
    GREEDY_SWEEPS,
    chosen,
    members_of,
    relabel,
    unused_labels,
)
from paramcc_lab.heuristics.search.landscape import Landscape
from paramcc_lab.problems.clubs import ClubDeletion, edge_labels_of, node_labels_of

#: Up to this many edges, the slower of the paper's heuristics gives a start too.
_WALKED = 20_000


class ClubLandscape(Landscape):
    """The problem's graph, in which a cluster saves the weight of its edges."""

    contracts = False

    def __init__(self, problem: ClubDeletion) -> None:
        self._problem, self._graph = problem, problem.graph
        self.n, self.lists = len(problem.nodes), adjacency(problem.graph)
        self.s = min(problem.s, self.n)
        self.visits = 4 * self.lists.neighbours.size + 16 * self.n + 1
        weights = self.lists.weight[self.lists.weight > 0]
        unit = float(np.median(weights)) if weights.size else 1.0
        self.temperatures = 0.1 * unit, 0.45 * unit, 1.2 * unit

    def move(
        self, labels: np.ndarray, heat: np.ndarray, state: np.ndarray, flag: np.ndarray
    ) -> int:
        return _move_nodes(self.lists, self.s, labels, heat, state, flag)

    def gains(self, labels: np.ndarray) -> np.ndarray:
        inside = edge_labels_of(self._graph, labels)
        return np.bincount(inside + 1, self.lists.weight, self.n + 1)[1:]

    def improved(
        self, labels: np.ndarray, state: np.ndarray, budget: Budget, *, refined: bool = True
    ) -> np.ndarray:
        """Also merge clusters: a club such as a 5-cycle cannot be built one node at a time."""
        labels = super().improved(labels, state, budget)
        while self.s > 1 and not budget.stopped:
            ends = np.sort(labels[self._graph.edges])
            links = sparse.coo_array((self.lists.weight, ends.T), shape=(self.n, self.n))
            links = sparse.triu(links.tocsr(), 1)
            pairs = np.column_stack(links.coords)[np.argsort(-links.data, kind="stable")]
            if not _merge(self.lists, self.s, labels, pairs.astype(np.int64), budget.flag):
                break
            labels = super().improved(labels, state, budget)
        return labels

    def first_start(self, state: np.ndarray, budget: Budget) -> np.ndarray:
        """Take the best of the paper's clubs, and of stars around the best-linked nodes."""
        starts = [square(self.lists, self.s, budget.flag), self.new_start(1.0, state, budget)]
        if self._graph.n_edges <= _WALKED:
            starts.append(node_labels_of(self._graph, walk(self._problem, budget.flag)))
        return max(
            (self.improved(x, state, budget) for x in starts), key=lambda x: self.gains(x).sum()
        )

    def new_start(self, skew: float, state: np.ndarray, budget: Budget) -> np.ndarray:
        noise = np.random.default_rng(below(state, 2**31)).lognormal(size=self.n) ** np.log2(skew)
        return _balls(self.lists, np.argsort(-self._graph.degrees * noise), self.s // 2)


@kernel
def _balls(graph: Adjacency, order: np.ndarray, radius: int) -> np.ndarray:
    labels, trail = np.full(order.size, -1, np.int32), new_trail(order.size)
    for v in order:
        if labels[v] < 0:
            count = ball(graph, graph.neighbours, labels, -1, v, radius, order.size, trail)
            labels[trail.queue[:count]] = v
    return labels


@kernel
def _merge(
    graph: Adjacency, s: int, labels: np.ndarray, pairs: np.ndarray, flag: np.ndarray
) -> int:
    """Merge the pairs of clusters whose union is a club, each cluster once; count the merges."""
    n, merges = labels.size, 0
    (first, following), size = members_of(labels, n), np.bincount(labels, minlength=n)
    merged, trail, members = np.zeros(n, np.bool_), new_trail(n), np.empty(n, np.int64)
    for a, b in pairs:
        small, large = (a, b) if size[a] < size[b] else (b, a)
        if merged[a] or merged[b] or size[small] < 2 or stopped(flag):
            continue
        v, total = first[small], size[a] + size[b]
        for place in range(size[small]):
            members[place], labels[v], v = v, large, following[v]
        fits = True
        for v in members[: size[small]]:
            fits = (
                fits and ball(graph, graph.neighbours, labels, large, v, s, total, trail) >= total
            )
        if not fits:
            labels[members[: size[small]]] = small
        merged[a], merged[b], merges = fits, fits, merges + fits
    return merges


@kernel
def _can_leave(
    graph: Adjacency, s: int, labels: np.ndarray, i: int, size: int, trail: Trail
) -> bool:
    """A path through i has an end within (s − 2)/2 of a neighbour of i, so only those are tried."""
    own, near, inner = labels[i], graph.neighbours[graph.indptr[i] : graph.indptr[i + 1]], 0
    for j in near:
        inner += labels[j] == own
    labels[i], fits = -1, True
    for j in near[: near.size * (inner > 1 and s > 1)]:
        if fits and labels[j] == own:
            fits = all_reach(
                graph, graph.neighbours, labels, own, np.int64(j), s // 2 - 1, s, size - 1, trail
            )
    labels[i] = own
    return fits


@kernel
def _move_nodes(
    graph: Adjacency,
    s: int,
    labels: np.ndarray,
    heat: np.ndarray,
    state: np.ndarray,
    flag: np.ndarray,
) -> int:
    n, key, moves = labels.size, graph.neighbours, 0
    size, link, trail = np.bincount(labels, minlength=n).astype(np.int32), np.zeros(n), new_trail(n)
    unused, height = unused_labels(size)
    met, gain, worth = np.empty(n + 2, np.uint32), np.empty(n + 2), np.empty(n + 2)
    for sweep in range(heat.size or GREEDY_SWEEPS):
        temperature, before = heat[sweep] if heat.size else 0.0, moves
        for i in range(n):
            if stopped(flag):
                return moves
            own, options = labels[i], 0
            for e in range(graph.indptr[i], graph.indptr[i + 1]):
                c = labels[key[e]]
                met[options] = c
                options += link[c] == 0 and c != own
                link[c] += graph.weight[graph.edge[e]] + 1e-300
            stay, link[own] = link[own], 0.0
            for place in range(options):
                worth[place], link[met[place]] = link[met[place]], 0.0
            if size[own] > 1:
                met[options], worth[options], options = unused[height - 1], 0.0, options + 1
            free = False
            while options:  # a cluster that i cannot join is struck out, and i draws again
                for place in range(options):
                    gain[place] = worth[place]
                target = chosen(met, gain, options, own, stay, temperature, state)
                if target == own or not (free or _can_leave(graph, s, labels, i, size[own], trail)):
                    break
                free = True
                if ball(graph, key, labels, target, i, s, size[target] + 1, trail) > size[target]:
                    height, moves = relabel(labels, i, target, 1, size, unused, height), moves + 1
                    break
                options -= 1
                for place in range(options):
                    if met[place] == target:
                        met[place], worth[place] = met[options], worth[options]
        if not heat.size and moves - before <= n // 1000:
            break
    return moves
