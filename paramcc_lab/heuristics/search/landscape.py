"""What the search needs to know of an objective."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.search.multilevel import improve_by_levels

#: A typical weight is the median of at most about this many.
WEIGHT_SAMPLE = 10_000


class Temperatures(NamedTuple):
    """The temperatures that suit an objective's weights."""

    cold: float  # hardly any move makes things worse
    warm: float  # nodes on the borders of clusters move
    hot: float  # clusters melt


def entry_owners(indptr: np.ndarray) -> np.ndarray:
    """Return the row of each entry of a sparse matrix."""
    rows = np.arange(indptr.size - 1, dtype=np.int32)
    return np.repeat(rows, np.diff(indptr).astype(np.int64))


def melting_temperature(weight: float, degree: float) -> float:
    """Return a hot temperature for nodes that have `degree` ties of about this weight."""
    return weight * (0.5 + 0.25 * math.sqrt(degree))


class Landscape(ABC):
    """An objective as moves of single nodes. Labels are int32 and below `n`.

    The families' landscapes are `PairLandscape`, `HyperLandscape`, `ColorLandscape` and
    `ClubLandscape`. Each one's `move` calls the kernel `move_nodes` in its folder's moves.py.

    Attributes
    ----------
    n : int
        The number of nodes.
    visits : int
        Roughly the array entries that one sweep over the nodes reads.
    temperatures : Temperatures
        The range in which to anneal.
    contracts : bool
        Whether groups of nodes can move as one.
    has_own_start : bool
        Whether `first_start` does better than to improve the singletons.
    """

    n: int
    visits: int
    temperatures: Temperatures
    contracts = True
    has_own_start = False

    @abstractmethod
    def move(
        self, labels: np.ndarray, temperatures: np.ndarray, state: np.ndarray, flag: np.ndarray
    ) -> int:
        """Make a heat-bath sweep at each temperature, or greedy moves if there is none.

        This changes `labels` in place, and returns the number of moves.
        """

    @abstractmethod
    def gains(self, labels: np.ndarray) -> np.ndarray:
        """Return what each cluster saves, against leaving its nodes alone."""

    def contract(self, groups: np.ndarray, n_groups: int) -> Landscape:
        """Return the landscape in which each group is one node."""
        raise NotImplementedError

    def restrict(self, max_size: int) -> Landscape:
        """Return the landscape for a search under constraints, where no move exceeds `max_size`."""
        raise NotImplementedError

    @property
    def node_size(self) -> np.ndarray:
        """How many of the problem's nodes each node stands for."""
        raise NotImplementedError

    def links(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the two ends of each pair of nodes that something in the input draws together."""
        raise NotImplementedError

    def refine(self, labels: np.ndarray, state: np.ndarray, flag: np.ndarray) -> np.ndarray:
        """Return the parts of clusters that the next level moves as one."""
        return labels

    def repair(self, labels: np.ndarray) -> np.ndarray:
        """Return a feasible clustering near `labels`."""
        return labels

    def singletons(self) -> np.ndarray:
        """Return the labels that leave every node alone."""
        return np.arange(self.n, dtype=np.int32)

    def first_start(self, state: np.ndarray, budget: Budget) -> np.ndarray:
        """Return a good clustering, quickly."""
        return self.improve(self.singletons(), state, budget)

    def new_start(self, skew: float, state: np.ndarray, budget: Budget) -> np.ndarray:
        """Return another clustering, as if the repulsion were `skew` times as strong."""
        return self.first_start(state, budget)

    def improve(self, labels: np.ndarray, state: np.ndarray, budget: Budget) -> np.ndarray:
        """Return a local optimum near `labels`, which are left as they are."""
        return improve_by_levels(self, labels, state, budget)
