"""The part of HyperLam's cost that is a sum over pairs: the repulsion, and hyperedges of two."""

import math

import numpy as np

from paramcc_lab._util.floats import exact_sum, round_down
from paramcc_lab.graphs import Hypergraph
from paramcc_lab.problems.pairwise.form import PairwiseForm, require_moderate_form
from paramcc_lab.problems.shared.repulsion import exact_repulsion, net_weights, without_noise


def pair_part(graph: Hypergraph, mass: np.ndarray, lam: float) -> tuple[PairwiseForm, float]:
    """Return the form of the two-node hyperedges and the repulsion, and their floor."""
    ends, weights = _sorted_pairs(graph)
    # Several hyperedges can be the same pair. Pair p has the rows from starts[p] to starts[p + 1].
    is_first = np.diff(ends, axis=0, prepend=-1).any(axis=1)
    starts = np.append(np.flatnonzero(is_first), len(ends))
    n_rows = np.diff(starts)
    pairs = ends[is_first]
    attraction = weights[is_first]
    require_moderate_form(PairwiseForm.one_sided(pairs, attraction, mass, lam))

    net = net_weights(attraction, pairs, mass, lam)
    repulsion = exact_repulsion(pairs, mass, lam)
    for pair in np.flatnonzero(n_rows > 1):
        repeats = weights[starts[pair] : starts[pair + 1]].tolist()
        attraction[pair] = math.fsum(repeats)
        net[pair] = math.fsum([*repeats, *-repulsion[:, pair]])

    # Together or apart, a pair pays at least the smaller of its attraction and its repulsion.
    attracts = net > 0
    floor = exact_sum(repulsion[:, attracts]) + exact_sum(weights[~attracts.repeat(n_rows)])
    net = without_noise(net, attraction, pairs, mass, lam)
    return PairwiseForm.one_sided(pairs, net, mass, lam), round_down(floor)


def _sorted_pairs(graph: Hypergraph) -> tuple[np.ndarray, np.ndarray]:
    """Return the ends and weights of the two-node hyperedges that weigh anything, sorted."""
    chosen = np.flatnonzero((graph.sizes == 2) & (graph.weights > 0))
    ends = np.sort(graph.members[graph.indptr[chosen, None] + np.arange(2)], axis=1)
    order = np.lexsort(ends.T[::-1])
    return ends[order].astype(np.int32), graph.weights[chosen[order]]
