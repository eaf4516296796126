"""HiGHS's branch and bound, which can be stopped at any moment."""

from collections.abc import Callable
from concurrent.futures import wait
from typing import Any

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab.budget import Budget, in_thread
from paramcc_lab.errors import WIDE_WEIGHTS, SolverError

#: HiGHS's tolerances are absolute, so without a unit the best known cost is scaled to this.
SCALED_COST = 1e5
_Status = highspy.HighsModelStatus


class Run:
    """Minimize ``cost·x + offset``, keeping HiGHS's latest findings in `best` and `bound`.

    `columns` is (lower, upper, is integer), and `rows` is (lower, matrix, upper).
    """

    def __init__(
        self, cost: np.ndarray, offset: float, columns: tuple, rows: tuple, start: Any = None
    ) -> None:
        self.best, self.bound = start, 0.0
        self._highs = highs = highspy.Highs()
        for option, value in (("output_flag", False), ("mip_rel_gap", 0.0)):
            highs.setOptionValue(option, value)
        every, (lower, matrix, upper) = np.arange(cost.size, dtype=np.int32), rows
        highs.addVars(cost.size, *columns[:2])
        highs.changeColsCost(cost.size, every, cost)
        highs.changeColsIntegrality(cost.size, every, columns[2])
        highs.changeObjectiveOffset(offset)
        starts, indices = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
        highs.addRows(lower.size, lower, upper, matrix.nnz, starts, indices, matrix.data)
        if start is not None:
            highs.setSolution(cost.size, every, start)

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
            name = highs.modelStatusToString(status)
            raise SolverError(f"HiGHS ended with the status {name!r}{WIDE_WEIGHTS}")
        self.best = np.array(highs.getSolution().col_value)
        self.bound = max(self.bound, highs.getInfo().mip_dual_bound)
        return True


def branch_on(
    model: Any, cost: Callable[[Any], float], solution: Any, budget: Budget
) -> tuple[Any, float]:
    """Solve a CVXPY `Model`. Return a solution no worse than the one given, and a bound."""
    objective, offset, *rows, integer, first = model.matrices()
    constant = model.form.constant
    scale = (cost(solution) - constant) / SCALED_COST / model.scale
    columns = np.zeros(integer.size), np.ones(integer.size), integer
    # No better clustering pays a far larger weight, and lowering one keeps the bound valid.
    objective = np.minimum(objective / scale, 1e4 * SCALED_COST)
    run = Run(objective, offset / scale, columns, tuple(rows))
    solved = run.solve(budget)
    cancelling = abs(offset) / scale - objective[objective < 0].sum()
    slack = 1e-3 + 4e-16 * cancelling
    if run.best is not None:
        x = np.rint(run.best[first : first + model.x.size])
        if model.decode:
            found = model.decode(x)
        else:
            found = csgraph.connected_components(sparse.csr_array(1 - model.distances_at(x)))[1]
        solution = min(solution, found, key=cost)
    bound, best = constant + model.scale * scale * (run.bound - slack), cost(solution)
    if solved and bound >= best - 1e-5 * (best - constant):
        return solution, best
    if solved and best - constant < SCALED_COST * scale * model.scale / 2:
        return branch_on(model, cost, solution, budget) if best > constant else (solution, best)
    return solution, min(bound, best)
