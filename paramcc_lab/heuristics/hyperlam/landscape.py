"""A hypergraph as a landscape: HyperLam with either penalty, and MotifCC."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.budget import Budget
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.expansions import cliques, upper_triangle
from paramcc_lab.heuristics.hyperlam.moves import HyperNetwork, Pins, gains, move_nodes
from paramcc_lab.heuristics.pairwise.landscape import PairLandscape
from paramcc_lab.heuristics.pairwise.network import network_of
from paramcc_lab.heuristics.search.landscape import Landscape, Links
from paramcc_lab.heuristics.search.trading import entry_owners
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: In the graph that gives the starts, a larger hyperedge is a ring with chords, and not a clique.
_LARGEST_CLIQUE = 48
#: The most further starts, and the entries of all their first sweeps together.
_MOST_STARTS, _START_VISITS = 16, 1e7
#: Starts are also taken at a tripled repulsion, up to this power, while that may help.
_RAISES = 5


class HyperLandscape(Landscape):
    """A `HyperNetwork`, whose hyperedges are the rows of `incidence`."""

    def __init__(self, incidence: sparse.csr_array, weight: np.ndarray, *rest: Any) -> None:
        """`rest` is the network's `linear`, `mass`, `rates`, `bulk` and `most`."""
        kept = np.flatnonzero((np.diff(incidence.indptr) > 1) & (weight != 0))
        self._incidence = incidence = incidence[kept]
        self.net = HyperNetwork(_pins(incidence), _pins(incidence.T.tocsr()), weight[kept], *rest)
        self.n, sizes = incidence.shape[1], np.diff(incidence.indptr)
        reads = sizes * np.minimum(sizes, 128) if self.net.linear else sizes
        self.visits = int(reads.sum()) + 16 * self.n + 1
        pulls = self.net.weight[self.net.weight > 0]
        unit = float(np.median(pulls[:: 1 + pulls.size // 10_000])) if pulls.size else 1.0
        degree = incidence.nnz / max(self.n, 1)
        self.temperatures = 0.05 * unit, 0.25 * unit, unit * (0.5 + 0.25 * math.sqrt(degree))
        self._lam = float(self.net.rates[2])

    def move(
        self, labels: np.ndarray, heat: np.ndarray, state: np.ndarray, flag: np.ndarray
    ) -> int:
        return move_nodes(self.net, labels, heat, state, flag)

    def gains(self, labels: np.ndarray) -> np.ndarray:
        return gains(self.net, labels)

    def contract(self, groups: np.ndarray, k: int) -> HyperLandscape:
        net, fine = self.net, self._incidence
        parts = fine.data.copy(), groups[fine.indices], fine.indptr.copy()
        coarse = sparse.csr_array(parts, shape=(fine.shape[0], k))
        coarse.sum_duplicates()
        mass, bulk = (np.bincount(groups, values, k) for values in (net.mass, net.bulk))
        rest = net.linear, mass.astype(np.float64), net.rates, bulk.astype(np.int32), net.most
        return HyperLandscape(coarse, net.weight, *rest)

    def restricted(self, apart: np.ndarray, most: int) -> HyperLandscape:
        net = self.net
        pull = np.abs(net.weight).sum() + np.abs(net.rates).sum() * (net.rates.min() < 0)
        ban = 100 * (pull * (self.n + 1) + self.temperatures[2])
        weight = np.append(net.weight, np.full(len(apart), -ban))
        incidence = sparse.vstack([self._incidence, _rows(apart, self.n)], "csr")
        land = HyperLandscape(incidence, weight, net.linear, net.mass, net.rates, net.bulk, most)
        land.temperatures = self.temperatures
        return land

    @property
    def size_limit(self) -> tuple[np.ndarray, int]:
        return self.net.bulk, self.net.most

    def links(self) -> Links:
        """Link each node of a hyperedge to the next, and the last to the first."""
        indptr, members, _ = self.net.edges
        following = np.arange(1, members.size + 1)
        following[indptr[1:] - 1] = indptr[:-1]
        weight = self.net.weight[entry_owners(indptr)]
        attracts = weight > 0
        return Links(members[attracts], members[following[attracts]], weight[attracts])

    def within(self, districts: np.ndarray) -> HyperLandscape:
        """Split each hyperedge by district. Only the linear penalty rewards a mere piece of one."""
        net = self.net
        indptr, members, copies = net.edges
        keys = entry_owners(indptr) * self.n + districts[members]
        keys, piece, piece_sizes = np.unique(keys, return_inverse=True, return_counts=True)
        edge = keys // self.n
        is_whole = piece_sizes == np.diff(indptr)[edge]
        weight = np.where(is_whole | net.linear, net.weight[edge], 0.0)
        pieces = sparse.csr_array((copies, (piece, members)), shape=(keys.size, self.n))
        return HyperLandscape(pieces, weight, net.linear, net.mass, net.rates, net.bulk, net.most)

    @cached_property
    def _graph(self) -> PairLandscape:
        """The clique expansion, with a repulsion of 1."""
        incidence, net = self._incidence.sign().astype(np.float64), self.net
        sizes = np.diff(incidence.indptr)
        upper = cliques(incidence, net.weight / (sizes - 1) * (sizes <= _LARGEST_CLIQUE))
        if (large := np.flatnonzero(sizes > _LARGEST_CLIQUE)).size:
            part, k = incidence[large], np.repeat(sizes[large], sizes[large])
            first = np.repeat(part.indptr[:-1], sizes[large])
            share = np.repeat(net.weight[large], sizes[large]) / 8
            for chord in (1, k // 7, k // 5, k // 3):
                ends = part.indices, part.indices[first + (np.arange(k.size) - first + chord) % k]
                ring = sparse.csr_array((share, ends), shape=upper.shape)
                upper = upper + upper_triangle(ring + ring.T)
        form = PairwiseForm.one_sided(matrices.entries(upper), upper.data, net.mass, 0)
        network = network_of(form)
        return PairLandscape(
            form, network._replace(push=network.mass, bulk=net.bulk, most=net.most)
        )

    def first_start(self, state: np.ndarray, budget: Budget) -> np.ndarray:
        """Improve several of Leiden's clusterings of the clique expansion, and take the best."""
        best, most = self.singletons(), 0.0

        def consider(labels: np.ndarray) -> None:
            nonlocal best, most
            labels = self.improved(labels, state, budget)
            if (saved := self.gains(labels).sum()) > most:
                best, most = labels, saved

        rates, size = self.net.rates, 3
        while not budget.stopped:
            # Tuples repel more in a larger cluster, so the size is raised until the clusters fit.
            higher = (rates[k] * math.comb(size, k - 2) / (k - 1) for k in range(3, rates.size))
            lam, before = max(rates[2] + sum(higher), 0.0), most
            labels = self._graph.new_start(lam, state, budget)
            consider(labels)
            if rates.size > 3 and most > before:
                self._lam = lam
            if not rates[3:].any() or size >= min(np.bincount(labels).max(initial=0), self.n):
                break
            size *= 3
        # A large hyperedge saves nothing until it is whole, so the expansion may pull too hard.
        for power in range(1, 1 if self.net.linear or rates.size > 3 else _RAISES):
            lam, before = rates[2] * 3**power, most
            if not budget.stopped:
                consider(labels := self._graph.new_start(lam, state, budget))
            if most > before:
                self._lam = lam
            elif budget.stopped or 10 * np.bincount(labels).max(initial=0) <= self.n:
                break
        # Clusterings of the expansion are cheap, and improving them is not.
        tries = int(
            np.clip(_START_VISITS / (self._graph.visits + self.visits / 8), 0, _MOST_STARTS)
        )
        skews = 2 ** np.linspace(-0.7, 0.7, tries)
        found = [self.new_start(skew, state, budget) for skew in skews if not budget.stopped]
        for labels in sorted(found, key=lambda labels: -self.gains(labels).sum())[: 1 + tries // 8]:
            consider(labels)
        if self.net.most >= self.net.bulk.sum() and not budget.stopped:
            # Whole components, which single moves cannot reach if their hyperedges are large.
            joined = self._graph.form.edges
            links = sparse.csr_array((np.ones(len(joined)), joined.T), shape=(self.n, self.n))
            whole = csgraph.connected_components(links, directed=False)[1] * (rates.min() >= 0)
            if self.gains(whole).sum() > most:
                consider(whole)
        return best

    def new_start(self, skew: float, state: np.ndarray, budget: Budget) -> np.ndarray:
        return self._graph.new_start(max(self._lam, 0) * skew**1.5, state, budget)


def hyperlam_landscape(problem: HyperLam) -> HyperLandscape:
    """Return the true objective as a landscape."""
    graph, n = problem.hypergraph, len(problem.nodes)
    rest = np.array(problem.node_weights), np.array([0, 0, problem.lam]), np.ones(n, np.int32), n
    return HyperLandscape(graph.incidence(), graph.weights, problem.penalty == "linear", *rest)


def motif_landscape(problem: MotifCC) -> HyperLandscape:
    """Return the objective as a landscape: each motif saves its lead over the background."""
    layers, n = problem.layers, len(problem.nodes)
    rates = np.zeros(layers[-1].size + 1)
    rates[[layer.size for layer in layers]] = [-layer.gain(layer.background) for layer in layers]
    incidence = sparse.vstack([_rows(layer.rows, n) for layer in layers], "csr")
    weight = np.concatenate([layer.gain(layer.weights) + rates[layer.size] for layer in layers])
    return HyperLandscape(incidence, weight, False, np.ones(n), rates, np.ones(n, np.int32), n)


def _rows(rows: np.ndarray, n: int) -> sparse.csr_array:
    parts = np.ones(rows.size), rows.ravel(), rows.shape[1] * np.arange(len(rows) + 1)
    return sparse.csr_array(parts, shape=(len(rows), n))


def _pins(matrix: sparse.csr_array) -> Pins:
    arrays = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)
    return Pins(*arrays, matrix.data.astype(np.int32))
