"""The loop that raises a bound round by round, which every native solver runs.

The solvers differ in what a round does, and in how they tell that more rounds are of no use.
"""

import math
from collections.abc import Callable
from typing import Protocol

from paramcc_lab._util.budget import Budget

#: Is told the bound before each round and after the last, and says whether it is high enough.
IsEnough = Callable[[float], bool]

#: The effort that allows no round at all.
NO_ROUNDS = -1
#: A solver is *brisk* while this many rounds together...
_BRISK_ROUNDS = 3
#: ...raise its bound by this share.
_BRISK_GAIN = 0.005


class Climber(Protocol):
    """A solver that holds a valid bound after each round.

    Attributes
    ----------
    value : float
        The best bound so far.
    work : int
        Roughly the array entries visited so far: an effort that is the same on every machine.
    """

    value: float
    work: int

    def round(self) -> None:
        """Try to raise the bound."""


class StoppingRule(Protocol):
    """Watches one solver's progress."""

    def review_round(self) -> bool:
        """Return whether the round just done should be the last. It may retune the solver."""


class WhileBrisk:
    """Follow another rule, and once the solver has done its `usual_effort`, go on only while brisk.

    No clock is read, so the solver stops at the same round on every machine.
    """

    def __init__(self, solver: Climber, rule: StoppingRule, usual_effort: float) -> None:
        self._solver = solver
        self._rule = rule
        self._usual_effort = usual_effort
        self._values = [solver.value]  # before the first round, and after each

    def review_round(self) -> bool:
        """Return whether the round just done should be the last."""
        value = self._solver.value
        self._values.append(value)
        if self._rule.review_round():
            return True
        if self._solver.work < self._usual_effort or len(self._values) <= _BRISK_ROUNDS:
            return False
        return value - self._values[-1 - _BRISK_ROUNDS] <= _BRISK_GAIN * value


def climb(
    solver: Climber,
    rule: StoppingRule,
    budget: Budget,
    enough: IsEnough,
    effort: float = math.inf,
) -> None:
    """Run rounds until the bound is `enough`, the rule or budget stops, or work passes `effort`."""
    is_finished = False
    while not (enough(solver.value) or budget.stopped or solver.work > effort or is_finished):
        solver.round()
        is_finished = rule.review_round()
