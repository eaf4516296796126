"""Optima and expectations on a few nodes, by enumeration."""

import math
from collections.abc import Callable, Hashable
from functools import cache
from typing import Any

import numpy as np

from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.graphs import Hypergraph
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.clubs import ClubDeletion, ClubSplitting
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.shared.base import BuiltinProblem, Problem, has_builtin_cost
from paramcc_lab.problems.shared.listing import MOST_NODES, partitions
from paramcc_lab.problems.shared.own import own_cost_of_labels

#: Eleven edges have 177,147 ways to pick a club and a rest.
MOST_EDGES = 11
#: Instances of a user's objective are told apart by the costs of this many clusterings.
_PROBES = 64


@cache
def _together(n: int) -> np.ndarray:
    u, v = np.triu_indices(n, 1)
    return partitions(n)[:, u] == partitions(n)[:, v]


def all_costs(problem: Problem) -> np.ndarray:
    """Return the cost of each row of `partitions`."""
    n = len(problem.nodes)
    if not has_builtin_cost(problem) and getattr(problem, "labels_nodes", True):
        return np.array([own_cost_of_labels(problem, labels) for labels in partitions(n)])
    if isinstance(problem, PairwiseProblem):
        return pair_costs(problem.form.dense(), problem.form.constant)
    if isinstance(problem, HyperLam):
        push = problem.lam * np.outer(problem.node_weights, problem.node_weights)
        return cuts(problem.hypergraph, problem.penalty) + pair_costs(-push)
    if isinstance(problem, MotifCC):
        total = np.zeros(len(partitions(n)))
        for layer in problem.layers:
            rows, weights = layer.complete(n)
            whole = np.ptp(partitions(n)[:, rows], axis=2) == 0
            total += layer.relevance * np.where(whole, 1 - weights, weights).sum(axis=1)
        return total
    if isinstance(problem, ChromaticCC | ClubDeletion):
        return cluster_costs(problem)[_masks(n)].sum(axis=1)
    raise InputError(f"the clusterings of a {type(problem).__name__} cannot be listed")


def pair_costs(weights: np.ndarray, constant: float = 0.0) -> np.ndarray:
    """Return the disagreements of each row of `partitions` with a matrix of net weights."""
    net, together = weights[np.triu_indices(len(weights), 1)], _together(len(weights))
    return constant + np.where(together == (net > 0), 0, np.abs(net)).sum(axis=1)


def cuts(graph: Hypergraph, penalty: str) -> np.ndarray:
    """Return the hyperedges' total penalty in each row of `partitions`."""
    total, labels = np.zeros(len(partitions(graph.n_nodes))), partitions(graph.n_nodes)
    for members, weight in zip(
        np.split(graph.members, graph.indptr[1:-1]), graph.weights, strict=False
    ):
        same = labels[:, members, None] == labels[:, None, members]
        outside = members.size - same.sum(axis=2).max(axis=1, initial=0)
        total += weight * (outside if penalty == "linear" else outside > 0)
    return total


@cache
def _masks(n: int) -> np.ndarray:
    """Return each row of `partitions` as n clusters, each a set of bits."""
    return (partitions(n)[:, None] == np.arange(n)[:, None]) @ (1 << np.arange(n))


def cluster_costs(problem: ChromaticCC | ClubDeletion) -> np.ndarray:
    """Return what each set of nodes, as bits, pays as a cluster. A cut edge pays half."""
    graph, n = problem.graph, len(problem.nodes)
    holds = (np.arange(1 << n)[:, None] >> np.arange(n) & 1).astype(bool)
    ends = holds[:, graph.edges].sum(axis=2)
    leaving = (ends == 1) @ graph.weights / 2
    if isinstance(problem, ClubDeletion):
        return np.where(_are_clubs(graph.edges, ends == 2, holds, problem.s), leaving, np.inf)
    palette, starts, codes = problem.colors
    has, sizes = np.zeros((graph.n_edges, len(palette))), holds.sum(axis=1)
    has[np.repeat(np.arange(graph.n_edges), np.diff(starts)), codes] = 1
    return leaving + sizes * (sizes - 1) / 2 - ((ends == 2) @ has).max(axis=1, initial=0)


