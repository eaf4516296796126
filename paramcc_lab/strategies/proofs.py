"""What the families share in running a bound, and in offering it to `solve`."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from paramcc_lab.bounds.bound import Bound, Certificate, proves_optimal, round_up
from paramcc_lab.budget import Budget
from paramcc_lab.problems.base import Problem

SOLVERS = ("native", "highs", "clarabel")


class Goal(NamedTuple):
    """What a bound must meet to end the work, and whom it tells of its progress."""

    best_cost: Callable[[], float] = lambda: math.inf
    on_bound: Callable[[float], None] = lambda bound: None
    floor: float = 0.0

    def watcher(self, unit: float, budget: Budget) -> Callable[[float], bool]:
        """Return a function that reports a solver's value, and says whether it is enough."""
        highest = 0.0

        def enough(value: float) -> bool:
            nonlocal highest
            # The margin is for the allowance that the certificate will take off.
            bound = round_up(value * (1 - 1e-10), unit)
            highest = max(highest, bound)
            budget.report(bound=highest)
            self.on_bound(bound)
            return proves_optimal(bound, self.best_cost(), self.floor)

        return enough


def certified(certificate: Certificate, name: str, budget: Budget | None = None) -> Bound:
    """Return the bound that `certificate` proves."""
    status = "time_limit" if budget is not None and budget.stopped else "done"
    return Bound(certificate.bound, name, "native", status, certificate)


def relaxations(prove: Callable[..., Bound], *names: str) -> dict[str, Callable[..., Bound]]:
    """Offer ``prove(problem, budget, goal, name, gap=)`` as `lower_bound` calls a relaxation."""

    def relax(name: str) -> Callable[..., Bound]:
        return lambda problem, budget, *, solver, gap: prove(problem, budget, Goal(), name, gap=gap)

    return {name: relax(name) for name in names}


def certifier(prove: Callable[..., Bound]) -> Callable[[Any, Any, Budget], Bound]:
    """Offer the same function as a strategy's `certify`."""

    def certify(problem: Any, solution: Any, budget: Budget) -> Bound:
        cost = problem.cost(solution)
        return prove(problem, budget, Goal(lambda: cost, floor=problem._floor))

    return certify


def solver_bound(problem: Problem, name: str, solver: str, budget: Budget) -> Bound:
    """Solve the CVXPY relaxation. Its multipliers give the bound, and are not kept."""
    from paramcc_lab import formulations

    model = (formulations.tuple_relaxation if name == "tuple" else formulations.relaxation)(problem)
    found = model.solve(solver, None if budget.time_limit is None else budget.remaining)
    if found.value is None:
        return Bound(model.form.constant, name, solver, "time_limit")
    value = model.proved()
    return Bound(value, name, solver, distances=found.distances, upper=max(found.value, value))


def by_model(problem: Problem, budget: Budget, *, solver: str, gap: float) -> Bound:
    """Offer the CVXPY relaxation of a problem whose LP has no native solver; HiGHS stands in."""
    return solver_bound(problem, "metric", "highs" if solver == "native" else solver, budget)
