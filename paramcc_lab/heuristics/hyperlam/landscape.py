"""A hypergraph as a landscape, for HyperLam with either penalty. The nodes move in `move_nodes`."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.hyperlam.expansion import clique_expansion
from paramcc_lab.heuristics.hyperlam.moves import LONGEST_READ, move_nodes
from paramcc_lab.heuristics.hyperlam.network import (
    HyperNetwork,
    Objective,
    gains,
    pins_of,
)
from paramcc_lab.heuristics.hyperlam.starts import StartFinder, skew_lam
from paramcc_lab.heuristics.pairwise.landscape import PairLandscape
from paramcc_lab.heuristics.search.landscape import (
    WEIGHT_SAMPLE,
    Landscape,
    Temperatures,
    melting_temperature,
)
from paramcc_lab.problems.hyperlam import HyperLam

#: Apart from its pins, a node takes about as long in a sweep as this many of them.
_VISITS_PER_NODE = 16


class HyperLandscape(Landscape):
    """A `HyperNetwork`, whose hyperedges are the rows of `incidence`."""

    has_own_start = True

    def __init__(
        self, incidence: sparse.csr_array, weight: np.ndarray, objective: Objective
    ) -> None:
        # No clustering changes what a hyperedge saves if it has one node, or no weight.
        kept = np.flatnonzero((np.diff(incidence.indptr) > 1) & (weight != 0))
        incidence, weight = incidence[kept], weight[kept]
        self._incidence = incidence
        self._start_lam = float(objective.rates[2])  # the λ near which the expansion gives starts
        self.network = HyperNetwork(
            pins_of(incidence), pins_of(incidence.T.tocsr()), weight, objective
        )
        self.n = incidence.shape[1]
        sizes = np.diff(incidence.indptr)
        reads = sizes * np.minimum(sizes, LONGEST_READ) if objective.is_linear else sizes
        self.visits = int(reads.sum()) + _VISITS_PER_NODE * self.n + 1
        self.temperatures = _temperatures(weight, degree=incidence.nnz / max(self.n, 1))

    def move(
        self, labels: np.ndarray, temperatures: np.ndarray, state: np.ndarray, flag: np.ndarray
    ) -> int:
        return move_nodes(self.network, labels, temperatures, state, flag)

    def gains(self, labels: np.ndarray) -> np.ndarray:
        return gains(self.network, labels)

    def contract(self, groups: np.ndarray, n_groups: int) -> HyperLandscape:
        fine = self._incidence
        coarse = sparse.csr_array(
            (fine.data.copy(), groups[fine.indices], fine.indptr.copy()),
            shape=(fine.shape[0], n_groups),
        )
        coarse.sum_duplicates()
        objective = self.network.objective
        objective = objective._replace(
            mass=np.bincount(groups, objective.mass, n_groups).astype(np.float64),
            node_size=np.bincount(groups, objective.node_size, n_groups).astype(np.int32),
        )
        return HyperLandscape(coarse, self.network.weight, objective)

    def restrict(self, max_size: int) -> HyperLandscape:
        objective = self.network.objective._replace(max_size=max_size)
        return HyperLandscape(self._incidence, self.network.weight, objective)

    @property
    def node_size(self) -> np.ndarray:
        return self.network.objective.node_size

    def links(self) -> tuple[np.ndarray, np.ndarray]:
        """Link each node of a hyperedge to the next, and the last to the first."""
        indptr, members, _ = self.network.edges
        next_pin = np.arange(1, members.size + 1)
        next_pin[indptr[1:] - 1] = indptr[:-1]
        return members, members[next_pin]

    @cached_property
    def _expansion(self) -> PairLandscape:
        """The graph whose clusterings give the starts."""
        return clique_expansion(self._incidence, self.network.weight, self.network.objective)

    def first_start(self, state: np.ndarray, budget: Budget) -> np.ndarray:
        """Improve several of Leiden's clusterings of the clique expansion, and take the best."""
        objective = self.network.objective
        finder = StartFinder(self, objective, self._expansion, self._start_lam, state, budget)
        labels = finder.find()
        self._start_lam = finder.lam
        return labels

    def new_start(self, skew: float, state: np.ndarray, budget: Budget) -> np.ndarray:
        return self._expansion.new_start(skew_lam(self._start_lam, skew), state, budget)


def _temperatures(weight: np.ndarray, degree: float) -> Temperatures:
    """Return temperatures that follow a typical weight, for nodes in `degree` hyperedges each."""
    positive = weight[weight > 0]
    typical = 1.0
    if positive.size:
        typical = float(np.median(positive[:: 1 + positive.size // WEIGHT_SAMPLE]))
    return Temperatures(
        cold=0.05 * typical, warm=0.25 * typical, hot=melting_temperature(typical, degree)
    )


def hyperlam_landscape(problem: HyperLam) -> HyperLandscape:
    """Return the true objective as a landscape."""
    n = len(problem.nodes)
    objective = Objective(
        is_linear=problem.penalty == "linear",
        mass=np.array(problem.node_weights),
        rates=np.array([0, 0, problem.lam]),
        node_size=np.ones(n, np.int32),
        max_size=n,
    )
    return HyperLandscape(problem.hypergraph.incidence(), problem.hypergraph.weights, objective)
