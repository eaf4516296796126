"""Choosing and running a certified bound for a pairwise problem."""

import math
from dataclasses import replace

from paramcc_lab.bounds.bound import Bound, proves_optimal
from paramcc_lab.bounds.dense import MAX_NODES, DenseLP
from paramcc_lab.bounds.metric import metric
from paramcc_lab.bounds.packing import packing
from paramcc_lab.bounds.partition import partition
from paramcc_lab.bounds.units import cost_unit
from paramcc_lab.budget import Budget
from paramcc_lab.problems.pairwise import PairwiseForm, PairwiseProblem
from paramcc_lab.strategies.proofs import Goal, certified

#: Without a time limit, "auto" takes the dense LP up to this many nodes, with this much work.
_DENSE_NODES, _EFFORT = 600, 3e8
#: With one, it takes the dense LP if n² is at most this many times the seconds.
_PAIRS_PER_SECOND = 1e6
#: The dense LP starts slowly, so beyond this many nodes a short packing goes first.
_SMALL_NODES = 100


def prove(
    form: PairwiseForm,
    budget: Budget,
    goal: Goal,
    name: str = "auto",
    *,
    gap: float = 1e-4,
    unit: float | None = None,
) -> Bound:
    """Run the relaxation `name`, and stop early if it meets the `goal`."""
    unit = cost_unit(form) if unit is None else unit
    enough = goal.watcher(unit, budget)

    def run(name: str, budget: Budget, effort: float = math.inf) -> Bound:
        if name == "partition":
            certificate = partition(
                DenseLP(form, budget), budget, gap=gap, enough=enough, effort=effort
            )
        else:
            certificate = packing(form, budget, gap=gap, enough=enough)
        return certified(replace(certificate, unit=unit), name, budget)

    if name != "auto":
        return run(name, budget)
    if not dense_fits(form.n, budget):
        return run("packing", budget)
    effort = dense_effort(budget)
    if form.n <= _SMALL_NODES:
        return run("partition", budget, effort)
    # The larger the input, the likelier that the dense LP will not catch up in time.
    sparse = run("packing", budget.part(0.1 if form.n <= _DENSE_NODES else 0.35))
    if proves_optimal(sparse.value, goal.best_cost()):
        return sparse
    dense = run("partition", budget, effort)
    return higher(sparse, dense)


def dense_fits(n: int, budget: Budget) -> bool:
    """Return whether "auto" can afford the dense LP on n nodes."""
    if budget.time_limit is None:
        return n <= _DENSE_NODES
    return n <= min(math.sqrt(_PAIRS_PER_SECOND * budget.remaining), MAX_NODES)


def dense_effort(budget: Budget) -> float:
    """Return the work that "auto" gives the dense LP."""
    return _EFFORT if budget.time_limit is None else math.inf


def higher(first: Bound, last: Bound) -> Bound:
    """Return the higher bound, with the status of the one that ran last."""
    return last if last.value >= first.value else replace(first, status=last.status)


def triangle_lp(problem: PairwiseProblem, budget: Budget, *, solver: str, gap: float) -> Bound:
    """Solve the papers' LP, natively or through CVXPY."""
    if solver == "native":
        return metric(DenseLP(problem.form, budget), budget, gap)
    from paramcc_lab.formulations.pairwise import metric_bound

    return metric_bound(problem, budget, solver=solver)
