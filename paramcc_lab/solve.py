"""`solve` and `lower_bound`: check the arguments, keep the time, and ask the strategy."""

import inspect
import math
import secrets
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from paramcc_lab.arguments import choice, flag, integer, number
from paramcc_lab.bounds.bound import Bound, proves_optimal
from paramcc_lab.budget import Budget
from paramcc_lab.errors import InputError
from paramcc_lab.problems.base import Problem
from paramcc_lab.result import Result
from paramcc_lab.strategies import Job, Outcome, strategy_for


def methods(problem: Problem) -> list[str]:
    """List the methods that `solve` has for this problem.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> pcc.methods(pcc.ClusterEditing(pcc.Graph.from_edges([(0, 1)])))[:3]
    ['auto', 'exact', 'pivot']
    """
    strategy = strategy_for(problem)
    return [name for name in strategy.methods if name not in strategy.refused]


def solve(
    problem: Problem,
    method: str = "auto",
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    certify: bool = True,
    **options: Any,
) -> Result:
    """Find a clustering, and a lower bound that shows how near to optimal it is.

    Ctrl-C ends the work and returns the best so far, with the status "interrupted".

    Parameters
    ----------
    problem : Problem
    method : str
        One of ``methods(problem)``. A method named after a paper's algorithm is that algorithm,
        unpolished.
    seed : int, optional
        Fixes the answer when there is no time limit. If left out, one is drawn and recorded.
    time_limit : float, optional
        Seconds for search and bound together. "auto" uses them unless it proves optimality first;
        without a limit it spends a modest, fixed effort.
    certify : bool
        Whether to compute the bound.
    **options
        The method's own, such as ``delta=`` for "genround".

    Returns
    -------
    Result

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> bow_tie = pcc.Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])
    >>> result = pcc.solve(pcc.ClusterEditing(bow_tie), seed=0)
    >>> result.clusters, result.cost, result.lower_bound, result.optimal
    ([[0, 1, 2], [3, 4, 5]], 1.0, 1.0, True)
    """
    start, budget = time.perf_counter(), Budget(time_limit)
    strategy = strategy_for(problem)
    run = strategy.methods[choice(f"method for {type(problem).__name__}", method, strategy.methods)]
    _check_options(method, run, options)
    seed = secrets.randbits(32) if seed is None else integer("seed", seed)
    return _run(
        problem, method, partial(run, **options), seed, budget, flag("certify", certify), start
    )


def result_of(
    problem: Problem, solution: Any, method: str, seed: int, time_limit: float | None
) -> Result:
    """Price and bound a solution that was found elsewhere."""
    start, budget = time.perf_counter(), Budget(time_limit)
    return _run(problem, method, lambda problem, job: Outcome(solution), seed, budget, True, start)


def _run(
    problem: Problem,
    method: str,
    run: Callable[..., Outcome],
    seed: int,
    budget: Budget,
    certify: bool,
    start: float,
) -> Result:
    strategy = strategy_for(problem)

    def work() -> tuple[Outcome, dict[str, Any], Bound | None, bool]:
        # The fingerprint is one pass over the input, and pricing the answer takes a few more.
        before = budget.elapsed
        problem._fingerprint  # noqa: B018
        usable = budget.part(reserve=3 * (budget.elapsed - before))
        shared = certify and method not in strategy.self_certifying
        search = usable.part(0.7) if shared else usable
        outcome = run(problem, Job(np.random.default_rng(seed), search, certify))
        cut_short = search.stopped
        bound = outcome.bound if certify else None
        if certify and bound is None:
            bound = strategy.certify(problem, outcome.solution, usable)
        cut_short |= usable.stopped or (bound is not None and bound.status == "time_limit")
        return outcome, problem._describe(outcome.solution), bound, cut_short

    outcome, fields, bound, cut_short = budget.run(work, f"{type(problem).__name__}, {method}")
    value = None if bound is None else _settle(bound.value, fields["cost"], problem._floor)
    status = "interrupted" if budget.interrupted else "time_limit" if cut_short else "done"
    return Result(
        **fields,
        lower_bound=value,
        status="done" if status == "time_limit" and value == fields["cost"] else status,
        certificate=None if bound is None else bound.certificate,
        method=method,
        seed=seed,
        seconds=time.perf_counter() - start,
        nodes=problem.nodes,
        objective=repr(problem),
        fingerprint=problem._fingerprint,
        details={**outcome.details, **({"floor": problem._floor} if problem._floor else {})},
        problem=problem,
    )


def _check_options(method: str, run: Callable[..., Outcome], options: dict[str, Any]) -> None:
    parameters = inspect.signature(run).parameters.values()
    allowed = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]
    for name in options:
        if name not in allowed:
            offer = f"it has {', '.join(allowed)}" if allowed else "it has none"
            raise InputError(f"method {method!r} has no option {name!r}; {offer}")


def _settle(bound: float, cost: float, floor: float) -> float:
    """Report a bound that meets the cost as the cost itself, and never one above it."""
    if bound > cost and not math.isclose(bound, cost, rel_tol=1e-7):
        raise AssertionError(f"a bug: the lower bound {bound!r} is above a cost, {cost!r}")
    return cost if proves_optimal(bound, cost, floor) else float(bound)


def lower_bound(
    problem: Problem,
    relaxation: str = "auto",
    *,
    solver: str = "native",
    gap: float = 1e-4,
    time_limit: float | None = None,
) -> Bound:
    """Compute a number that no clustering's cost is below.

    Parameters
    ----------
    problem : Problem
    relaxation : str
        "metric" is the papers' triangle LP, or LP2 and LP3 for motifs. "partition" adds star and
        2-partition inequalities, "tuple" is LP1, "packing" is sparse and takes any size, and
        "auto" picks by size. docs/certificates.md says which problem has which.
    solver : "native", "highs" or "clarabel"
        The last two go through the CVXPY formulation.
    gap : float
        Stop once the bound is within this share of the relaxation's optimum.
    time_limit : float, optional
        The bound is valid however early the solver stops.

    Returns
    -------
    Bound

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> star = pcc.ClusterEditing(pcc.Graph.from_edges([(0, leaf) for leaf in range(1, 6)]))
    >>> round(pcc.lower_bound(star, "metric").value, 2), pcc.lower_bound(star, "partition").value
    (2.5, 4.0)
    """
    start, budget = time.perf_counter(), Budget(time_limit)
    strategy = strategy_for(problem)
    relax = strategy.relaxations[choice("relaxation", relaxation, strategy.relaxations)]
    choice(f"solver for {relaxation!r}", solver, strategy.solvers.get(relaxation, ("native",)))
    gap = number("gap", gap, 0, 1)
    bound = budget.run(
        lambda: relax(problem, budget, solver=solver, gap=gap), f"{relaxation} bound"
    )
    status = "interrupted" if budget.interrupted else bound.status
    return replace(bound, status=status, seconds=time.perf_counter() - start)
