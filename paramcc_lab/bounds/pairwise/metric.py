"""The triangle LP, solved until a feasible point meets the bound."""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import kernel, stopped
from paramcc_lab.bounds.bound import Bound, Status
from paramcc_lab.bounds.engine.climbing import climb
from paramcc_lab.bounds.pairwise.dense import DenseLP

#: Real progress is a gap that has shrunk to this share of what it was.
_PROGRESS = 0.8
#: The step is changed after every so many rounds without real progress.
_REBALANCE_ROUNDS = 6
#: The solver gives up after this many rounds without real progress.
_PATIENCE = 3_000
#: Floating point cannot close a gap below this.
_FINEST_GAP = 1e-11


def solve_metric_lp(lp: DenseLP, budget: Budget, gap: float) -> Bound:
    """Solve the triangle LP to within the share `gap` of its value."""
    bracket = _Bracket(lp, budget, max(gap, _FINEST_GAP))
    climb(lp, bracket, budget, bracket.is_closed_by)
    status: Status = "time_limit"
    if bracket.is_closed_by(lp.value):
        status = "done"
    elif bracket.is_stalled:
        status = "stalled"
    distances = 1 - bracket.point[np.ix_(lp.twins.classes, lp.twins.classes)]
    np.fill_diagonal(distances, 0)
    proof = lp.certificate()
    return Bound(proof.value, "metric", "native", status, proof, distances, bracket.upper)


class _Bracket:
    """Keep the best feasible `point`. The optimum is between the bound and its cost, `upper`."""

    def __init__(self, lp: DenseLP, budget: Budget, gap: float) -> None:
        self._lp = lp
        self._budget = budget
        self._gap = gap
        self.point = np.zeros_like(lp.matrix())  # every node alone
        self.upper = lp.cost_at(self.point)
        self._mark = np.inf  # the width of the bracket at the last real progress
        self._idle_rounds = 0

    @property
    def is_stalled(self) -> bool:
        """Whether the bracket has stopped closing."""
        return self._idle_rounds >= _PATIENCE

    def is_closed_by(self, bound: float) -> bool:
        """Return whether the bound is within the gap of the best point's cost."""
        return self.upper - bound <= self._gap * self.upper

    def review_round(self) -> bool:
        lp = self._lp
        point = _make_feasible(lp)
        if point is not None and (cost := lp.cost_at(point)) < self.upper:
            self.point = point
            self.upper = cost
        self._budget.report(bound=lp.value, upper=self.upper)

        width = self.upper - lp.value
        if width < _PROGRESS * self._mark:
            self._mark = width
            self._idle_rounds = 0
        else:
            self._idle_rounds += 1
            if self._idle_rounds % _REBALANCE_ROUNDS == 0:
                lp.rebalance()
        return self.is_stalled


def _make_feasible(lp: DenseLP) -> np.ndarray | None:
    """Return a point near t that obeys every triangle, or None if there is none to be had now."""
    distances = 1 - lp.matrix()
    if not _shorten_to_metric(distances, lp.flag):
        return None
    # Stretching a metric and cutting it off at 1 keeps it a metric, and restores forbidden pairs.
    nearest_forbidden = distances[np.isinf(lp.twins.weights)].min(initial=1)
    if nearest_forbidden > 0:
        return 1 - np.minimum(distances / nearest_forbidden, 1)
    return None


@kernel
def _shorten_to_metric(distances: np.ndarray, flag: np.ndarray) -> bool:
    """Replace each distance by that of the shortest path, by Floyd and Warshall's method.

    Return whether it finished.
    """
    for via in range(len(distances)):
        if stopped(flag):
            return False
        from_via = distances[via].copy()  # a copy overlaps no row, so the loop can be vectorized
        for i in range(len(distances)):
            row = distances[i]
            to_via = from_via[i]
            if to_via < 1:
                for j in range(row.size):
                    row[j] = min(row[j], to_via + from_via[j])
    return True
