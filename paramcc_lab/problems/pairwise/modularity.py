"""A cost of LambdaCC with degree weights, in terms of modularity.

Write m for the total weight of the edges, d for the degrees, and s for the pairs' net weights. At
the resolution ``2m·lam``, Newman and Girvan's modularity is::

    (Σ s over the pairs that are together  −  lam·Σd²/2) / m

The first sum is the sum of all positive s, less the cost. So modularity falls by 1/m for each unit
of cost, and a lower bound on the cost is an upper bound on modularity.
"""

import numpy as np

from paramcc_lab.problems.pairwise.signed import LambdaCC
from paramcc_lab.problems.shared.base import Problem, has_builtin_cost

#: The entries of a result's `details` that `modularity_figures` can give.
MODULARITY_FIGURES = ("modularity", "modularity_bound", "resolution")
#: The bound is raised by this share of its terms, which is far more than their rounding.
_ROUNDING = 1e-13


def modularity_figures(problem: Problem, cost: float, bound: float | None) -> dict[str, float]:
    """Return the modularity at this cost, and the most that a lower `bound` on the cost allows.

    The answer is empty unless the problem is LambdaCC with degree weights, on a graph with an edge.
    """
    if not isinstance(problem, LambdaCC) or not has_builtin_cost(problem):
        return {}
    degrees = problem.graph.degrees
    volume = float(degrees.sum())
    if not volume or not np.array_equal(problem.node_weights, degrees):
        return {}
    resolution = problem.lam * volume
    attraction = 2 * float(np.maximum(problem.form.net, 0).sum()) / volume
    with_itself = resolution * float(((degrees / volume) ** 2).sum())

    figures = {"resolution": resolution, "modularity": attraction - with_itself - 2 * cost / volume}
    if bound is not None:
        allowance = _ROUNDING * (1 + with_itself + 2 * bound / volume)
        figures["modularity_bound"] = attraction - with_itself - 2 * bound / volume + allowance
    return figures
