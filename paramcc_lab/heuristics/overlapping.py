"""Overlapping clusters: from a partition, each node chooses its clusters anew, in turn."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import kernel, random_state, shuffle, stopped
from paramcc_lab.graphs.adjacency import Adjacency, adjacency
from paramcc_lab.heuristics.pairwise.louvain import leiden
from paramcc_lab.problems.overlapping import OverlappingCC
from paramcc_lab.problems.pairwise.signed import LambdaCC

#: The most clusters of one node, and the most sweeps over the nodes.
_SLOTS, _SWEEPS = 8, 25
#: In typical edges, what a node pays for each cluster beyond its first: more than a stray edge.
_PRICE = 1.1
#: Without a time limit: the most starts, and the edges of all of them together.
_STARTS, _EDGES = 24, 2_000_000


def overlap(problem: OverlappingCC, rng: np.random.Generator, budget: Budget) -> sparse.csr_array:
    """Return the clusters × nodes matrix of the best of several starts.

    The starts are partitions at a higher λ: parts of a cluster can grow together, but a merged
    pair cannot come apart.
    """
    graph, n, lam, state = problem.graph, len(problem.nodes), problem.lam, random_state(rng)
    lists, price = adjacency(graph), _PRICE * float(graph.weights.mean()) if graph.n_edges else 1.0
    starts = (
        min(_STARTS, 1 + _EDGES // (graph.n_edges + 1)) if budget.time_limit is None else np.inf
    )
    best, lowest = sparse.eye_array(n, format="csr"), np.inf
    while starts and lowest and (lowest == np.inf or not budget.stopped):
        higher = lam * (1.7 if lowest == np.inf else 4 ** rng.random())
        form = LambdaCC(graph, min(higher, (lam + price) / 2), node_weights="unit").form
        slots = np.full((n, _SLOTS), -1, np.int32)
        slots[:, 0] = leiden(form, rng, budget)
        _choose_again(lists, slots, lam, price, state, budget.flag)
        node, slot = np.nonzero(slots >= 0)
        found = sparse.csr_array((np.ones(node.size), (slots[node, slot], node)), shape=(n, n))
        if (cost := problem.cost(found) + price * np.count_nonzero(slot)) < lowest:
            best, lowest = found, cost
        starts -= 1
    return best[np.diff(best.indptr) > 1]


class _Chains(NamedTuple):
    """Each cluster's memberships, ``node·_SLOTS + slot``, as a doubly linked list."""

    first: np.ndarray
    following: np.ndarray
    before: np.ndarray
    size: np.ndarray


@kernel
def _join(chains: _Chains, cluster: int, at: int) -> None:
    head = chains.first[cluster]
    chains.following[at], chains.before[at], chains.first[cluster] = head, -1, at
    chains.before[head] = at
    chains.size[cluster] += 1


@kernel
def _leave(chains: _Chains, cluster: int, at: int) -> None:
    before, following = chains.before[at], chains.following[at]
    chains.following[before], chains.before[following] = following, before
    chains.first[cluster] = following if before < 0 else chains.first[cluster]
    chains.size[cluster] -= 1


@kernel
def _choose_again(
    graph: Adjacency,
    slots: np.ndarray,
    lam: float,
    price: float,
    state: np.ndarray,
    flag: np.ndarray,
) -> None:
    """Each node leaves its clusters, and joins the best one until none is worth its price."""
    n = len(slots)
    links = np.full(slots.size + 1, -1), np.full(slots.size + 1, -1)  # the last is a sink
    chains = _Chains(np.full(n, -1), links[0], links[1], np.zeros(n, np.int64))
    for node in range(n):
        _join(chains, slots[node, 0], node * _SLOTS)
    gain, pull, met = np.zeros(n), np.zeros(n), np.empty(n + 1, np.int64)
    listed, covered, order, turn = np.full(n, -1), np.full(n, -1), np.arange(n), 0
    for _ in range(_SWEEPS):
        shuffle(state, order)
        changes: Any = 0
        for place in range(n):
            v = order[place]
            if stopped(flag):
                return
            old, count, turn = slots[v].copy(), 0, turn + 1
            for slot in range(_SLOTS):
                if old[slot] >= 0:
                    _leave(chains, old[slot], v * _SLOTS + slot)
            slots[v] = -1
            for e in range(graph.indptr[v], graph.indptr[v + 1]):
                u = graph.neighbours[e]
                pull[u] = graph.weight[graph.edge[e]]
                for c in slots[u]:
                    if c >= 0 and listed[c] != turn:
                        listed[c], gain[c], met[count] = turn, -lam * chains.size[c], c
                        count += 1
                    if c >= 0:
                        gain[c] += pull[u]
            for slot in range(_SLOTS):
                target, best = -1, price * (slot > 0) + 1e-9 * price
                for c in met[:count]:
                    if gain[c] > best:
                        target, best = c, gain[c]
                if target < 0:
                    break
                at = chains.first[target]
                while at >= 0:  # these nodes are now with v, and count for no other cluster
                    u = at // _SLOTS
                    if covered[u] != turn:
                        covered[u] = turn
                        for c in slots[u]:
                            if c >= 0:
                                gain[c] -= pull[u] - lam
                    at = chains.following[at]
                slots[v, slot] = target
                _join(chains, target, v * _SLOTS + slot)
            pull[graph.neighbours[graph.indptr[v] : graph.indptr[v + 1]]] = 0
            changes += slots[v].sum() != old.sum()
        if changes <= n // 1000:
            return
