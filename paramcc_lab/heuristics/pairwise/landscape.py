"""The pairwise form as a landscape, and Louvain and Leiden on it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.pairwise.moves import move_nodes, refine
from paramcc_lab.heuristics.pairwise.network import Network, contract, gains, network_of
from paramcc_lab.heuristics.search.landscape import Landscape, Links
from paramcc_lab.heuristics.search.trading import entries_within, entry_owners
from paramcc_lab.problems.pairwise.form import PairwiseForm


class PairLandscape(Landscape):
    """A `Network`, by default the form's own."""

    def __init__(self, form: PairwiseForm, network: Network | None = None) -> None:
        self.form, self._whole = form, network is None
        self.network = network_of(form) if network is None else network
        self.n = len(self.network.mass)
        self.visits = self.network.neighbours.size + 8 * self.n + 1

    @cached_property
    def temperatures(self) -> tuple[float, float, float]:  # type: ignore[override]
        return _temperatures(self.form)

    def move(
        self, labels: np.ndarray, heat: np.ndarray, state: np.ndarray, flag: np.ndarray
    ) -> int:
        return move_nodes(self.network, labels, heat, state, flag)

    def gains(self, labels: np.ndarray) -> np.ndarray:
        return gains(self.network, labels)

    def contract(self, groups: np.ndarray, k: int) -> PairLandscape:
        return PairLandscape(self.form, contract(self.network, groups, k))

    def restricted(self, apart: np.ndarray, most: int) -> PairLandscape:
        form, network = self.form, self.network
        if form.hard:  # the penalty must now outweigh what a whole group could gain
            form = replace(form, repulsion=form.repulsion * 100 * form.n)
            network = network_of(form)
        parts = network.attraction, network.neighbours.view(np.int32), network.indptr.view(np.int64)
        ban = 100 * (np.abs(network.attraction).sum() + self.temperatures[2])
        bans = sparse.csr_array((np.full(len(apart), ban), tuple(apart.T)), shape=(self.n, self.n))
        both = sparse.csr_array(parts, shape=bans.shape) - bans - bans.T
        network = network._replace(
            indptr=both.indptr.astype(np.uint64),
            neighbours=both.indices.astype(np.uint32),
            attraction=both.data,
            most=most,
        )
        return PairLandscape(self.form, network)

    @property
    def size_limit(self) -> tuple[np.ndarray, int]:
        return self.network.bulk, self.network.most

    def links(self) -> Links:
        network = self.network
        owners = entry_owners(network.indptr)
        attracts = (network.attraction > 0) & (owners < network.neighbours)
        return Links(owners[attracts], network.neighbours[attracts], network.attraction[attracts])

    def within(self, districts: np.ndarray) -> PairLandscape:
        network = self.network
        kept, indptr = entries_within(network.indptr, network.neighbours, districts)
        inside = network._replace(
            indptr=indptr, neighbours=network.neighbours[kept], attraction=network.attraction[kept]
        )
        return PairLandscape(self.form, inside)

    def refine(self, labels: np.ndarray, state: np.ndarray, flag: np.ndarray) -> np.ndarray:
        return refine(self.network, labels, state, flag)

    def repaired(self, labels: np.ndarray) -> np.ndarray:
        return feasible(self.form, labels) if self._whole else labels

    def new_start(self, skew: float, state: np.ndarray, budget: Budget) -> np.ndarray:
        skewed = self.network._replace(push=self.network.push * skew)
        return PairLandscape(self.form, skewed).first_start(state, budget)


def _temperatures(form: PairwiseForm) -> tuple[float, float, float]:
    """Return a cold, a warm and a hot temperature, from the weights that a node feels."""
    attracts = form.net > 0
    if not attracts.any():
        return 1.0, 1.0, 1.0
    weight = float(np.median(form.net[attracts][:: 1 + form.net.size // 10_000]))
    repulsion = form.repulsion[form.repulsion > 0] * np.mean(form.mass) ** 2
    finest = np.clip(repulsion.min(initial=weight), weight / 4, weight)
    degree = 2 * attracts.sum() / form.n
    return 0.1 * finest, 0.3 * weight, weight * (0.5 + 0.25 * math.sqrt(degree))


def louvain(form: PairwiseForm, rng: np.random.Generator, budget: Budget) -> np.ndarray:
    """Lambda-Louvain, of Veldt, Gleich and Wirth: move nodes, contract the clusters, repeat."""
    land = PairLandscape(form)
    labels = land.improved(land.singletons(), random_state(rng), budget, refined=False)
    return feasible(form, labels)


def leiden(form: PairwiseForm, rng: np.random.Generator, budget: Budget) -> np.ndarray:
    """Two passes of Traag, Waltman and van Eck's Leiden method, with greedy refinement."""
    land, state = PairLandscape(form), random_state(rng)
    return feasible(form, land.improved(land.first_start(state, budget), state, budget))


def feasible(form: PairwiseForm, labels: np.ndarray) -> np.ndarray:
    """Where some pairs are forbidden, set alone each left node that shares a cluster with one."""
    if not form.hard:
        return labels
    left, right = form.edges.T
    linked = np.bincount(left[labels[left] == labels[right]], minlength=form.n)
    needed = np.bincount(labels[form.side == 1], minlength=form.n)[labels]
    misfits = np.flatnonzero((form.side == 0) & (linked < needed))
    spread = labels.astype(np.int64)
    spread[misfits] = form.n + misfits
    return np.unique(spread, return_inverse=True)[1].astype(np.int32)
