"""The pairwise form as a landscape. The nodes move in `move_nodes`."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.pairwise.moves import move_nodes, refine
from paramcc_lab.heuristics.pairwise.network import Network, contract, gains, network_of
from paramcc_lab.heuristics.search.labels import compact
from paramcc_lab.heuristics.search.landscape import (
    WEIGHT_SAMPLE,
    Landscape,
    Temperatures,
    entry_owners,
    melting_temperature,
)
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: Apart from its entries, a node takes about as long in a sweep as this many of them.
_VISITS_PER_NODE = 8
#: Under constraints, a forbidden pair weighs this many times what its nodes could gain together.
_BAN_FACTOR = 100


class PairLandscape(Landscape):
    """A `Network`, by default the form's own."""

    def __init__(self, form: PairwiseForm, network: Network | None = None) -> None:
        self.form = form
        self._has_own_network = network is None
        self.network = network_of(form) if network is None else network
        self.n = len(self.network.mass)
        self.visits = self.network.neighbours.size + _VISITS_PER_NODE * self.n + 1

    @cached_property
    def temperatures(self) -> Temperatures:  # type: ignore[override]
        """Temperatures that follow a typical attraction, and when cold a weaker repulsion too."""
        form = self.form
        attracts = form.net > 0
        if not attracts.any():
            return Temperatures(1.0, 1.0, 1.0)
        weight = float(np.median(form.net[attracts][:: 1 + form.net.size // WEIGHT_SAMPLE]))
        repulsions = form.repulsion[form.repulsion > 0] * np.mean(form.mass) ** 2
        finest_weight = np.clip(repulsions.min(initial=weight), weight / 4, weight)
        degree = 2 * attracts.sum() / form.n
        return Temperatures(
            cold=0.1 * finest_weight, warm=0.3 * weight, hot=melting_temperature(weight, degree)
        )

    def move(
        self, labels: np.ndarray, temperatures: np.ndarray, state: np.ndarray, flag: np.ndarray
    ) -> int:
        return move_nodes(self.network, labels, temperatures, state, flag)

    def gains(self, labels: np.ndarray) -> np.ndarray:
        return gains(self.network, labels)

    def contract(self, groups: np.ndarray, n_groups: int) -> PairLandscape:
        return PairLandscape(self.form, contract(self.network, groups, n_groups))

    def restrict(self, max_size: int) -> PairLandscape:
        form = self.form
        network = self.network
        if form.hard:  # the penalty must now outweigh what a whole group could gain
            network = network_of(replace(form, repulsion=form.repulsion * _BAN_FACTOR * form.n))
        return PairLandscape(form, network._replace(max_size=max_size))

    @property
    def node_size(self) -> np.ndarray:
        return self.network.node_size

    def links(self) -> tuple[np.ndarray, np.ndarray]:
        network = self.network
        owners = entry_owners(network.indptr)
        attracts = (network.attraction > 0) & (owners < network.neighbours)
        return owners[attracts], network.neighbours[attracts]

    def refine(self, labels: np.ndarray, state: np.ndarray, flag: np.ndarray) -> np.ndarray:
        return refine(self.network, labels, state, flag)

    def repair(self, labels: np.ndarray) -> np.ndarray:
        """Where pairs are forbidden, set alone each left node that shares a cluster with one."""
        form = self.form
        if not (form.hard and self._has_own_network):
            return labels
        left, right = form.edges.T
        neighbours_inside = np.bincount(left[labels[left] == labels[right]], minlength=form.n)
        right_nodes_inside = np.bincount(labels[form.side == 1], minlength=form.n)[labels]
        misfits = np.flatnonzero((form.side == 0) & (neighbours_inside < right_nodes_inside))
        keys = labels.astype(np.int64)
        keys[misfits] = form.n + misfits
        return compact(keys)

    def new_start(self, skew: float, state: np.ndarray, budget: Budget) -> np.ndarray:
        skewed = self.network._replace(repulsion=self.network.repulsion * skew)
        return PairLandscape(self.form, skewed).first_start(state, budget)
