"""What the search needs to know of an objective."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.pairwise.network import renumber

#: The temperatures that ask for greedy moves.
GREEDY = np.zeros(0)


class Links(NamedTuple):
    """Pairs of nodes that attract each other, each with a positive weight."""

    first: np.ndarray
    second: np.ndarray
    weight: np.ndarray


class Landscape(ABC):
    """An objective as moves of single nodes. Labels are int32 and below `n`.

    Attributes
    ----------
    n : int
    visits : int
        Roughly the array entries that one sweep over the nodes reads.
    temperatures : (cold, warm, hot)
    contracts : bool
        Whether groups of nodes can move as one.
    """

    n: int
    visits: int
    temperatures: tuple[float, float, float]
    contracts = True

    @abstractmethod
    def move(
        self, labels: np.ndarray, heat: np.ndarray, state: np.ndarray, flag: np.ndarray
    ) -> int:
        """Make a heat-bath sweep at each temperature, or greedy moves if there is none."""

    @abstractmethod
    def gains(self, labels: np.ndarray) -> np.ndarray:
        """Return what each cluster saves, against leaving its nodes alone."""

    def contract(self, groups: np.ndarray, k: int) -> Landscape:
        """Merge each of the k groups into one node."""
        raise NotImplementedError

    def restricted(self, apart: np.ndarray, most: int) -> Landscape:
        """Forbid moves that join a pair in `apart`, or make a cluster of over `most` nodes."""
        raise NotImplementedError

    @property
    def size_limit(self) -> tuple[np.ndarray, int] | None:
        """Each node's size and the most that a cluster may hold, or None if no limit applies."""
        return None

    def links(self) -> Links:
        """Return pairs that attract, by which clusters find partners to trade with."""
        raise NotImplementedError

    def within(self, districts: np.ndarray) -> Landscape:
        """Drop whatever ties nodes of different districts, which are given as labels."""
        raise NotImplementedError

    def refine(self, labels: np.ndarray, state: np.ndarray, flag: np.ndarray) -> np.ndarray:
        """Return the parts of clusters that the next level moves as one."""
        return labels

    def repaired(self, labels: np.ndarray) -> np.ndarray:
        """Return a feasible clustering near `labels`."""
        return labels

    def singletons(self) -> np.ndarray:
        """Return the labels that leave every node alone."""
        return np.arange(self.n, dtype=np.int32)

    def first_start(self, state: np.ndarray, budget: Budget) -> np.ndarray:
        """Return a good clustering, quickly."""
        return self.improved(self.singletons(), state, budget)

    def new_start(self, skew: float, state: np.ndarray, budget: Budget) -> np.ndarray:
        """Return another clustering, as if the repulsion were `skew` times as strong."""
        return self.first_start(state, budget)

    def improved(
        self, labels: np.ndarray, state: np.ndarray, budget: Budget, *, refined: bool = True
    ) -> np.ndarray:
        """Improve `labels` greedily, level by level. With `refined`, parts of clusters move too."""
        level, labels, node_of = self, labels.copy(), self.singletons()
        while True:
            level.move(labels, GREEDY, state, budget.flag)
            if renumber(labels) == labels.size or budget.stopped or not self.contracts:
                return labels[node_of]
            groups = level.refine(labels, state, budget.flag) if refined else labels
            if (k := renumber(groups)) == labels.size:
                groups, k = labels, renumber(labels)
            coarse = np.empty(k, np.int32)
            coarse[groups] = labels
            level, labels, node_of = level.contract(groups, k), coarse, groups[node_of]
