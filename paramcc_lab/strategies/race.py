"""`auto` and `exact` for any problem: search and bound, side by side."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from copy import copy
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from paramcc_lab.bounds.bound import Bound, proves_optimal
from paramcc_lab.budget import Budget, side_by_side, threads
from paramcc_lab.heuristics.local.landscape import Landscape
from paramcc_lab.heuristics.local.search import combine, search
from paramcc_lab.problems.base import Problem
from paramcc_lab.problems.constraints import Constraints, constraints, obeyed
from paramcc_lab.strategies import Job, Outcome
from paramcc_lab.strategies.proofs import Goal

#: With a time limit, "exact" gives the search and the native bound this share before HiGHS starts.
_SHARE_BEFORE_BRANCHING = 0.4
#: Without a limit, larger inputs get their bound beside the search, since it will not close anyway.
_SMALL_ENTRIES = 50_000


class Contest(NamedTuple):
    """A search and a bound for one problem.

    Attributes
    ----------
    search : ``search(rng, budget, start, offer) -> solution``
    prove : ``prove(budget, goal, gap) -> Bound``
    combine : ``combine(first, second) -> solution``, no worse than either
    entries : the size of the input
    """

    cost: Callable[[Any], float]
    search: Callable[..., Any]
    prove: Callable[[Budget, Goal, float], Bound]
    combine: Callable[[Any, Any], Any]
    entries: int
    rules: Constraints | None = None
    floor: float = 0.0

    def closed(self, bound: Bound, solution: Any) -> bool:
        """Return whether the bound proves the solution optimal."""
        return proves_optimal(bound.value, self.cost(solution), self.floor)


def local_contest(
    problem: Problem,
    landscape: Callable[[], Landscape],
    prove: Callable[..., Bound],
    entries: int,
    rules: Constraints | None = None,
    floor: float = 0.0,
) -> Contest:
    """Search a landscape, in which the blocks of any `rules` move as one."""
    binding = rules if rules is not None and rules.binding else None
    blocks: Any = slice(None) if binding is None else binding.blocks
    leaders: Any = slice(None) if binding is None else np.unique(blocks, return_index=True)[1]

    @cache
    def land() -> Landscape:
        if binding is None:
            return landscape()
        return landscape().restricted(binding.apart, binding.most).contract(blocks, leaders.size)

    def inward(labels: np.ndarray) -> np.ndarray:
        return np.unique(labels[leaders], return_inverse=True)[1].astype(np.int32)

    def cost(labels: np.ndarray) -> float:
        return problem.cost(labels[blocks])

    def run(rng: Any, budget: Budget, start: Any, offer: Callable[..., None]) -> np.ndarray:
        if start is None and rules is not None:
            start = rules.start
        found = search(
            copy(land()),  # a landscape may remember what its search has found
            cost,
            rng,
            budget,
            floor=floor,
            start=None if start is None else inward(start),
            offer=lambda labels, value: offer(labels[blocks], value),
        )
        return found[blocks]

    return Contest(
        problem.cost,
        run,
        lambda budget, goal, gap: prove(problem, budget, goal, gap=gap),
        lambda first, second: combine(land(), cost, inward(first), inward(second))[blocks],
        entries,
        binding,
        problem._floor,
    )


def steerable(run: Callable[[Any, Job, Constraints], Outcome]) -> Callable[..., Outcome]:
    """Give a method the options `together`, `apart`, `max_size` and `initial`."""

    def method(
        problem: Problem,
        job: Job,
        *,
        together: Any = None,
        apart: Any = None,
        max_size: int | None = None,
        initial: Any = None,
    ) -> Outcome:
        rules = constraints(problem, together, apart, max_size, initial)
        outcome = run(problem, job, rules)
        if not rules.binding:
            return outcome
        assert obeyed(rules.stored(), outcome.solution), "a bug: the constraints are broken"
        return outcome._replace(details={**outcome.details, "constraints": rules.stored()})

    return method


class _Race:
    """The best solution and bound of all threads. It stops the budget when they meet."""

    def __init__(self, budget: Budget, floor: float) -> None:
        self.budget, self.floor = budget, floor
        self.solution: Any = None
        self.cost, self.bound = math.inf, floor
        self._lock = threading.Lock()

    def offer(self, solution: Any, cost: float) -> None:
        with self._lock:
            if cost < self.cost:
                self.solution, self.cost = solution.copy(), cost
                self.budget.report(cost=cost)
        self.raise_bound(self.bound)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
        if proves_optimal(self.bound, self.cost, self.floor):
            self.budget.stop()


def auto(contest: Contest, job: Job) -> Outcome:
    """Return the best solution that the effort finds, with the best bound that it proves."""
    if job.budget.time_limit is None:
        return _with_fixed_effort(contest, job)
    return _against_the_clock(contest, job)


def _with_fixed_effort(contest: Contest, job: Job) -> Outcome:
    """The threads never hear from each other, so that the seed alone decides the answer."""

    def searcher(rng: np.random.Generator) -> Callable[[Budget], Any]:
        return lambda budget: contest.search(rng, budget, None, lambda solution, cost: None)

    first, second = map(searcher, job.rng.spawn(2))
    if contest.entries > _SMALL_ENTRIES:
        found, bound = side_by_side(
            job.budget, first, lambda b: contest.prove(b, Goal(), 1e-4) if job.certify else None
        )
        return Outcome(found, bound)
    found = contest.combine(*side_by_side(job.budget, first, second))
    cost = contest.cost(found)
    goal = Goal(lambda: cost, floor=contest.floor)
    bound = contest.prove(job.budget, goal, 1e-4) if job.certify else None
    return Outcome(found, bound)


def _against_the_clock(contest: Contest, job: Job, keep_searching: bool = True) -> Outcome:
    """One thread searches. The other bounds, and searches too once the bound has converged."""
    race, (first, second) = _Race(job.budget.part(), contest.floor), job.rng.spawn(2)

    def run(rng: np.random.Generator, budget: Budget) -> Any:
        return contest.search(rng, budget, race.solution, race.offer)

    def bound_then_search(budget: Budget, share: float = 1.0) -> Bound | None:
        bound = None
        if job.certify:
            goal = Goal(lambda: race.cost, race.raise_bound, contest.floor)
            bound = contest.prove(budget.part(share), goal, 1e-6)
            race.raise_bound(bound.value)
        if not keep_searching:
            budget.stop()
        if not budget.stopped:
            run(second, budget)
        return bound

    if threads() == 1:  # a short search first, so that the bound has a cost to meet
        found = run(first, race.budget.part(0.3).untimed())
        bound = bound_then_search(race.budget, 0.6)
    else:
        found, bound = side_by_side(race.budget, lambda b: run(first, b), bound_then_search)
    return Outcome(found if race.solution is None else race.solution, bound)


def exact(
    contest: Contest, job: Job, branch: Callable[[Any, Bound, Budget], tuple[Any, float]]
) -> Outcome:
    """Prove optimality natively if that is possible, and otherwise by HiGHS's branching.

    ``branch(solution, bound, budget)`` returns a solution that is no worse, and HiGHS's bound.
    """
    native = job._replace(certify=True, budget=job.budget.part(_SHARE_BEFORE_BRANCHING))
    found, bound, _ = _with_fixed_effort(contest, native._replace(budget=native.budget.untimed()))
    assert bound is not None
    if native.budget.time_limit is not None and not contest.closed(bound, found):
        other, timed, _ = _against_the_clock(contest, native, keep_searching=False)
        assert timed is not None
        found, bound = contest.combine(found, other), max(bound, timed, key=lambda b: b.value)
    if contest.closed(bound, found) or job.budget.stopped:
        return Outcome(found, bound)
    found, value = branch(found, bound, job.budget)
    if value <= bound.value:
        return Outcome(found, bound)
    trusted = Bound(value, "integer", "highs", certificate=bound.certificate)
    return Outcome(found, trusted, {"solver_bound": float(value)})


def exact_by_model(problem: Problem, contest: Contest, job: Job) -> Outcome:
    """Run `exact` with the problem's CVXPY integer program."""
    from paramcc_lab.formulations import binary_program
    from paramcc_lab.formulations.branching import branch_on

    def branch(solution: Any, bound: Bound, budget: Budget) -> tuple[Any, float]:
        model = binary_program(problem)
        if contest.rules is not None:
            model = model.constrained(contest.rules)
        return branch_on(model, contest.cost, solution, budget)

    return exact(contest, job, branch)


def steered(contest: Callable[[Any, Constraints], Contest]) -> dict[str, Callable[..., Outcome]]:
    """Return `auto` and `exact` for a problem that takes constraints."""
    return {
        "auto": steerable(lambda problem, job, rules: auto(contest(problem, rules), job)),
        "exact": steerable(lambda p, job, rules: exact_by_model(p, contest(p, rules), job)),
    }


def plain(contest: Callable[[Any], Contest]) -> dict[str, Callable[..., Outcome]]:
    """Return `auto` and `exact` for a problem that takes no constraints."""
    return {
        "auto": lambda problem, job: auto(contest(problem), job),
        "exact": lambda problem, job: exact_by_model(problem, contest(problem), job),
    }
