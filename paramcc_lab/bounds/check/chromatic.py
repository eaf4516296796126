"""Checking a bound on chromatic clustering.

Let g(e, c) = 1 if edge e is inside a cluster of colour c, and has that colour. The cost is the
number of edges, less Σ g, plus the joined pairs that are no edge. Take a centre v and leaves whose
edges to v have the colour c. If q ≥ 1 of them share v's cluster and its colour is c, they make
C(q, 2) ≥ q − 1 pairs in a cluster of colour c. So

    Σ over leaves of g(v·leaf, c) − Σ over pairs of leaves of p ≤ x(v, c),

where x(v, c) = 1 if v's cluster has the colour c, and p is at least 1 for such a pair: t for a pair
that is no edge, g(e, c) for an edge with the colour c, and 1 − Σ g(e, ·) for any other edge.

Colours only add to the cost, so the "rows" that bound cluster editing are a proof too.
"""

from typing import Any

import numpy as np

from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import require
from paramcc_lab.bounds.check.pairwise import derive_on
from paramcc_lab.problems.signed import ClusterEditing


def derive(problem: Any, certificate: Any) -> float:
    """Return the bound that the certificate proves."""
    if certificate.kind == "rows":
        return derive_on(ClusterEditing(problem.graph).form, certificate)
    (palette, starts, codes), edges, n = problem.colors, problem.graph.edges, len(problem.nodes)
    width, edge_of = max(len(palette), 1), np.repeat(np.arange(len(edges)), np.diff(starts))
    require(certificate.kind == "stars", f"a {certificate.kind!r} certificate does not apply here")
    arrays, y = certificate.arrays, read.multipliers(certificate.arrays)
    centres, leaves = (read.integers(arrays, name, 0, n) for name in ("centres", "nodes"))
    colors = read.integers(arrays, "colors", 0, width)
    require(centres.size == colors.size == y.size, "each star needs a centre and a colour")
    indptr = read.row_starts(arrays, y.size, leaves.size)
    listed = np.append(edge_of * width + codes, len(edges) * width)

    def spoke(edge: np.ndarray, color: np.ndarray) -> np.ndarray:
        wanted = edge * width + color
        at = np.searchsorted(listed, wanted)
        return np.where(listed[at] == wanted, at, -1)

    keys, parts = [], []
    load, on_edges = np.zeros(codes.size), np.zeros(len(edges))
    for rows, tips in read.by_length(indptr, leaves):
        color, weight = colors[rows, None], y[rows, None]
        own = spoke(read.edge_numbers(edges, n, centres[rows, None], tips), color)
        require((own >= 0).all(), "a leaf has no edge of the star's colour to its centre")
        np.add.at(load, own, np.broadcast_to(weight, own.shape))
        u, w = (tips[:, side] for side in np.triu_indices(tips.shape[1], 1))
        require((u != w).all(), "a star holds a leaf twice")
        edge, weight = read.edge_numbers(edges, n, u, w), np.broadcast_to(weight, u.shape)
        same = spoke(edge, color)
        np.add.at(load, same[same >= 0], -weight[same >= 0])
        np.add.at(on_edges, edge[(edge >= 0) & (same < 0)], weight[(edge >= 0) & (same < 0)])
        keys.append((np.minimum(u, w) * n + np.maximum(u, w))[edge < 0])
        parts.append(weight[edge < 0])
    value = len(edges) - np.maximum(1 - load - on_edges[edge_of], 0).sum() - on_edges.sum()
    value -= np.maximum(read.totals(keys, parts)[1] - 1, 0).sum()
    (fans, sums), most = read.totals([centres * width + colors], [y]), np.zeros(n)
    np.maximum.at(most, fans // width, sums)  # a node gives its x to the colour with most
    value -= most.sum()
    errors = 1e-13 * ((y * (np.diff(indptr) + 1) ** 2).sum() + codes.size)
    return read.settled(value, errors, certificate, 0.0)


def check_unit(problem: Any, unit: float) -> None:
    """Every cost is a whole number."""
    read.require_multiples([1.0], unit)
