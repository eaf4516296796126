"""A family's landscape, with only the moves that keep the constraints."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.chromatic.landscape import ColorLandscape
from paramcc_lab.heuristics.hyperlam.landscape import HyperLandscape
from paramcc_lab.heuristics.pairwise.landscape import PairLandscape
from paramcc_lab.heuristics.search.landscape import Landscape, Temperatures
from paramcc_lab.heuristics.steered.clustering import Clustering, Rules, clustering_of
from paramcc_lab.heuristics.steered.moves import Room, move_nodes, new_room
from paramcc_lab.heuristics.steered.rebuilding import rebuild
from paramcc_lab.heuristics.steered.tally import Tally, tally_of

#: Rebuilds read at least this many entries at each temperature, so that a tiny input gets enough.
_LEAST_WORK = 6_000


class SteeredLandscape(Landscape):
    """Its methods take labels that obey the constraints, and keep them so.

    Attributes
    ----------
    free : Landscape
        The family's own, on the same nodes. Of the constraints it knows only the largest size.
    marks : sparse array
        A row for each node, as in `Constraints.marks`.
    rules : Rules
    """

    def __init__(
        self, free: Landscape, marks: sparse.csr_array, min_size: int, n_clusters: int
    ) -> None:
        assert isinstance(free, PairLandscape | HyperLandscape | ColorLandscape)
        self.free = free
        self.marks = marks
        self.n = free.n
        self.visits = free.visits
        self._network = free.network
        node_size, max_size = free.size_limit
        starts, indices = marks.indptr.astype(np.int64), marks.indices.astype(np.int32, copy=False)
        self.rules = Rules(node_size, starts, indices, min_size, max_size, n_clusters)

    @cached_property
    def temperatures(self) -> Temperatures:  # type: ignore[override]
        """Those of the family's landscape."""
        return self.free.temperatures

    def books(self, labels: np.ndarray) -> tuple[Tally, Rules, Clustering, Room]:
        """Return the first arguments of every kernel, which will change `labels` in place."""
        network = self._network
        entries = network.edges.indices if hasattr(network, "edges") else network.neighbours
        clustering = clustering_of(self.rules, labels)
        return tally_of(network, labels), self.rules, clustering, new_room(self.n, entries.size)

    def move(
        self, labels: np.ndarray, temperatures: np.ndarray, state: np.ndarray, flag: np.ndarray
    ) -> int:
        return move_nodes(*self.books(labels), temperatures, state, flag)

    def rebuilt(
        self, labels: np.ndarray, temperatures: np.ndarray, state: np.ndarray, budget: Budget
    ) -> np.ndarray:
        """Return the labels after about a sweep's worth of rebuilds at each temperature."""
        labels = labels.copy()
        rebuild(
            *self.books(labels), temperatures, max(self.visits, _LEAST_WORK), state, budget.flag
        )
        return labels

    def gains(self, labels: np.ndarray) -> np.ndarray:
        return self.free.gains(labels)

    def refine(self, labels: np.ndarray, state: np.ndarray, flag: np.ndarray) -> np.ndarray:
        return self.free.refine(labels, state, flag)

    def contract(self, groups: np.ndarray, n_groups: int) -> SteeredLandscape:
        held = self.marks.tocoo()
        marks = sparse.csr_array(
            (held.data, (groups[held.row], held.col)), (n_groups, held.shape[1])
        )
        free = self.free.contract(groups, n_groups)
        return SteeredLandscape(free, marks, self.rules.min_size, self.rules.n_clusters)
