"""Checking a bound on HyperLam.

A split hyperedge pays at least its weight under either penalty, so a certificate of "tuples" holds
for both. One of "rows" bounds an expansion that never charges more than the penalty: a split cuts
at most all C(k, 2) pairs of a clique and k − 1 spokes of a star, and each node outside the largest
part cuts at most k − 1 pairs and one spoke.
"""

from typing import Any

import numpy as np

from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import require
from paramcc_lab.bounds.check.pairwise import derive_on
from paramcc_lab.bounds.check.tuples import derive_tuples


def derive(problem: Any, certificate: Any) -> float:
    """Return the bound that the certificate proves."""
    graph, n = problem.hypergraph, len(problem.nodes)
    groups = [
        (members, graph.weights[rows])
        for rows, members in read.by_length(graph.indptr, graph.members.astype(np.int64))
        if members.shape[1] > 1
    ]
    if certificate.kind == "tuples":
        push = problem.lam * np.outer(problem.node_weights, problem.node_weights)
        pull = np.zeros((n, n))
        if groups and groups[0][0].shape[1] == 2:
            pairs, weights = groups.pop(0)
            np.add.at(pull, tuple(pairs.T), weights)
        return derive_tuples(pull - push, np.minimum(pull, push).sum(), groups, certificate)
    require(certificate.kind == "rows", f"a {certificate.kind!r} certificate does not apply here")
    largest = read.integers(certificate.arrays, "largest_clique", 0, 2**31)
    require(largest.size == 1, "the certificate does not say which hyperedges are cliques")
    form = problem._minorant(int(largest[0])).form
    _check_expansion(problem, form, int(largest[0]))
    return derive_on(form, certificate)


def _check_expansion(problem: Any, form: Any, largest: int) -> None:
    """Build the expansion's weights again, and hold the form to them."""
    graph, n, linear = problem.hypergraph, len(problem.nodes), problem.penalty == "linear"
    hub = n - 1 + np.cumsum((graph.sizes > max(largest, 1)) & (graph.weights > 0))
    keys, parts = [], []
    for rows, members in read.by_length(graph.indptr, graph.members.astype(np.int64)):
        k, used = members.shape[1], graph.weights[rows] > 0
        rows, members, weights = rows[used], members[used], graph.weights[rows[used]]
        if 1 < k <= largest:
            i, j = np.triu_indices(k, 1)
            keys.append(members[:, i] * form.n + members[:, j])
            parts.append(np.repeat(weights / (k - 1 if linear else i.size), i.size))
        elif k > 1:
            keys.append(members * form.n + hub[rows, None])
            parts.append(np.repeat(weights / (1 if linear else k - 1), k))
    pairs, pull = read.totals(keys, parts)
    (u, v), mass = np.divmod(pairs, max(form.n, 1)), np.pad(problem.node_weights, (0, form.n - n))
    push = problem.lam * mass[u] * mass[v]
    require(
        np.array_equal(form.edges, np.column_stack([u, v]))
        and np.array_equal(form.mass, mass)
        and form.repulsion[0, 0] == problem.lam
        and (np.abs(form.net - (pull - push)) <= 1e-11 * (pull + push)).all()
        and form.constant <= np.minimum(pull, push).sum() * (1 + 1e-11),
        "the expansion does not match the hypergraph",
    )


def check_unit(problem: Any, unit: float) -> None:
    """Refuse a unit that does not divide every weight and every pair's repulsion."""
    read.require_multiples(problem.hypergraph.weights, unit)
    if problem.lam:
        read.require_multiples([problem.lam], unit)
        read.require_multiples(problem.node_weights, 1.0)
