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
    require(certificate.kind == "rows", f"a {certificate.kind!r} certificate does not apply here")
    return derive_on(problem.form, certificate)


def derive_on(form: Any, certificate: Any) -> float:
    """Return the bound that the certificate's rows prove for a pairwise form."""
    pairs, load, limits, errors = pair_loads(certificate.arrays, form.n)
    u, v = np.divmod(pairs, max(form.n, 1))
    classes = certificate.arrays.get("classes")
    net = _weights(form, u, v) if classes is None else _class_weights(form, classes, u, v)
    value = form.constant + read.paid(net, load) - limits
    return read.settled(value, errors, certificate, form.constant)


def pair_loads(
    arrays: dict[str, np.ndarray], n: int
) -> tuple[np.ndarray, np.ndarray, float, float]:
    """Return the pairs u·n + v that the rows touch, their loads, Σ y·|S|, and an error bound."""
    y = read.multipliers(arrays)
    nodes, signs = read.integers(arrays, "nodes", 0, n), read.integers(arrays, "signs", -1, 2)
    require(signs.size == nodes.size and signs.all(), "each node of a row needs a sign of ±1")
    indptr = read.row_starts(arrays, y.size, nodes.size)
    sizes = np.diff(indptr)
    row = np.repeat(np.arange(y.size), sizes)
    require(np.diff(np.sort(row * n + nodes)).all(), "a row holds a node twice")
    classes = read.integers(arrays, "classes", 0, n) if "classes" in arrays else np.arange(n)
    require(classes.size == n, "the certificate's classes are not one for each node")

    keys, parts = [], []
    for rows, entries in read.by_length(indptr, np.arange(nodes.size)):
        node, sign = classes[nodes[entries]], signs[entries]
        i, j = np.triu_indices(entries.shape[1], 1)
        keys.append(np.minimum(node[:, i], node[:, j]) * n + np.maximum(node[:, i], node[:, j]))
        parts.append(-y[rows, None] * sign[:, i] * sign[:, j])
    return *read.totals(keys, parts), y[row[signs < 0]].sum(), 1e-13 * (y * sizes**2).sum()


def _weights(form: Any, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """Return the net weight of the pairs u < v: what cutting costs, less what joining costs."""
    net = -(form.mass[u] * form.mass[v] * form.repulsion[form.side[u], form.side[v]])
    if form.hard:
        net[net < 0] = -np.inf
    at = read.edge_numbers(form.edges, form.n, u, v)
    net[at >= 0] = form.net[at[at >= 0]]
    return net


def _class_weights(form: Any, classes: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return the total weight between the classes a ≤ b, having checked that they hold twins.

    A row stays valid when nodes are permuted inside classes, so it holds for the mean t of each
    pair of classes. If all pairs between two classes weigh the same, the cost needs no more.
    """
    classes = np.asarray(classes, np.int64)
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
