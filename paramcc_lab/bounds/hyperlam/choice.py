"""Choosing a bound on HyperLam: on a cheaper pairwise form, by hyperedges, or spectral."""

from dataclasses import replace
from functools import partial

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound, Certificate, Relaxation
from paramcc_lab.bounds.engine.climbing import IsEnough
from paramcc_lab.bounds.engine.contest import Contender, best_bound
from paramcc_lab.bounds.engine.goal import Goal
from paramcc_lab.bounds.hyperlam.shares import HyperedgeShares
from paramcc_lab.bounds.pairwise.choice import (
    bound_dense,
    bound_form,
    contenders_for,
    dense_effort,
    dense_fits,
    dense_start_up,
    is_quick_lp,
)
from paramcc_lab.bounds.pairwise.packing.rounds import pack_stars
from paramcc_lab.bounds.pairwise.partition import solve_partition_lp
from paramcc_lab.bounds.pairwise.spectral.stages import (
    has_time_for_spectral,
    solve_spectral,
    spectral_bound,
)
from paramcc_lab.bounds.pairwise.tuples import TupleLP
from paramcc_lab.errors import TooLargeError
from paramcc_lab.problems.hyperlam import HyperLam

#: The most pairs inside hyperedges: in the sparse bound's cliques, and in the dense LP.
MAX_PAIRS = 5_000_000
#: Up to this many nodes and hubs, the linear penalty is bounded on its exact star expansion.
_STAR_NODES = 300
#: The dense LP needs to visit each pair inside a hyperedge about this often to be of use.
_VISITS_PER_PAIR = 300
#: Up to this many nodes the dense LP is quick, and leaves the spectral bound nothing to add.
_FEW_NODES = 100
#: The spectral bound runs from this `_capacity` on...
_SPECTRAL_CAPACITY = 20
#: ...and from this one on it runs alone, since sparse rows then collect almost no repulsion.
_VAST_CAPACITY = 5_000
#: With this as its largest clique, a minorant has a star for every hyperedge that is no pair.
_STARS_ONLY = 2


def bound_hyperlam(
    problem: HyperLam, relaxation: Relaxation, budget: Budget, goal: Goal, gap: float
) -> Bound:
    """Run "packing", "partition", "spectral" or "auto", and stop early if it meets the goal."""
    if relaxation == "auto" and not budget.stopped:
        return best_bound(_contenders(problem, budget, goal, gap), budget, goal)
    if relaxation == "spectral":
        return spectral_bound(HyperedgeShares(problem), budget, goal, gap)
    if relaxation == "partition" and problem.penalty != "linear":
        return bound_dense(build_hyperedge_lp(problem, budget), relaxation, budget, goal, gap)
    largest_clique = _largest_clique(problem)
    found = bound_form(problem.minorant(largest_clique), relaxation, budget, goal, gap)
    return record_minorant(found, largest_clique)


def _contenders(problem: HyperLam, budget: Budget, goal: Goal, gap: float) -> list[Contender]:
    """Return the bounds that "auto" runs, the quickest first."""
    largest_clique = _largest_clique(problem)

    def on_minorant(contender: Contender, part: Budget, enough: IsEnough) -> Certificate:
        return _with_largest_clique(contender.run(part, enough), largest_clique)

    def packing(part: Budget, enough: IsEnough) -> Certificate:
        return pack_stars(problem.minorant(largest_clique), part, gap=gap, enough=enough)

    def spectral(part: Budget, enough: IsEnough) -> Certificate:
        return solve_spectral(HyperedgeShares(problem), part, gap=gap, enough=enough)

    def by_hyperedges(part: Budget, enough: IsEnough) -> Certificate:
        lp = build_hyperedge_lp(problem, part)
        return solve_partition_lp(lp, part, gap=gap, enough=enough, effort=dense_effort(part))

    n, n_pairs = len(problem.nodes), count_pairs_within(problem)[-1]
    capacity = _capacity(problem)
    has_spectral = n > _FEW_NODES and capacity >= _SPECTRAL_CAPACITY
    has_spectral &= has_time_for_spectral(min(n_pairs, MAX_PAIRS), budget)
    if has_spectral and capacity >= _VAST_CAPACITY:
        return [Contender("spectral", spectral)]

    of_minorant = [Contender("packing", packing)]
    if problem.penalty == "linear":
        of_minorant = contenders_for(problem.minorant(largest_clique), budget, goal, gap)
    contenders = [each._replace(run=partial(on_minorant, each)) for each in of_minorant]
    if has_spectral:
        contenders.append(Contender("spectral", spectral))
    max_pairs = min(MAX_PAIRS, dense_effort(budget) / _VISITS_PER_PAIR)
    if problem.penalty != "linear" and dense_fits(n, budget) and n_pairs <= max_pairs:
        start_up, is_quick = dense_start_up(n**2), is_quick_lp(n**2)
        contenders.append(Contender("partition", by_hyperedges, start_up, is_favourite=is_quick))
    return contenders


def _capacity(problem: HyperLam) -> float:
    """Return how many nodes of mean mass repel one such node as much as its hyperedges weigh."""
    form, degrees = problem.pair_form, problem.hypergraph.degrees
    if not (degrees.any() and form.rate and form.mass.any()):
        return 0.0  # no attraction or no repulsion, so there is nothing to collect
    with np.errstate(all="ignore"):
        return float(degrees.mean() / (form.rate * form.mass.mean() ** 2))


def _largest_clique(problem: HyperLam) -> int:
    """Return the size up to which hyperedges are cliques in the *minorant*.

    That is a pairwise form which never costs more than the problem does.
    """
    n_with_hubs = len(problem.nodes) + problem.hypergraph.n_edges
    if problem.penalty == "linear" and n_with_hubs <= _STAR_NODES:
        return _STARS_ONLY
    affordable = int(np.searchsorted(count_pairs_within(problem), MAX_PAIRS, "right")) - 1
    return max(affordable, _STARS_ONLY)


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
    return replace(bound, certificate=_with_largest_clique(bound.certificate, largest_clique))


def _with_largest_clique(certificate: Certificate, largest_clique: int) -> Certificate:
    arrays = certificate.arrays | {"largest_clique": np.array([largest_clique])}
    return replace(certificate, arrays=arrays)
