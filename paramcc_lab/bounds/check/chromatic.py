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

import numpy as np

from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import require
from paramcc_lab.bounds.check.ledger import Ledger, Loads
from paramcc_lab.bounds.check.pairwise import derive_rows
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.pairwise.signed import ClusterEditing


def derive(problem: ChromaticCC, certificate: Certificate) -> float:
    """Return the bound that the certificate proves."""
    arrays = certificate.arrays
    if certificate.kind == "rows":
        return derive_rows(ClusterEditing(problem.graph).form, arrays)
    stars = _Stars(problem)
    y = read.multipliers(arrays)
    centres = read.integers(arrays, "centres", 0, stars.n)
    colors = read.integers(arrays, "colors", 0, stars.n_colors)
    leaves = read.integers(arrays, "nodes", 0, stars.n)
    starts = read.row_starts(arrays, "indptr", leaves.size)
    require(centres.size == y.size, "each star needs one centre")
    require(colors.size == y.size, "each star needs one colour")
    require(starts.size == y.size + 1, "each star needs one multiplier")
    for rows, own_leaves in read.by_length(starts, leaves):
        stars.add(centres[rows, None], colors[rows, None], own_leaves, y[rows, None])
    return stars.bound()


class _Stars:
    """The loads that stars put on the variables.

    A *spoke* is an edge with one of its colours, and its variable is g(e, c). A *fan* is a node
    with a colour, and its variable is x(v, c).
    """

    def __init__(self, problem: ChromaticCC) -> None:
        palette, starts, codes = problem.colors
        self.n = len(problem.nodes)
        self.n_colors = max(len(palette), 1)
        self.edges = problem.graph.edges
        self.edge_of_spoke = np.repeat(np.arange(len(self.edges)), np.diff(starts))
        self.spoke_keys = self.edge_of_spoke * self.n_colors + codes
        self.on_spokes, self.on_non_edges, self.on_fans = Loads(), Loads(), Loads()
        #: What falls on all the spokes of an edge, from stars of a colour that it lacks.
        self.on_edges = Loads()

    def add(self, centre: np.ndarray, color: np.ndarray, leaves: np.ndarray, y: np.ndarray) -> None:
        """Add stars with equally many leaves. Each argument has a row for each star."""
        require(np.diff(np.sort(leaves)).all(), "a star holds a leaf twice")
        self.on_fans.add(centre * self.n_colors + color, y)
        spoke = self._spoke(read.edge_numbers(self.edges, self.n, centre, leaves), color)
        require((spoke >= 0).all(), "a leaf has no edge of the star's colour to its centre")
        self.on_spokes.add(spoke, y)

        i, j = np.triu_indices(leaves.shape[1], 1)
        u, v = leaves[:, i], leaves[:, j]
        edge = read.edge_numbers(self.edges, self.n, u, v)
        spoke = self._spoke(edge, color)
        y = np.broadcast_to(y, u.shape)
        has_color, is_missing = spoke >= 0, edge < 0
        lacks_color = ~has_color & ~is_missing
        self.on_spokes.add(spoke[has_color], -y[has_color])
        self.on_edges.add(edge[lacks_color], y[lacks_color])
        self.on_non_edges.add(read.pair_keys(u, v, self.n)[is_missing], -y[is_missing])

    def _spoke(self, edge: np.ndarray, color: np.ndarray) -> np.ndarray:
        """Return the number of each edge's spoke of that colour, or -1."""
        return read.places_in(self.spoke_keys, edge * self.n_colors + color)

    def bound(self) -> float:
        """Return what the stars prove."""
        ledger = Ledger()
        n_spokes = self.spoke_keys.size
        ledger.add(len(self.edges) - n_spokes)  # each spoke gains 1, but each edge counts once

        on_edges = ledger.totals_for_all(self.on_edges, len(self.edges))
        ledger.add(-on_edges)
        self.on_spokes.add(np.arange(n_spokes), on_edges[self.edge_of_spoke])
        ledger.pay(1.0, ledger.totals_for_all(self.on_spokes, n_spokes))
        ledger.pay(-1.0, ledger.totals(self.on_non_edges)[1])

        # A node's cluster has one colour, so only the heaviest of its fans counts.
        fans, fan_loads = ledger.totals(self.on_fans)
        heaviest = np.zeros(self.n)
        np.maximum.at(heaviest, fans // self.n_colors, fan_loads)
        ledger.add(-heaviest)
        return ledger.bound()
