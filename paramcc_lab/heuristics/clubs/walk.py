"""Algorithm 2 of the paper, its 2CCEDVS heuristic, for any s and with a cap on splits.

The graph shrinks as clubs are taken: an edge's label is `_OPEN` until it joins one or is deleted.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.compilation import kernel, stopped
from paramcc_lab.graphs.adjacency import Adjacency, Trail, adjacency, ball, new_trail
from paramcc_lab.problems.clubs import ClubProblem

_OPEN, STEPS = -2, 8
#: The node of largest degree is asked again at every step. If its ball's entries times the graph's
#: edges exceed this, its old answer stands until it would win, or as much other work has been done.
_LARGE_BALL = 1e9


class Prefixes(NamedTuple):
    """A ball's nodes by falling `chance`, each prefix's cost, and the `best` prefix's length."""

    nodes: np.ndarray
    chance: np.ndarray
    costs: np.ndarray
    best: int
    work: int


class _Remaining(NamedTuple):
    """The edges' labels; each node's open edges, their weight, and its splits left; and workspace.

    `upward` lists each edge at its end of lower degree, so that a ball need not read a hub's list.
    """

    labels: np.ndarray
    degree: np.ndarray
    weight: np.ndarray
    splits: np.ndarray
    upward: Adjacency
    place: np.ndarray
    trail: Trail


def _start(problem: ClubProblem) -> tuple[Adjacency, _Remaining]:
    graph, n = adjacency(problem.graph), len(problem.nodes)
    labels, degree = np.full(graph.weight.size, _OPEN, np.int32), np.diff(graph.indptr)
    rank = degree * n + np.arange(n)
    up = np.repeat(rank, degree) < rank[graph.neighbours]
    starts = np.append(0, np.cumsum(up))[graph.indptr]
    upward = Adjacency(starts, graph.neighbours[up], graph.edge[up], graph.weight)
    counts = degree, np.array(problem.graph.degrees), problem.split_limits
    return graph, _Remaining(labels, *counts, upward, np.full(n, -1, np.int32), new_trail(n))


def walk(problem: ClubProblem, flag: np.ndarray) -> np.ndarray:
    """Return a label for each edge, or -1 for one that is deleted."""
    graph, left = _start(problem)
    _take_clubs(graph, left, min(problem.s, len(problem.nodes)), flag)
    return np.maximum(left.labels, -1)


def prefixes(problem: ClubProblem, node: int, steps: int = STEPS) -> Prefixes:
    """Return the first step's view from the node at this position."""
    return _prefixes(*_start(problem), node, problem.s, steps)


@kernel
def _neighbourhood(
    graph: Adjacency, left: _Remaining, v: int, s: int
) -> tuple[np.ndarray, Adjacency]:
    """Return the nodes within s of v, and the open edges among them by their places there."""
    count = ball(graph, graph.edge, left.labels, _OPEN, v, s, left.degree.size, left.trail)
    nodes, total, upward = left.trail.queue[:count].astype(np.int64), 0, left.upward
    for i in range(count):
        left.place[nodes[i]] = i
        total += upward.indptr[nodes[i] + 1] - upward.indptr[nodes[i]]
    found, cursor, m = np.empty((total, 3), np.int64), np.zeros(count + 2, np.int64), 0
    for i in range(count):
        for e in range(upward.indptr[nodes[i]], upward.indptr[nodes[i] + 1]):
            j = left.place[upward.neighbours[e]]
            if j >= 0 and left.labels[upward.edge[e]] == _OPEN:
                found[m, 0], found[m, 1], found[m, 2], m = i, j, upward.edge[e], m + 1
                cursor[i + 2] += 1
                cursor[j + 2] += 1
    for i in range(count):
        left.place[nodes[i]] = -1
        cursor[i + 2] += cursor[i + 1]
    others, edge = np.empty(2 * m, np.uint32), np.empty(2 * m, np.uint32)
    for row in range(m):
        for end in range(2):
            at = cursor[found[row, end] + 1]
            others[at], edge[at] = found[row, 1 - end], found[row, 2]
            cursor[found[row, end] + 1] = at + 1
    return nodes, Adjacency(cursor[: count + 1].copy(), others, edge, graph.weight)


