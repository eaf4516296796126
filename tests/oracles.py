"""Slow, plain statements of the pairwise objectives, and small instances to try them on."""

from functools import cache
from itertools import combinations

import numpy as np
from hypothesis import strategies as st

import paramcc_lab as pcc

KINDS = ["signed", "editing", "lambdacc", "pbcc", "bicluster"]


@cache
def partitions(n):
    """Every partition of n nodes, as a row of labels."""
    rows = [[]]
    for _ in range(n):
        rows = [[*row, label] for row in rows for label in range(max(row, default=-1) + 2)]
    return np.array(rows, dtype=int).reshape(len(rows), n)


def pair_weights(problem):
    """W⁺ and W⁻ from the definitions, without the shared form."""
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
    plus, minus = pair_weights(problem)
    total = np.zeros(len(labelings))
    for i, j in combinations(range(len(plus)), 2):
        total += np.where(labelings[:, i] == labelings[:, j], minus[i, j], plus[i, j])
    return total


def optimum(problem):
    return costs(problem, partitions(len(problem.nodes))).min()


def random_problem(kind, n, seed):
    """An instance that may have twins, isolated nodes, no edges, or weights from 1e-6 to 1e6."""
    rng = np.random.default_rng(seed)
    density = rng.choice([0, 0.3, 0.5, 0.7], p=[0.04, 0.32, 0.32, 0.32])
    twins = rng.random() < 0.4
    copy_of = rng.integers(max(n - 2, 1), size=n) if twins else np.arange(n)

    def symmetric(values):
        values = np.triu(values) + np.triu(values, 1).T
        values = values[np.ix_(copy_of, copy_of)]
        np.fill_diagonal(values, 0)
        return values

    def weighted():
        scale = 10.0 ** rng.choice([-6, 0, 0, 6])
        sizes = [
            scale * rng.integers(1, 4, (n, n)),
            scale * rng.random((n, n)),
            10.0 ** rng.uniform(-6, 6, (n, n)),
        ]
        return symmetric(sizes[rng.integers(3)] * (rng.random((n, n)) < density * 1.3))

    edges = symmetric(1.0 * (rng.random((n, n)) < density))
    if kind == "editing":
        return pcc.ClusterEditing(edges)
    if kind == "signed":
        if rng.random() < 0.3:
            return pcc.SignedCC(weighted(), weighted())
        return pcc.SignedCC(weighted() * symmetric(rng.choice([-1, 1], (n, n))))
    if kind == "lambdacc":
        weights = ["degree", "unit", rng.integers(0, 4, n)[copy_of] / 3][rng.integers(3)]
        graph = weighted() if rng.random() < 0.4 else edges
        return pcc.LambdaCC(graph, resolution=rng.choice([0.3, 1, 2]), node_weights=weights)
    matrix = edges[: n // 2, n // 2 :]
    if kind == "bicluster":
        return pcc.BiclusterDeletion(matrix)
    beta = rng.choice([0, 0.2, 0.5, 0.5, 0.8, 1, rng.random()])
    mu1, mu2 = rng.choice([0, 0, 0.05, 0.2, 0.7, rng.random()], 2)
    return pcc.PBCC(matrix, beta, mu1=mu1, mu2=mu2)


def problems(kind, largest=8):
    sizes = st.sampled_from([*range(largest, 3, -1), largest, largest, 3, 2, 1, 0])
    return st.builds(random_problem, st.just(kind), sizes, st.integers(0, 2**32))
