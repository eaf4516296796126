"""The search for a dense signed matrix: the general search first, and then a table's coolings."""

import math
import threading
from collections.abc import Callable, Iterator

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.pairwise.population import Climate, cool_population, measure_climate
from paramcc_lab.heuristics.pairwise.table import new_table, scaled_weights
from paramcc_lab.heuristics.search.iterated import Offer
from paramcc_lab.heuristics.search.landscape import Landscape
from paramcc_lab.heuristics.search.searcher import LandscapeSearcher
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.constraints import Constraints

#: A form is dense if it lists this share of all pairs...
_LEAST_DENSITY = 0.1
#: ...and this many, since the general search solves a smaller one as it is.
_LEAST_PAIRS = 3_000
#: The general search goes first, in at most this share of a time limit.
_GENERAL_SHARE = 0.15
#: A sweep reads the whole table. Without a time limit, that may have this many entries...
_MAX_ENTRIES = 3e5
#: ...and with one, this many for each second. Beyond that, too few sweeps would fit.
_ENTRIES_PER_SECOND = 1e5
#: The first cooling has this many sweeps for each node...
_SWEEPS_PER_NODE = 4
#: ...but does at most this much work.
_FIRST_WORK = 4e7
#: Without a time limit one more follows, this many times as long, if the first found anything.
_SECOND_LENGTH = 10
#: Under a time limit, each later cooling is this many times as long as the last...
_GROWTH = 3
#: ...unless that would take more than this share of the time left...
_SHARE_OF_REST = 0.9
#: ...or this many sweeps, which bounds the memory for their temperatures.
_MAX_SWEEPS = 1e8
#: This many seconds are added to a cooling's time, which a coarse clock may give as 0.
_CLOCK_TICK = 1e-6


def is_dense(form: PairwiseForm) -> bool:
    """Return whether a table of attractions suits the form. It cannot forbid a pair."""
    enough_pairs = max(_LEAST_DENSITY * math.comb(form.n, 2), _LEAST_PAIRS)
    return form.net.size >= enough_pairs and not form.hard


class DenseSearcher(LandscapeSearcher):
    """The search for a form that `is_dense`. Its `constraints` may give a start, and no more.

    The general search finds clusters that stand out, and soon. Where none do, as in a matrix of
    noise, its sweeps are too slow for the long cooling that is needed.
    """

    def __init__(
        self,
        problem: PairwiseProblem,
        build_landscape: Callable[[], Landscape],
        constraints: Constraints | None = None,
    ) -> None:
        super().__init__(problem, build_landscape, constraints)
        self._form = problem.form
        self._weights: np.ndarray | None = None
        self._lock = threading.Lock()

    def run(
        self, rng: np.random.Generator, budget: Budget, start: np.ndarray | None, offer: Offer
    ) -> np.ndarray:
        """Return the best labels found, which are no worse than the general search's."""
        best = super().run(rng, budget.part(_GENERAL_SHARE).untimed(), start, offer)
        best_cost = self._form.excess(best)
        if best_cost == 0 or budget.stopped:
            return best
        n_entries = best.size * np.unique(best).size
        if budget.time_limit is None and n_entries > _MAX_ENTRIES:
            return best
        if n_entries > _ENTRIES_PER_SECOND * budget.remaining:
            return super().run(rng, budget, best, offer)

        state = random_state(rng)
        table = new_table(self._shared_weights(), rng)
        climate = measure_climate(table, state, budget)
        for sweeps in _cooling_lengths(climate, budget):
            cooled = cool_population(table, climate, sweeps, state, budget)
            polished = None if budget.stopped else self.polish(cooled, rng, budget)
            child = self.combine(best, cooled if polished is None else polished)
            cost = self._form.excess(child)
            if cost < best_cost:
                best = child
                best_cost = cost
                offer(best, best_cost)
            elif budget.time_limit is None:
                break
        return best

    def _shared_weights(self) -> np.ndarray:
        """Return the matrix, which is built once for all threads."""
        with self._lock:
            if self._weights is None:
                self._weights = scaled_weights(self._form)
            return self._weights


def _cooling_lengths(climate: Climate, budget: Budget) -> Iterator[float]:
    """Yield the sweeps of each cooling, and time the coolings so that the next one fits."""
    sweeps = min(_SWEEPS_PER_NODE * climate.melted.size, _FIRST_WORK / climate.work_per_sweep)
    if budget.time_limit is None:
        yield sweeps
        yield _SECOND_LENGTH * sweeps
        return
    while not budget.stopped:
        began = budget.elapsed
        yield max(sweeps, 1)
        sweeps_per_second = sweeps / (budget.elapsed - began + _CLOCK_TICK)
        affordable = _SHARE_OF_REST * budget.remaining * sweeps_per_second
        sweeps = min(_GROWTH * sweeps, affordable, _MAX_SWEEPS)
