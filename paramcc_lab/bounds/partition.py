"""The triangle LP, tightened with star and 2-partition inequalities."""

import math
from collections.abc import Callable

from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.dense import DenseLP
from paramcc_lab.budget import Budget
from paramcc_lab.problems.pairwise import PairwiseForm

_WINDOW = 12
_STALLS = 20
_TRIES = 4


def partition(
    form: PairwiseForm,
    budget: Budget,
    *,
    gap: float,
    enough: Callable[[float], bool],
    effort: float = math.inf,
) -> Certificate:
    """Raise the bound until it is `enough`, or gains less than the share `gap` in several rounds.

    The inequalities are found greedily, so no feasible point tells how much is left to gain.
    `effort` caps `DenseLP.work`.
    """
    lp = DenseLP(form, budget)
    values, stalls = [lp.value], 0
    while not (enough(lp.value) or budget.stopped or lp.work > effort or stalls == _STALLS):
        lp.round(_TRIES)
        values.append(lp.value)
        if len(values) > _WINDOW and values[-1] - values[-1 - _WINDOW] <= gap * values[-1]:
            if lp.cost_at(lp.matrix()) - lp.value <= 10 * gap * lp.value:
                break
            lp.rebalance()
            values, stalls = [lp.value], stalls + 1
    return lp.certificate()