def _are_clubs(edges: np.ndarray, used: np.ndarray, holds: np.ndarray, s: int) -> np.ndarray:
    """For each row, return whether the edges `used` bring the nodes that it `holds` within s."""
    step = np.tile(np.eye(holds.shape[1]), (len(used), 1, 1))
    step[:, edges[:, 0], edges[:, 1]] = step[:, edges[:, 1], edges[:, 0]] = used
    far = np.linalg.matrix_power(step, min(s, holds.shape[1])) == 0
    return ~(far & holds[:, None] & holds[:, :, None]).any(axis=(1, 2))


def optimum(problem: Problem) -> float:
    """Return the least cost, by listing every solution."""
    if not isinstance(problem, ClubSplitting) or not has_builtin_cost(problem):
        if len(problem.nodes) > MOST_NODES:
            raise TooLargeError(f"the clusterings of at most {MOST_NODES} nodes can be listed")
        return float(all_costs(problem).min())
    graph, m = problem.graph, problem.graph.n_edges
    if m > MOST_EDGES or problem.max_splits is not None:
        raise TooLargeError(f"splittings are listed for {MOST_EDGES} edges, and without max_splits")
    used = (np.arange(1 << m)[:, None] >> np.arange(m) & 1).astype(bool)
    holds = used @ (graph.edges[:, :, None] == np.arange(graph.n_nodes)).any(axis=1)
    sizes = holds.sum(axis=1)
    copies = np.where(_are_clubs(graph.edges, used, holds, problem.s), sizes, np.inf)
    fewest, sets = copies.copy(), np.arange(1 << m)
    for kept in range(1, 1 << m):  # one club, and the best way to group the other edges
        parts = sets[1:kept][sets[1:kept] & ~kept == 0]
        fewest[kept] = (copies[parts] + fewest[kept ^ parts]).min(initial=copies[kept])
    return float((fewest - sizes + ~used @ graph.weights).min())


def instance_key(problem: Problem) -> Hashable:
    """Return something that is equal for equal instances, so that distinct ones can be counted.

    A user's objective is known only by its costs, so it is asked for those of some fixed
    clusterings. Two instances that agree on all of them count as one.
    """
    if isinstance(problem, BuiltinProblem):
        return problem.fingerprint
    n = len(problem.nodes)
    rng = np.random.default_rng(0)
    probes = (rng.integers(2 + number % max(n, 1), size=n) for number in range(_PROBES))
    return n, *(own_cost_of_labels(problem, labels) for labels in probes)


def ratio(cost: float, optimum: float) -> float:
    """Return cost / optimum, where 0 / 0 is 1."""
    return cost / optimum if optimum > 0 else 1.0 if cost <= 0 else math.inf


def expected_cost(
    problem: Problem, run: Callable[[np.ndarray], np.ndarray], pivots: Any = None
) -> float:
    """Return the mean cost of ``run(order)`` over all orders of the pivots.

    `pivots` has a row of nodes for each pivot, such as the edges; by default each node is one. What
    a pivot takes depends only on the nodes that are left, so the outcomes are a recursion on those
    sets, and `run` is asked what each step does.
    """
    n = len(problem.nodes)
    choices = [[v] for v in range(n)] if pivots is None else pivots.tolist()
    known: dict[frozenset[int], dict[frozenset[frozenset[int]], float]] = {}

    def outcomes(left: frozenset[int], before: list[int]) -> dict[frozenset[frozenset[int]], float]:
        if left not in known:
            free = [p for p, nodes in enumerate(choices) if left.issuperset(nodes)]
            found = known[left] = {} if free else {frozenset(): 1.0}
            for pivot in free:
                start = [*before, pivot]
                order = start + [p for p in range(len(choices)) if p not in start]
                labels = run(np.array(order)).tolist()
                cluster = frozenset(v for v in left if labels[v] == labels[choices[pivot][0]])
                for rest, chance in outcomes(left - cluster, start).items():
                    found[rest | {cluster}] = found.get(rest | {cluster}, 0.0) + chance / len(free)
        return known[left]

    total = 0.0
    form = None
    if isinstance(problem, PairwiseProblem) and has_builtin_cost(problem):
        form = problem.form
    net = None if form is None else form.dense()
    for clusters, chance in outcomes(frozenset(range(n)), []).items():
        labels = np.arange(n)
        for cluster in clusters:
            labels[list(cluster)] = min(cluster)
        if net is None:
            total += chance * own_cost_of_labels(problem, labels)
        else:
            total += chance * np.abs(net[(labels[:, None] == labels) != (net > 0)]).sum() / 2
    return total + (0.0 if form is None else form.constant)
