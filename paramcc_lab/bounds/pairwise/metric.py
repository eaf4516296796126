"""The triangle LP, solved until a feasible point meets the bound."""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import kernel, stopped
from paramcc_lab.bounds.bound import Bound, Status
from paramcc_lab.bounds.pairwise.dense import DenseLP

#: Rounds without real progress before the step is changed, and before the solver gives up.
_PATIENCE, _STALL = 6, 3_000
#: Floating point cannot close a gap below this.
_FINEST_GAP = 1e-11


def metric(lp: DenseLP, budget: Budget, gap: float) -> Bound:
    """Solve the triangle LP to within the share `gap` of its value."""
    best = np.zeros_like(lp.matrix())  # every node alone
    upper, mark, idle = lp.cost_at(best), np.inf, 0
    gap = max(gap, _FINEST_GAP)
    while upper - lp.value > gap * upper and idle < _STALL and not budget.stopped:
        lp.round()
        point = _feasible(lp)
        if point is not None and (cost := lp.cost_at(point)) < upper:
            best, upper = point, cost
        budget.report(bound=lp.value, upper=upper)
        mark, idle = (upper - lp.value, 0) if upper - lp.value < 0.8 * mark else (mark, idle + 1)
        if idle and idle % _PATIENCE == 0:
            lp.rebalance()
    closed = upper - lp.value <= gap * upper
    status: Status = "done" if closed else "stalled" if idle >= _STALL else "time_limit"
    distances = 1 - best[np.ix_(lp.twins.classes, lp.twins.classes)]
    np.fill_diagonal(distances, 0)
    certificate = lp.certificate()
    return Bound(certificate.value, "metric", "native", status, certificate, distances, upper)


def _feasible(lp: DenseLP) -> np.ndarray | None:
    """Return a point near t that obeys every triangle, unless the time ran out."""
    x = 1 - lp.matrix()
    if not _shortest_paths(x, lp.flag):
        return None
    # Stretching a metric and cutting it off at 1 keeps it a metric, and restores forbidden pairs.
    nearest = x[np.isinf(lp.twins.weights)].min(initial=1)
    return 1 - np.minimum(x / nearest, 1) if nearest > 0 else None


@kernel
def _shortest_paths(x: np.ndarray, flag: np.ndarray) -> bool:
    """Floyd and Warshall's closure, in place. Return whether it finished."""
    for via in range(len(x)):
        if stopped(flag):
            return False
        onward = x[via].copy()
        for i in range(len(x)):
            row, first = x[i], onward[i]
            if first < 1:
                for j in range(row.size):
                    row[j] = min(row[j], first + onward[j])
    return True
