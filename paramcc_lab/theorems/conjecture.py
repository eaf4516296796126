"""A user's own claim, as a theorem that can be checked and attacked."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from paramcc_lab._util.arguments import flag, number
from paramcc_lab.errors import InputError
from paramcc_lab.problems.clubs import ClubSplitting
from paramcc_lab.problems.shared.base import Problem
from paramcc_lab.solvers.shared.base import MethodName
from paramcc_lab.solvers.solve import solve
from paramcc_lab.theorems.comparisons import some_cost_breaks
from paramcc_lab.theorems.exact import all_costs, optimum, ratio
from paramcc_lab.theorems.theorem import FACTOR, Settings, Theorem, Trial, given, within

#: A draw that breaks the assumption is repeated up to this many times.
_DRAWS = 1_000


def _some_solution_breaks(problem: Problem, best: float, factor: float) -> bool | None:
    """Return whether a solution costs more than `factor` times the `best`, or None if unknown."""
    if not isinstance(problem, ClubSplitting):
        return some_cost_breaks(all_costs(problem), best, factor)
    # Only the best splitting is found by listing, so the one rival is to delete every edge.
    if within(ratio(float(problem.graph.weights.sum()), best), factor):
        return None
    return True


def claim(
    statement: str,
    family: Callable[[np.random.Generator], Problem],
    *,
    method: MethodName | Callable[[Any], Any] | None = None,
    factor: float | None = None,
    predicate: Callable[[Any], bool] | None = None,
    assume: Callable[[Any], bool] = lambda problem: True,
) -> Theorem:
    """State a claim for `check` and `attack`: a `method` with its `factor`, or a `predicate`.

    Parameters
    ----------
    statement : str
    family : function of a NumPy generator
        Draws a problem of up to 10 nodes. `theorems.instances` has small random graphs.
    method : str, or function of a problem
        A method of `solve`, run with seed 0; or a function that returns a clustering or a result.
    factor : float
        The claim is that the method costs at most this many times the optimum.
    predicate : function of a problem
        The claim is that it returns True. Nothing tells whether it could have returned False, so
        the report counts each trial that passes as `undecided`.
    assume : function of a problem
        The hypotheses. Draws, changes and shrinking keep to the problems for which it is True.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> mine = claim(
    ...     "Louvain is optimal on cluster editing",
    ...     lambda rng: pcc.ClusterEditing(pcc.theorems.instances.adjacency(rng, 7)),
    ...     method="louvain",
    ...     factor=1,
    ... )
    >>> pcc.theorems.check(mine, trials=50).holds
    False
    """
    if (predicate is None) == (method is None) or (method is None) != (factor is None):
        raise InputError("a claim takes a method and its factor, or else a predicate")
    for name, function in (
        ("family", family),
        ("predicate", predicate or bool),
        ("assume", assume),
    ):
        if not callable(function):
            raise InputError(f"{name} must be a function, not {function!r}")
    proved = None if factor is None else number("factor", factor, strict=True)

    def draw(rng: np.random.Generator, settings: Settings) -> Problem:
        for _ in range(_DRAWS):
            if not isinstance(problem := family(rng), Problem):
                raise InputError(f"family must return a problem, not a {type(problem).__name__}")
            if assume(problem):
                return problem
        raise InputError(f"none of {_DRAWS:,} problems from family meets assume")

    def approximation(problem: Problem, settings: Settings) -> Trial:
        found = (
            method(problem)
            if callable(method)
            else solve(problem, cast(MethodName, method), seed=0, certify=False)
        )
        cost = found.cost if hasattr(found, "cost") else problem.cost(found)
        best = optimum(problem)
        claimed = given(settings, "factor", proved)
        return Trial(
            problem,
            ratio(cost, best),
            claimed,
            {"cost": cost, "optimum": best},
            could_break_claim=_some_solution_breaks(problem, best, claimed),
        )

    if predicate is None:
        parts = draw, approximation, {"factor": FACTOR}
        return Theorem("your claim", str(statement), "cost / optimum", *parts, covers=assume)

    def truth(problem: Problem, settings: Settings) -> Trial:
        return Trial(problem, float(not flag("the predicate's value", predicate(problem))), 0.0)

    return Theorem("your claim", str(statement), "1 if it is false", draw, truth, {}, covers=assume)
