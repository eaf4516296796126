"""A family's whole search, as "auto" and "exact" use it."""

from collections.abc import Callable
from copy import copy
from functools import cached_property
from typing import Protocol

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.search.annealing import combine, search
from paramcc_lab.heuristics.search.landscape import Landscape
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.constraints import Constraints

#: A search calls this with each improvement that it finds, and with its cost above the floor.
Offer = Callable[[np.ndarray, float], None]


class Searcher(Protocol):
    """A search that two threads may run at once."""

    def run(
        self, rng: np.random.Generator, budget: Budget, start: np.ndarray | None, offer: Offer
    ) -> np.ndarray:
        """Return the best solution found, which is no worse than `start`."""

    def combine(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Return a solution that is no worse than either of the two."""


class LandscapeSearcher:
    """The search of `search.search` on a problem's landscape, under any constraints.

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
        self._constraints = constraints if constraints and constraints.binding else None

    @cached_property
    def _landscape(self) -> Landscape:
        landscape, constraints = self._build_landscape(), self._constraints
        if constraints is None:
            return landscape
        restricted = landscape.restricted(constraints.apart, constraints.max_size)
        return restricted.contract(constraints.blocks, constraints.leaders.size)

    def _on_blocks(self, labels: np.ndarray) -> np.ndarray:
        if self._constraints is not None:
            labels = labels[self._constraints.leaders]
        return np.unique(labels, return_inverse=True)[1].astype(np.int32)

    def _on_nodes(self, labels: np.ndarray) -> np.ndarray:
        return labels if self._constraints is None else labels[self._constraints.blocks]

    def _cost(self, labels: np.ndarray) -> float:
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

    def combine(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Return labels that are no worse than either of the two."""
        parents = self._on_blocks(first), self._on_blocks(second)
        return self._on_nodes(combine(self._landscape, self._cost, *parents))
