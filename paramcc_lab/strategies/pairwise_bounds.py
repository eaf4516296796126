"""Choosing and running a certified bound for a pairwise problem."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from paramcc_lab.bounds.bound import Bound, Certificate, proves_optimal, round_up
from paramcc_lab.bounds.packing import packing
from paramcc_lab.bounds.partition import partition
from paramcc_lab.bounds.units import cost_unit
from paramcc_lab.budget import Budget
from paramcc_lab.problems.pairwise import PairwiseForm, PairwiseProblem

#: "auto" takes the dense LP up to this many nodes, and the sparse packing beyond.
_DENSE_NODES = 600
#: The row entries that "auto" lets the dense LP visit when there is no time limit.
_EFFORT = 1.5e8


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
    unit = cost_unit(form)

    def enough(value: float) -> bool:
        # The margin is for the allowance that the certificate will take off.
        bound = round_up(value * (1 - 1e-10), unit)
        budget.report(bound=bound)
        on_bound(bound)
        return proves_optimal(bound, best_cost())

    effort = _EFFORT if name == "auto" and budget.time_limit is None else math.inf
    if name == "auto":
        name = "partition" if form.n <= _DENSE_NODES else "packing"
    if name == "partition":
        certificate = partition(form, budget, gap=gap, enough=enough, effort=effort)
    else:
        certificate = packing(form, budget, gap=gap, enough=enough)
    status = "time_limit" if budget.stopped else "done"
    return certified(replace(certificate, unit=unit), name, status)


def relaxation(name: str) -> Callable[..., Bound]:
    """Return the relaxation `name`, as `lower_bound` calls it."""
    return lambda problem, budget, *, solver, gap: prove(problem.form, budget, name, gap=gap)


def bound_for(problem: PairwiseProblem, labels: np.ndarray, budget: Budget) -> Bound:
    """Bound a clustering that a method has already found."""
    cost = problem.cost(labels)
    return prove(problem.form, budget, best_cost=lambda: cost)
