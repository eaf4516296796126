"""A family's landscape, with only the moves that keep the constraints."""

from __future__ import annotations

import math
from copy import copy
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.chromatic.landscape import ColorLandscape
from paramcc_lab.heuristics.hyperlam.landscape import HyperLandscape
from paramcc_lab.heuristics.hyperlam.network import HyperNetwork
from paramcc_lab.heuristics.pairwise.landscape import PairLandscape
from paramcc_lab.heuristics.search.landscape import Landscape, Temperatures
from paramcc_lab.heuristics.steered.clustering import ANY_NUMBER, Clustering, Rules, clustering_of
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
    rules : Rules
    bearers : int array
        The node that bears each of ``rules.marks``.
    """

    def __init__(
        self,
        free: Landscape,
        bearers: np.ndarray,
        marks: np.ndarray,
        min_size: int,
        max_size: int,
        n_clusters: int,
    ) -> None:
        assert isinstance(free, PairLandscape | HyperLandscape | ColorLandscape)
        self.free = free
        self.n = free.n
        self.visits = free.visits
        self._network = free.network
        by_node = np.argsort(bearers, kind="stable")
        self.bearers = bearers[by_node]
        starts = np.append(0, np.cumsum(np.bincount(bearers, minlength=self.n)))
        node_size = free.node_size
        marks = marks[by_node].astype(np.int32)
        self.rules = Rules(node_size, starts, marks, min_size, max_size, n_clusters)

    @property
    def forces_company(self) -> bool:
        """Whether `min_size` or `n_clusters` applies."""
        return self.rules.min_size > 1 or self.rules.n_clusters != ANY_NUMBER

    @cached_property
    def temperatures(self) -> Temperatures:  # type: ignore[override]
        """Those of the family's landscape."""
        return self.free.temperatures

    def books(self, labels: np.ndarray) -> tuple[Tally, Rules, Clustering, Room]:
        """Return the first arguments of every kernel, which will change `labels` in place."""
        network = self._network
        entries = network.edges.indices if isinstance(network, HyperNetwork) else network.neighbours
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
        free, rules = self.free.contract(groups, n_groups), self.rules
        return SteeredLandscape(
            free,
            groups[self.bearers],
            rules.marks,
            rules.min_size,
            rules.max_size,
            rules.n_clusters,
        )

    def is_tight(self, labels: np.ndarray) -> bool:
        """Return whether some cluster is just as large, or as small, as the rules allow."""
        rules = self.rules
        sizes = np.bincount(labels, rules.node_size)
        return bool(rules.max_size in sizes or (rules.min_size > 1 and rules.min_size in sizes))

    def with_slack(self, share: float) -> SteeredLandscape:
        """Return the landscape whose limits on size are wider by this share, or by one node."""
        rules = self.rules
        wider = copy(self)
        wider.rules = rules._replace(
            min_size=max(math.floor(rules.min_size * (1 - share)), 1),
            max_size=math.ceil(rules.max_size * (1 + share)),
        )
        return wider

    def connected_parts(self, labels: np.ndarray) -> np.ndarray:
        """Split each cluster into the parts that attraction holds together."""
        first, second = self.free.links()
        is_inside = labels[first] == labels[second]
        ends = first[is_inside], second[is_inside]
        links = sparse.coo_array((np.ones(ends[0].size), ends), shape=(self.n, self.n))
        return csgraph.connected_components(links, directed=False)[1]