@kernel
def _prefixes(graph: Adjacency, left: _Remaining, v: int, s: int, steps: int) -> Prefixes:
    nodes, near = _neighbourhood(graph, left, v, s)
    k, chance = nodes.size, np.zeros(nodes.size)
    chance[0] = 1.0
    for _ in range(steps if k > 1 else 0):
        onward = np.zeros(k)
        for i in range(k):
            share = chance[i] / left.degree[nodes[i]]
            for j in near.neighbours[near.indptr[i] : near.indptr[i + 1]]:
                onward[j] += share
            # A step out of the ball leads back to v.
            onward[0] += share * (left.degree[nodes[i]] - (near.indptr[i + 1] - near.indptr[i]))
        chance = onward
    order = np.argsort(-chance, kind="mergesort")
    inside, out, costs, total = np.zeros(k, np.int32), np.zeros(k), np.empty(k), 0.0
    cap = np.where(left.splits[nodes] > 0, 1.0, np.inf)  # a split replaces any dearer deletions
    for size in range(k):
        i = order[size]
        inside[i], out[i] = 1, left.weight[nodes[i]]
        for e in range(near.indptr[i], near.indptr[i + 1]):
            j, weight = near.neighbours[e], near.weight[near.edge[e]]
            if inside[j]:
                total += min(out[j] - weight, cap[j]) - min(out[j], cap[j])
                out[i], out[j] = out[i] - weight, out[j] - weight
        total += min(out[i], cap[i])
        costs[size] = total / (size + 1)
    best, size, trail = 0, k, new_trail(k)
    while size > 1:
        shorter = size - 1
        if not best or costs[size - 1] < costs[best - 1]:
            shorter = _far_pair(near, order, inside, size, s, trail)
            best, shorter = (size, size - 1) if shorter == size else (best, shorter)
        for i in order[shorter:size]:
            inside[i] = 0
        size = shorter
    return Prefixes(nodes[order], chance[order], costs, best, near.indptr[k] + k)


@kernel
def _far_pair(
    near: Adjacency, order: np.ndarray, inside: np.ndarray, size: int, s: int, trail: Trail
) -> int:
    """Return `size` if the prefix is a club, or else the longest shorter one that might be."""
    for place in range(size):
        if ball(near, near.neighbours, inside, 1, order[place], s, size, trail) < size:
            for other in range(place + 1, size):
                if trail.mark[order[other]] != trail.mark[-1]:
                    return other
        if (
            place < 2
            and ball(near, near.neighbours, inside, 1, order[place], s // 2, size, trail) == size
        ):
            break
    return size


@kernel
def _proposal(graph: Adjacency, left: _Remaining, v: int, s: int) -> tuple[np.ndarray, float, Any]:
    """Return v's club, its cost, and the prefixes. If none is a club, v takes its neighbours."""
    found = _prefixes(graph, left, v, s, STEPS)
    if found.best:
        return found.nodes[: found.best], found.costs[found.best - 1], found
    count = ball(graph, graph.edge, left.labels, _OPEN, v, 1, left.degree.size, left.trail)
    return left.trail.queue[: count if s > 1 else 2].astype(np.int64), 1e300, found


@kernel
def _take(graph: Adjacency, left: _Remaining, club: np.ndarray, label: int) -> list[int]:
    """Label the club's edges, and split each member or delete its others. Return who is touched."""
    touched = [u for u in club]  # noqa: C416 (Numba cannot call list on an array)
    left.place[club] = 0
    for inner in (True, False):
        for u in club:
            if not inner and left.splits[u] and left.weight[u] > 1 + 1e-9:
                left.splits[u] -= 1
                continue
            for e in range(graph.indptr[u], graph.indptr[u + 1]):
                x = np.int64(graph.neighbours[e])
                if left.labels[graph.edge[e]] == _OPEN and (left.place[x] == 0) == inner:
                    left.labels[graph.edge[e]] = label if inner else -1
                    for end in (u, x):
                        left.degree[end] -= 1
                        left.weight[end] -= graph.weight[graph.edge[e]]
                    if not inner:
                        touched.append(x)
    left.place[club] = -1
    return touched


@kernel
def _take_clubs(graph: Adjacency, left: _Remaining, s: int, flag: np.ndarray) -> None:
    n, degree = left.degree.size, left.degree
    lowest, highest = [degree[v] * n + v for v in range(n)], [-degree[v] * n + v for v in range(n)]
    heapq.heapify(lowest)
    heapq.heapify(highest)
    watched, hub, stale, credit = np.full(n, -1, np.int64), -1, True, 0
    hub_club, hub_cost, hub_work, label = np.zeros(0, np.int64), 0.0, 0, 0
    while lowest and not stopped(flag):
        v = lowest[0] % n
        if lowest[0] != degree[v] * n + v or not degree[v]:
            heapq.heappop(lowest)
            continue
        while highest[0] != -degree[highest[0] % n] * n + highest[0] % n:
            heapq.heapreplace(highest, -degree[highest[0] % n] * n + highest[0] % n)
        club, cost, found = _proposal(graph, left, v, s)
        credit += found.work
        due = hub_work * graph.weight.size <= _LARGE_BALL or credit >= hub_work or hub_cost < cost
        if hub < 0 or (due and (stale or highest[0] % n != hub)):
            hub, stale, credit = highest[0] % n, False, 0
            hub_club, hub_cost, found = _proposal(graph, left, hub, s)
            hub_work, watched[found.nodes] = found.work, hub
        for u in _take(graph, left, hub_club if hub_cost < cost else club, label):
            stale |= watched[u] == hub
            heapq.heappush(lowest, degree[u] * n + u)
        label += 1
