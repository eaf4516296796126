"""HyperLam as an integer program. x is 1 for a pair that is apart."""

import math

import cvxpy as cp
import numpy as np

from paramcc_lab.formulations.model import Frame, Model
from paramcc_lab.formulations.pairs import distances, pair_numbers, require_rows
from paramcc_lab.problems.hyperlam import HyperLam


def build(problem: HyperLam, *, integer: bool) -> Model:
    """Return objective (5), or its relaxation."""
    graph, n, w = problem.hypergraph, len(problem.nodes), problem.node_weights
    sizes = graph.sizes
    require_rows(3 * math.comb(n, 3) + int((sizes * (sizes - 1) // 2).sum()), "the model")
    x, constraints = distances(n, integer=integer)
    push = problem.lam * np.outer(w, w)[np.triu_indices(n, 1)]
    together = cp.Variable(x.size)  # a variable of its own, so that no large terms cancel
    constraints.append(together == 1 - x)
    cost = push @ together if push.size else 0 * x[0]
    if (sizes > 1).any():
        spans = zip(graph.indptr, sizes, strict=False)
        i, j = np.hstack([start + np.array(np.triu_indices(k, 1)) for start, k in spans])
        edge = np.repeat(np.arange(graph.n_edges), sizes)
        apart = x[pair_numbers(n)[graph.members[i], graph.members[j]]]
        if problem.penalty == "linear":  # of two nodes that are apart, one must be moved
            moved = cp.Variable(edge.size, boolean=integer)
            constraints += [moved >= 0, moved[i] + moved[j] >= apart]
            cost += graph.weights[edge] @ moved
        else:
            cut = cp.Variable(graph.n_edges)
            constraints += [cut >= 0, cut[edge[i]] >= apart]
            cost += graph.weights @ cut
    scale = float(min(graph.weights.max(initial=0), push.max(initial=0))) or 1.0
    return Model(cp.Problem(cp.Minimize(cost / scale), constraints), x, Frame(n), scale)
