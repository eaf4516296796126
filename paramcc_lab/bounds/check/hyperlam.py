"""Checking a bound on HyperLam.

A split hyperedge pays at least its weight under either penalty, so a certificate of "tuples" holds
for both. One of "rows" bounds an expansion that never charges more than the penalty: a split cuts
at most all C(k, 2) pairs of a clique and k − 1 spokes of a star, and each node outside the largest
part cuts at most k − 1 pairs and one spoke.

A "spectral" certificate shares each hyperedge's weight among *links*, which are pairs of its nodes.
Under all-or-nothing, a hyperedge's shares add up to at most its weight. Under the linear penalty,
those at each one of its nodes do: every cut link has an end outside the largest part, and each such
node is paid for. Either way the cut links cost no more than the hyperedge does.
"""

import math
from dataclasses import replace

import numpy as np

from paramcc_lab._util.floats import exact_sum, round_down
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import Arrays, require
from paramcc_lab.bounds.check.ledger import sum_by_key
from paramcc_lab.bounds.check.pairwise import derive_rows, pair_weights
from paramcc_lab.bounds.check.spectral import SpectralProof
from paramcc_lab.bounds.check.tuples import Tuples, derive_tuples
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: Shares are whole numbers, so that they add up exactly. This one is a hyperedge's whole weight.
WHOLE_SHARE = 2**15


def derive(problem: HyperLam, certificate: Certificate) -> float:
    """Return the bound on the excess that the certificate proves."""
    if certificate.kind == "tuples":
        graph = problem.hypergraph
        groups = [
            Tuples(members, graph.weights[rows])
            for rows, members in read.by_length(graph.indptr, graph.members)
            if members.shape[1] > 2
        ]
        return derive_tuples(problem.pair_form, groups, certificate.arrays)
    if certificate.kind == "spectral":
        links = link_attractions(problem, certificate.arrays)
        proof = SpectralProof(problem.pair_form, certificate.arrays, links)
        return proof.bound(certificate.arrays)[0]
    largest = read.integers(certificate.arrays, "largest_clique", 2, 2**31)
    require(largest.size == 1, "the certificate does not say which hyperedges are cliques")
    return derive_rows(_expansion(problem, int(largest[0])), certificate.arrays)


def link_attractions(problem: HyperLam, arrays: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """Return each link's pair of nodes, as a key, and the weight that it carries.

    A link's two ends are given as places in the hypergraph's `members`.
    """
    graph = problem.hypergraph
    n_places = graph.members.size
    first = read.integers(arrays, "link_first", 0, n_places)
    second = read.integers(arrays, "link_second", 0, n_places)
    shares = read.integers(arrays, "link_shares", 0, WHOLE_SHARE + 1)
    require(first.size == second.size == shares.size, "each link needs two ends and a share")
    edge_at = np.repeat(np.arange(graph.n_edges), graph.sizes)
    edge = edge_at[first]
    require((edge == edge_at[second]).all(), "a link joins two hyperedges")
    require((first != second).all(), "a link joins a node to itself")
    require((graph.sizes[edge] > 2).all(), "a link is in a hyperedge that counts as a pair already")
    if problem.penalty == "linear":
        totals = np.bincount(first, shares, n_places) + np.bincount(second, shares, n_places)
    else:
        totals = np.bincount(edge, shares)
    require((totals <= WHOLE_SHARE).all(), "the links carry more than their hyperedge's weight")
    keys = read.pair_keys(graph.members[first], graph.members[second], graph.n_nodes)
    return keys, graph.weights[edge] * (shares / WHOLE_SHARE)


def _expansion(problem: HyperLam, largest_clique: int) -> PairwiseForm:
    """Add a clique or a star for each hyperedge of three or more nodes to the problem's pairs."""
    graph, is_linear = problem.hypergraph, problem.penalty == "linear"
    is_star = (graph.sizes > largest_clique) & (graph.weights > 0)
    hub_of = graph.n_nodes - 1 + np.cumsum(is_star)
    n = graph.n_nodes + int(is_star.sum())
    pairs = problem.pair_form
    keys = [read.pair_keys(pairs.edges[:, 0], pairs.edges[:, 1], n)]
    shares = [np.zeros(len(pairs.edges))]

    for rows, members in read.by_length(graph.indptr, graph.members):
        k = members.shape[1]
        if k <= 2:
            continue
        has_weight = graph.weights[rows] > 0
        rows, members = rows[has_weight], members[has_weight]
        if k <= largest_clique:
            i, j = np.triu_indices(k, 1)
            keys.append(read.pair_keys(members[:, i], members[:, j], n))
            share = graph.weights[rows] / (k - 1 if is_linear else math.comb(k, 2))
        else:
            keys.append(read.pair_keys(members, hub_of[rows, None], n))
            share = graph.weights[rows] / (1 if is_linear else k - 1)
        shares.append(np.repeat(share, keys[-1].shape[1]))

    distinct, attraction = sum_by_key(keys, shares)
    u, v = np.divmod(distinct, max(n, 1))
    mass = np.pad(pairs.mass, (0, n - pairs.n))
    before = pair_weights(PairwiseForm.one_sided(pairs.edges, pairs.net, mass, pairs.rate), u, v)
    # A pair that is both drawn together and repelled pays the lesser of the two either way.
    either_way = round_down(exact_sum(np.minimum(attraction, np.maximum(-before, 0))))
    edges = np.column_stack([u, v])
    form = PairwiseForm.one_sided(edges, before + attraction, mass, pairs.rate, either_way)
    return replace(form, roundings=int(np.bincount(graph.members).max(initial=0)))
