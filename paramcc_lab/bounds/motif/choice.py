"""Choosing and running a certified bound for MotifCC."""

import math

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound, Relaxation
from paramcc_lab.bounds.engine.goal import Goal, sparse_then_dense
from paramcc_lab.bounds.motif.unions import pack_unions
from paramcc_lab.bounds.pairwise.choice import bound_dense, dense_fits
from paramcc_lab.bounds.pairwise.dense import MAX_NODES
from paramcc_lab.bounds.pairwise.tuples import TupleLP
from paramcc_lab.errors import TooLargeError
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: The most tuples of three or more nodes that the native LP takes.
_MOST_TUPLES = 8_000_000
#: "auto" takes that LP up to this many tuples...
_AUTO_TUPLES = 50_000
#: ...and this many more for each second of its time limit.
_TUPLES_PER_SECOND = 20_000


def bound_motif(
    problem: MotifCC, relaxation: Relaxation, budget: Budget, goal: Goal, gap: float
) -> Bound:
    """Run "packing", "partition" or "auto", and stop early if it meets the goal."""

    def sparse(part: Budget) -> Bound:
        return goal.bound_from(pack_unions(problem, part), "packing", part)

    def dense(part: Budget) -> Bound:
        return bound_dense(pair_lp(problem, part), relaxation, part, goal, gap)

    if relaxation == "partition":
        return dense(budget)
    affordable = min(_AUTO_TUPLES + _TUPLES_PER_SECOND * (budget.time_limit or 0), _MOST_TUPLES)
    fits = dense_fits(len(problem.nodes), budget) and _tuple_count(problem) <= affordable
    if relaxation == "packing" or not fits:
        return sparse(budget)
    return sparse_then_dense(sparse, dense, 0.5, budget, goal)


def _tuple_count(problem: MotifCC) -> int:
    return sum(math.comb(len(problem.nodes), k) for k in problem.background if k > 2)


def pair_lp(problem: MotifCC, budget: Budget) -> TupleLP:
    """Return LP2 of Li, Puleo and Milenkovic, or their LP3 if the tuples have several sizes."""
    n, count = len(problem.nodes), _tuple_count(problem)
    if count > _MOST_TUPLES or n > MAX_NODES:
        raise TooLargeError(
            f"the LP would have {count + 3 * math.comb(n, 3):,} rows or more, and takes up to "
            f"{_MOST_TUPLES:,} tuples of {MAX_NODES:,} nodes. The bound 'packing' and the method "
            "'auto' take any size"
        )
    pairs, pair_gains = np.zeros((0, 2), np.int32), np.zeros(0)
    larger = []
    for layer in problem.layers:
        rows, weights = layer.complete(n)
        if layer.size == 2:
            pairs, pair_gains = rows, layer.gain(weights)
        else:
            larger.append((rows, layer.gain(weights)))
    return TupleLP(PairwiseForm.one_sided(pairs, pair_gains, np.zeros(n), 0), larger, budget)
