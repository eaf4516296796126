"""Program (1) and LP (9) of Veldt, Wirth and Gleich, in CVXPY. x is 1 for a pair that is apart."""

import math
import warnings
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from paramcc_lab.arguments import choice, number
from paramcc_lab.bounds.bound import Bound
from paramcc_lab.bounds.conflict import heaviest_conflict
from paramcc_lab.bounds.rows import certify, no_rows
from paramcc_lab.budget import Budget
from paramcc_lab.errors import InputError, SolverError, TooLargeError
from paramcc_lab.problems.pairwise import PairwiseForm, PairwiseProblem

#: Every triangle is written out, which is 1.65 million rows at this size.
MAX_NODES = 150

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


@dataclass(frozen=True, eq=False)
class Model:
    """A CVXPY `program` in the variable `x`, which has an entry for each pair i < j.

    The objective is in multiples of `scale`, and leaves out what every clustering pays.
    """

    program: Any
    x: Any
    form: PairwiseForm = field(repr=False)
    scale: float

    def solve(self, solver: str = "highs", time_limit: float | None = None) -> Solution:
        """Solve with "highs" or "clarabel". A failure raises `SolverError`."""
        integer = bool(self.x.attributes["boolean"])
        options = dict(_OPTIONS[choice("solver", solver, ("highs",) if integer else _OPTIONS)])
        if time_limit is not None:
            options["time_limit"] = number("time_limit", time_limit)
        distances = np.zeros((self.form.n, self.form.n))
        if self.form.n < 2:
            return Solution("optimal", self.form.constant, distances)
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Solution may be inaccurate")  # see the status
                self.program.solve(solver=solver.upper(), **options)
        except cp.SolverError as error:
            raise SolverError(f"{solver} failed: {error}") from error
        if self.program.status == cp.USER_LIMIT and time_limit is not None:
            return Solution("time_limit")  # what the solver leaves in x need not be feasible
        if self.program.status != cp.OPTIMAL:
            raise SolverError(f"{solver} ended with the status {self.program.status!r}")
        x = np.clip(np.rint(self.x.value) if integer else self.x.value, 0, 1)
        distances[np.triu_indices(self.form.n, 1)] = x
        value = self.form.constant + self.scale * self.program.objective.value
        return Solution("optimal", max(float(value), self.form.constant), distances + distances.T)


def binary_program(problem: PairwiseProblem) -> Model:
    """Return program (1), whose optimum is the best clustering.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> star = pcc.ClusterEditing(pcc.Graph.from_edges([(0, 1), (0, 2), (0, 3)]))
    >>> round(binary_program(star).solve().value, 6), round(relaxation(star).solve().value, 6)
    (2.0, 1.5)
    """
    return build(problem, integer=True)


def relaxation(problem: PairwiseProblem) -> Model:
    """Return the LP relaxation of program (1), which is LP (9) for `BiclusterDeletion`."""
    return build(problem, integer=False)


def build(problem: PairwiseProblem, *, integer: bool) -> Model:
    """Return program (1), or its relaxation."""
    plus, minus, forbidden, scale = _pair_weights(problem)
    x = cp.Variable(plus.size, boolean=integer)
    constraints = [x >= forbidden, x <= 1]  # LP (9) fixes x = 1 on forbidden pairs
    if len(problem.nodes) > 2:
        constraints.append(_triangle_matrix(len(problem.nodes)) @ x <= 0)  # x_jk ≤ x_ij + x_ik
    program = cp.Problem(cp.Minimize(plus @ x + minus @ (1 - x)), constraints)
    return Model(program, x, problem.form, scale)


def _pair_weights(problem: PairwiseProblem) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """Return W⁺ and W⁻ over the pairs in multiples of a scale, the forbidden pairs, and the scale.

    Solvers' tolerances are absolute, so the scale is that of the optimum, and a weight too heavy
    for any optimum to pay is cut down to one that still is.
    """
    if not isinstance(problem, PairwiseProblem):
        raise InputError(f"expected a pairwise problem, such as PBCC, not {type(problem).__name__}")
    if (n := problem.form.n) > MAX_NODES:
        raise TooLargeError(
            f"the model has {3 * math.comb(n, 3):,} triangle rows for {n:,} nodes; its limit is "
            f"{MAX_NODES} nodes. The solver 'native' adds rows only as they are needed"
        )
    weights = problem.form.dense()
    conflict = heaviest_conflict(weights)[0]
    net = weights[np.triu_indices(n, 1)] if n > 1 else np.zeros(1)  # CVXPY needs a variable
    forbidden = np.isinf(net)
    net = np.where(
        forbidden, 0, np.clip(net / conflict, -n * n, n * n) if conflict else np.sign(net)
    )
    return np.maximum(net, 0), np.maximum(-net, 0), forbidden.astype(np.float64), conflict


def _triangles(n: int) -> np.ndarray:
    """Return each triple three times, as (i, j, k) with each of its nodes as the centre i."""
    triples = np.array(list(combinations(range(n), 3)), np.int32).reshape(-1, 3)
    return np.concatenate([triples, triples[:, [1, 0, 2]], triples[:, [2, 0, 1]]])


def _triangle_matrix(n: int) -> sparse.csr_array:
    """Return the rows ``x_jk − x_ij − x_ik``."""
    pair = np.zeros((n, n), np.int32)
    pair[np.triu_indices(n, 1)] = np.arange(math.comb(n, 2))
    pair += pair.T
    i, j, k = _triangles(n).T
    columns = np.column_stack([pair[j, k], pair[i, j], pair[i, k]]).ravel()
    parts = np.tile([1.0, -1.0, -1.0], i.size), columns, 3 * np.arange(i.size + 1)
    return sparse.csr_array(parts, shape=(i.size, math.comb(n, 2)))


def metric_bound(problem: PairwiseProblem, budget: Budget, *, solver: str) -> Bound:
    """Solve the relaxation, and take the bound from its multipliers, not from the solver's word."""
    form, model = problem.form, relaxation(problem)
    solution = model.solve(solver, None if budget.time_limit is None else budget.remaining)
    certificate = no_rows(form)
    if solution.distances is None:
        return Bound(certificate.value, "metric", solver, "time_limit", certificate)
    if form.n > 2:
        y = model.scale * np.maximum(model.program.constraints[-1].dual_value, 0)
        load, net = -(_triangle_matrix(form.n).T @ y), form.dense()[np.triu_indices(form.n, 1)]
        value = form.constant + np.minimum(load - np.minimum(net, 0), np.maximum(net, 0)).sum()
        rows, y = _triangles(form.n)[y > 0], y[y > 0]
        indptr, signs = 3 * np.arange(y.size + 1), np.tile([-1, 1, 1], y.size)
        certificate = certify(form, indptr, rows.ravel(), signs, y, value - y.sum())
    found = solution.distances, solution.value
    return Bound(certificate.value, "metric", solver, "done", certificate, *found)
