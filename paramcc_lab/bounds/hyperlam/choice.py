"""Bounds on HyperLam: on a cheaper pairwise form, or with a variable for each hyperedge."""

from dataclasses import replace

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound, Relaxation
from paramcc_lab.bounds.engine.goal import Goal, sparse_then_dense
from paramcc_lab.bounds.pairwise.choice import bound_dense, bound_form, dense_effort, dense_fits
from paramcc_lab.bounds.pairwise.tuples import TupleLP
from paramcc_lab.errors import TooLargeError
from paramcc_lab.problems.hyperlam import HyperLam

#: The most pairs inside hyperedges: in the sparse bound's cliques, and in the dense LP.
MAX_PAIRS = 5_000_000
#: Up to this many nodes and hubs, the linear penalty is bounded on its exact star expansion.
_STAR_NODES = 300
#: The dense LP needs to visit each pair inside a hyperedge about this often to be of use.
_VISITS_PER_PAIR = 300
#: The share of the time that "auto" gives the sparse bound, before the dense LP.
_SPARSE_SHARE = 0.1
#: With this as its largest clique, a minorant has a star for every hyperedge that is no pair.
_STARS_ONLY = 2


def bound_hyperlam(
    problem: HyperLam, relaxation: Relaxation, budget: Budget, goal: Goal, gap: float
) -> Bound:
    """Run "packing", "partition" or "auto", and stop early if it meets the goal."""
    n = len(problem.nodes)
    pairs_up_to = count_pairs_within(problem)
    # A minorant is a pairwise form that never costs more. Hyperedges up to this size are cliques.
    largest_clique = max(int(np.searchsorted(pairs_up_to, MAX_PAIRS, "right")) - 1, _STARS_ONLY)

    if problem.penalty == "linear":
        if n + problem.hypergraph.n_edges <= _STAR_NODES:
            largest_clique = _STARS_ONLY
        found = bound_form(problem.minorant(largest_clique), relaxation, budget, goal, gap)
        return record_minorant(found, largest_clique)

    def sparse(part: Budget) -> Bound:
        found = bound_form(problem.minorant(largest_clique), "packing", part, goal, gap)
        return record_minorant(found, largest_clique)

    def dense(part: Budget) -> Bound:
        return bound_dense(build_hyperedge_lp(problem, part), relaxation, part, goal, gap)

    if relaxation == "partition":
        return dense(budget)
    max_pairs = min(MAX_PAIRS, dense_effort(budget) / _VISITS_PER_PAIR)
    if relaxation == "packing" or not dense_fits(n, budget) or pairs_up_to[-1] > max_pairs:
        return sparse(budget)
    return sparse_then_dense(sparse, dense, _SPARSE_SHARE, budget, goal)


def count_pairs_within(problem: HyperLam) -> np.ndarray:
    """Return, for each size k, the number of pairs in hyperedges of up to k nodes."""
    counts = np.bincount(problem.hypergraph.sizes, minlength=3)
    k = np.arange(counts.size)
    return np.cumsum(counts * (k * (k - 1) // 2))


def build_hyperedge_lp(problem: HyperLam, budget: Budget) -> TupleLP:
    """Return the LP with a variable for each pair, and for each hyperedge of three or more."""
    graph = problem.hypergraph
    pairs = count_pairs_within(problem)[-1]
    if pairs > MAX_PAIRS:
        raise TooLargeError(
            f"the LP has a row for each of the {pairs:,} pairs inside hyperedges, and its limit is "
            f"{MAX_PAIRS:,}. The bound 'packing' and the method 'auto' take any size"
        )
    layers = []
    for k in np.unique(graph.sizes[graph.sizes > 2]):
        has_size = graph.sizes == k
        members = graph.members[graph.indptr[:-1][has_size, None] + np.arange(k)]
        layers.append((members, graph.weights[has_size]))
    return TupleLP(problem.pair_form, layers, budget)


def record_minorant(bound: Bound, largest_clique: int) -> Bound:
    """Say in a bound's certificate which of the problem's minorants its rows are about."""
    assert bound.certificate is not None
    arrays = bound.certificate.arrays | {"largest_clique": np.array([largest_clique])}
    return replace(bound, certificate=replace(bound.certificate, arrays=arrays))
