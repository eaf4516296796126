"""HyperLam as an integer program. x is 1 for a pair that is apart."""

import math

import cvxpy as cp
import numpy as np

from paramcc_lab._util.floats import power_of_two_near
from paramcc_lab.formulations.shared.model import Frame, Model
from paramcc_lab.formulations.shared.pairs import distances, pair_numbers, require_rows
from paramcc_lab.problems.hyperlam import HyperLam


def build(problem: HyperLam, *, integer: bool) -> Model:
    """Return objective (5), or its relaxation."""
    graph, n = problem.hypergraph, len(problem.nodes)
    sizes = graph.sizes
    require_rows(3 * math.comb(n, 3) + int((sizes * (sizes - 1) // 2).sum()), "the model")
    x, constraints = distances(n, integer=integer)

    # The repulsion and the hyperedges of two nodes make one net weight for each pair.
    net = problem.pair_form.dense()[np.triu_indices(n, 1)] if n > 1 else np.zeros(1)
    attraction, repulsion = np.maximum(net, 0), np.maximum(-net, 0)
    together = cp.Variable(x.size)  # a variable of its own, so that no large terms cancel
    constraints.append(together == 1 - x)
    cost = attraction @ x + repulsion @ together

    weights = graph.weights * (sizes > 2)
    if (sizes > 2).any():
        # The members i and j, as places in `graph.members`, of each pair in a larger hyperedge.
        spans = zip(graph.indptr[:-1][sizes > 2], sizes[sizes > 2], strict=True)
        i, j = np.hstack([start + np.array(np.triu_indices(k, 1)) for start, k in spans])
        edge = np.repeat(np.arange(graph.n_edges), sizes)
        apart = x[pair_numbers(n)[graph.members[i], graph.members[j]]]
        if problem.penalty == "linear":  # of two nodes that are apart, one must be moved
            moved = cp.Variable(edge.size, boolean=integer)
            constraints += [moved >= 0, moved[i] + moved[j] >= apart]
            cost += weights[edge] @ moved
        else:
            cut = cp.Variable(graph.n_edges)
            constraints += [cut >= 0, cut[edge[i]] >= apart]
            cost += weights @ cut

    heaviest_pull = max(weights.max(initial=0), attraction.max())
    scale = power_of_two_near(float(min(heaviest_pull, repulsion.max())))
    frame = Frame(n, problem.cost_floor)
    return Model(cp.Problem(cp.Minimize(cost / scale), constraints), x, frame, scale)
