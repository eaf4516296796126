"""Choosing and running a certified bound for a pairwise problem."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from paramcc_lab.bounds.bound import Bound, Certificate, proves_optimal, round_up
from paramcc_lab.bounds.dense import MAX_NODES
from paramcc_lab.bounds.packing import packing
from paramcc_lab.bounds.partition import partition
from paramcc_lab.bounds.units import cost_unit
from paramcc_lab.budget import Budget
from paramcc_lab.problems.pairwise import PairwiseForm, PairwiseProblem

#: Without a time limit, "auto" takes the dense LP up to this many nodes, with this much work.
_DENSE_NODES, _EFFORT = 600, 3e8
#: With one, it takes the dense LP if n² is at most this many times the seconds.
_PAIRS_PER_SECOND = 1e6
#: The dense LP starts slowly, so beyond this many nodes a short packing goes first.
_SMALL_NODES = 100


def certified(certificate: Certificate, name: str, status: str = "done") -> Bound:
    """Return the bound that `certificate` proves."""
    return Bound(certificate.bound, name, "native", status, certificate)


def prove(
    form: PairwiseForm,
    budget: Budget,
    name: str = "auto",
    *,
    gap: float = 1e-4,
    best_cost: Callable[[], float] = lambda: math.inf,
    on_bound: Callable[[float], None] = lambda bound: None,
) -> Bound:
    """Run the relaxation `name`, and stop early if it meets `best_cost()`."""
    unit, highest = cost_unit(form), 0.0

    def enough(value: float) -> bool:
        nonlocal highest
        # The margin is for the allowance that the certificate will take off.
        bound = round_up(value * (1 - 1e-10), unit)
        highest = max(highest, bound)
        budget.report(bound=highest)
        on_bound(bound)
        return proves_optimal(bound, best_cost())

    def run(name: str, budget: Budget, effort: float = math.inf) -> Bound:
        if name == "partition":
            certificate = partition(form, budget, gap=gap, enough=enough, effort=effort)
        else:
            certificate = packing(form, budget, gap=gap, enough=enough)
        status = "time_limit" if budget.stopped else "done"
        return certified(replace(certificate, unit=unit), name, status)

    if name != "auto":
        return run(name, budget)
    timed = budget.time_limit is not None
    dense_nodes = min(math.sqrt(_PAIRS_PER_SECOND * budget.remaining), MAX_NODES)
    if form.n > (dense_nodes if timed else _DENSE_NODES):
        return run("packing", budget)
    effort = math.inf if timed else _EFFORT
    if form.n <= _SMALL_NODES:
        return run("partition", budget, effort)
    # The larger the input, the likelier that the dense LP will not catch up in time.
    sparse = run("packing", budget.part(0.1 if form.n <= _DENSE_NODES else 0.35))
    if proves_optimal(sparse.value, best_cost()):
        return sparse
    dense = run("partition", budget, effort)
    return dense if dense.value >= sparse.value else replace(sparse, status=dense.status)


def relaxation(name: str) -> Callable[..., Bound]:
    """Return the relaxation `name`, as `lower_bound` calls it."""
    return lambda problem, budget, *, solver, gap: prove(problem.form, budget, name, gap=gap)


def bound_for(problem: PairwiseProblem, labels: np.ndarray, budget: Budget) -> Bound:
    """Bound a clustering that a method has already found."""
    cost = problem.cost(labels)
    return prove(problem.form, budget, best_cost=lambda: cost)
