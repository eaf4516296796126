"""Annealing the edges' labels, so that nodes split and clusters overlap."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import below, inlined, kernel, random_state, stopped, uniform
from paramcc_lab.graphs.adjacency import Adjacency, Trail, adjacency, all_reach, ball, new_trail
from paramcc_lab.problems.clubs import ClubSplitting

_HOT, _COLD = 0.6, 0.12
#: Without a time limit: the proposals for each edge, and in all.
_TRIES_PER_EDGE, _TRIES = 3_000, 8e6


class _State(NamedTuple):
    """Each edge's label, each cluster's number of nodes, and each node's clusters and its most."""

    labels: np.ndarray
    size: np.ndarray
    copies: np.ndarray
    most: np.ndarray


def anneal_edges(
    problem: ClubSplitting,
    start: np.ndarray,
    rng: np.random.Generator,
    budget: Budget,
    offer: Callable[[np.ndarray, float], None],
) -> np.ndarray:
    """Cool from the best labels so far, in runs that grow fourfold, and return the best."""
    graph, state, m = adjacency(problem.graph), random_state(rng), start.size
    best, lowest = start, problem.cost(start)
    offer(best, lowest)
    unit = min(float(np.median(graph.weight[graph.weight > 0])), 1.0) if lowest else 1.0
    timed, s = budget.time_limit is not None, min(problem.s, len(problem.nodes))
    left = np.inf if timed else min(_TRIES_PER_EDGE * m, _TRIES)
    tries = min(40.0 * m, left, 1e5)
    while lowest and tries >= 1 and not budget.stopped:
        labels, began = problem.edge_codes(best).astype(np.int32), budget.elapsed
        cluster, node, _ = problem.copies(labels)
        counts = (
            np.bincount(cluster, minlength=2 * m),
            np.bincount(node, minlength=len(problem.nodes)),
        )
        now = _State(labels, *counts, problem.split_limits + 1)
        hot = _HOT if tries >= 30 * m else _COLD  # a short run could not mend what the heat breaks
        _anneal(graph, now, s, int(tries), unit * hot, unit * _COLD, state, budget.flag)
        if not budget.stopped and (cost := problem.cost(labels)) <= lowest:
            best, lowest = labels, cost
            offer(best, lowest)
        left = (
            0.85 * budget.remaining * tries / (budget.elapsed - began + 1e-6)
            if timed
            else left - tries
        )
        tries = min(left if left < 12 * tries else 4 * tries, 1e10)
    return best


@inlined
def _holds(graph: Adjacency, labels: np.ndarray, v: Any, cluster: Any) -> bool:
    found = False
    for e in range(np.uint64(graph.indptr[v]), np.uint64(graph.indptr[v + 1])):
        if labels[graph.edge[e]] == cluster:
            found = True
            break
    return found


@kernel
def _relabel(graph: Adjacency, now: _State, v: Any, entry: Any, new: Any) -> float:
    """Give the edge at v's `entry` a new label, and return the change in cost."""
    labels, edge = now.labels, graph.edge[entry]
    old, labels[edge] = labels[edge], -1
    change = graph.weight[edge] * (int(new < 0) - int(old < 0))
    for u in (v, np.int64(graph.neighbours[entry])):
        before = now.copies[u]
        if old >= 0 and not _holds(graph, labels, u, old):
            now.size[old] -= 1
            now.copies[u] -= 1
        if new >= 0 and not _holds(graph, labels, u, new):
            now.size[new] += 1
            now.copies[u] += 1
        change += max(now.copies[u], 1) - max(before, 1)
    labels[edge] = new
    return change


@kernel
def _still_club(
    graph: Adjacency, now: _State, s: int, cluster: Any, v: Any, lost: np.ndarray, trail: Trail
) -> bool:
    """A path over a `lost` entry has an end within (s − 1)/2 of it, so only those are tried."""
    size, stays = now.size[cluster], _holds(graph, now.labels, v, cluster)
    for place in range(-1, lost.size):
        u = v if place < 0 else np.int64(graph.neighbours[lost[place]])
        if lost.size == 1 and not (
            stays and _holds(graph, now.labels, graph.neighbours[lost[0]], cluster)
        ):
            return True  # a leaf has left
        if _holds(graph, now.labels, u, cluster) and not all_reach(
            graph, graph.edge, now.labels, cluster, u, (s - 1) // 2, s, size, trail
        ):
            return False
    return True


@kernel
def _anneal(
    graph: Adjacency,
    now: _State,
    s: int,
    tries: int,
    hot: float,
    cold: float,
    state: np.ndarray,
    flag: np.ndarray,
) -> None:
    """Move one edge of a node v to another cluster, or all that v has in that edge's cluster."""
    (indptr, neighbours, edge, _), labels, n = graph, now.labels, now.copies.size
    changed, was, trail = np.empty(n, np.int64), np.empty(n, np.int64), new_trail(n)
    entry, v = -1, 0
    for turn in range(tries):
        if stopped(flag):
            return
        entry, v = (entry + 1, v) if entry + 1 < edge.size else (0, 0)
        while entry >= indptr[v + 1]:
            v += 1
        u, old, draw = np.int64(neighbours[entry]), np.int64(labels[edge[entry]]), uniform(state)
        end = u if draw < 0.5 else v
        new: Any = np.int64(labels[edge[indptr[end] + below(state, indptr[end + 1] - indptr[end])]])
        if draw > 0.85:
            new = -1 if draw > 0.93 else below(state, now.size.size)
            while new >= 0 and now.size[new]:
                new = below(state, now.size.size)
        if new == old:
            continue
        joins = new >= 0 and not _holds(graph, labels, v, new)
        brings = new >= 0 and not _holds(graph, labels, u, new)
        whole = old >= 0 and not brings and uniform(state) < 0.5
        change, changed[0], was[0], count = _relabel(graph, now, v, entry, new), entry, old, 1
        lost = 1
        # First v's other edges leave the old cluster; then its deleted ones join the new.
        for source in (old, -1):
            wanted = whole if source >= 0 else joins
            for e in range(indptr[v], indptr[v + 1] if wanted else 0):
                if labels[edge[e]] == source:
                    fits = new >= 0 and _holds(graph, labels, neighbours[e], new)
                    if fits or source >= 0:
                        change += _relabel(graph, now, v, e, new if fits else -1)
                        changed[count], was[count], count = e, source, count + 1
                        lost += int(source >= 0)
        temperature = hot + (cold - hot) * turn / tries if turn < 0.95 * tries else 1e-9 * cold
        keep = change <= -temperature * np.log(uniform(state) + 1e-300)
        keep = keep and now.copies[v] <= now.most[v] and now.copies[u] <= now.most[u]
        for node, is_new in ((v, joins), (u, brings)):
            if keep and is_new:
                keep = (
                    ball(graph, edge, labels, new, node, s, now.size[new], trail) >= now.size[new]
                )
        if not (keep and (old < 0 or _still_club(graph, now, s, old, v, changed[:lost], trail))):
            for place in range(count - 1, -1, -1):
                _relabel(graph, now, v, changed[place], was[place])
