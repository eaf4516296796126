"""PBCC as a maximum matching: Theorem 4.1 of Veldt, Wirth and Gleich, "Parameterized Correlation
Clustering in Hypergraphs and Bipartite Graphs"."""

from fractions import Fraction
from typing import TypeGuard

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.floats import round_down
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Bipartite
from paramcc_lab.problems.pairwise.bipartite import PBCC
from paramcc_lab.problems.shared.base import Problem

#: In floating point 1 − 0.7 is above 0.3. This is the most that writing both in binary explains.
_ROUNDING = 2.0**-52
#: Even that is forgiven only while it is below this share of 1 − beta, too little to show in a gap.
_LARGEST_SHORTFALL = 1e-10


def applies(problem: Problem) -> TypeGuard[PBCC]:
    """Return whether the problem is a PBCC with ``min(mu1, mu2) ≥ 1 − beta``."""
    if not isinstance(problem, PBCC):
        return False
    cut_price = 1 - problem.beta
    rounding = min(_ROUNDING, _LARGEST_SHORTFALL * cut_price)
    return min(problem.mu1, problem.mu2) >= cut_price - rounding


def matching(problem: PBCC) -> tuple[np.ndarray, Certificate]:
    """Return an optimal clustering, and a vertex cover of the matching's size as its proof.

    With ``w = min(1 − beta, mu1, mu2)``, no clustering costs less than w·(edges − cover). Star
    inequalities cannot say this: stars that share two leaves would charge that pair twice.
    """
    if not applies(problem):
        raise InputError(
            "method 'matching' needs min(mu1, mu2) >= 1 - beta (Theorem 4.1), but "
            f"min(mu1, mu2) is {min(problem.mu1, problem.mu2):.15g} and 1 - beta is "
            f"{1 - problem.beta:.15g}; 'auto' takes any parameters"
        )
    labels = matched_pairs(problem.graph)
    cover = _vertex_cover(problem.graph, labels)
    weight = min(1 - Fraction(problem.beta), Fraction(problem.mu1), Fraction(problem.mu2))
    value = round_down(weight * (problem.graph.n_edges - cover.size))
    return labels, Certificate("cover", value, {"nodes": cover})


def matched_pairs(graph: Bipartite) -> np.ndarray:
    """Cluster by a maximum matching: a matched right node takes its partner's label."""
    labels = np.arange(graph.n_nodes, dtype=np.int32)
    if graph.n_edges:
        partner = csgraph.maximum_bipartite_matching(graph.biadjacency(), perm_type="row")
        is_matched = partner >= 0
        labels[graph.n_left :][is_matched] = partner[is_matched]
    return labels


def _vertex_cover(graph: Bipartite, labels: np.ndarray) -> np.ndarray:
    """König's cover: the right nodes on alternating paths from unmatched left nodes, and the left
    nodes on none."""
    n = graph.n_nodes
    is_left = np.arange(n) < graph.n_left
    matched_right = np.flatnonzero(labels != np.arange(n))
    unmatched_left = np.flatnonzero(is_left & (np.bincount(labels, minlength=n) == 1))

    # Paths go right by any edge, and left by a matched one. An extra node starts them all.
    source = n
    tails = np.concatenate([graph.edges[:, 0], matched_right, np.full(unmatched_left.size, source)])
    heads = np.concatenate([graph.edges[:, 1], labels[matched_right], unmatched_left])
    arcs = sparse.csr_array((np.ones(tails.size), (tails, heads)), shape=(n + 1, n + 1))
    is_reached = np.zeros(n + 1, bool)
    is_reached[csgraph.breadth_first_order(arcs, source, return_predecessors=False)] = True
    return np.flatnonzero(is_left != is_reached[:n]).astype(np.int32)
