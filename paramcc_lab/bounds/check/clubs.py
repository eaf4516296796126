"""Checking the spiders that bound the club problems.

A spider is k walks from one centre, to ends that are pairwise more than s apart in the graph. A
leg with no deleted edge and no split inner node lies in one cluster, and no two such legs lie in
the same one. So, with x = 1 for a deleted edge and σ for a node's number of splits,

    Σ x over the legs + Σ σ over their inner nodes + σ(centre) ≥ k − 1.

Adding the rows times their multipliers, and paying for what overloads an edge or a node, gives the
bound. Without splitting every σ is 0.
"""

from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import require

_BLOCK = 20_000


def derive(problem: Any, certificate: Any) -> float:
    """Return the bound that the certificate's spiders prove."""
    require(
        certificate.kind == "spiders", f"a {certificate.kind!r} certificate does not apply here"
    )
    graph, n, arrays = problem.graph, len(problem.nodes), certificate.arrays
    y = read.multipliers(arrays)
    centres, nodes = (read.integers(arrays, name, 0, n) for name in ("centres", "nodes"))
    legs = read.row_starts(arrays, np.size(arrays.get("legs")) - 1, nodes.size, "legs")
    indptr = read.row_starts(arrays, y.size, legs.size - 1)
    require(
        centres.size == y.size and np.diff(legs).all(), "a spider lacks a centre, or a leg a node"
    )
    spider = np.repeat(np.arange(y.size), np.diff(indptr))
    weight, before = np.repeat(y[spider], np.diff(legs)), np.roll(nodes, 1)
    before[legs[:-1]] = centres[spider]
    edge = read.edge_numbers(graph.edges, n, before, nodes)
    require((edge >= 0).all(), "a leg leaves the graph's edges")
    pairs = [np.zeros((2, 0), np.int64)]
    for _, ends in read.by_length(indptr, nodes[legs[1:] - 1]):
        pairs.append(
            np.stack([ends[:, side].ravel() for side in np.triu_indices(ends.shape[1], 1)])
        )
    _require_far(graph, np.hstack(pairs), min(problem.s, n))

    inner = np.ones(nodes.size, bool)
    inner[legs[1:] - 1] = False
    on_nodes = np.bincount(nodes[inner], weight[inner], n) + np.bincount(centres, y, n)
    most = np.maximum(np.bincount(graph.edges.ravel(), minlength=n) - 1, 0)
    most = most if problem.max_splits is None else np.minimum(most, min(problem.max_splits, n))
    value = (y * (np.diff(indptr) - 1)).sum() - (most * np.maximum(on_nodes - 1, 0)).sum()
    value -= np.maximum(np.bincount(edge, weight, graph.n_edges) - graph.weights, 0).sum()
    errors = 1e-13 * (y.sum() + weight.sum()) * (1 + most.max(initial=0))
    return read.settled(value, errors, certificate, 0.0)


def _require_far(graph: Any, pairs: np.ndarray, s: int) -> None:
    """Nodes are more than s apart if balls around them, whose radii add up to s, do not meet."""
    n = graph.n_nodes
    step = sparse.csr_array((np.ones(graph.n_edges, bool), graph.edges.T), shape=(n, n))
    alone = sparse.eye_array(n, dtype=bool, format="csr")
    step = step + step.T + alone
    for start in range(0, pairs.shape[1], _BLOCK):
        balls = [alone[ends] for ends in pairs[:, start : start + _BLOCK]]
        for turn in range(s):
            balls[turn % 2] = balls[turn % 2] @ step
        require(not (balls[0] * balls[1]).nnz, f"two ends of a spider are within {s} of each other")


def check_unit(problem: Any, unit: float) -> None:
    """Refuse a unit that does not divide every weight, and the price of a split."""
    read.require_multiples(problem.graph.weights, unit)
    if problem.max_splits != 0 and np.bincount(problem.graph.edges.ravel()).max(initial=0) > 1:
        read.require_multiples([1.0], unit)
