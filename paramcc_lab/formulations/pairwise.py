"""Program (1) and LP (9) of Veldt, Wirth and Gleich, in CVXPY. x is 1 for a pair that is apart."""

import math

import cvxpy as cp
import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound, LPSolver
from paramcc_lab.bounds.pairwise.conflict import heaviest_conflict
from paramcc_lab.bounds.pairwise.rows import certify, certify_constant
from paramcc_lab.errors import TooLargeError
from paramcc_lab.formulations.shared.model import Model
from paramcc_lab.formulations.shared.pairs import triangle_matrix, triangles
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.base import require_builtin_cost

#: Every triangle is written out, which is 1.65 million rows at this size.
MAX_NODES = 150


def build(problem: PairwiseProblem, *, integer: bool) -> Model:
    """Return program (1), or its relaxation."""
    require_builtin_cost(problem, "a model")
    return _model_of(problem.form, integer=integer)


def _model_of(form: PairwiseForm, *, integer: bool) -> Model:
    plus, minus, forbidden, scale = _pair_weights(form)
    x = cp.Variable(plus.size, boolean=integer)
    constraints = [x >= forbidden, x <= 1]  # LP (9) fixes x = 1 on forbidden pairs
    if form.n > 2:
        constraints.append(triangle_matrix(form.n) @ x <= 0)  # x_jk ≤ x_ij + x_ik
    program = cp.Problem(cp.Minimize(plus @ x + minus @ (1 - x)), constraints)
    return Model(program, x, form, scale)


def _pair_weights(form: PairwiseForm) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """Return W⁺ and W⁻ over the pairs in multiples of a scale, the forbidden pairs, and the scale.

    Solvers' tolerances are absolute, so the scale is that of the optimum, and a weight too heavy
    for any optimum to pay is cut down to one that still is.
    """
    if (n := form.n) > MAX_NODES:
        raise TooLargeError(
            f"the model has {3 * math.comb(n, 3):,} triangle rows for {n:,} nodes; its limit is "
            f"{MAX_NODES} nodes. The solver 'native' adds rows only as they are needed"
        )
    weights = form.dense()
    conflict = heaviest_conflict(weights)[0]
    net = weights[np.triu_indices(n, 1)] if n > 1 else np.zeros(1)  # CVXPY needs a variable
    forbidden = np.isinf(net)
    net = np.where(
        forbidden, 0, np.clip(net / conflict, -n * n, n * n) if conflict else np.sign(net)
    )
    return np.maximum(net, 0), np.maximum(-net, 0), forbidden.astype(np.float64), conflict


def metric_bound(form: PairwiseForm, budget: Budget, *, solver: LPSolver) -> Bound:
    """Solve the relaxation, and take the bound from its multipliers, not from the solver's word."""
    model = _model_of(form, integer=False)
    solution = model.solve(solver, budget.remaining_or_none)
    certificate = certify_constant(form)
    if solution.distances is None:
        return Bound(certificate.value, "metric", solver, "time_limit", certificate)
    if form.n > 2:
        y = model.scale * np.maximum(model.program.constraints[-1].dual_value, 0)
        load, net = -(triangle_matrix(form.n).T @ y), form.dense()[np.triu_indices(form.n, 1)]
        value = form.constant + np.minimum(load - np.minimum(net, 0), np.maximum(net, 0)).sum()
        rows, y = triangles(form.n)[y > 0], y[y > 0]
        indptr, signs = 3 * np.arange(y.size + 1), np.tile([-1, 1, 1], y.size)
        certificate = certify(form, indptr, rows.ravel(), signs, y, value - y.sum())
    found = solution.distances, solution.value
    return Bound(certificate.value, "metric", solver, "done", certificate, *found)
