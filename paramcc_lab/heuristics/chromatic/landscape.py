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
from paramcc_lab.heuristics.search.landscape import Landscape, Temperatures, entry_owners
from paramcc_lab.problems.chromatic import ChromaticCC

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

    def restrict(self, max_size: int) -> ColorLandscape:
        return ColorLandscape(self._problem, self.network._replace(max_size=max_size))

    @property
    def node_size(self) -> np.ndarray:
        return self.network.node_size

    def links(self) -> tuple[np.ndarray, np.ndarray]:
        return entry_owners(self.network.indptr), self.network.neighbours
