"""The methods and bounds of the five pairwise problems."""

from collections.abc import Callable
from typing import Any

import numpy as np

from paramcc_lab.arguments import flag
from paramcc_lab.bounds.bound import Bound
from paramcc_lab.bounds.metric import metric
from paramcc_lab.budget import Budget
from paramcc_lab.heuristics.local.multilevel import leiden, louvain
from paramcc_lab.heuristics.local.search import anneal
from paramcc_lab.heuristics.matching import matching
from paramcc_lab.heuristics.pivot import pivot
from paramcc_lab.problems.bipartite import PBCC
from paramcc_lab.problems.pairwise import PairwiseProblem
from paramcc_lab.rounding.genround import check_delta, genround
from paramcc_lab.strategies import Job, Outcome, Strategy
from paramcc_lab.strategies.pairwise_auto import auto, exact
from paramcc_lab.strategies.pairwise_bounds import bound_for, certified, relaxation


def _heuristic(find: Callable[..., np.ndarray]) -> Callable[..., Outcome]:
    return lambda problem, job: Outcome(find(problem.form, job.rng, job.budget))


def _genround(
    problem: PairwiseProblem, job: Job, *, delta: Any = None, deterministic: bool = False
) -> Outcome:
    check_delta(delta, problem)
    deterministic = flag("deterministic", deterministic)
    lp = metric(problem.form, job.budget.part(0.8), gap=1e-4)
    assert lp.distances is not None
    rounded = genround(
        problem,
        lp.distances,
        seed=job.rng,
        delta=delta,
        deterministic=deterministic,
        budget=job.budget,
    )
    return Outcome(rounded.labels, lp, {"delta": float(rounded.delta), "lp_value": lp.value})


def _matching(problem: PBCC, job: Job) -> Outcome:
    labels, certificate = matching(problem)
    return Outcome(labels, certified(certificate, "packing"))


def _metric(problem: PairwiseProblem, budget: Budget, *, solver: str, gap: float) -> Bound:
    if solver == "native":
        return metric(problem.form, budget, gap)
    from paramcc_lab.formulations.pairwise import metric_bound

    return metric_bound(problem, budget, solver=solver)


def strategy(problem: PairwiseProblem) -> Strategy:
    """Return what applies to `problem`."""
    methods: dict[str, Callable[..., Outcome]] = {
        "auto": auto,
        "exact": exact,
        "pivot": lambda problem, job: Outcome(pivot(problem.form, job.rng)),
        "genround": _genround,
        "louvain": _heuristic(louvain),
        "leiden": _heuristic(leiden),
        "anneal": _heuristic(anneal),
    }
    if isinstance(problem, PBCC):
        methods["matching"] = _matching
    return Strategy(
        methods=methods,
        relaxations={"metric": _metric}
        | {r: relaxation(r) for r in ("auto", "partition", "packing")},
        certify=bound_for,
        self_certifying=("auto", "exact", "genround", "matching"),
        solvers={"metric": ("native", "highs", "clarabel")},
    )
