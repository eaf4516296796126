"""The whole search for ClubSplitting, whose solutions label the edges."""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.clubs.landscape import ClubLandscape
from paramcc_lab.heuristics.clubs.splitting import anneal_edges
from paramcc_lab.heuristics.clubs.walk import walk
from paramcc_lab.heuristics.search.iterated import Offer, search
from paramcc_lab.heuristics.search.searcher import Searcher
from paramcc_lab.problems.clubs import ClubDeletion, ClubSplitting, edge_labels_of


class SplittingSearcher(Searcher):
    """Anneal the edges' labels, from the better of 2CCEDVS and a search without splits."""

    def __init__(self, problem: ClubSplitting) -> None:
        self._problem = problem

    def run(
        self, rng: np.random.Generator, budget: Budget, start: np.ndarray | None, offer: Offer
    ) -> np.ndarray:
        """Return the best edge labels found."""
        if start is None:
            walked = walk(self._problem, budget.flag)
            offer(walked, self._problem.cost(walked))
            start = self.combine(walked, self._without_splits(rng, budget))
        return anneal_edges(self._problem, start, rng, budget, offer)

    def _without_splits(self, rng: np.random.Generator, budget: Budget) -> np.ndarray:
        """Return edge labels from a search that only deletes edges.

        The fewer splits are allowed, the more of the time and of the default effort it gets.
        """
        problem = self._problem
        if problem.max_splits == 0:
            time_share, effort = 1.0, 1.0
        elif problem.max_splits == 1:
            time_share, effort = 0.4, 1.0
        else:
            time_share, effort = 0.1, 0.25
        deletion = ClubDeletion(problem.graph, problem.s)
        landscape = ClubLandscape(deletion)
        labels = search(landscape, deletion.cost, rng, budget.part(time_share), effort=effort)
        return edge_labels_of(problem.graph, labels)

    def combine(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Return the cheaper of the two."""
        return min(first, second, key=self._problem.cost)
