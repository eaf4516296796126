"""One parameter of a problem, in which each clustering's cost is a line."""

import sys
from fractions import Fraction
from typing import Any

import numpy as np

from paramcc_lab._util.arguments import choice
from paramcc_lab._util.floats import exact_sum
from paramcc_lab.errors import InputError
from paramcc_lab.problems.hyperlam import HyperLam, times_paid
from paramcc_lab.problems.pairwise.bipartite import PBCC
from paramcc_lab.problems.pairwise.signed import LambdaCC
from paramcc_lab.problems.shared.base import require_builtin_cost
from paramcc_lab.resolution.pair_products import PairProducts

#: The least that the heaviest node may weigh.
LIGHTEST = 1e-140
#: The most that all pairs together may repel. A problem refuses weights that add up to 1e150.
_MOST_REPULSION = 1e149
#: Weights are uneven if one is more than this many times another.
_UNEVEN = 100


class ParametricProblem:
    """The problems that differ from `problem` in the parameter `name` alone.

    Attributes
    ----------
    limit : float
        The largest value allowed.
    top : float
        A value from which the best clustering no longer changes, or else the largest that a
        problem can hold.
    bottom : float
        A small value, below which regimes count no more towards stability.
    linked : boolean array
        The nodes that have an edge.
    uneven : bool
        Whether the weights of the edges, or those of the nodes, differ widely.
    """

    def __init__(self, problem: Any, name: str | None) -> None:
        if not isinstance(problem, LambdaCC | HyperLam | PBCC):
            raise InputError(
                f"a profile takes LambdaCC, HyperLam or PBCC, not {type(problem).__name__}"
            )
        require_builtin_cost(problem, "a profile")
        names = ("beta", "mu") if isinstance(problem, PBCC) else ("lam",)
        self.problem: Any = problem
        self.name = choice("parameter", names[0] if name is None else name, names)
        if isinstance(problem, PBCC):
            self.limit, self.top, self.bottom = 1.0, 1.0, 0.01 if self.name == "beta" else 0.001
            self.linked = problem.graph.graph.degrees > 0
            self.uneven = False
            return
        self.data: Any = problem.graph if isinstance(problem, LambdaCC) else problem.hypergraph
        mass, degrees = problem.node_weights, self.data.degrees
        self.limit, self.linked, heavy = np.inf, degrees > 0, (mass > 0) & (degrees > 0)
        self.uneven = _is_uneven(self.data.weights) or _is_uneven(mass)
        self._pairs = PairProducts(mass)
        self.top, self.bottom = 1.0, 1e-3
        if heavy.any():  # beyond `top` a node gains by leaving any cluster
            if mass.max() < LIGHTEST:
                raise InputError(
                    f"the node weights are all below {LIGHTEST:g}, so their products vanish: scale "
                    "them up to trace a profile"
                )
            total_mass = float(mass.sum())
            largest = min(_MOST_REPULSION / total_mass / total_mass, sys.float_info.max)
            with np.errstate(over="ignore"):
                top = 2 * (degrees[heavy] / mass[heavy]).max() / mass[heavy].min()
            self.top = min(float(top), largest)
            density = float(degrees.sum()) / total_mass / total_mass
            self.bottom = max(0.1 * density, sys.float_info.min)

    def at(self, value: float) -> Any:
        """Return the problem at this value."""
        old = self.problem
        if isinstance(old, PBCC):
            if self.name == "mu":
                return PBCC(old.graph, old.beta, mu=value)
            return PBCC(old.graph, value, mu1=old.mu1, mu2=old.mu2)
        options = {"penalty": old.penalty} if isinstance(old, HyperLam) else {}
        return type(old)(self.data, value, node_weights=old.node_weights, **options)

    def line(self, labels: np.ndarray) -> tuple[Fraction, Fraction]:
        """Return the cost at 0 and its slope, but for the `shared` term.

        They are exact: two clusterings may differ in a light weight alone, which a float would lose
        beside the heavy ones that they have in common.
        """
        if isinstance(self.problem, PBCC):
            return self._bipartite_line(labels)
        if isinstance(self.problem, HyperLam):
            paid = np.repeat(self.data.weights, times_paid(self.data, labels, self.problem.penalty))
        else:
            ends = labels[self.data.edges]
            paid = self.data.weights[ends[:, 0] != ends[:, 1]]
        return exact_sum(paid), self._pairs.total(labels)

    def _bipartite_line(self, labels: np.ndarray) -> tuple[Fraction, Fraction]:
        """Count PBCC's four kinds of mistake, and price them."""
        problem, graph = self.problem, self.problem.graph
        left = np.bincount(labels[: graph.n_left], minlength=labels.size)
        right = np.bincount(labels[graph.n_left :], minlength=labels.size)
        ends = labels[graph.edges]
        cut = int(np.count_nonzero(ends[:, 0] != ends[:, 1]))
        missing = int(left @ right) - (graph.n_edges - cut)
        left_pairs = int(left @ (left - 1)) // 2
        right_pairs = int(right @ (right - 1)) // 2
        if self.name == "mu":
            beta = Fraction(problem.beta)
            return (1 - beta) * cut + beta * missing, Fraction(left_pairs + right_pairs)
        same_side = Fraction(problem.mu1) * left_pairs + Fraction(problem.mu2) * right_pairs
        return cut + same_side, Fraction(missing - cut)

    def cost(self, value: float, labels: np.ndarray) -> Fraction:
        """Return the height of the clustering's line at this value."""
        intercept, slope = self.line(labels)
        return intercept + slope * Fraction(value)

    def shared(self, value: float) -> float:
        """Return by how much every line is above the cost at this value."""
        if not isinstance(self.problem, LambdaCC):
            return 0.0
        masses = self.problem.node_weights[self.data.edges]
        repulsion = masses[:, 0] * masses[:, 1] * value
        return float(np.minimum(self.data.weights, repulsion).sum())


def _is_uneven(weights: np.ndarray) -> bool:
    positive = weights[weights > 0]
    return bool(positive.size and positive.max() > _UNEVEN * positive.min())
