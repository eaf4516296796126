"""The integer program on HiGHS, with triangle rows added only when a solution breaks them."""

from concurrent.futures import wait
from typing import Any

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab.bounds.ascent import Rows
from paramcc_lab.bounds.bound import Certificate, proves_optimal, round_up
from paramcc_lab.bounds.pool import Pool, expanded
from paramcc_lab.bounds.separation import violated_triangles
from paramcc_lab.budget import Budget, in_thread
from paramcc_lab.compiled import random_state
from paramcc_lab.errors import SolverError, TooLargeError
from paramcc_lab.problems.pairwise import PairwiseForm

#: Branching has a binary variable for each pair.
MAX_NODES = 1_000

#: HiGHS's tolerances are absolute, so without a unit the best known cost is scaled to this.
_SCALED_COST = 1e5
_Status = highspy.HighsModelStatus


def branch_and_cut(
    form: PairwiseForm, labels: np.ndarray, certificate: Certificate, budget: Budget
) -> tuple[np.ndarray, float]:
    """Start from `labels` and the certificate's rows; return the best clustering and a bound.

    Each program has only some of the rows, so its own bound holds for the whole problem.
    """
    if form.n > MAX_NODES:
        raise TooLargeError(
            f"the native bound leaves a gap, and branching is limited to {MAX_NODES:,} nodes, not "
            f"{form.n:,}. The method 'auto' takes any size, and says how large the gap is"
        )
    lower, arrays = np.tri(form.n, dtype=bool), certificate.arrays
    net, bound = form.dense()[lower], certificate.bound
    pool = Pool.fresh(arrays["indptr"].copy(), 2 * arrays["nodes"] + (arrays["signs"] > 0))
    sizes, state = np.ones(form.n, np.int64), random_state(np.random.default_rng(0))
    while not (proves_optimal(bound, cost := form.cost(labels)) or budget.stopped):
        excess = cost - form.constant
        scale = certificate.unit or excess / _SCALED_COST
        # No better clustering gets a pair wrong that weighs more than this one's whole cost.
        gain = np.clip(net, -2 * excess, 2 * excess) / scale
        start = (labels[:, None] == labels)[lower].astype(np.float64)
        run = _Run(gain, np.isfinite(net), expanded(pool, form.n), start)
        solved = run.solve(budget)
        bound = max(bound, round_up(form.constant + scale * (run.bound - 1e-4), certificate.unit))
        together = np.zeros((form.n, form.n))
        together[lower] = together.T[lower] = np.rint(run.best)
        found = csgraph.connected_components(sparse.csr_array(together))[1].astype(np.int32)
        labels = min(labels, found, key=form.cost)
        if solved:
            members = violated_triangles(together, sizes, 0.5, state, budget.flag)
            pool |= Pool.fresh(np.arange(0, members.size + 1, 3), members)
            # A much cheaper clustering changes the scale, so it is proved in a run of its own.
            if not (members.size or budget.stopped) and form.cost(labels) > cost - excess / 2:
                bound = form.cost(labels)
    return labels, min(bound, form.cost(labels))


class _Run:
    """One program: minimize the disagreements over binary t. It keeps HiGHS's latest findings."""

    def __init__(
        self, gain: np.ndarray, allowed: np.ndarray, rows: Rows, start: np.ndarray
    ) -> None:
        self.best, self.bound = start, 0.0
        self._highs = highs = highspy.Highs()
        for option, value in (("output_flag", False), ("mip_rel_gap", 0.0)):
            highs.setOptionValue(option, value)
        columns, m = np.arange(gain.size, dtype=np.int32), rows.limit.size
        highs.addVars(gain.size, np.zeros(gain.size), allowed.astype(np.float64))
        highs.changeColsCost(gain.size, columns, -gain)
        highs.changeColsIntegrality(gain.size, columns, np.ones(gain.size, np.uint8))
        highs.changeObjectiveOffset(np.maximum(gain, 0).sum())
        matrix = (
            rows.indptr[:-1].astype(np.int32),
            rows.variable,
            rows.coefficient.astype(np.float64),
        )
        highs.addRows(m, np.full(m, -np.inf), rows.limit, rows.variable.size, *matrix)
        highs.setSolution(gain.size, columns, start * allowed)

    def solve(self, budget: Budget) -> bool:
        """Return whether HiGHS finished. If the budget stops first, it winds down on its own."""
        highs = self._highs

        def watch(event: Any) -> None:
            self.bound = max(self.bound, event.data_out.mip_dual_bound)
            if budget.stopped:
                event.interrupt()

        def keep(event: Any) -> None:
            self.best = np.array(event.data_out.mip_solution)

        highs.cbMipInterrupt.subscribe(watch)
        highs.cbMipImprovingSolution.subscribe(keep)
        highs.setOptionValue("time_limit", budget.remaining)
        running = in_thread(highs.run)
        while not wait([running], 0.02).done:
            if budget.stopped:
                return False
        running.result()
        if (status := highs.getModelStatus()) in (_Status.kTimeLimit, _Status.kInterrupt):
            budget.stop()
            return False
        if status != _Status.kOptimal:
            raise SolverError(f"HiGHS ended with the status {highs.modelStatusToString(status)!r}")
        self.best = np.array(highs.getSolution().col_value)
        self.bound = max(self.bound, highs.getInfo().mip_dual_bound)
        return True
