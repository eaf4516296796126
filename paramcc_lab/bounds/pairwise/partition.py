"""The triangle LP, tightened with star and 2-partition inequalities."""

import math

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.climbing import IsEnough, StoppingRule, climb
from paramcc_lab.bounds.pairwise.dense import DenseLP

#: A round tries to grow this many inequalities from each class.
_TRIES = 12
#: Steps start this many times shorter than the triangle LP's: t must settle before cuts are of use.
_SHORT_START = 2.5
#: Progress is judged over a window of this many rounds.
_WINDOW = 12
#: The solver gives up after this many windows in a row without real progress.
_PATIENCE = 20
#: The step is rebalanced after more than this many such windows.
_REBALANCE_WINDOWS = 2
#: The step grows while the bound would need more than this many windows to reach the objective...
_MAX_LAG = 6
#: ...by this factor in each window...
_STEP_GROWTH = 1.3
#: ...up to this many times its first length.
_MAX_STEP_GROWTH = 16


def solve_partition_lp(
    lp: DenseLP, budget: Budget, *, gap: float, enough: IsEnough, effort: float = math.inf
) -> Certificate:
    """Raise the bound until it is `enough`, or gains less than the share `gap` in several rounds.

    The inequalities are found greedily, so no feasible point tells how much is left to gain.
    `effort` caps `lp.work`.
    """
    climb(lp, start_partitions(lp, gap), budget, enough, effort)
    return lp.certificate()


def start_partitions(lp: DenseLP, gap: float) -> StoppingRule:
    """Make a new LP's rounds add these inequalities, and return the rule that watches them."""
    lp.partition_tries = _TRIES
    lp.scale *= _SHORT_START
    return _ByWindows(lp, gap)


class _ByWindows:
    """At the end of each window, stop if the bound has settled, and else retune the step."""

    def __init__(self, lp: DenseLP, gap: float) -> None:
        self._lp = lp
        self._gap = gap
        self._least_scale = lp.scale / _MAX_STEP_GROWTH
        self._rounds = 0
        self._mark = lp.value  # the bound at the end of the last window
        self._idle_windows = 0

    def review_round(self) -> bool:
        self._rounds += 1
        if self._rounds % _WINDOW:
            return False
        lp = self._lp
        gained = lp.value - self._mark
        self._mark = lp.value
        lag = lp.cost_at(lp.matrix()) - lp.value
        negligible = self._gap * lp.value

        self._idle_windows = self._idle_windows + 1 if gained <= negligible else 0
        if self._idle_windows and abs(lag) <= negligible:
            return True
        if gained < lag / _MAX_LAG and lp.scale > self._least_scale:
            lp.scale /= _STEP_GROWTH
        elif self._idle_windows > _REBALANCE_WINDOWS:
            lp.rebalance()
        return self._idle_windows == _PATIENCE
