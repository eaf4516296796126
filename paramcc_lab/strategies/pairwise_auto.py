"""`auto` and `exact` for the pairwise problems: search and bound, side by side."""

import math
import threading

import numpy as np

from paramcc_lab.bounds.bound import Bound, proves_optimal
from paramcc_lab.bounds.dense import require_size
from paramcc_lab.budget import Budget, side_by_side, threads
from paramcc_lab.heuristics import matching
from paramcc_lab.heuristics.local.search import combine, search
from paramcc_lab.problems.pairwise import PairwiseForm, PairwiseProblem
from paramcc_lab.strategies import Job, Outcome
from paramcc_lab.strategies.pairwise_bounds import bound_for, certified, prove

#: With a time limit, "exact" gives the search and the native bound this share before HiGHS starts.
_SHARE_BEFORE_BRANCHING = 0.4
#: Without a limit, larger inputs get their bound beside the search, since it will not close anyway.
_SMALL_EDGES = 50_000


class _Race:
    """The best clustering and bound of all threads. It stops the budget when they meet."""

    def __init__(self, form: PairwiseForm, budget: Budget) -> None:
        self.form, self.budget = form, budget
        self.labels: np.ndarray | None = None
        self.cost, self.bound = math.inf, form.constant
        self._lock = threading.Lock()

    def offer(self, labels: np.ndarray, cost: float) -> None:
        with self._lock:
            if cost < self.cost:
                self.labels, self.cost = labels.copy(), cost
                self.budget.report(cost=cost)
        self.raise_bound(self.bound)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
        if proves_optimal(self.bound, self.cost):
            self.budget.stop()

    def search(self, rng: np.random.Generator, budget: Budget) -> np.ndarray:
        return search(self.form, rng, budget, start=self.labels, offer=self.offer)


def auto(problem: PairwiseProblem, job: Job) -> Outcome:
    """Return the best clustering that the effort finds, with the best bound that it proves."""
    if matching.applies(problem):
        labels, certificate = matching.matching(problem)
        return Outcome(labels, certified(certificate, "packing"))
    if job.budget.time_limit is None:
        return _with_fixed_effort(problem, job)
    return _against_the_clock(problem.form, job)


def _with_fixed_effort(problem: PairwiseProblem, job: Job) -> Outcome:
    """The threads never hear from each other, so that the seed alone decides the answer."""
    form, (first, second) = problem.form, job.rng.spawn(2)
    if form.net.size > _SMALL_EDGES:
        labels, bound = side_by_side(
            job.budget,
            lambda budget: search(form, first, budget),
            lambda budget: prove(form, budget) if job.certify else None,
        )
        return Outcome(labels, bound)
    found = side_by_side(
        job.budget,
        lambda budget: search(form, first, budget),
        lambda budget: search(form, second, budget),
    )
    labels = combine(form, *found)
    return Outcome(labels, bound_for(problem, labels, job.budget) if job.certify else None)


def _against_the_clock(form: PairwiseForm, job: Job, keep_searching: bool = True) -> Outcome:
    """One thread searches. The other bounds, and searches too once the bound has converged."""
    race, (first, second) = _Race(form, job.budget.part()), job.rng.spawn(2)

    def bound_then_search(budget: Budget, share: float = 1.0) -> Bound | None:
        bound = None
        if job.certify:
            bound = prove(
                form,
                budget.part(share),
                gap=1e-6,
                best_cost=lambda: race.cost,
                on_bound=race.raise_bound,
            )
            race.raise_bound(bound.value)
        if not keep_searching:
            budget.stop()
        if not budget.stopped:
            race.search(second, budget)
        return bound

    if threads() == 1:  # a short search first, so that the bound has a cost to meet
        labels = race.search(first, race.budget.part(0.3).untimed())
        bound = bound_then_search(race.budget, 0.6)
    else:
        labels, bound = side_by_side(
            race.budget, lambda b: race.search(first, b), bound_then_search
        )
    return Outcome(labels if race.labels is None else race.labels, bound)


def exact(problem: PairwiseProblem, job: Job) -> Outcome:
    """Prove optimality natively if that is possible, and otherwise by HiGHS's branching."""
    from paramcc_lab.formulations.exact import branch_and_cut

    form, job = problem.form, job._replace(certify=True)
    if matching.applies(problem):
        return auto(problem, job)
    require_size(form)
    native = job.budget.part(_SHARE_BEFORE_BRANCHING)
    labels = search(form, job.rng, native.part(0.1).untimed())
    if native.time_limit is None:
        bound = bound_for(problem, labels, native)
    else:
        found, timed, _ = _against_the_clock(form, job._replace(budget=native), False)
        assert timed is not None
        labels, bound = min(labels, found, key=form.cost), timed
    if proves_optimal(bound.value, form.cost(labels)) or job.budget.stopped:
        return Outcome(labels, bound)
    assert bound.certificate is not None
    labels, value = branch_and_cut(form, labels, bound.certificate, job.budget)
    if value <= bound.value:
        return Outcome(labels, bound)
    trusted = Bound(value, "integer", "highs", certificate=bound.certificate)
    return Outcome(labels, trusted, {"solver_bound": float(value)})
