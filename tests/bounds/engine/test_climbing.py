import math

import pytest

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.engine.climbing import NO_ROUNDS, climb


class Staircase:
    """A solver that gains 1 for 10 work in each round, and is its own stopping rule."""

    def __init__(self, last):
        self.value = 0
        self.work = 0
        self.last = last

    def round(self):
        self.value += 1
        self.work += 10

    def review_round(self):
        return self.value == self.last


@pytest.mark.parametrize(
    ("last", "goal", "effort", "rounds"),
    [(5, 9, math.inf, 5), (9, 3, math.inf, 3), (9, 9, 30, 4), (9, 9, NO_ROUNDS, 0)],
)
def test_the_first_limit_ends_the_climb_and_each_value_is_told(last, goal, effort, rounds):
    solver = Staircase(last)
    told = []
    climb(solver, solver, Budget(), lambda value: told.append(value) or value >= goal, effort)
    assert told == list(range(rounds + 1))


def test_a_spent_budget_allows_no_round():
    solver = Staircase(5)
    climb(solver, solver, Budget(0), lambda value: False)
    assert solver.value == 0
