"""Checking a result without trusting the code that made it."""

import math
from importlib import import_module

import numpy as np

from paramcc_lab.bounds.bound import Bound, Certificate
from paramcc_lab.bounds.check.arrays import require
from paramcc_lab.errors import InputError, VerificationError
from paramcc_lab.problems.base import Problem
from paramcc_lab.problems.constraints import obeyed
from paramcc_lab.result import Result

#: How far two computations of one number may differ, relative to its size.
_AGREEMENT = 2e-9


def verify(problem: Problem, result: Result | Bound) -> float:
    """Recompute a result's cost, and derive its bound again from the certificate.

    The derivation is plain NumPy, and shares no code with the solvers.

    Parameters
    ----------
    problem : Problem
    result : Result, or a Bound from `lower_bound`

    Returns
    -------
    float
        The bound proved. It is below ``result.lower_bound`` only where the rest is marked as
        resting on HiGHS or Clarabel, and it is 0 for a result made with ``certify=False``.

    Raises
    ------
    VerificationError
        If the result is another problem's, or anything in it does not follow.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> problem = pcc.ClusterEditing(pcc.Graph.from_edges([(0, 1), (0, 2), (0, 3)]))
    >>> pcc.verify(problem, pcc.solve(problem, seed=0))
    2.0
    """
    if not isinstance(problem, Problem) or not isinstance(result, Result | Bound):
        kinds = f"a {type(problem).__name__} and a {type(result).__name__}"
        raise InputError(f"verify takes a problem and its Result or Bound, not {kinds}")
    try:
        return _verified(problem, result)
    except (TypeError, LookupError, OverflowError) as error:
        raise VerificationError(f"a field of the result is malformed: {error!r}") from error


def _verified(problem: Problem, result: Result | Bound) -> float:
    if isinstance(result, Result):
        _check_clustering(problem, result)
        claimed, trusted = result.lower_bound, result.details.get("solver_bound")
    else:
        claimed, trusted = result.value, None if result.solver == "native" else result.value
    proved = 0.0 if result.certificate is None else _proved(problem, result.certificate)
    if claimed is None:
        return proved
    expected = proved if trusted is None else max(proved, trusted)
    require(
        _agree(problem, claimed, expected),
        f"the bound is given as {claimed}, but {expected} is proved",
    )
    if isinstance(result, Result):
        require(claimed <= result.cost, f"the bound {claimed} is above the cost {result.cost}")
    return float(claimed) if _agree(problem, claimed, proved) else proved


def _agree(problem: Problem, first: float, second: float) -> bool:
    floor = problem._floor
    return math.isclose(first - floor, second - floor, rel_tol=_AGREEMENT, abs_tol=4e-15 * floor)


def _check_clustering(problem: Problem, result: Result) -> None:
    same = result.fingerprint == problem._fingerprint and tuple(result.nodes) == problem.nodes
    other = "on other data" if result.objective == repr(problem) else f"and not a {problem!r}"
    require(same, f"the result belongs to another problem: a {result.objective} {other}")
    try:
        actual = problem._describe(problem._solution_in(result))
    except InputError as error:
        raise VerificationError(f"the result is not a clustering of the nodes: {error}") from None
    cost = actual.pop("cost")
    require(math.isfinite(cost), "the clustering breaks the problem's constraints")
    require(
        _agree(problem, cost, result.cost), f"the cost is given as {result.cost}, but is {cost}"
    )
    if (stored := result.details.get("constraints")) is not None:
        require(obeyed(stored, result.labels), "the clustering breaks the constraints it states")
    for name, value in actual.items():
        given = getattr(result, name)
        equal = np.array_equal(value, given) if isinstance(value, np.ndarray) else value == given
        require(equal, f"the result's {name} do not match the rest of its clustering")


def _proved(problem: Problem, certificate: Certificate) -> float:
    checker = import_module(f"paramcc_lab.bounds.check.{problem._family}")
    value, stated, unit = checker.derive(problem, certificate), certificate.value, certificate.unit
    require(
        _agree(problem, value, stated),
        f"the certificate states {stated}, but its rows prove {value}",
    )
    if unit == 0:
        return value
    require(0 < unit < math.inf, f"the certificate's unit is {unit}")
    checker.check_unit(problem, unit)
    # The margins keep a value that is a multiple but for rounding errors from going up a step.
    return max(value, unit * math.ceil(value / unit * (1 - 1e-10) - 1e-6))
