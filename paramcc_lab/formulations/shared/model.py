"""A CVXPY program, and solving it."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Equality
from scipy import sparse

from paramcc_lab._util.arguments import choice, number
from paramcc_lab._util.budget import Budget
from paramcc_lab._util.floats import add_down
from paramcc_lab.bounds.bound import Bound, LPSolver
from paramcc_lab.bounds.engine.allowance import allowance
from paramcc_lab.errors import WIDE_WEIGHTS, SolverError
from paramcc_lab.formulations.shared.pairs import pair_numbers
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.constraints import Constraints

_OPTIONS: dict[str, dict[str, Any]] = {
    "highs": {"mip_rel_gap": 0.0, "mip_abs_gap": 1e-9, "dual_feasibility_tolerance": 1e-9},
    "clarabel": {"tol_gap_abs": 1e-9, "tol_gap_rel": 1e-9},
}


@dataclass(frozen=True, eq=False)
class Solution:
    """A solver's answer. With the status "time_limit" there is none, and the rest is None."""

    status: str
    value: float | None = None
    distances: np.ndarray | None = field(default=None, repr=False)


class Matrices(NamedTuple):
    """Minimize ``cost·v + offset`` with ``lower ≤ matrix·v ≤ upper``. x starts at `v[first]`."""

    cost: np.ndarray
    offset: float
    lower: np.ndarray
    matrix: sparse.csr_array
    upper: np.ndarray
    integer: np.ndarray
    first: int


class Frame(NamedTuple):
    """What a model knows of a problem that has no pairwise form."""

    n: int
    constant: float = 0.0


@dataclass(frozen=True, eq=False)
class Model:
    """A CVXPY `program` in the variable `x`, which has an entry for each pair i < j.

    The objective is in multiples of `scale`, and leaves out what every clustering pays. Where x
    is something else, `decode` turns its value into what the problem's `cost` takes, and a
    solution has no `distances`. Every clustering is a point with all variables from 0 to 1.
    `least` is the objective when each variable takes its cheaper end, whatever the constraints.
    """

    program: Any
    x: Any
    form: PairwiseForm | Frame = field(repr=False)
    scale: float
    decode: Callable[[np.ndarray], Any] | None = field(default=None, repr=False)
    least: float = field(default=0.0, repr=False)

    def constrained(self, rules: Constraints) -> "Model":
        """Return the model with rows for the pairs and the size that a user has asked for."""
        n, x, added = self.form.n, self.x, []
        pair = pair_numbers(n)
        for pairs, distance in ((rules.together, 0), (rules.apart, 1)):
            if (pairs := pairs[pairs[:, 0] != pairs[:, 1]]).size:
                added.append(x[pair[tuple(pairs.T)]] == distance)
        others = pair[~np.eye(n, dtype=bool)].reshape(n, n - 1)
        added += [cp.sum(x[row]) >= n - rules.max_size for row in others if rules.max_size < n]
        objective, scale = self.program.objective, self.scale
        if isinstance(self.form, PairwiseForm) and n > 1:
            # The model has cut down the weights that no optimum pays, but these can force them.
            net, scale = self.form.dense()[np.triu_indices(n, 1)], 1.0
            net[np.isinf(net)] = 0
            objective = cp.Minimize(np.maximum(net, 0) @ x + np.maximum(-net, 0) @ (1 - x))
        return replace(
            self, program=cp.Problem(objective, self.program.constraints + added), scale=scale
        )

    def distances_at(self, x: np.ndarray) -> np.ndarray:
        """Return the pairs' values as a symmetric matrix."""
        return np.where(np.eye(self.form.n, dtype=bool), 0, x[pair_numbers(self.form.n)])

    def matrices(self) -> Matrices:
        """Return the program as arrays, with the equations first."""
        data, _, inverse = self.program.get_problem_data("SCIPY")
        equal, integer = np.zeros(0) if data["A"] is None else data["b"], np.zeros(data["c"].size)
        integer[data["bool_vars_idx"]] = 1
        return Matrices(
            data["c"],
            float(inverse[-1]["offset"]),
            np.r_[equal, np.full(data["h"].size, -np.inf)],
            sparse.vstack([part for part in (data["A"], data["G"]) if part is not None], "csr"),
            np.r_[equal, data["h"]],
            integer.astype(np.uint8),
            data["param_prob"].var_id_to_col[self.x.id],
        )

    def proved(self) -> float:
        """Return the bound that the last solve's multipliers prove, however inexact they are.

        A solver's own value can be above the optimum when the weights differ widely.
        """
        return add_down(self.form.constant, self.proved_excess())

    def proved_excess(self) -> float:
        """Return the part of `proved` above what every clustering pays."""
        if self.form.n < 2:
            return 0.0
        cost, offset, lower, matrix, upper, *_ = self.matrices()
        rows = sorted(self.program.constraints, key=lambda row: not isinstance(row, Equality))
        y = np.concatenate([np.broadcast_to(r.dual_value, r.shape).ravel("F") for r in rows])
        y = np.where(np.isfinite(lower), y, np.maximum(y, 0))
        value = offset - upper @ y + np.minimum(cost + y @ matrix, 0).sum()
        sizes = abs(offset) + abs(cost).sum() + abs(y) @ (abs(upper) + abs(matrix).sum(axis=1))
        return self.scale * max(float(value - allowance(sizes, y.size)), 0.0)

    def bound(self, relaxation: str, solver: LPSolver, budget: Budget) -> Bound:
        """Solve the LP, and return what its multipliers prove above the floor.

        HiGHS stands in for the solver "native".
        """
        if solver == "native":
            solver = "highs"
        found = self.solve(solver, budget.remaining_or_none)
        if found.value is None:
            return Bound(0.0, relaxation, solver, "time_limit")
        value = self.proved_excess()
        upper = max(found.value - self.form.constant, value)
        return Bound(value, relaxation, solver, distances=found.distances, upper=upper)

    def solve(self, solver: str = "highs", time_limit: float | None = None) -> Solution:
        """Solve with "highs" or "clarabel". A failure raises `SolverError`."""
        integer = bool(self.x.attributes["boolean"])
        options = dict(_OPTIONS[choice("solver", solver, ("highs",) if integer else _OPTIONS)])
        if time_limit is not None:
            options["time_limit"] = number("time_limit", time_limit)
        if self.form.n < 2:
            return Solution("optimal", self.form.constant, np.zeros((self.form.n, self.form.n)))
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Solution may be inaccurate")  # see the status
                self.program.solve(solver=solver.upper(), **options)
        except (cp.SolverError, ValueError) as error:  # the second, for a status without a name
            raise SolverError(f"{solver} failed: {str(error)[:60]}{WIDE_WEIGHTS}") from error
        if self.program.status == cp.USER_LIMIT and time_limit is not None:
            return Solution("time_limit")  # what the solver leaves in x need not be feasible
        if self.program.status != cp.OPTIMAL:
            raise SolverError(
                f"{solver} ended with the status {self.program.status!r}{WIDE_WEIGHTS}"
            )
        x = np.clip(np.rint(self.x.value) if integer else self.x.value, 0, 1)
        distances = None if self.decode else self.distances_at(x)
        value = self.form.constant + self.scale * self.program.objective.value
        return Solution("optimal", max(float(value), self.form.constant), distances)
