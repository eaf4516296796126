"""HiGHS's branch and bound, which can be stopped at any moment."""

from collections.abc import Callable
from concurrent.futures import wait
from typing import Any

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab.budget import Budget, in_thread
from paramcc_lab.errors import SolverError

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
            raise SolverError(f"HiGHS ended with the status {highs.modelStatusToString(status)!r}")
        self.best = np.array(highs.getSolution().col_value)
        self.bound = max(self.bound, highs.getInfo().mip_dual_bound)
        return True


def branch_on(
    model: Any, cost: Callable[[Any], float], solution: Any, budget: Budget
) -> tuple[Any, float]:
    """Solve a CVXPY `Model`. Return a solution no worse than the one given, and a bound."""
    data, _, inverse = model.program.get_problem_data("SCIPY")
    size, constant = data["c"].size, model.form.constant
    scale = (cost(solution) - constant) / SCALED_COST / model.scale
    integer = np.zeros(size, np.uint8)
    integer[data["bool_vars_idx"]] = 1
    columns = np.where(integer, 0.0, -np.inf), np.where(integer, 1.0, np.inf), integer
    equal = np.zeros(0) if data["A"] is None else data["b"]
    matrix = sparse.vstack([part for part in (data["A"], data["G"]) if part is not None], "csr")
    rows = np.r_[equal, np.full(data["h"].size, -np.inf)], matrix, np.r_[equal, data["h"]]
    run = Run(data["c"] / scale, inverse[-1]["offset"] / scale, columns, rows)
    solved = run.solve(budget)
    if run.best is not None:
        x = np.rint(run.best[data["param_prob"].var_id_to_col[model.x.id] :][: model.x.size])
        if model.decode:
            found = model.decode(x)
        else:
            found = csgraph.connected_components(sparse.csr_array(1 - model.distances_at(x)))[1]
        solution = min(solution, found, key=cost)
    bound, best = constant + model.scale * scale * (run.bound - 1e-3), cost(solution)
    if solved and bound >= best - 1e-5 * (best - constant):
        return solution, best
    if solved and best - constant < SCALED_COST * scale * model.scale / 2:
        return branch_on(model, cost, solution, budget) if best > constant else (solution, best)
    return solution, min(bound, best)
