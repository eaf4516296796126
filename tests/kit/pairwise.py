"""The five pairwise objectives in floating point, for many clusterings at once."""

from itertools import combinations

import numpy as np

import paramcc_lab as pcc
from tests.kit.listing import partitions


def pair_weights(problem):
    """Return W⁺ and W⁻ from the definitions, without the shared form."""
    if isinstance(problem, pcc.PBCC | pcc.BiclusterDeletion):
        a = problem.graph.graph.adjacency().toarray()
        left = np.arange(len(a)) < problem.graph.n_left
        missing = (left[:, None] != left) & (a == 0)
        if isinstance(problem, pcc.BiclusterDeletion):
            return a, np.where(missing, np.inf, 0)
        within = problem.mu1 * np.outer(left, left) + problem.mu2 * np.outer(~left, ~left)
        return (1 - problem.beta) * a, problem.beta * missing + within
    a = problem.graph.adjacency().toarray()
    if isinstance(problem, pcc.ClusterEditing):
        return a, 1 - a
    if isinstance(problem, pcc.LambdaCC):
        a = a - problem.lam * np.outer(problem.node_weights, problem.node_weights)
    elif problem.negative is not None:
        return a, problem.negative.adjacency().toarray()
    return np.maximum(a, 0), np.maximum(-a, 0)


def costs(problem, labelings):
    """Return the cost of each row of labels."""
    plus, minus = pair_weights(problem)
    total = np.zeros(len(labelings))
    for i, j in combinations(range(len(plus)), 2):
        total += np.where(labelings[:, i] == labelings[:, j], minus[i, j], plus[i, j])
    return total


def optimum(problem):
    return costs(problem, partitions(len(problem.nodes))).min()
