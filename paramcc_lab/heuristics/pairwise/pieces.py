"""The search for signed graphs, which moves whole the pieces that the bound's LP keeps together.

In an image, a better clustering often differs by a region of hundreds of nodes, which moves of
single nodes do not find. The LP over cycles is sure of nearly all the edges, and the *pieces* that
its sure edges join are few. With each piece as one node, the same search finds such regions soon.
"""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.search.iterated import Offer, search
from paramcc_lab.heuristics.search.labels import compact
from paramcc_lab.heuristics.search.searcher import LandscapeSearcher

#: A suggestion's pieces get this share of the sweeps of a search without a time limit.
_EFFORT = 0.5
#: A search against the clock spends this share of its time on pieces, if there are any yet.
_SHARE_OF_TIME = 0.6


class PieceSearcher(LandscapeSearcher):
    """A `LandscapeSearcher` that takes each suggestion as pieces. It takes no constraints."""

    #: The piece of each node, from the latest suggestion.
    _pieces: np.ndarray | None = None

    def polish(
        self, labels: np.ndarray, rng: np.random.Generator, budget: Budget
    ) -> np.ndarray | None:
        """Cluster the suggested pieces, and then let single nodes move."""
        pieces = self._pieces = compact(labels)
        found = self._search_pieces(pieces, rng, budget.untimed(), None, lambda labels, cost: None)
        return super().polish(found, rng, budget)

    def run(
        self, rng: np.random.Generator, budget: Budget, start: np.ndarray | None, offer: Offer
    ) -> np.ndarray:
        """Search as usual, but first on the pieces if a bound has suggested some."""
        pieces = self._pieces
        if pieces is not None and start is not None and budget.time_limit is not None:
            # The pieces are cut where `start` cuts them, so that it is one of their clusterings.
            finer = compact(pieces.astype(np.int64) * start.size + compact(start))
            start = self._search_pieces(finer, rng, budget.part(_SHARE_OF_TIME), start, offer)
        return super().run(rng, budget, start, offer)

    def _search_pieces(
        self,
        pieces: np.ndarray,
        rng: np.random.Generator,
        budget: Budget,
        start: np.ndarray | None,
        offer: Offer,
    ) -> np.ndarray:
        """Return the best labels of the nodes that were found with every piece kept whole."""
        first_nodes = np.unique(pieces, return_index=True)[1]
        found = search(
            self._landscape.contract(pieces, first_nodes.size),
            lambda labels: self._cost(labels[pieces]),
            rng,
            budget,
            start=None if start is None else compact(start[first_nodes]),
            offer=lambda labels, cost: offer(labels[pieces], cost),
            effort=_EFFORT,
        )
        return found[pieces]
