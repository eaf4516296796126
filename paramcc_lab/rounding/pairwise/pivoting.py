"""Pivot on the graph of pairs that are nearer than a threshold, with two ways to choose pivots.

`weights` is `PairwiseForm.dense()`. A cluster's label is its pivot.
"""

import numpy as np

from paramcc_lab._util.compilation import inlined, kernel, stopped


@kernel
def _gather(
    pivot: int, near: np.ndarray, weights: np.ndarray, labels: np.ndarray, members: np.ndarray
) -> float:
    """Form the cluster of `pivot`, and return the net weight inside it.

    A node stays out if it is forbidden to join one already in. At a feasible point of the LP
    that can happen only with a threshold above 1/2.
    """
    labels[pivot], members[0], size, inside = pivot, pivot, 1, 0.0
    for node in range(labels.size):
        if near[pivot, node] and labels[node] < 0:
            gain = 0.0
            for i in range(size):
                gain += weights[node, members[i]]
            if gain > -np.inf:
                labels[node], members[size] = pivot, node
                size += 1
                inside += gain
    return inside


@kernel
def in_order(near: np.ndarray, weights: np.ndarray, order: np.ndarray) -> tuple[np.ndarray, float]:
    """Take the pivots in `order`. Return the labels, and the net weight inside clusters."""
    labels, members = np.full(order.size, -1, np.int32), np.empty(order.size, np.int32)
    inside = 0.0
    for pivot in order:
        if labels[pivot] < 0:
            inside += _gather(pivot, near, weights, labels, members)
    return labels, inside


@inlined
def _charge(account: np.ndarray, sign: float, near: bool, weight: float, x: float) -> None:
    """Enter a pair that this account's node, as the pivot, would put against `near`."""
    account[0] += sign
    if weight > 0:
        account[1] += sign * weight * near
        account[2] += sign * weight * x
    elif weight > -np.inf:
        account[1] -= sign * weight * (not near)
        account[2] -= sign * weight * (1 - x)


@kernel
def _count_triangles(
    v: int,
    sign: float,
    present: np.ndarray,
    near: np.ndarray,
    weights: np.ndarray,
    x: np.ndarray,
    accounts: np.ndarray,
) -> None:
    """Add or take off the triangles with exactly two near pairs that v forms with those present."""
    for a in range(present.size):
        if present[a] and near[v, a]:
            for b in range(present.size):
                if present[b] and near[v, b] != near[a, b] and (b > a or not near[v, b]):
                    _charge(accounts[v], sign, near[a, b], weights[a, b], x[a, b])
                    _charge(accounts[a], sign, near[v, b], weights[v, b], x[v, b])
                    _charge(accounts[b], sign, True, weights[v, a], x[v, a])


@kernel
def cheapest_order(
    near: np.ndarray, weights: np.ndarray, x: np.ndarray, flag: np.ndarray
) -> np.ndarray:
    """Order the nodes by the rule of van Zuylen and Williamson, "Deterministic Pivoting Algorithms
    for Constrained Ranking and Clustering Problems".

    The next pivot has the least ratio of the mistakes that it forces to their cost in the LP. Each
    node's account (triangles, mistakes, LP cost) is kept up to date, so all takes O(n³). Nodes
    that are no pivots, or are left when `flag` is raised, come last.
    """
    n = len(near)
    accounts, present = np.zeros((n, 3)), np.zeros(n, np.bool_)
    labels, members = np.full(n, -1, np.int32), np.empty(n, np.int32)
    order, is_pivot, count = np.empty(n, np.int64), np.zeros(n, np.bool_), 0
    for v in range(n):
        if not stopped(flag):
            _count_triangles(v, 1.0, present, near, weights, x, accounts)
        present[v] = True
    # What is left of an account after subtraction is noise, below this share of its start.
    noise = 1e-13 * accounts[:, 1]
    while not stopped(flag):
        pivot, least = -1, np.inf
        for v in range(n):
            if present[v]:
                triangles, mistakes, paid = accounts[v, 0], accounts[v, 1], accounts[v, 2]
                free = triangles == 0 or mistakes <= noise[v]
                ratio = 0.0 if free else mistakes / paid if paid > 0 else np.inf
                if pivot < 0 or ratio < least:
                    pivot, least = v, ratio
        if pivot < 0:
            break
        order[count], is_pivot[pivot] = pivot, True
        count += 1
        _gather(pivot, near, weights, labels, members)
        for v in range(n):
            if labels[v] == pivot and not stopped(flag):
                present[v] = False
                _count_triangles(v, -1.0, present, near, weights, x, accounts)
    for v in range(n):
        if not is_pivot[v]:
            order[count] = v
            count += 1
    return order
