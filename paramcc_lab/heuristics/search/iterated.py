"""The main loop of the search: anneal, cross the outcome with the best so far, and repeat."""

import math
from collections.abc import Callable

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.search.annealing import SHORT_RUN, anneal_pieces, default_sweeps
from paramcc_lab.heuristics.search.crossover import combine, cross
from paramcc_lab.heuristics.search.landscape import Landscape

#: A search calls this with each improvement that it finds, and with its cost.
Offer = Callable[[np.ndarray, float], None]

#: The runs double in length after every so many.
_RUNS_PER_DOUBLING = 4
#: Under a time limit they stop growing after this many, so that the length cannot overflow.
_GROWING_RUNS = 100
#: The fewest sweeps in a run.
_MIN_SWEEPS = 4
#: The most sweeps in a run under a time limit.
_MAX_SWEEPS = 1e6
#: A run is short enough for this many to fit in the sweeps allowed, or in the time that is left.
_RUNS_TO_FIT = 4
#: The time left counts as at least the limit divided by this, so that the last runs are not tiny.
_LIMIT_DIVISOR = 6
#: This many seconds are added to a run's time, which a coarse clock may give as 0.
_CLOCK_TICK = 1e-6
#: An exploring run begins with one new start, and another for every so many of its sweeps...
_SWEEPS_PER_START = 100
#: ...but with at most this many.
_MAX_STARTS = 8
#: A new start multiplies the repulsion by 2 to a random power in this range.
_SKEW_POWERS = (-0.5, 1)


def _ignore(labels: np.ndarray, cost: float) -> None:
    """Take an offer, for a caller who wants only the final clustering."""


def search(
    landscape: Landscape,
    cost: Callable[[np.ndarray], float],
    rng: np.random.Generator,
    budget: Budget,
    *,
    start: np.ndarray | None = None,
    offer: Offer = _ignore,
    effort: float = 1.0,
) -> np.ndarray:
    """Return the best clustering found, and `offer` each improvement on the way.

    After a quick start, annealing runs of growing length reheat the current clustering. Each
    result is crossed with it, and the pieces on which the two agree are annealed as single nodes.
    Every second run *explores*: it starts hotter, and new starts at other resolutions are crossed
    in too.

    The search ends at a cost of 0, at the time limit, or else after `effort` times the default
    number of sweeps.
    """
    state = random_state(rng)
    best = _first_clustering(landscape, cost, start, state, budget)
    best_cost = cost(best)
    offer(best, best_cost)

    current = best
    cold, warm, hot = landscape.temperatures
    schedule = Schedule(landscape, budget, effort)
    while best_cost > 0 and schedule.has_another_run():
        sweeps = schedule.begin_run()
        rival = current.copy()
        reheat = warm
        if schedule.is_exploring:
            reheat = warm * (hot / warm) ** rng.random()
            current = _cross_with_new_starts(landscape, current, sweeps, rng, state, budget)
        if not budget.stopped:
            landscape.move(rival, np.linspace(reheat, cold, sweeps), state, budget.flag)
        if budget.stopped:
            break

        current = cross(landscape, current, landscape.improve(rival, state, budget))
        if landscape.contracts:
            regrouped = anneal_pieces(landscape, current, rival, reheat, sweeps, state, budget)
            current = landscape.repair(cross(landscape, current, regrouped))

        current_cost = cost(current)
        if current_cost < best_cost:
            best, best_cost = current, current_cost
            offer(best, best_cost)
        schedule.end_run(sweeps)
    return best


def _first_clustering(
    landscape: Landscape,
    cost: Callable[[np.ndarray], float],
    start: np.ndarray | None,
    state: np.ndarray,
    budget: Budget,
) -> np.ndarray:
    """Return the landscape's own start, combined with the caller's if there is one."""
    own = landscape.repair(landscape.first_start(state, budget))
    if start is None:
        return own
    start = start.astype(np.int32)
    improved = landscape.repair(landscape.improve(start, state, budget))
    return min(start, combine(landscape, cost, own, improved), key=cost)


def _cross_with_new_starts(
    landscape: Landscape,
    labels: np.ndarray,
    sweeps: int,
    rng: np.random.Generator,
    state: np.ndarray,
    budget: Budget,
) -> np.ndarray:
    """Cross `labels` with as many new starts as a run of this many sweeps can afford.

    No single move undoes a wrong merge of two dense clusters, but a new start avoids it.
    """
    for _ in range(min(1 + sweeps // _SWEEPS_PER_START, _MAX_STARTS)):
        fresh = landscape.new_start(2 ** rng.uniform(*_SKEW_POWERS), state, budget)
        if budget.stopped:
            break
        labels = cross(landscape, landscape.improve(fresh, state, budget), labels)
    return labels


class Schedule:
    """Decides how many sweeps each run of `search` has, and when the runs end."""

    def __init__(self, landscape: Landscape, budget: Budget, effort: float) -> None:
        self._budget = budget
        self._run = 0
        self._run_began = 0.0
        self._sweeps_left = math.inf
        if budget.time_limit is None:
            self._sweeps_left = effort * default_sweeps(landscape)
        self._longest_run = self._sweeps_left / _RUNS_TO_FIT

    @property
    def is_exploring(self) -> bool:
        """Whether this run explores, as every second one does."""
        return self._run % 2 == 1

    def has_another_run(self) -> bool:
        """Return whether to go on. Even the smallest effort gets one run."""
        return not self._budget.stopped and (self._sweeps_left > 0 or self._run == 0)

    def begin_run(self) -> int:
        """Start the run's clock, and return its number of sweeps."""
        self._run_began = self._budget.elapsed
        wanted = SHORT_RUN * 2 ** (self._run / _RUNS_PER_DOUBLING)
        return max(int(min(wanted, self._longest_run)), _MIN_SWEEPS)

    def end_run(self, sweeps: int) -> None:
        """Charge for the run. Under a time limit, fit the next one to the pace of this one."""
        self._sweeps_left -= 2 * sweeps  # its other steps take about as long as its sweeps
        self._run += 1
        budget = self._budget
        if budget.time_limit is None:
            return
        seconds_left = max(budget.remaining, budget.time_limit / _LIMIT_DIVISOR)
        sweeps_per_second = sweeps / (budget.elapsed - self._run_began + _CLOCK_TICK)
        self._longest_run = min(sweeps_per_second * seconds_left / _RUNS_TO_FIT, _MAX_SWEEPS)
        self._run = min(self._run, _GROWING_RUNS + self._run % 2)
