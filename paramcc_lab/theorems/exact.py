"""Optima and expectations on a few nodes, by enumeration."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from paramcc_lab.problems.pairwise import PairwiseProblem


@cache
def partitions(n: int) -> np.ndarray:
    """Return every clustering of n nodes, as a row of labels."""
    rows: list[list[int]] = [[]]
    for _ in range(n):
        rows = [[*row, label] for row in rows for label in range(max(row, default=-1) + 2)]
    labels = np.array(rows, np.int32).reshape(len(rows), n)
    labels.flags.writeable = False
    return labels


@cache
def _together(n: int) -> np.ndarray:
    u, v = np.triu_indices(n, 1)
    return partitions(n)[:, u] == partitions(n)[:, v]


def all_costs(problem: PairwiseProblem) -> np.ndarray:
    """Return the cost of each row of `partitions`."""
    n = problem.form.n
    net, together = problem.form.dense()[np.triu_indices(n, 1)], _together(n)
    return problem.form.constant + np.where(together == (net > 0), 0, np.abs(net)).sum(axis=1)


def ratio(cost: float, optimum: float) -> float:
    """Return cost / optimum, where 0 / 0 is 1."""
    return cost / optimum if optimum > 0 else 1.0 if cost <= 0 else math.inf


def expected_cost(problem: PairwiseProblem, run: Callable[[np.ndarray], np.ndarray]) -> float:
    """Return the mean cost of ``run(order)`` over all n! orders of the pivots.

    `run` labels each cluster by its pivot. What a pivot takes depends only on the nodes that are
    left, so the mean is a recursion on those sets, and `run` is asked what each step does.
    """
    n, net = problem.form.n, problem.form.dense().tolist()
    means: dict[frozenset[int], float] = {frozenset(): 0.0}

    def mean(left: frozenset[int], before: list[int]) -> float:
        if left not in means:
            total = 0.0
            for pivot in left:
                start = [*before, pivot]
                labels = run(np.array(start + [v for v in range(n) if v not in start])).tolist()
                cluster = [v for v in left if labels[v] == labels[pivot]]
                rest = left.difference(cluster)
                for u in cluster:
                    total += sum(max(net[u][v], 0) for v in rest)
                    total += sum(max(-net[u][v], 0) for v in cluster) / 2
                total += mean(rest, start)
            means[left] = total / len(left)
        return means[left]

    return problem.form.constant + mean(frozenset(range(n)), [])
