"""The methods and bounds of motif correlation clustering."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from paramcc_lab.arguments import number
from paramcc_lab.bounds.bound import Bound
from paramcc_lab.bounds.dense import MAX_NODES
from paramcc_lab.bounds.metric import metric
from paramcc_lab.bounds.partition import partition
from paramcc_lab.bounds.tuples import TupleLP
from paramcc_lab.bounds.unions import UnionLP, pack_unions
from paramcc_lab.bounds.units import common_unit
from paramcc_lab.budget import Budget
from paramcc_lab.errors import TooLargeError
from paramcc_lab.heuristics.local.hyper import motif_landscape
from paramcc_lab.heuristics.pivot import edge_pivot, pivot_on
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.pairwise import PairwiseForm
from paramcc_lab.problems.unions import only_layer
from paramcc_lab.rounding.motif import best_parameters, pair_rounding, tuple_rounding
from paramcc_lab.strategies import Job, Outcome, Strategy, pairwise_bounds, proofs, race

#: The native LP's most tuples. "auto" takes it up to this many, and this many more each second.
_MOST_TUPLES, _TUPLES, _TUPLES_PER_SECOND = 8_000_000, 50_000, 20_000


def _tuple_count(problem: MotifCC) -> int:
    return sum(math.comb(len(problem.nodes), k) for k in problem.background if k > 2)


def _tuple_lp(problem: MotifCC, budget: Budget) -> TupleLP:
    n, count = len(problem.nodes), _tuple_count(problem)
    if count > _MOST_TUPLES or n > MAX_NODES:
        raise TooLargeError(
            f"the LP would have {count + 3 * math.comb(n, 3):,} rows or more, and takes up to "
            f"{_MOST_TUPLES:,} tuples of {MAX_NODES:,} nodes. The bound 'packing' and the method "
            "'auto' take any size"
        )
    groups = [(rows, x.gain(weights)) for x in problem.layers for rows, weights in [x.complete(n)]]
    if 2 not in problem.background:
        groups.insert(0, (np.zeros((0, 2), np.int32), np.zeros(0)))
    pairs, gains = groups[0]
    form = PairwiseForm.one_sided(pairs, gains, np.zeros(n), 0, problem._floor)
    return TupleLP(form, groups[1:], budget)


def _prove(
    problem: MotifCC, budget: Budget, goal: proofs.Goal, name: str = "auto", *, gap: float = 1e-4
) -> Bound:
    weights = [(x.relevance, np.unique(np.append(x.weights, x.background))) for x in problem.layers]
    unit = common_unit(*(factor * np.append(w, 1 - w) for factor, w in weights))
    sparse, effort = None, math.inf
    if name != "partition":
        found = pack_unions(problem, budget.part(0.5 if name == "auto" else 1))
        sparse = proofs.certified(replace(found, unit=unit), "packing", budget)
        most = min(_TUPLES + _TUPLES_PER_SECOND * (budget.time_limit or 0), _MOST_TUPLES)
        fits = (
            pairwise_bounds.dense_fits(len(problem.nodes), budget) and _tuple_count(problem) <= most
        )
        if name == "packing" or not fits or budget.stopped:
            return sparse
        effort = pairwise_bounds.dense_effort(budget)
    lp, enough = _tuple_lp(problem, budget), goal.watcher(unit, budget)
    found = partition(lp, budget, gap=gap, enough=enough, effort=effort, floor=problem._floor)
    dense = proofs.certified(replace(found, unit=unit), "partition", budget)
    return pairwise_bounds.higher(sparse or dense, dense)


def _metric(problem: MotifCC, budget: Budget, *, solver: str, gap: float) -> Bound:
    if solver != "native":
        return proofs.solver_bound(problem, "metric", solver, budget)
    return metric(_tuple_lp(problem, budget), budget, gap, problem._floor)


def _tuple(problem: MotifCC, budget: Budget, *, solver: str, gap: float) -> Bound:
    if solver != "native":
        return proofs.solver_bound(problem, "tuple", solver, budget)
    lp = UnionLP(problem, budget)
    lp.climb(budget, lambda value: False, gap / 10, math.inf)
    return proofs.certified(lp.certificate(), "tuple", budget)


def _fraction(name: str, given: Any, best: float) -> float:
    return best if given is None else number(name, given, 0, 1, strict=True)


def _pair_rounding(
    problem: MotifCC, job: Job, *, alpha: float | None = None, beta: float | None = None
) -> Outcome:
    best = best_parameters(problem)
    alpha, beta = _fraction("alpha", alpha, best[0]), _fraction("beta", beta, best[1])
    lp = _metric(problem, job.budget.part(0.9), solver="native", gap=1e-4)
    assert lp.distances is not None
    labels = pair_rounding(
        problem, lp.distances, alpha, beta, job.rng.permutation(len(problem.nodes))
    )
    return Outcome(labels, lp, {"alpha": alpha, "beta": beta, "lp_value": lp.value})


def _tuple_rounding(problem: MotifCC, job: Job, *, alpha: float | None = None) -> Outcome:
    from paramcc_lab.formulations.motif import tuple_relaxation

    layer, n = only_layer(problem), len(problem.nodes)
    alpha, model = _fraction("alpha", alpha, 1 / layer.size), tuple_relaxation(problem)
    found = model.solve("highs", None if job.budget.time_limit is None else job.budget.remaining)
    if found.value is None or n < layer.size:
        return Outcome(np.arange(n), None, {"alpha": alpha})
    labels = tuple_rounding(layer.complete(n)[0], model.x.value, alpha, job.rng.permutation(n))
    return Outcome(labels, None, {"alpha": alpha, "lp_value": found.value})


def _max_agree(problem: MotifCC, job: Job) -> Outcome:
    """The better of one cluster and of singletons, which has at least half the best agreement."""
    alone = np.arange(len(problem.nodes))
    return Outcome(min(alone, 0 * alone, key=problem.cost))


def _edge_pivot(problem: MotifCC, job: Job) -> Outcome:
    graph = problem.graph.undirected()
    return Outcome(edge_pivot(graph, job.rng.permutation(graph.n_edges)))


def _contest(problem: MotifCC) -> race.Contest:
    entries = sum(layer.rows.size for layer in problem.layers)
    return race.local_contest(
        problem, lambda: motif_landscape(problem), _prove, entries, floor=problem._floor
    )


def strategy(problem: MotifCC) -> Strategy:
    """Return what applies to `problem`."""
    n = len(problem.nodes)
    methods = race.plain(_contest) | {
        "tuple_rounding": _tuple_rounding,
        "pair_rounding": _pair_rounding,
        "vertex_pivot": lambda p, job: Outcome(pivot_on(p.graph.edges, job.rng.permutation(n))),
        "edge_pivot": _edge_pivot,
        "max_agree": _max_agree,
    }
    if len(problem.layers) > 1:
        del methods["tuple_rounding"]
    return Strategy(
        methods=methods,
        relaxations={"metric": _metric, "tuple": _tuple}
        | proofs.relaxations(_prove, "auto", "partition", "packing"),
        certify=proofs.certifier(_prove),
        self_certifying=("auto", "exact", "pair_rounding"),
        solvers={"metric": proofs.SOLVERS, "tuple": proofs.SOLVERS},
    )
