"""Choosing and running a certified bound for MotifCC."""

import math

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound, Relaxation
from paramcc_lab.bounds.engine.goal import Goal, sparse_then_dense
from paramcc_lab.bounds.motif.packing import pack_unions
from paramcc_lab.bounds.pairwise.choice import bound_dense, dense_fits
from paramcc_lab.bounds.pairwise.dense import MAX_NODES
from paramcc_lab.bounds.pairwise.tuples import TupleLP
from paramcc_lab.errors import TooLargeError
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: The most tuples of three or more nodes that the native LP takes.
_MAX_TUPLES = 8_000_000
#: "auto" takes that LP up to this many tuples...
_AUTO_TUPLES = 50_000
#: ...and this many more for each second of its time limit.
_TUPLES_PER_SECOND = 20_000
#: The share of the time that "auto" gives the packing, before that LP.
_SPARSE_SHARE = 0.5


def bound_motif(
    problem: MotifCC, relaxation: Relaxation, budget: Budget, goal: Goal, gap: float
) -> Bound:
    """Run "packing", "partition" or "auto", and stop early if it meets the goal."""

    def sparse(part: Budget) -> Bound:
        return goal.bound_from(pack_unions(problem, part), "packing", part)

    def dense(part: Budget) -> Bound:
        return bound_dense(build_pair_lp(problem, part), relaxation, part, goal, gap)

    if relaxation == "partition":
        return dense(budget)
    affordable = min(_AUTO_TUPLES + _TUPLES_PER_SECOND * (budget.time_limit or 0), _MAX_TUPLES)
    fits = dense_fits(len(problem.nodes), budget) and _count_tuples(problem) <= affordable
    if relaxation == "packing" or not fits:
        return sparse(budget)
    return sparse_then_dense(sparse, dense, _SPARSE_SHARE, budget, goal)


def _count_tuples(problem: MotifCC) -> int:
    """Return how many tuples of three or more nodes the LP has a variable for."""
    return sum(math.comb(len(problem.nodes), k) for k in problem.background if k > 2)


def build_pair_lp(problem: MotifCC, budget: Budget) -> TupleLP:
    """Return LP2 of Li, Puleo and Milenkovic, or their LP3 if the tuples have several sizes."""
    n = len(problem.nodes)
    count = _count_tuples(problem)
    if count > _MAX_TUPLES or n > MAX_NODES:
        raise TooLargeError(
            f"the LP would have {count + 3 * math.comb(n, 3):,} rows or more, and takes up to "
            f"{_MAX_TUPLES:,} tuples of {MAX_NODES:,} nodes. The bound 'packing' and the method "
            "'auto' take any size"
        )
    pairs = np.zeros((0, 2), np.int32)
    pair_gains = np.zeros(0)
    larger = []
    for layer in problem.layers:
        tuples, weights = layer.complete(n)
        if layer.size == 2:
            pairs = tuples
            pair_gains = layer.gain(weights)
        else:
            larger.append((tuples, layer.gain(weights)))
    return TupleLP(PairwiseForm.one_sided(pairs, pair_gains, np.zeros(n), 0), larger, budget)
