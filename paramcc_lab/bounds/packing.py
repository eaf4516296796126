"""A bound at any size, from stars packed on the sparse pairs."""

from collections.abc import Callable

import numpy as np

from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.packing_stars import Repulsion, Stars, greedy_stars, neighbours
from paramcc_lab.bounds.rows import certify, no_rows
from paramcc_lab.budget import Budget
from paramcc_lab.problems.pairwise import PairwiseForm

#: The node pairs that all rows together may hold, which bounds memory and the time to verify.
_MOST_PAIRS = 20_000_000


def packing(
    form: PairwiseForm, budget: Budget, *, gap: float, enough: Callable[[float], bool]
) -> Certificate:
    """Pack stars greedily."""
    if budget.stopped or not form.net.size:
        return no_rows(form)
    net, repulsion = np.array(form.net, np.float64), Repulsion.of(form)
    graph = neighbours(np.array(form.edges, np.int32, order="C"), form.n, budget.flag)
    centres = np.argsort(-np.diff(graph.indptr), kind="stable")
    most_leaves = int(np.clip(1.5 * _MOST_PAIRS / net.size, 4, 64))
    stars = greedy_stars(graph, net, repulsion, centres, most_leaves, _MOST_PAIRS, budget.flag)
    value = form.constant + float(((np.diff(stars.indptr) - 2) * stars.multiplier).sum())
    enough(value)
    return _certificate(form, stars, value)


def _certificate(form: PairwiseForm, stars: Stars, value: float) -> Certificate:
    signs = np.ones(stars.nodes.size, np.int8)
    signs[stars.indptr[:-1]] = -1
    return certify(form, stars.indptr.copy(), stars.nodes.copy(), signs, stars.multiplier, value)
