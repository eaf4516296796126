"""Pivot on the graph of pairs that are nearer than a threshold, with two ways to choose pivots.

Three n × n matrices recur: `near` says which pairs are near, `weights` is `PairwiseForm.dense()`,
and `distances` is the LP's solution. A cluster's label is its pivot, and -1 marks a node in none.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import allocation_free, inlined, kernel, stopped

#: What subtraction leaves of an account is noise, if it is below this share of its start.
_NOISE = 1e-13


class _Accounts(NamedTuple):
    """By node: the pairs that it would, as the next pivot, join though far or cut though near."""

    n_pairs: np.ndarray
    mistakes: np.ndarray  # what the clustering would pay for them
    lp_cost: np.ndarray  # what the LP pays for them


@kernel
def pivot_near_pairs(
    near: np.ndarray, weights: np.ndarray, order: np.ndarray
) -> tuple[np.ndarray, float]:
    """Take the pivots in `order`. Return the labels, and the net weight inside clusters."""
    labels = np.full(order.size, -1, np.int32)
    members = np.empty(order.size, np.int32)
    weight_inside = 0.0
    for pivot in order:
        if labels[pivot] < 0:
            weight_inside += _form_cluster(pivot, near, weights, labels, members)
    return labels, weight_inside


@kernel
def _form_cluster(
    pivot: int, near: np.ndarray, weights: np.ndarray, labels: np.ndarray, members: np.ndarray
) -> float:
    """Label the cluster of `pivot`, list it in `members`, and return the net weight inside it.

    A node stays out if it is forbidden to join one already in. At a feasible point of the LP
    that can happen only with a threshold above 1/2.
    """
    labels[pivot] = pivot
    members[0] = pivot
    size = 1
    weight_inside = 0.0
    for node in range(labels.size):
        if near[pivot, node] and labels[node] < 0:
            gain = 0.0
            for place in range(size):
                gain += weights[node, members[place]]
            if gain > -np.inf:
                labels[node] = pivot
                members[size] = node
                size += 1
                weight_inside += gain
    return weight_inside


@kernel
def cheapest_order(
    near: np.ndarray, weights: np.ndarray, distances: np.ndarray, flag: np.ndarray
) -> np.ndarray:
    """Order the nodes by the rule of van Zuylen and Williamson, "Deterministic Pivoting Algorithms
    for Constrained Ranking and Clustering Problems".

    The next pivot has the least ratio of the mistakes that it forces to their cost in the LP. Each
    node's account is kept up to date, so all takes O(n³). Nodes that are no pivots, or are left
    when `flag` is raised, come last.
    """
    n = len(near)
    accounts = _Accounts(np.zeros(n), np.zeros(n), np.zeros(n))
    remains = np.zeros(n, np.bool_)
    for node in range(n):  # the nodes come in one by one, so that each triangle is counted once
        if not stopped(flag):
            _charge_triangles(node, 1.0, remains, near, weights, distances, accounts)
        remains[node] = True
    noise = _NOISE * accounts.mistakes

    labels = np.full(n, -1, np.int32)
    members = np.empty(n, np.int32)
    order = np.empty(n, np.int64)
    n_ordered = 0
    while not stopped(flag):
        pivot = _cheapest_pivot(remains, accounts, noise)
        if pivot < 0:
            break
        order[n_ordered] = pivot
        n_ordered += 1
        _form_cluster(pivot, near, weights, labels, members)
        for node in range(n):
            if labels[node] == pivot and not stopped(flag):
                remains[node] = False
                _charge_triangles(node, -1.0, remains, near, weights, distances, accounts)

    for node in range(n):
        if labels[node] != node:  # it was no pivot
            order[n_ordered] = node
            n_ordered += 1
    return order


@allocation_free
def _cheapest_pivot(remains: np.ndarray, accounts: _Accounts, noise: np.ndarray) -> int:
    """Return the first remaining node with the least ratio of mistakes to LP cost, or else -1."""
    pivot = -1
    least_ratio = np.inf
    for node in range(remains.size):
        if not remains[node]:
            continue
        if accounts.n_pairs[node] == 0 or accounts.mistakes[node] <= noise[node]:
            ratio = 0.0
        elif accounts.lp_cost[node] > 0:
            ratio = accounts.mistakes[node] / accounts.lp_cost[node]
        else:
            ratio = np.inf
        if pivot < 0 or ratio < least_ratio:
            pivot = node
            least_ratio = ratio
    return pivot


@allocation_free
def _charge_triangles(
    v: int,
    sign: float,
    remains: np.ndarray,
    near: np.ndarray,
    weights: np.ndarray,
    distances: np.ndarray,
    accounts: _Accounts,
) -> None:
    """Add or take off the triangles with just two near pairs that v forms with remaining nodes.

    Each corner of such a triangle, as the pivot, would put the opposite pair against `near`.
    """
    for a in range(remains.size):
        if not (remains[a] and near[v, a]):
            continue
        for b in range(remains.size):
            # If b is near v too, the triangle comes up twice, and is taken with a < b.
            if remains[b] and near[v, b] != near[a, b] and (a < b or not near[v, b]):
                _charge(accounts, v, sign, near[a, b], weights[a, b], distances[a, b])
                _charge(accounts, a, sign, near[v, b], weights[v, b], distances[v, b])
                _charge(accounts, b, sign, True, weights[v, a], distances[v, a])


@inlined
def _charge(
    accounts: _Accounts, node: int, sign: float, is_near: bool, weight: float, distance: float
) -> None:
    """Enter a pair in the account of a node that would cut it if it is near, and else join it."""
    accounts.n_pairs[node] += sign
    if weight > 0:
        accounts.lp_cost[node] += sign * weight * distance
        if is_near:
            accounts.mistakes[node] += sign * weight
    elif weight > -np.inf:
        accounts.lp_cost[node] -= sign * weight * (1 - distance)
        if not is_near:
            accounts.mistakes[node] -= sign * weight
