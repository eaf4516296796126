"""A graph with coloured edges as a landscape. The nodes move in `move_nodes`."""

from __future__ import annotations

import numpy as np

from paramcc_lab.heuristics.chromatic.moves import move_nodes
from paramcc_lab.heuristics.chromatic.network import (
    ColoredNetwork,
    colored_network,
    contract,
    recolor,
)
from paramcc_lab.heuristics.search.landscape import Landscape, Links, Temperatures
from paramcc_lab.heuristics.search.trading import entries_within, entry_owners
from paramcc_lab.problems.chromatic import ChromaticCC

#: What an edge gains inside a cluster of its own colour.
_EDGE_GAIN = 2.0
#: Apart from its entries, a node takes about as long in a sweep as this many of them.
_VISITS_PER_NODE = 16


class ColorLandscape(Landscape):
    """A `ColoredNetwork`, by default the problem's own."""

    temperatures = Temperatures(cold=0.15, warm=0.9, hot=2.5)

    def __init__(self, problem: ChromaticCC, network: ColoredNetwork | None = None) -> None:
        self._problem = problem
        self.network = colored_network(problem) if network is None else network
        self.n = self.network.node_size.size
        self.visits = self.network.neighbours.size + _VISITS_PER_NODE * self.n + 1

    def move(
        self, labels: np.ndarray, temperatures: np.ndarray, state: np.ndarray, flag: np.ndarray
    ) -> int:
        return move_nodes(self.network, labels, temperatures, state, flag)

    def gains(self, labels: np.ndarray) -> np.ndarray:
        return recolor(self.network, labels, np.zeros(self.n, np.int32))

    def contract(self, groups: np.ndarray, n_groups: int) -> ColorLandscape:
        return ColorLandscape(self._problem, contract(self.network, groups, n_groups))

    def restrict(self, apart: np.ndarray, max_size: int) -> ColorLandscape:
        network = colored_network(self._problem, apart)
        return ColorLandscape(self._problem, network._replace(max_size=max_size))

    @property
    def size_limit(self) -> tuple[np.ndarray, int]:
        return self.network.node_size, self.network.max_size

    def links(self) -> Links:
        network = self.network
        owners = entry_owners(network.indptr)
        is_edge = (network.base_gain > 0) & (owners < network.neighbours)
        weight = np.full(np.count_nonzero(is_edge), _EDGE_GAIN)
        return Links(owners[is_edge], network.neighbours[is_edge], weight)

    def within(self, districts: np.ndarray) -> ColorLandscape:
        network = self.network
        kept, indptr = entries_within(network.indptr, network.neighbours, districts)
        inside = network._replace(
            indptr=indptr,
            neighbours=network.neighbours[kept],
            color=network.color[kept],
            base_gain=network.base_gain[kept],
        )
        return ColorLandscape(self._problem, inside)
