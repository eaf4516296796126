"""LP1, LP2 and LP3 of Li, Puleo and Milenkovic. A variable is 1 for a tuple that is split."""

import math
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from paramcc_lab._util.floats import power_of_two_near
from paramcc_lab.errors import InputError
from paramcc_lab.formulations.shared.model import Frame, Model
from paramcc_lab.formulations.shared.pairs import distances, pair_numbers, require_rows
from paramcc_lab.problems.motif import Layer, MotifCC
from paramcc_lab.problems.shared.base import require_builtin_cost
from paramcc_lab.problems.unions import only_layer, upsilon


def pair_lp_rows(n: int, sizes: Any) -> int:
    """Return the number of rows in LP2 or LP3, without the variables' bounds."""
    return 3 * math.comb(n, 3) + sum(
        math.comb(n, k) * (math.comb(k, 2) + 1) for k in sizes if k > 2
    )


def build(problem: MotifCC, *, integer: bool) -> Model:
    """Return LP2, or LP3 for several sizes; with `integer`, the program that they relax."""
    require_builtin_cost(problem, "a model")
    n = len(problem.nodes)
    require_rows(pair_lp_rows(n, problem.background), "LP2" if len(problem.layers) == 1 else "LP3")
    z, constraints = distances(n, integer=integer)
    cost = 0 * z[0]
    for layer in (layer for layer in problem.layers if layer.size <= n):
        (rows, weights), k, x = layer.complete(n), layer.size, z
        if k > 2:
            x, (i, j) = cp.Variable(len(rows)), np.triu_indices(k, 1)
            inside = [z[pairs] for pairs in pair_numbers(n)[rows[:, i], rows[:, j]].T]
            constraints += [*(x >= pair for pair in inside), x <= sum(inside) / (k - 1), x <= 1]
        cost += _excess(layer, weights, x)
    return _model(problem, cost, constraints, z)


def tuple_relaxation(problem: MotifCC) -> Model:
    """Return LP1, whose `x` has an entry for each tuple, in the order of `combinations`."""
    if not isinstance(problem, MotifCC):
        raise InputError(f"LP1 is for MotifCC, not {type(problem).__name__}")
    require_builtin_cost(problem, "LP1")
    layer, n = only_layer(problem), len(problem.nodes)
    rows = upsilon(n, layer.size)
    weights = layer.complete(n)[1] if n >= layer.size else np.full(1, 0.5)
    x = cp.Variable(weights.size)
    constraints = [x >= 0, x <= 1]
    if len(rows):  # x(K3) ≤ x(K1) + x(K2)
        parts = np.tile([-1.0, -1.0, 1.0], len(rows)), rows.ravel(), 3 * np.arange(len(rows) + 1)
        constraints.append(sparse.csr_array(parts, shape=(len(rows), x.size)) @ x <= 0)
    return _model(problem, _excess(layer, weights, x), constraints, x, np.asarray)


def _excess(layer: Layer, weights: np.ndarray, x: Any) -> Any:
    """Return ``Σ w·x + (1 − w)·(1 − x)``, less what each tuple pays either way."""
    gain = layer.gain(weights)
    return np.maximum(gain, 0) @ x + np.maximum(-gain, 0) @ (1 - x)


def _model(
    problem: MotifCC, cost: Any, constraints: list[Any], x: Any, decode: Any = None
) -> Model:
    scale = power_of_two_near(max(layer.relevance for layer in problem.layers))
    frame = Frame(len(problem.nodes), problem.cost_floor)
    return Model(cp.Problem(cp.Minimize(cost / scale), constraints), x, frame, scale, decode)
