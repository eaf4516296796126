"""Sharing each hyperedge's weight among its pairs, for the spectral bound.

A *link* is a pair of nodes inside one hyperedge, and it carries a *share* of that hyperedge's
weight. `check/hyperlam.py` says which shares never overcharge. Equal shares are weak: a hyperedge
that loses one node pays in full, but few of its links are cut. So the shares keep moving to the
links whose vectors are furthest apart.
"""

from dataclasses import replace

import numpy as np

from paramcc_lab._util.compilation import vectorized
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.check.arrays import Arrays, pair_keys
from paramcc_lab.bounds.check.hyperlam import WHOLE_SHARE, link_attractions
from paramcc_lab.bounds.check.spectral import SpectralProof
from paramcc_lab.bounds.pairwise.rows import certify_constant
from paramcc_lab.graphs import Hypergraph
from paramcc_lab.problems.hyperlam import HyperLam

#: The hyperedges have about this many links at most, or else one for each of their nodes.
_MOST_LINKS = 5_000_000
#: One shift multiplies a share by 1 less this much times its link's inner product, twice.
_SHIFT = 0.35
#: No share falls far below this part of an equal share, so that it can come back quickly.
_LEAST_SHARE = 0.01
#: Under the linear penalty, the shares at each node are evened out this often after a shift.
_BALANCING_ROUNDS = 2
#: Shares are shrunk by this factor for the certificate, which undoes any rounding upwards.
_ROUNDED_DOWN = 0.9999


class HyperedgeShares:
    """The `Attractions` of a HyperLam: those of its pairs, and the shares of larger hyperedges."""

    shifts = True

    def __init__(self, problem: HyperLam) -> None:
        self._problem = problem
        self.form = form = problem.pair_form
        graph = problem.hypergraph
        self._link_starts, self._first, self._second = _links(graph)

        link_keys = pair_keys(graph.members[self._first], graph.members[self._second], form.n)
        own_keys = pair_keys(form.edges[:, 0], form.edges[:, 1], form.n)
        keys, place = np.unique(np.append(link_keys, own_keys), return_inverse=True)
        self.pairs = np.column_stack(np.divmod(keys, max(form.n, 1))).astype(np.int32)
        self._pair_of = place[: link_keys.size].astype(np.int32)
        self._own_weights = np.zeros(keys.size)
        self._own_weights[place[link_keys.size :]] = form.net + form.repulsion_between(
            *form.edges.T
        )

        self._shares = np.ones(link_keys.size, np.float32)
        self._average = np.zeros_like(self._shares)
        self.shift(np.zeros(keys.size, np.float32), 1.0)

    def weights(self, *, averaged: bool) -> np.ndarray:
        weights = self._own_weights.copy()
        shares = self._average if averaged else self._shares
        edge_weights = self._problem.hypergraph.weights
        _add_links(weights, self._link_starts, self._pair_of, shares, edge_weights)
        return weights

    def shift(self, products: np.ndarray, newest_share: float) -> None:
        graph = self._problem.hypergraph
        _shift_shares(self._shares, self._link_starts, self._pair_of, products)
        if self._problem.penalty == "linear":
            for round_number in range(1, _BALANCING_ROUNDS + 1):
                is_last = round_number == _BALANCING_ROUNDS
                _balance(self._shares, self._first, self._second, graph.members.size, is_last)
        self._average += np.float32(newest_share) * (self._shares - self._average)

    def proof(self, arrays: Arrays) -> tuple[dict[str, np.ndarray], SpectralProof]:
        shares = (self._average * np.float32(WHOLE_SHARE * _ROUNDED_DOWN)).astype(np.uint16)
        is_used = shares > 0
        arrays = {
            **arrays,
            "link_first": self._first[is_used],
            "link_second": self._second[is_used],
            "link_shares": shares[is_used],
        }
        return arrays, SpectralProof(self.form, arrays, link_attractions(self._problem, arrays))

    def empty_certificate(self) -> Certificate:
        no_rows = certify_constant(self.form)
        return replace(no_rows, arrays=no_rows.arrays | {"largest_clique": np.array([2])})


def _links(graph: Hypergraph) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return where each hyperedge's links start, and their two ends as places in `members`.

    A hyperedge's nodes stand in a ring, and each is linked to those within some reach of it. The
    reach takes in all pairs, unless they are too many.
    """
    sizes = np.where((graph.sizes > 2) & (graph.weights > 0), graph.sizes, 0).astype(np.int64)
    all_pairs = sizes * (sizes - 1) // 2
    reach = max(int(sizes.max(initial=0)), 1)
    while reach > 1 and np.minimum(all_pairs, reach * sizes).sum() > _MOST_LINKS:
        reach = reach * 3 // 4
    counts = np.minimum(all_pairs, reach * sizes)

    starts = np.append(0, np.cumsum(counts))
    size, offset = np.repeat(sizes, counts), np.repeat(graph.indptr[:-1], counts)
    steps_past_first, place = np.divmod(
        np.arange(starts[-1]) - np.repeat(starts[:-1], counts), size
    )
    other_place = (place + 1 + steps_past_first) % size
    return starts, (offset + place).astype(np.int32), (offset + other_place).astype(np.int32)


@vectorized
def _add_links(
    weights: np.ndarray,
    link_starts: np.ndarray,
    pair_of: np.ndarray,
    shares: np.ndarray,
    edge_weights: np.ndarray,
) -> None:
    """Add each link's share of its hyperedge's weight to that of the pair ``pair_of[link]``."""
    for edge in range(edge_weights.size):
        for link in range(link_starts[edge], link_starts[edge + 1]):
            weights[pair_of[link]] += shares[link] * edge_weights[edge]


@vectorized
def _shift_shares(
    shares: np.ndarray, link_starts: np.ndarray, pair_of: np.ndarray, products: np.ndarray
) -> None:
    """Shrink each share by its pair's inner product, and make each hyperedge's add up to 1."""
    for edge in range(link_starts.size - 1):
        start, end = link_starts[edge], link_starts[edge + 1]
        least = _LEAST_SHARE / max(end - start, 1)
        total = 0.0
        for link in range(start, end):
            factor = 1 - _SHIFT * products[pair_of[link]]
            shares[link] = max(shares[link], least) * factor * factor
            total += shares[link]
        scale = 1 / total
        for link in range(start, end):
            shares[link] *= scale


@vectorized
def _balance(
    shares: np.ndarray, first: np.ndarray, second: np.ndarray, n_places: int, is_last: bool
) -> None:
    """Bring the sum of the shares at each place nearer to 1. The last round leaves none above 1."""
    sums = np.zeros(n_places, np.float32)
    for link in range(shares.size):
        sums[first[link]] += shares[link]
        sums[second[link]] += shares[link]
    for link in range(shares.size):
        one, other = sums[first[link]], sums[second[link]]
        shares[link] /= max(one, other) if is_last else np.sqrt(one * other)
