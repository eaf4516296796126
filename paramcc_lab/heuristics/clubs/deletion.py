"""Clubs without splits as a landscape: a node moves only if both clusters stay s-clubs."""

import numpy as np

from paramcc_lab.budget import Budget
from paramcc_lab.compiled import below, kernel, stopped
from paramcc_lab.graphs.adjacency import Adjacency, Trail, adjacency, all_reach, ball, new_trail
from paramcc_lab.heuristics.clubs.square import square
from paramcc_lab.heuristics.local.choice import GREEDY_SWEEPS, chosen, relabel, unused_labels
from paramcc_lab.heuristics.local.landscape import Landscape
from paramcc_lab.problems.clubs import ClubProblem, edge_labels_of


class ClubLandscape(Landscape):
    """The problem's graph, in which a cluster saves the weight of its edges."""

    contracts = False

    def __init__(self, problem: ClubProblem) -> None:
        self.n, self._graph, self.lists = (
            len(problem.nodes),
            problem.graph,
            adjacency(problem.graph),
        )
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

    def first_start(self, state: np.ndarray, budget: Budget) -> np.ndarray:
        """Take the better of the paper's clubs, and of stars around the best-linked nodes."""
        starts = square(self.lists, self.s, budget.flag), self.new_start(1.0, state, budget)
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
