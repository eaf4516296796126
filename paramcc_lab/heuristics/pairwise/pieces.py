"""The search for signed graphs, which moves whole the pieces that the bound's LP keeps together.

In an image, a better clustering often differs by a region of hundreds of nodes, which moves of
single nodes do not find. The LP over cycles is sure of nearly all the edges, and the *pieces* that
its sure edges join are few. With each piece as one node, the same search finds such regions soon.
"""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.search.iterated import Offer, search
from paramcc_lab.heuristics.search.labels import compact
from paramcc_lab.heuristics.search.landscape import Temperatures
from paramcc_lab.heuristics.search.searcher import LandscapeSearcher

#: With more pieces than this for each node, the bound is too unsure for them to help.
_MAX_PIECES_PER_NODE = 0.5
#: One search of the pieces has this share of the sweeps of a search without a time limit.
_EFFORT = 0.15
#: Pieces have heavier ties than single nodes, so a search is hotter by 2 to a power in this range.
_HEATING_POWERS = (1, 4)
#: Against the clock, the pieces get this share of the time that is left when their turn comes.
_SHARE_FOR_PIECES = 0.4


class PieceSearcher(LandscapeSearcher):
    """A `LandscapeSearcher` that takes each suggestion as pieces. It takes no constraints."""

    #: The piece of each node, from the latest suggestion.
    _pieces: np.ndarray | None = None

    def polish(
        self, labels: np.ndarray, rng: np.random.Generator, budget: Budget
    ) -> np.ndarray | None:
        """Cluster the suggested pieces, and then let single nodes move."""
        pieces = compact(labels)
        if pieces.max(initial=0) >= _MAX_PIECES_PER_NODE * pieces.size:
            return super().polish(labels, rng, budget)
        self._pieces = pieces
        return self._cluster_pieces(pieces, rng, budget)

    def run(
        self, rng: np.random.Generator, budget: Budget, start: np.ndarray | None, offer: Offer
    ) -> np.ndarray:
        """Search as usual. Against the clock, spend some of the time on a bound's pieces."""
        if budget.time_limit is None:
            return super().run(rng, budget, start, offer)
        if start is None or self._pieces is None:
            # A search of the default length gives the bound time to suggest something.
            start = super().run(rng, budget.untimed(), start, offer)
        turn = budget.part(_SHARE_FOR_PIECES)
        while self._pieces is not None and not turn.stopped:
            # The pieces are also cut where the best clustering cuts them, to keep its boundaries.
            finer = compact(self._pieces.astype(np.int64) * start.size + compact(start))
            start = self.combine(start, self._cluster_pieces(finer, rng, turn))
            offer(start, self._cost(start))
        return start if budget.stopped else super().run(rng, budget, start, offer)

    def _cluster_pieces(
        self, pieces: np.ndarray, rng: np.random.Generator, budget: Budget
    ) -> np.ndarray:
        """Search the pieces briefly, and return a local optimum near the best that was found."""
        landscape = self._landscape.contract(pieces, int(pieces.max()) + 1)
        cold, warm, hot = self._landscape.temperatures
        heating = 2 ** rng.uniform(*_HEATING_POWERS)
        landscape.temperatures = Temperatures(cold, heating * warm, heating * hot)

        def cost(labels: np.ndarray) -> float:
            return self._cost(labels[pieces])

        found = search(landscape, cost, rng, budget.untimed(), effort=_EFFORT)
        return self._landscape.improve(found[pieces], random_state(rng), budget)
