"""The methods and bounds of HyperLam."""

import math
from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from paramcc_lab.bounds.bound import Bound, proves_optimal
from paramcc_lab.bounds.dense import DenseLP
from paramcc_lab.bounds.metric import metric
from paramcc_lab.bounds.partition import partition
from paramcc_lab.bounds.tuples import TupleLP
from paramcc_lab.bounds.units import common_unit
from paramcc_lab.budget import Budget
from paramcc_lab.errors import TooLargeError
from paramcc_lab.heuristics.local.hyper import hyperlam_landscape
from paramcc_lab.heuristics.local.pairwise import leiden, louvain
from paramcc_lab.problems.base import label_codes
from paramcc_lab.problems.constraints import Constraints
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.rounding.regions import region_growing
from paramcc_lab.strategies import Job, Outcome, Strategy, pairwise_bounds, proofs, race

#: The most pairs inside hyperedges: in the sparse bound's cliques, and in the dense LP.
_MOST_PAIRS = 5_000_000
#: Up to this many nodes and hubs, the linear penalty is bounded on its exact star expansion.
_STAR_NODES = 300


def _pairs_within(problem: HyperLam) -> np.ndarray:
    """Return, for each size k, the number of pairs in hyperedges of up to k nodes."""
    counts = np.bincount(problem.hypergraph.sizes, minlength=3)
    k = np.arange(counts.size)
    return np.cumsum(counts * (k * (k - 1) // 2))


def _tuple_lp(problem: HyperLam, budget: Budget) -> TupleLP:
    graph = problem.hypergraph
    if (pairs := _pairs_within(problem)[-1]) > _MOST_PAIRS:
        raise TooLargeError(
            f"the LP has a row for each of the {pairs:,} pairs inside hyperedges, and its limit is "
            f"{_MOST_PAIRS:,}. The bound 'packing' and the method 'auto' take any size"
        )
    groups, sizes = [], graph.sizes
    for k in np.unique(sizes[sizes > 2]):
        members = graph.members[graph.indptr[:-1][sizes == k, None] + np.arange(k)]
        groups.append((members, graph.weights[sizes == k]))
    form = problem._expansion(graph.weights * (sizes == 2), 0 * graph.weights).form
    return TupleLP(form, groups, budget)


def _of_expansion(bound: Bound, largest_clique: int) -> Bound:
    assert bound.certificate is not None
    arrays = bound.certificate.arrays | {"largest_clique": np.array([largest_clique])}
    return replace(bound, certificate=replace(bound.certificate, arrays=arrays))


def _prove(
    problem: HyperLam, budget: Budget, goal: proofs.Goal, name: str = "auto", *, gap: float = 1e-4
) -> Bound:
    graph, n, mass = problem.hypergraph, len(problem.nodes), problem.node_weights
    whole = not problem.lam or (mass == np.rint(mass)).all()
    unit, pairs = common_unit(graph.weights, problem.lam) * whole, _pairs_within(problem)
    largest = max(int(np.searchsorted(pairs, _MOST_PAIRS, "right")) - 1, 2)

    def on_expansion(name: str, budget: Budget) -> Bound:
        form = problem._minorant(largest).form
        found = pairwise_bounds.prove(form, budget, goal, name, gap=gap, unit=float(unit))
        return _of_expansion(found, largest)

    if problem.penalty == "linear":
        largest = 2 if n + graph.n_edges <= _STAR_NODES else largest
        return on_expansion(name, budget)
    sparse, effort = None, math.inf
    if name == "auto":
        effort = pairwise_bounds.dense_effort(budget)
        if not pairwise_bounds.dense_fits(n, budget) or pairs[-1] > min(_MOST_PAIRS, effort / 300):
            return on_expansion("packing", budget)
        sparse = on_expansion("packing", budget.part(0.1))
        if proves_optimal(sparse.value, goal.best_cost()):
            return sparse
    elif name == "packing":
        return on_expansion(name, budget)
    lp, enough = _tuple_lp(problem, budget), goal.watcher(unit, budget)
    found = partition(lp, budget, gap=gap, enough=enough, effort=effort)
    dense = proofs.certified(replace(found, unit=float(unit)), "partition", budget)
    return pairwise_bounds.higher(sparse or dense, dense)


def _metric(problem: HyperLam, budget: Budget, *, solver: str, gap: float) -> Bound:
    """The LP with a variable for each hyperedge, or for the linear penalty that of the stars."""
    n = len(problem.nodes)
    if problem.penalty == "linear":
        found = pairwise_bounds.triangle_lp(problem._minorant(2), budget, solver=solver, gap=gap)
        distances = None if found.distances is None else found.distances[:n, :n]
        return _of_expansion(replace(found, distances=distances), 2)
    if solver == "native":
        return metric(_tuple_lp(problem, budget), budget, gap)
    return proofs.solver_bound(problem, "metric", solver, budget)


def _on_expansion(find: Callable[..., np.ndarray]) -> Callable[..., Outcome]:
    def method(problem: HyperLam, job: Job, *, expansion: str | None = None) -> Outcome:
        if expansion is None:
            expansion = "star" if problem.penalty == "linear" else "clique"
        labels = find(problem.expanded(expansion).form, job.rng, job.budget)
        return Outcome(labels[: len(problem.nodes)], None, {"expansion": expansion})

    return method


def _grown(form: Any, rng: np.random.Generator, budget: Budget) -> np.ndarray:
    lp = metric(DenseLP(form, part := budget.part(0.8)), part, gap=1e-4)
    assert lp.distances is not None
    return region_growing(form, lp.distances, rng.permutation(form.n))


def _contest(problem: HyperLam, rules: Constraints) -> race.Contest:
    entries = problem.hypergraph.members.size
    return race.local_contest(problem, lambda: hyperlam_landscape(problem), _prove, entries, rules)


def _auto(problem: HyperLam, job: Job, rules: Constraints) -> Outcome:
    """Start from what "louvain" finds with the same seed, so as never to be worse than it."""
    if rules.start is None and not rules.binding:
        expansions = ["star", *["clique"] * bool(_pairs_within(problem)[-1] <= _MOST_PAIRS)]
        part, run = job.budget.part(0.3), _on_expansion(louvain)
        found = [run(problem, Job(deepcopy(job.rng), part, False), expansion=e) for e in expansions]
        start = min((label_codes(each.solution, problem.nodes) for each in found), key=problem.cost)
        rules = replace(rules, start=start)
    return race.auto(_contest(problem, rules), job)


def strategy(problem: HyperLam) -> Strategy:
    """Return what applies to `problem`."""
    return Strategy(
        methods=race.steered(_contest)
        | {
            "auto": race.steerable(_auto),
            "louvain": _on_expansion(louvain),
            "leiden": _on_expansion(leiden),
            "region_growing": _on_expansion(_grown),
        },
        relaxations={"metric": _metric}
        | proofs.relaxations(_prove, "auto", "partition", "packing"),
        certify=proofs.certifier(_prove),
        solvers={"metric": proofs.SOLVERS},
    )
