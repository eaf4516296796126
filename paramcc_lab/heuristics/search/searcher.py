"""A family's whole search, as "auto" and "exact" use it."""

from collections.abc import Callable
from copy import copy
from functools import cached_property
from typing import Protocol

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.search.crossover import combine
from paramcc_lab.heuristics.search.iterated import Offer, search
from paramcc_lab.heuristics.search.labels import compact
from paramcc_lab.heuristics.search.landscape import Landscape
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.constraints import Constraints


class Searcher(Protocol):
    """A search that two threads may run at once. Most families use `LandscapeSearcher`."""

    def run(
        self, rng: np.random.Generator, budget: Budget, start: np.ndarray | None, offer: Offer
    ) -> np.ndarray:
        """Return the best solution found, which is no worse than `start`.

        Each improvement goes to `offer`, with its cost less what every solution pays.
        """

    def combine(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Return a solution that is no worse than either of the two."""

    def polish(
        self, labels: np.ndarray, rng: np.random.Generator, budget: Budget
    ) -> np.ndarray | None:
        """Return an allowed local optimum near these labels of the nodes, or None if it cannot."""
        return None


class LandscapeSearcher(Searcher):
    """Runs `search` on a problem's landscape. It can keep `together` and `max_size`.

    The nodes that `together` ties form a *block*, which is one node of the landscape. The landscape
    is built on first use, so that the bound need not wait for it.
    """

    def __init__(
        self,
        problem: BuiltinProblem,
        build_landscape: Callable[[], Landscape],
        constraints: Constraints | None = None,
    ) -> None:
        self._problem = problem
        self._build_landscape = build_landscape
        self._start = None if constraints is None else constraints.start
        is_constrained = constraints is not None and constraints.binding
        self._constraints = constraints if is_constrained else None

    @cached_property
    def _landscape(self) -> Landscape:
        """The problem's landscape, restricted and with a node for each block."""
        landscape = self._build_landscape()
        constraints = self._constraints
        if constraints is None:
            return landscape
        restricted = landscape.restrict(constraints.largest_possible)
        if not constraints.together.size:
            return restricted
        return restricted.contract(constraints.blocks, constraints.leaders.size)

    def _on_blocks(self, labels: np.ndarray) -> np.ndarray:
        """Turn labels of the problem's nodes into labels of the landscape's."""
        if self._constraints is not None:
            labels = labels[self._constraints.leaders]
        return compact(labels)

    def _on_nodes(self, labels: np.ndarray) -> np.ndarray:
        """Turn labels of the landscape's nodes into labels of the problem's."""
        return labels if self._constraints is None else labels[self._constraints.blocks]

    def _cost(self, labels: np.ndarray) -> float:
        """Price labels of the landscape's nodes."""
        return self._problem.excess_cost(self._on_nodes(labels))

    def run(
        self, rng: np.random.Generator, budget: Budget, start: np.ndarray | None, offer: Offer
    ) -> np.ndarray:
        """Return the best labels found, from `start` or else from the user's `initial`."""
        if start is None:
            start = self._start
        found = search(
            copy(self._landscape),  # a landscape may remember what its search has found
            self._cost,
            rng,
            budget,
            start=None if start is None else self._on_blocks(start),
            offer=lambda labels, cost: offer(self._on_nodes(labels), cost),
        )
        return self._on_nodes(found)

    def polish(
        self, labels: np.ndarray, rng: np.random.Generator, budget: Budget
    ) -> np.ndarray | None:
        """Return a local optimum near the labels, or None if they break a constraint."""
        labels = compact(labels[: len(self._problem.nodes)])
        if self._constraints is not None and not self._constraints.allow(labels):
            return None
        landscape = copy(self._landscape)
        improved = landscape.improve(self._on_blocks(labels), random_state(rng), budget)
        return self._on_nodes(landscape.repair(improved))

    def combine(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Return labels that are no worse than either of the two."""
        parents = self._on_blocks(first), self._on_blocks(second)
        return self._on_nodes(combine(self._landscape, self._cost, *parents))
