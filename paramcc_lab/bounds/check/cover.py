"""Checking the vertex cover that bounds a PBCC.

Take a cluster with a left and b right nodes, of which r and s are outside the cover. It holds at
most ``ab − rs`` edges, and ``ab − rs − C(a, 2) − C(b, 2)`` is at most its number of cover nodes:
that says ``r + s − 2rs ≤ (a − r) + (b − s) + (a − b)²``. So the edges cut and the same-side pairs
joined number at least edges − cover, and each costs at least ``min(1 − beta, mu1, mu2)``.
"""

from fractions import Fraction

import numpy as np

from paramcc_lab._util.floats import round_down
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.check.arrays import integers, require
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.bipartite import PBCC


def derive_cover(problem: PairwiseProblem, certificate: Certificate) -> float:
    """Return the bound that the certificate's vertex cover proves. It is computed exactly."""
    require(isinstance(problem, PBCC), "a 'cover' certificate applies only to PBCC")
    assert isinstance(problem, PBCC)
    covered = np.zeros(len(problem.nodes), bool)
    covered[integers(certificate.arrays, "nodes", 0, covered.size)] = True
    edges = problem.graph.edges
    require(covered[edges].any(axis=1).all(), "the certificate's cover misses an edge")
    price = min(1 - Fraction(problem.beta), Fraction(problem.mu1), Fraction(problem.mu2))
    return max(round_down(price * (len(edges) - int(covered.sum()))), 0.0)
