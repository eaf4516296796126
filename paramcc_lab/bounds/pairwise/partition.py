"""The triangle LP, tightened with star and 2-partition inequalities."""

import math
from collections.abc import Callable

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.pairwise.dense import DenseLP

_WINDOW = 12
_STALLS = 20
_TRIES = 12
#: The step grows, up to `_RANGE` times, while the bound is `_LAG` windows behind the objective.
_LAG, _RANGE = 6, 16


def partition(
    lp: DenseLP,
    budget: Budget,
    *,
    gap: float,
    enough: Callable[[float], bool],
    effort: float = math.inf,
) -> Certificate:
    """Raise the bound until it is `enough`, or gains less than the share `gap` in several rounds.

    The inequalities are found greedily, so no feasible point tells how much is left to gain.
    `effort` caps `lp.work`.
    """
    lp.scale *= 2.5  # short steps first: t must settle before the cuts at it are of use
    shortest, rounds, mark, stalls = lp.scale, 0, lp.value, 0
    while not (enough(lp.value) or budget.stopped or lp.work > effort or stalls == _STALLS):
        lp.round(_TRIES)
        rounds += 1
        if rounds % _WINDOW:
            continue
        gained, lag, mark = lp.value - mark, lp.cost_at(lp.matrix()) - lp.value, lp.value
        stalls = stalls + 1 if gained <= gap * lp.value else 0
        if stalls and abs(lag) <= gap * lp.value:
            break
        if gained < lag / _LAG and lp.scale > shortest / _RANGE:
            lp.scale /= 1.3
        elif stalls > 2:
            lp.rebalance()
    return lp.certificate()
