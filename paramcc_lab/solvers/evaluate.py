"""Pricing and bounding a clustering that the package did not find."""

import inspect
import math
import time
import traceback
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.errors import InputError
from paramcc_lab.problems.shared.base import Problem, Solution
from paramcc_lab.results.result import GIVEN, Result
from paramcc_lab.solvers.shared.base import Job, Outcome, Solver
from paramcc_lab.solvers.shared.clusterings import Clustering, as_solution, expected_form
from paramcc_lab.solvers.shared.run import METHOD_SHARE, Run
from paramcc_lab.solvers.table import solver_for


def evaluate(problem: Problem, clustering: Clustering, time_limit: float | None = None) -> Result:
    """Price a clustering that was made elsewhere, and prove how far from optimal it can be.

    The clusters are not changed. They are only numbered anew, the largest first.

    Parameters
    ----------
    problem : Problem
        The objective to judge it by.
    clustering : labels, dict, Series, list of sets, igraph clustering or Result
        A label for each node, in the order of ``problem.nodes`` or by id. Or the ids in each
        cluster, as networkx gives them. Or what igraph and leidenalg return. For `ClubSplitting` it
        may be a label for each edge, and for `OverlappingCC` the clusters may overlap.
    time_limit : float, optional
        Seconds for the bound. More time can give a higher one.

    Returns
    -------
    Result
        With the bound that "auto" would give, and a certificate that `verify` checks.

    Raises
    ------
    InputError
        If this is not a clustering of the problem's nodes, or is one that the problem forbids.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> bow_tie = pcc.Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])
    >>> result = pcc.evaluate(pcc.ClusterEditing(bow_tie), [{0, 1, 2, 3}, {4, 5}])
    >>> result.cost, result.lower_bound, result.optimal
    (4.0, 1.0, False)
    """
    started = time.perf_counter()
    budget = Budget(time_limit)
    solver = solver_for(problem)
    solution = _allowed_solution(solver, clustering, "evaluate was given")
    return result_of(solver, solution, GIVEN, 0, budget, started=started)


def result_of(
    solver: Solver,
    solution: Solution,
    name: str,
    seed: int,
    budget: Budget,
    *,
    started: float,
    certify: bool = True,
) -> Result:
    """Price and bound a solution that is in the form which the problem's `cost` takes."""

    def find(job: Job) -> Outcome:
        return Outcome(solution)

    return Run(solver, name, find, False, seed, certify, started).result(budget)


def function_name(function: Callable[..., object]) -> str:
    """Return the name by which results and tables know a user's method."""
    while isinstance(function, partial):
        function = function.func
    return getattr(function, "__name__", type(function).__name__)


def solve_by_function(
    solver: Solver,
    function: Callable[..., Clustering],
    options: Mapping[str, object],
    seed: int,
    certify: bool,
    budget: Budget,
) -> Result:
    """Run a user's method, and then price and bound what it returns.

    It runs on the caller's own thread, so that Ctrl-C and a debugger reach it. It cannot be cut
    short, so the bound keeps its share of the time however long the function takes.
    """
    started = time.perf_counter()
    name = function_name(function)
    _require_signature(function, name, options)
    try:
        clustering = function(solver.problem, np.random.default_rng(seed), **options)
    except (TypeError, AttributeError) as error:
        frames = traceback.walk_tb(error.__traceback__)
        if any(frame.f_globals.get("__name__", "").startswith("networkx") for frame, _ in frames):
            error.add_note("problem.graph is not a networkx graph; its .to_networkx() gives one.")
        raise
    solution = _allowed_solution(solver, clustering, f"the method {name} returned")
    if budget.time_limit is not None:
        budget = Budget(max(budget.remaining, (1 - METHOD_SHARE) * budget.time_limit))
    return result_of(solver, solution, name, seed, budget, started=started, certify=certify)


def _require_signature(
    function: Callable[..., object], name: str, options: Mapping[str, object]
) -> None:
    try:
        signature = inspect.signature(function)
    except ValueError:  # some compiled functions do not tell theirs
        return
    try:
        signature.bind("problem", "rng", **options)
    except TypeError as error:
        keywords = "".join(f", {option}=..." for option in options)
        raise InputError(
            f"a method is called as {name}(problem, rng{keywords}), which {name}{signature} does "
            f"not allow: {error}"
        ) from None
    second = [*signature.parameters.values()][1:2]
    if second and isinstance(second[0].default, int | float | str) and second[0].name != "seed":
        raise InputError(
            f"a method is called as {name}(problem, rng), so {second[0].name} would get the random "
            f"generator. Write {name}(problem, rng, {second[0]})"
        )


def _allowed_solution(solver: Solver, clustering: Clustering, source: str) -> Solution:
    """Return the clustering as the problem's `cost` takes it. `source` begins each error."""
    problem = solver.problem
    try:
        solution = as_solution(problem, solver.nodes, clustering)
    except InputError as error:
        raise InputError(
            f"{source} something that is not a clustering: {error}. {type(problem).__name__} "
            f"expects {expected_form(problem, solver.nodes)}"
        ) from None
    if math.isinf(solver.excess(solution)):
        raise InputError(
            f"{source} a clustering that {type(problem).__name__} does not allow: its cost is "
            f"infinite. help({type(problem).__name__}) says which clusters are allowed"
        )
    return solution
