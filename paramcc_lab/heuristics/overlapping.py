"""Overlapping clusters: from a partition, each node chooses its clusters anew, in turn.

A node has a row of *slots*, each of which holds one of its clusters or is empty. A *membership* is
one slot of one node, and has the number ``node·_SLOTS + slot``.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import (
    Integer,
    allocation_free,
    inlined,
    kernel,
    random_state,
    shuffle,
    stopped,
)
from paramcc_lab.graphs.adjacency import Adjacency, adjacency
from paramcc_lab.heuristics.pairwise.louvain import leiden
from paramcc_lab.heuristics.search.choice import has_settled
from paramcc_lab.problems.overlapping import OverlappingCC
from paramcc_lab.problems.pairwise.signed import LambdaCC

#: The most clusters of one node.
_SLOTS = 8
#: What an empty slot holds.
_EMPTY = -1
#: The most sweeps over the nodes.
_MAX_SWEEPS = 25
#: In typical edges, what a node pays for each cluster beyond its first: more than a stray edge.
_PRICE = 1.1
#: Joining a cluster must gain this share of that price too, which is more than rounding can.
_TOLERANCE = 1e-9
#: Without a time limit, there are at most this many starts...
_MAX_STARTS = 24
#: ...and they have about this many edges in all.
_EDGES_IN_ALL_STARTS = 2_000_000
#: The first start multiplies λ by this.
_FIRST_SKEW = 1.7
#: Later ones multiply it by a random factor between 1 and this.
_MAX_SKEW = 4


class _Members(NamedTuple):
    """Each cluster's memberships as a doubly linked list, in which -1 stands for none.

    `following` and `previous` have a spare last entry, which takes what is written to index -1.
    """

    first: np.ndarray  # by cluster
    following: np.ndarray  # by membership
    previous: np.ndarray  # by membership
    size: np.ndarray  # by cluster


class _Scan(NamedTuple):
    """What is known of the node whose turn it is. Turns have numbers, so marks need no clearing."""

    candidates: np.ndarray  # the clusters of its neighbours
    gain: np.ndarray  # by cluster: what the node would gain by joining it
    listed_in: np.ndarray  # by cluster: the last turn in which it was a candidate
    weight_to: np.ndarray  # by node: the weight of the edge to it, or 0
    met_in: np.ndarray  # by node: the last turn in which it came to share a cluster with the node


def overlap(problem: OverlappingCC, rng: np.random.Generator, budget: Budget) -> sparse.csr_array:
    """Return the clusters × nodes matrix of the best of several starts.

    The starts are partitions at a higher λ: parts of a cluster can grow together, but a merged
    pair cannot come apart.
    """
    graph, lam = problem.graph, problem.lam
    n = len(problem.nodes)
    state = random_state(rng)
    neighbours = adjacency(graph)
    price = _PRICE * float(graph.weights.mean()) if graph.n_edges else 1.0
    starts_left = np.inf
    if budget.time_limit is None:
        starts_left = min(_MAX_STARTS, 1 + _EDGES_IN_ALL_STARTS // (graph.n_edges + 1))

    best = sparse.eye_array(n, format="csr")
    best_cost = np.inf
    skew = _FIRST_SKEW
    while True:
        higher_lam = min(lam * skew, (lam + price) / 2)
        slots = np.full((n, _SLOTS), _EMPTY, np.int32)
        slots[:, 0] = leiden(LambdaCC(graph, higher_lam, node_weights="unit").form, rng, budget)
        _choose_again(neighbours, slots, lam, price, state, budget.flag)

        node, slot = np.nonzero(slots != _EMPTY)
        found = sparse.csr_array((np.ones(node.size), (slots[node, slot], node)), shape=(n, n))
        cost = problem.cost(found) + price * np.count_nonzero(slot)
        if cost < best_cost:
            best, best_cost = found, cost
        starts_left -= 1
        if starts_left == 0 or best_cost == 0 or budget.stopped:
            return best[np.diff(best.indptr) > 1]
        skew = _MAX_SKEW ** rng.random()


@kernel
def _choose_again(
    graph: Adjacency,
    slots: np.ndarray,
    lam: float,
    price: float,
    state: np.ndarray,
    flag: np.ndarray,
) -> None:
    """From a partition in the first slots, let the nodes choose in turn until few change."""
    n = len(slots)
    following = np.full(slots.size + 1, -1)
    members = _Members(np.full(n, -1), following, following.copy(), np.zeros(n, np.int64))
    for node in range(n):
        _join(members, slots[node, 0], node * _SLOTS)
    scan = _Scan(
        np.empty(n + 1, np.int64), np.zeros(n), np.full(n, -1), np.zeros(n), np.full(n, -1)
    )

    order = np.arange(n)
    turn = 0
    for _ in range(_MAX_SWEEPS):
        shuffle(state, order)
        n_changes = 0
        for place in range(n):
            if stopped(flag):
                return
            node = order[place]
            turn += 1
            checksum = slots[node].sum()
            _choose_clusters(graph, slots, members, scan, node, turn, lam, price)
            if slots[node].sum() != checksum:
                n_changes += 1
        if has_settled(n_changes, n):
            return


@allocation_free
def _choose_clusters(
    graph: Adjacency,
    slots: np.ndarray,
    members: _Members,
    scan: _Scan,
    node: int,
    turn: int,
    lam: float,
    price: float,
) -> None:
    """The node leaves its clusters, and joins the best one until none is worth its price."""
    for slot in range(_SLOTS):
        if slots[node, slot] != _EMPTY:
            _leave(members, slots[node, slot], node * _SLOTS + slot)
            slots[node, slot] = _EMPTY

    count = _list_candidates(graph, slots, members, scan, node, turn, lam)
    for slot in range(_SLOTS):
        best = _EMPTY
        best_gain = _TOLERANCE * price
        if slot > 0:  # the first cluster is free
            best_gain += price
        for cluster in scan.candidates[:count]:
            if scan.gain[cluster] > best_gain:
                best = cluster
                best_gain = scan.gain[cluster]
        if best == _EMPTY:
            break
        _discount_members(slots, members, scan, best, turn, lam)
        slots[node, slot] = best
        _join(members, best, node * _SLOTS + slot)

    for entry in range(graph.indptr[node], graph.indptr[node + 1]):
        scan.weight_to[graph.neighbours[entry]] = 0


@inlined
def _list_candidates(
    graph: Adjacency,
    slots: np.ndarray,
    members: _Members,
    scan: _Scan,
    node: int,
    turn: int,
    lam: float,
) -> int:
    """List and count the clusters of the node's neighbours, with what it would gain in each."""
    count = 0
    for entry in range(graph.indptr[node], graph.indptr[node + 1]):
        neighbour = graph.neighbours[entry]
        weight = graph.weight[graph.edge[entry]]
        scan.weight_to[neighbour] = weight
        for cluster in slots[neighbour]:
            if cluster == _EMPTY:
                continue
            if scan.listed_in[cluster] != turn:
                scan.listed_in[cluster] = turn
                scan.gain[cluster] = -lam * members.size[cluster]
                scan.candidates[count] = cluster
                count += 1
            scan.gain[cluster] += weight
    return count


@inlined
def _discount_members(
    slots: np.ndarray, members: _Members, scan: _Scan, joined: int, turn: int, lam: float
) -> None:
    """Take the members of `joined` out of all gains, since a pair that is together counts once."""
    membership = members.first[joined]
    while membership >= 0:
        member = membership // _SLOTS
        if scan.met_in[member] != turn:
            scan.met_in[member] = turn
            for cluster in slots[member]:
                if cluster != _EMPTY:
                    scan.gain[cluster] -= scan.weight_to[member] - lam
        membership = members.following[membership]


@allocation_free
def _join(members: _Members, cluster: Integer, membership: int) -> None:
    """Put a membership at the head of the cluster's list."""
    head = members.first[cluster]
    members.following[membership] = head
    members.previous[membership] = -1
    members.previous[head] = membership
    members.first[cluster] = membership
    members.size[cluster] += 1


@allocation_free
def _leave(members: _Members, cluster: Integer, membership: int) -> None:
    """Take a membership out of the cluster's list."""
    previous = members.previous[membership]
    following = members.following[membership]
    members.following[previous] = following
    members.previous[following] = previous
    if previous < 0:
        members.first[cluster] = following
    members.size[cluster] -= 1
