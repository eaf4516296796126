"""The methods and bounds of the five pairwise problems."""

from collections.abc import Callable
from typing import Any

import numpy as np

from paramcc_lab.arguments import flag
from paramcc_lab.bounds.bound import Bound
from paramcc_lab.bounds.dense import require_size
from paramcc_lab.budget import Budget
from paramcc_lab.heuristics import matching
from paramcc_lab.heuristics.local.pairwise import PairLandscape, leiden, louvain
from paramcc_lab.heuristics.local.search import anneal
from paramcc_lab.heuristics.pivot import pivot
from paramcc_lab.problems.bipartite import PBCC
from paramcc_lab.problems.constraints import Constraints
from paramcc_lab.problems.pairwise import PairwiseProblem
from paramcc_lab.rounding.genround import check_delta, genround
from paramcc_lab.rounding.regions import region_growing
from paramcc_lab.strategies import Job, Outcome, Strategy, pairwise_bounds, proofs, race


def _prove(problem: PairwiseProblem, *arguments: Any, **options: Any) -> Bound:
    return pairwise_bounds.prove(problem.form, *arguments, **options)


def _contest(problem: PairwiseProblem, rules: Constraints) -> race.Contest:
    form = problem.form
    return race.local_contest(
        problem, lambda: PairLandscape(form), _prove, form.net.size, rules, form.constant
    )


def _auto(problem: PairwiseProblem, job: Job, rules: Constraints) -> Outcome:
    if matching.applies(problem) and not rules.binding:
        return _matching(problem, job)
    return race.auto(_contest(problem, rules), job)


def _exact(problem: PairwiseProblem, job: Job, rules: Constraints) -> Outcome:
    from paramcc_lab.formulations.exact import branch_and_cut

    if matching.applies(problem) and not rules.binding:
        return _matching(problem, job)
    require_size(problem.form)
    if rules.binding:
        return race.exact_by_model(problem, _contest(problem, rules), job)

    def branch(labels: np.ndarray, bound: Bound, budget: Budget) -> tuple[np.ndarray, float]:
        assert bound.certificate is not None
        return branch_and_cut(problem.form, labels, bound.certificate, budget)

    return race.exact(_contest(problem, rules), job, branch)


def _region_growing(problem: PairwiseProblem, job: Job) -> Outcome:
    lp = pairwise_bounds.triangle_lp(problem, job.budget.part(0.8), solver="native", gap=1e-4)
    assert lp.distances is not None
    labels = region_growing(problem.form, lp.distances, job.rng.permutation(problem.form.n))
    return Outcome(labels, lp, {"lp_value": lp.value})


def _heuristic(find: Callable[..., np.ndarray]) -> Callable[..., Outcome]:
    return lambda problem, job: Outcome(find(problem.form, job.rng, job.budget))


def _genround(
    problem: PairwiseProblem, job: Job, *, delta: Any = None, deterministic: bool = False
) -> Outcome:
    check_delta(delta, problem)
    deterministic = flag("deterministic", deterministic)
    lp = pairwise_bounds.triangle_lp(problem, job.budget.part(0.8), solver="native", gap=1e-4)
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
    labels, certificate = matching.matching(problem)
    return Outcome(labels, proofs.certified(certificate, "packing"))


def strategy(problem: PairwiseProblem) -> Strategy:
    """Return what applies to `problem`."""
    methods: dict[str, Callable[..., Outcome]] = {
        "auto": race.steerable(_auto),
        "exact": race.steerable(_exact),
        "pivot": lambda problem, job: Outcome(pivot(problem.form, job.rng)),
        "genround": _genround,
        "louvain": _heuristic(louvain),
        "leiden": _heuristic(leiden),
        "anneal": _heuristic(lambda form, *rest: anneal(PairLandscape(form), *rest)),
        "region_growing": _region_growing,
    }
    if isinstance(problem, PBCC):
        methods["matching"] = _matching
    return Strategy(
        methods=methods,
        relaxations={"metric": pairwise_bounds.triangle_lp}
        | proofs.relaxations(_prove, "auto", "partition", "packing"),
        certify=proofs.certifier(_prove),
        self_certifying=("auto", "exact", "genround", "region_growing", "matching"),
        solvers={"metric": proofs.SOLVERS},
        refused=() if matching.applies(problem) else ("matching",),
    )
