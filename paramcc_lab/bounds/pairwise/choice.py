"""Choosing and running a certified bound for a pairwise form."""

import math

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound, Relaxation
from paramcc_lab.bounds.engine.goal import Goal, sparse_then_dense
from paramcc_lab.bounds.pairwise.dense import MAX_NODES, DenseLP
from paramcc_lab.bounds.pairwise.packing.rounds import pack_stars
from paramcc_lab.bounds.pairwise.partition import solve_partition_lp
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: Without a time limit, "auto" takes the dense LP up to this many nodes.
_DENSE_NODES = 600
#: Without a time limit, "auto" lets the dense LP visit about this many array entries.
_DENSE_EFFORT = 3e8
#: With a time limit, "auto" takes the dense LP if n² is at most this many times the seconds.
_PAIRS_PER_SECOND = 1e6
#: The dense LP starts slowly, so beyond this many nodes a short packing goes first.
_SMALL_NODES = 100
#: The packing's share of the time before a dense LP of up to `_DENSE_NODES` nodes...
_SPARSE_SHARE = 0.1
#: ...and before a larger one, which is less likely to catch up in time.
_LARGE_SPARSE_SHARE = 0.35


def bound_form(
    form: PairwiseForm, relaxation: Relaxation, budget: Budget, goal: Goal, gap: float
) -> Bound:
    """Run "packing", "partition" or "auto" on a form, and stop early if it meets the goal."""

    def sparse(part: Budget) -> Bound:
        certificate = pack_stars(form, part, gap=gap, enough=goal.watcher(part))
        return goal.bound_from(certificate, "packing", part)

    def dense(part: Budget) -> Bound:
        return bound_dense(DenseLP(form, part), relaxation, part, goal, gap)

    if relaxation == "partition":
        return dense(budget)
    if relaxation == "packing" or not dense_fits(form.n, budget):
        return sparse(budget)
    if form.n <= _SMALL_NODES:
        return dense(budget)
    sparse_share = _SPARSE_SHARE if form.n <= _DENSE_NODES else _LARGE_SPARSE_SHARE
    return sparse_then_dense(sparse, dense, sparse_share, budget, goal)


def bound_dense(
    lp: DenseLP, relaxation: Relaxation, budget: Budget, goal: Goal, gap: float
) -> Bound:
    """Tighten a dense LP: with a limited effort for "auto", and else until it converges."""
    effort = dense_effort(budget) if relaxation == "auto" else math.inf
    certificate = solve_partition_lp(
        lp, budget, gap=gap, enough=goal.watcher(budget), effort=effort
    )
    return goal.bound_from(certificate, "partition", budget)


def dense_fits(n: int, budget: Budget) -> bool:
    """Return whether "auto" can afford the dense LP on n nodes."""
    if budget.time_limit is None:
        return n <= _DENSE_NODES
    return n <= min(math.sqrt(_PAIRS_PER_SECOND * budget.remaining), MAX_NODES)


def dense_effort(budget: Budget) -> float:
    """Return the work that "auto" gives the dense LP."""
    return _DENSE_EFFORT if budget.time_limit is None else math.inf
