"""The club problems as integer programs, in which `reach` counts the steps inside a cluster."""

import math
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from paramcc_lab._util.floats import power_of_two_near
from paramcc_lab.formulations.shared.model import Frame, Model
from paramcc_lab.formulations.shared.pairs import distances, pair_numbers, require_rows
from paramcc_lab.problems.clubs import ClubDeletion, ClubProblem


def build(problem: ClubProblem, *, integer: bool) -> Model:
    """Return the problem's integer program, or its relaxation."""
    return (_deletion if isinstance(problem, ClubDeletion) else _splitting)(problem, integer)


def _deletion(problem: ClubProblem, integer: bool) -> Model:
    """x is 1 for a pair that is apart."""
    graph, n, s = problem.graph, len(problem.nodes), min(problem.s, len(problem.nodes))
    require_rows(3 * math.comb(n, 3) + 2 * s * n * n, "the model")
    x, constraints = distances(n, integer=integer)
    pair, cost = pair_numbers(n), 0 * x[0]
    if n > 1:
        together = 1 - cp.multiply(1 - np.eye(n), cp.reshape(x[pair.ravel()], (n, n), order="C"))
        step, reach = graph.unweighted().adjacency() + sparse.eye_array(n), cp.Constant(np.eye(n))
        for _ in range(s):
            further: Any = cp.Variable((n, n))
            constraints += [further <= reach @ step, further <= together]
            reach = further
        constraints.append(reach >= together)
    if graph.n_edges:
        cost = graph.weights @ x[pair[tuple(graph.edges.T)]]
    scale = power_of_two_near(float(np.median(graph.weights)) if graph.n_edges else 1.0)
    return Model(cp.Problem(cp.Minimize(cost / scale), constraints), x, Frame(n), scale)


def _splitting(problem: ClubProblem, integer: bool) -> Model:
    """Cluster k is the one whose first edge is k, and x says which edges each has."""
    graph, n, m = problem.graph, len(problem.nodes), problem.graph.n_edges
    s = min(problem.s, n)
    require_rows(20 * s * m * m * n, "the model")  # a row counts five times: branching is hard here
    x = cp.Variable(max(m * m, 1), boolean=integer)
    owner = np.repeat(np.arange(n), problem.split_limits)  # of each split that there could be
    made = cp.Variable(max(owner.size, 1))
    owns = sparse.csr_array(
        (np.ones(owner.size), (owner, np.arange(owner.size))), (max(n, 1), made.size)
    )
    splits = owns @ made
    constraints = [x >= 0, made >= 0, made <= 1]
    cost = cp.sum(splits) + 0 * x[0]
    if m:
        has, holds = cp.reshape(x, (m, m), order="C"), cp.Variable((m, n))
        deleted = cp.Variable(m)
        tails, heads = np.concatenate([graph.edges, graph.edges[:, ::-1]]).T
        arrives = sparse.csr_array((np.ones(2 * m), (np.arange(2 * m), heads)), shape=(2 * m, n))
        k, source = np.divmod(np.arange(m * n), n)
        arcs, reach = cp.hstack([has, has]), cp.Constant(np.eye(n)[source])
        constraints += [deleted >= 0, deleted + cp.sum(has, axis=0) == 1, arcs <= holds[:, tails]]
        constraints += [has <= cp.diag(cp.diag(has)) @ np.triu(np.ones((m, m)))]
        for _ in range(s):
            crosses = cp.Variable((m * n, 2 * m))
            constraints += [crosses <= reach[:, tails], crosses <= arcs[k]]
            reach = reach + crosses @ arrives
        constraints += [reach >= holds[k] + cp.reshape(holds, (m * n, 1), order="C") - 1]
        constraints += [splits >= cp.sum(holds, axis=0) - 1]
        cost += graph.weights @ deleted

    def decode(values: np.ndarray) -> np.ndarray:
        chosen = values[: m * m].reshape(m, m)
        return np.where(chosen.any(axis=0), chosen.argmax(axis=0), -1)

    return Model(cp.Problem(cp.Minimize(cost), constraints), x, Frame(n), 1.0, decode)
