"""Checking the 2-partition inequalities that bound a pairwise problem.

A cluster with p nodes of S and q nodes of T adds ``pq − C(p, 2) − C(q, 2)`` to
``t(S:T) − t(S) − t(T)``. That is ``p − (q − p)(q − p − 1)/2``, at most p, so any row with distinct
nodes and signs of ±1 is at most |S|. Adding the rows, times their multipliers, to the cost and then
choosing each pair's t freely in [0, 1] can only lower it. What is left is the bound.
"""

from typing import Any

import numpy as np

from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import require
from paramcc_lab.bounds.check.cover import derive_cover


def derive(problem: Any, certificate: Any) -> float:
    """Return the bound that the certificate's rows prove."""
    if certificate.kind == "cover":
        return derive_cover(problem, certificate)
    form, arrays = problem.form, certificate.arrays
    require(certificate.kind == "rows", f"a {certificate.kind!r} certificate does not apply here")
    y = read.multipliers(arrays)
    nodes, signs = read.integers(arrays, "nodes", 0, form.n), read.integers(arrays, "signs", -1, 2)
    require(signs.size == nodes.size and signs.all(), "each node of a row needs a sign of ±1")
    indptr = read.row_starts(arrays, y.size, nodes.size)
    sizes = np.diff(indptr)
    row = np.repeat(np.arange(y.size), sizes)
    require(np.diff(np.sort(row * form.n + nodes)).all(), "a row holds a node twice")

    twins = "classes" in arrays
    classes = read.integers(arrays, "classes", 0, form.n) if twins else np.arange(form.n)
    require(classes.size == form.n, "the certificate's classes are not one for each node")
    pairs, load = _loads(classes[nodes], signs, indptr, y, form.n)
    u, v = np.divmod(pairs, max(form.n, 1))
    net = _class_weights(form, classes, u, v) if twins else _weights(form, u, v)
    terms = np.where(net > 0, np.minimum(load, net), np.minimum(load - net, 0))
    value = form.constant + terms.sum() - y[row[signs < 0]].sum()
    rounding_errors = 1e-13 * (y * sizes**2).sum()
    require(np.isfinite(value - rounding_errors), "the multipliers overflow")
    # The solver added the same terms in another order: its figure stands if it is as careful.
    if abs(value - rounding_errors - certificate.value) <= rounding_errors / 2:
        return float(certificate.value)
    return float(max(value - rounding_errors, form.constant))


def _loads(
    ends: np.ndarray, signs: np.ndarray, indptr: np.ndarray, y: np.ndarray, n: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the pairs u·n + v (u ≤ v) that the rows touch, and the rows' coefficient on each."""
    keys, parts = [np.zeros(0, np.int64)], [np.zeros(0)]
    sizes = np.diff(indptr)
    for size in np.unique(sizes):
        rows = np.flatnonzero(sizes == size)
        entries = indptr[rows, None] + np.arange(size)
        node, sign = ends[entries], signs[entries]
        i, j = np.triu_indices(size, 1)
        u, v = node[:, i], node[:, j]
        keys.append((np.minimum(u, v) * n + np.maximum(u, v)).ravel())
        parts.append((-y[rows, None] * sign[:, i] * sign[:, j]).ravel())
    key, part = np.concatenate(keys), np.concatenate(parts)
    order = np.argsort(key)
    key = key[order]
    first = np.flatnonzero(np.diff(key, prepend=-1))
    return key[first], np.add.reduceat(part[order], first)


def _weights(form: Any, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """Return the net weight of the pairs u < v: what cutting costs, less what joining costs."""
    net = -(form.mass[u] * form.mass[v] * form.repulsion[form.side[u], form.side[v]])
    if form.hard:
        net[net < 0] = -np.inf
    if form.net.size:
        listed, wanted = (
            form.edges[:, 0].astype(np.int64) * form.n + form.edges[:, 1],
            u * form.n + v,
        )
        at = np.minimum(np.searchsorted(listed, wanted), listed.size - 1)
        net = np.where(listed[at] == wanted, form.net[at], net)
    return net


def _class_weights(form: Any, classes: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return the total weight between the classes a ≤ b, having checked that they hold twins.

    A row stays valid when nodes are permuted inside classes, so it holds for the mean t of each
    pair of classes. If all pairs between two classes weigh the same, the cost needs no more.
    """
    sizes = np.bincount(classes, minlength=form.n)
    order = np.argsort(classes, kind="stable")
    starts = np.cumsum(sizes) - sizes
    first, everyone = order[starts[classes]], np.arange(form.n)
    for node in np.flatnonzero(first != everyone):
        twin = first[node]
        others = everyone[(everyone != node) & (everyone != twin)]
        own, its = (
            _weights(form, np.minimum(i, others), np.maximum(i, others)) for i in (node, twin)
        )
        require(np.array_equal(own, its), f"nodes {twin} and {node} are merged, but are not twins")
    u, v = order[starts[a]], order[starts[b] + (a == b)]
    count = np.where(a == b, sizes[a] * (sizes[a] - 1) // 2, sizes[a] * sizes[b])
    return _weights(form, np.minimum(u, v), np.maximum(u, v)) * count


def check_unit(problem: Any, unit: float) -> None:
    """Refuse a unit that does not divide the weight of every pair."""
    form = problem.form
    read.require_multiples([form.constant], unit)
    read.require_multiples(form.net, unit)
    if not form.hard and form.repulsion.any():
        read.require_multiples(form.mass, 1.0)
        read.require_multiples(form.repulsion, unit)
