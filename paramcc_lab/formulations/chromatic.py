"""Chromatic clustering as an integer program, with a set of pair variables for each colour."""

import math

import cvxpy as cp
import numpy as np

from paramcc_lab.formulations.shared.model import Frame, Model
from paramcc_lab.formulations.shared.pairs import pair_numbers, require_rows, triangles
from paramcc_lab.problems.chromatic import ChromaticCC


def build(problem: ChromaticCC, *, integer: bool) -> Model:
    """Return objective (2), or its relaxation. x is 1 for a pair that is apart."""
    (palette, starts, codes), n = problem.colors, len(problem.nodes)
    h, pair, count = max(len(palette), 1), pair_numbers(n), max(math.comb(n, 2), 1)
    require_rows(h * (3 * math.comb(n, 3) + n * n), "the model")
    together = cp.Variable((count, h), boolean=integer)  # in one cluster, of this colour
    has = cp.Variable((max(n, 1), h))  # the node's cluster has this colour
    x = cp.Variable(count, boolean=integer)
    constraints = [together >= 0, x == 1 - cp.sum(together, axis=1), cp.sum(has, axis=1) == 1]
    if n > 1:
        constraints += [together <= has[end] for end in np.triu_indices(n, 1)]
    if n > 2:
        i, j, k = triangles(n).T
        constraints += [
            together[pair[i, j]] + together[pair[i, k]] - together[pair[j, k]] <= has[i]
        ]
    edges = pair[tuple(problem.graph.edges.T)]
    agrees, missing = np.zeros((count, h)), np.ones(count)
    agrees[np.repeat(edges, np.diff(starts)), codes], missing[edges] = 1, 0
    cost = edges.size - cp.sum(cp.multiply(agrees, together)) + missing @ (1 - x)
    least = float(edges.size - codes.size)  # if each edge agreed with all its colours at once
    return Model(cp.Problem(cp.Minimize(cost), constraints), x, Frame(n), 1.0, least=least)
