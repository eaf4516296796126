"""The exact method for sparse signed graphs, under `together`, `apart` and `distinct`.

It solves the penalized problem of `bounds/check/constrained.py`, with penalties that no good
clustering can afford. Not every pair of one value has a penalty, so the best clustering may still
break `distinct`. The pairs that it joins then get one too, and the problem is solved again.
"""

from fractions import Fraction

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.floats import power_of_two_near, round_down
from paramcc_lab.bounds.check.constrained import Penalties, forced_payments, form_of_pairs, penalize
from paramcc_lab.bounds.constrained.pairs import groups_by_value, in_order, pairs_within
from paramcc_lab.bounds.constrained.penalties import FixedPairs
from paramcc_lab.formulations.shared.branching import Branched
from paramcc_lab.formulations.shared.sparse_signed.exact import solve_exactly
from paramcc_lab.formulations.shared.tiers import price_exactly
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.shared.constraints import Constraints

#: In a cluster that breaks `distinct`, a node is parted from this many others of its value.
_NEW_RIVALS = 8


def solve_exactly_under(
    problem: PairwiseProblem, rules: Constraints, labels: np.ndarray, budget: Budget
) -> Branched:
    """Return a best clustering that obeys the rules, which are only on pairs, and a bound.

    `labels` obey them. If the budget stops first, the answer is no worse, and the bound holds.
    """
    form, unit = problem.excess_form, problem.cost_unit
    fixed = FixedPairs(problem, rules, budget.flag)
    tied, parted = fixed.tied, fixed.parted
    # The penalty is at least twice the known cost, and an exact multiple of any unit.
    step = unit.size or 1.0
    penalty = step * 4 * power_of_two_near(max(problem.excess_cost(labels) / step, 1.0))
    forced = price_exactly(forced_payments(form, tied, parted), unit)

    bound = 0.0
    while not budget.stopped:
        penalties = [Penalties(pairs, np.full(len(pairs), penalty)) for pairs in (tied, parted)]
        penalized = form_of_pairs(penalize(problem, *penalties).problem)
        found = solve_exactly(penalized, unit, labels, budget)
        total = round_down(Fraction(forced.bound) + Fraction(found.bound))
        bound = max(bound, unit.round_up(total))
        if rules.allow(found.solution):
            return Branched(found.solution, bound, found.is_counted and forced.is_counted)
        assert rules.distinct is not None, "a bug: a penalty is paid"
        broken = pairs_within(groups_by_value(found.solution, rules.distinct), _NEW_RIVALS)
        parted = in_order(form.n, parted, broken)
    return Branched(labels, bound)
