"""The search of a family that takes constraints, as "auto" and "exact" use it."""

from collections.abc import Callable
from copy import copy

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.search.choice import GREEDY
from paramcc_lab.heuristics.search.crossover import cross
from paramcc_lab.heuristics.search.iterated import Offer
from paramcc_lab.heuristics.search.labels import compact
from paramcc_lab.heuristics.search.landscape import Landscape
from paramcc_lab.heuristics.search.searcher import LandscapeSearcher
from paramcc_lab.heuristics.steered.clustering import ANY_NUMBER
from paramcc_lab.heuristics.steered.landscape import SteeredLandscape
from paramcc_lab.heuristics.steered.loop import MANY_NODES, SteeredSearch
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.constraints import Constraints


def searcher_under(
    constraints: Constraints | None,
    problem: BuiltinProblem,
    build_landscape: Callable[[], Landscape],
) -> LandscapeSearcher:
    """Return the search that suits these constraints. Without any, that is the usual one."""
    if constraints is None or not constraints.binding:
        return LandscapeSearcher(problem, build_landscape, constraints)
    if constraints.forces_company or constraints.marks.nnz or constraints.together.size:
        return SteeredSearcher(problem, build_landscape, constraints)
    return SizeLimitSearcher(problem, build_landscape, constraints)


class SteeredSearcher(LandscapeSearcher):
    """Runs a `SteeredSearch` on a problem's landscape."""

    _constraints: Constraints

    def _steered_landscape(self) -> SteeredLandscape:
        rules = self._constraints
        free = copy(self._landscape)  # a landscape may remember what its search has found
        n_clusters = ANY_NUMBER if rules.n_clusters is None else rules.n_clusters
        bearers, marks = rules.marks.nonzero()
        return SteeredLandscape(
            free, bearers, marks, rules.min_size, rules.largest_possible, n_clusters
        )

    def run(
        self, rng: np.random.Generator, budget: Budget, start: np.ndarray | None, offer: Offer
    ) -> np.ndarray:
        """Return the best labels found. They obey, however soon the budget stops."""
        if start is None:
            start = self._start
        witness = self._constraints.witness
        search = SteeredSearch(
            self._steered_landscape(),
            self._cost,
            rng,
            budget,
            offer=lambda labels, cost: offer(self._on_nodes(labels), cost),
        )
        search.run(
            None if start is None else self._on_blocks(start),
            None if witness is None else self._on_blocks(witness),
        )
        if search.best is None:
            raise self._constraints.none_found()
        return self._on_nodes(search.best)

    def polish(
        self, labels: np.ndarray, rng: np.random.Generator, budget: Budget
    ) -> np.ndarray | None:
        """Return a local optimum near the labels, or None if they break a constraint."""
        labels = compact(labels[: len(self._problem.nodes)])
        if not self._constraints.allow(labels):
            return None
        landscape = self._steered_landscape()
        labels, state = self._on_blocks(labels), random_state(rng)
        if landscape.n < MANY_NODES:
            return self._on_nodes(landscape.improve(labels, state, budget))
        landscape.move(labels, GREEDY, state, budget.flag)
        return self._on_nodes(labels)

    def combine(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Return labels that obey, and are no worse than either of the two."""
        child = self._on_nodes(
            cross(self._landscape, self._on_blocks(first), self._on_blocks(second))
        )
        allowed = [first, second, child] if self._constraints.allow(child) else [first, second]
        return min(allowed, key=self._problem.excess_cost)


class SizeLimitSearcher(SteeredSearcher):
    """Runs the usual search, and goes on with a `SteeredSearch` only if `max_size` gets in its way.

    So a generous limit changes nothing, and costs no time.
    """

    def run(
        self, rng: np.random.Generator, budget: Budget, start: np.ndarray | None, offer: Offer
    ) -> np.ndarray:
        labels = LandscapeSearcher.run(self, rng, budget.untimed(), start, offer)
        if budget.stopped:
            return labels
        if np.sort(np.bincount(labels))[-2:].sum() > self._constraints.max_size:
            return super().run(rng, budget, labels, offer)
        if budget.time_limit is None:
            return labels
        return LandscapeSearcher.run(self, rng, budget, labels, offer)
