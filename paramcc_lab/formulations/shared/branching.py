"""Closing the gap that the native bound leaves, by branching on a CVXPY model."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.budget import Budget
from paramcc_lab.formulations.shared.highs import Program
from paramcc_lab.formulations.shared.tiers import minimize
from paramcc_lab.problems.shared.base import BuiltinProblem, Solution

if TYPE_CHECKING:  # importing CVXPY takes a second, and the pairwise problems do without it
    from paramcc_lab.formulations.shared.model import Model


class Branched(NamedTuple):
    """The best solution after branching, and a bound on the excess that rests on HiGHS.

    `is_counted` says that the two were found equal in whole units, with no rounding. Then the
    solution is optimal, even where its cost has more digits than a double holds.
    """

    solution: Solution
    bound: float
    is_counted: bool = False


def better_of(problem: BuiltinProblem, known: Solution, found: Solution, is_best: bool) -> Solution:
    """Return the cheaper solution, or else the known one. `is_best` is as in `Answer`."""
    if is_best or problem.excess_cost(found) < problem.excess_cost(known):
        return found
    return known


def clusters_of(together: np.ndarray) -> np.ndarray:
    """Return the connected components of a matrix that marks the pairs that are together."""
    return csgraph.connected_components(sparse.csr_array(together))[1].astype(np.int32)


def branch_on(
    problem: BuiltinProblem, model: "Model", solution: Solution, budget: Budget
) -> Branched:
    """Solve the problem's integer `model`. The answer is no worse than the solution given."""
    matrices, unit = model.matrices(), problem.cost_unit
    program = Program(
        cost=matrices.cost * model.scale,
        upper=np.ones(matrices.cost.size),
        integer=matrices.integer.astype(bool),
        matrix=matrices.matrix,
        row_lower=matrices.lower,
        row_upper=matrices.upper,
    )
    bound = 0.0
    while (excess := problem.excess_cost(solution)) > 0:
        answer = minimize(program, excess - model.least, unit, budget)
        bound = max(bound, answer.bound + model.least)
        if answer.point is not None:
            x = answer.point[matrices.first : matrices.first + model.x.size]
            found = model.decode(x) if model.decode else clusters_of(1 - model.distances_at(x))
            solution = better_of(problem, solution, found, answer.is_best)
        cheaper = problem.excess_cost(solution)
        # A much cheaper solution changes the scale, so it is proved in a run of its own.
        is_rescaled = cheaper < excess / 2 and not unit.proves_optimal(bound, cheaper)
        if answer.is_counted or not (answer.finished and is_rescaled):
            return Branched(solution, bound, answer.is_counted)
    return Branched(solution, 0.0)
