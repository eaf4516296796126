"""Bounding the clusterings that obey some constraints, through their penalized problem."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.floats import add_down
from paramcc_lab.bounds.bound import Bound, with_unit
from paramcc_lab.bounds.check.constrained import ProblemWithPairs, penalize
from paramcc_lab.bounds.constrained.penalties import choose_penalties
from paramcc_lab.bounds.engine.climbing import IsEnough
from paramcc_lab.bounds.engine.goal import Goal
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.constraints import Constraints
from paramcc_lab.problems.shared.units import Unit


def bound_under(
    problem: ProblemWithPairs,
    constraints: Constraints,
    prove: Callable[[BuiltinProblem, Goal], Bound],
    budget: Budget,
    goal: Goal,
) -> Bound | None:
    """Let `prove` bound the penalized problem, and stop early if the whole meets the goal.

    Return None if the constraints fix no pair that matters.
    """
    tied, parted = choose_penalties(problem, constraints, budget.flag)
    if not (tied.sizes.size or parted.sizes.size):
        return None
    penalized, forced = penalize(problem, tied, parted)
    found = prove(penalized, _RestOfGoal(goal, forced))

    assert found.certificate is not None
    arrays = found.certificate.arrays | {
        "tied": tied.pairs.ravel(),
        "tied_penalties": tied.sizes,
        "parted": parted.pairs.ravel(),
        "parted_penalties": parted.sizes,
    }
    value = add_down(forced, found.certificate.value)
    certificate = with_unit(replace(found.certificate, value=value, arrays=arrays), goal.unit)
    return replace(found, value=certificate.bound, certificate=certificate)


class _RestOfGoal(Goal):
    """What is left of a goal for the penalized problem, once the forced cost is taken off.

    The penalties are in no unit, so only the sum of the two parts is rounded up to one.
    """

    def __init__(self, whole: Goal, forced: float) -> None:
        self._whole = whole
        self._forced = forced
        self.unit = Unit()

    @property
    def cost(self) -> float:
        return self._whole.cost - self._forced

    @property
    def solution(self) -> np.ndarray | None:
        return self._whole.solution

    def suggest(self, labels: np.ndarray) -> None:
        self._whole.suggest(labels)

    def is_met_by(self, bound: float) -> bool:
        return self._whole.is_met_by(self._whole.unit.round_up(add_down(self._forced, bound)))

    def raise_bound(self, bound: float) -> None:
        self._whole.raise_bound(add_down(self._forced, bound))

    def watcher(self, budget: Budget) -> IsEnough:
        is_enough = self._whole.watcher(budget)
        return lambda value: is_enough(self._forced + value)
