"""What the threads of a timed "auto" share: the best solution, and the best bound."""

import threading
from collections.abc import Callable

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.engine.goal import Goal
from paramcc_lab.heuristics.search.searcher import Searcher
from paramcc_lab.problems.shared.units import Unit


class Race(Goal):
    """The best solution and bound of all threads. It stops its budget when the two meet.

    Solutions from different threads are crossed, so that each thread adds the regions in which it
    did best, even if its solution costs more as a whole. `price` gives a solution's cost above the
    floor, and `rng` is for polishing what a bound suggests.
    """

    def __init__(
        self,
        unit: Unit,
        budget: Budget,
        searcher: Searcher,
        price: Callable[[np.ndarray], float],
        rng: np.random.Generator,
    ) -> None:
        super().__init__(unit)
        self.budget = budget
        self._searcher = searcher
        self._price = price
        self._rng = rng
        self._finder: int | None = None  # the thread whose search found `solution`, if just one did
        self._lock = threading.Lock()

    def offer(self, solution: np.ndarray, cost: float) -> None:
        """Take a search's new best solution, and cross it with any that others have found."""
        thread = threading.get_ident()
        rival = None if self._finder == thread else self.solution
        self._keep_if_best(solution, cost, thread)
        if rival is not None:
            self._cross(rival, solution)

    def suggest(self, labels: np.ndarray) -> None:
        """Polish the labels and cross them with the best, at once and on the caller's thread."""
        if self.budget.stopped:
            return
        polished = self._searcher.polish(labels, self._rng, self.budget)
        if polished is None:
            return
        rival = self.solution
        self._keep_if_best(polished, self._price(polished))
        if rival is not None:
            self._cross(rival, polished)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            super().raise_bound(bound)
        if self.is_met_by(self._highest):
            self.budget.stop()

    def _cross(self, first: np.ndarray, second: np.ndarray) -> None:
        """Keep the child of two solutions if it is the best so far. That needs some time left."""
        if not self.budget.stopped:
            child = self._searcher.combine(first, second)
            self._keep_if_best(child, self._price(child))

    def _keep_if_best(self, solution: np.ndarray, cost: float, finder: int | None = None) -> None:
        with self._lock:
            if cost < self.cost:
                self.solution = solution.copy()
                self.cost = cost
                self._finder = finder
                self.budget.report(cost=cost)
        self.raise_bound(0.0)
