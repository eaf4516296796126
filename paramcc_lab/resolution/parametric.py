"""One parameter of a problem, in which each clustering's cost is a line."""

import math
import sys
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Literal

import numpy as np

from paramcc_lab._util.arguments import choice
from paramcc_lab._util.floats import exact_sum
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph, Hypergraph
from paramcc_lab.problems.hyperlam import HyperLam, times_paid
from paramcc_lab.problems.pairwise.bipartite import PBCC
from paramcc_lab.problems.pairwise.signed import LambdaCC
from paramcc_lab.problems.shared.base import require_builtin_cost
from paramcc_lab.resolution.envelope import Regime
from paramcc_lab.resolution.pair_products import PairProducts

#: The problems that have a profile.
Tunable = LambdaCC | HyperLam | PBCC
#: The parameters that a profile can vary.
ParameterName = Literal["lam", "beta", "mu"]

#: The least that the heaviest node may weigh.
LIGHTEST = 1e-140
#: The most that all pairs together may repel. A problem refuses weights that add up to 1e150.
_MAX_REPULSION = 1e149
#: Weights are uneven if one is more than this many times another.
_UNEVEN_RATIO = 100
#: The `bottom` of λ is at this resolution, in the terms of modularity.
_BOTTOM_RESOLUTION = 0.1
#: The `bottom` of each parameter where the data give no scale.
_PLAIN_BOTTOM = {"lam": 1e-3, "beta": 0.01, "mu": 0.001}


class ParametricProblem(ABC):
    """The problems that differ from `problem` in the parameter `name` alone.

    Attributes
    ----------
    problem : LambdaCC, HyperLam or PBCC
    name : "lam", "beta" or "mu"
    n_entries : int
        The number of edges, or the hyperedges' total size.
    linked : boolean array
        The nodes that have an edge.
    limit : float
        The largest value allowed.
    top : float
        A value from which the best clustering no longer changes, or else the largest that a
        problem can hold.
    bottom : float
        A small value, below which regimes count no more towards stability.
    vanishing : float
        A value above 0 at which some weights become 0, or `inf` if there is none.
    uneven : bool
        Whether the weights of the edges, or those of the nodes, differ widely.
    """

    problem: Tunable
    name: ParameterName
    n_entries: int
    linked: np.ndarray
    limit: float
    top: float
    bottom: float
    vanishing: float = math.inf
    uneven: bool = False

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self.problem.nodes)

    @abstractmethod
    def at(self, value: float) -> Tunable:
        """Return the problem at this value."""

    @abstractmethod
    def line_of(self, labels: np.ndarray) -> Regime:
        """Return the clustering's cost at 0 and its slope, but for the `shared` term.

        They are exact: two clusterings may differ in a light weight alone, which a float would lose
        beside the heavy ones that they have in common.
        """

    def cost(self, value: float, labels: np.ndarray) -> Fraction:
        """Return the height of the clustering's line at this value."""
        return self.line_of(labels).height(Fraction(value))

    def shared(self, value: float) -> float:
        """Return by how much every line is above the cost at this value."""
        return 0.0


def parametrize(problem: Tunable, name: str | None) -> ParametricProblem:
    """Let one of the problem's parameters vary: by default λ, or for PBCC β."""
    if not isinstance(problem, LambdaCC | HyperLam | PBCC):
        raise InputError(
            f"a profile takes LambdaCC, HyperLam or PBCC, not {type(problem).__name__}"
        )
    require_builtin_cost(problem, "a profile")
    names: tuple[ParameterName, ...] = ("beta", "mu") if isinstance(problem, PBCC) else ("lam",)
    chosen = choice("parameter", names[0] if name is None else name, names)
    if isinstance(problem, PBCC):
        return _ParametricPBCC(problem, chosen)
    if isinstance(problem, HyperLam):
        return _ParametricHyperLam(problem)
    return _ParametricLambdaCC(problem)


class _ParametricPBCC(ParametricProblem):
    """PBCC in β, or in one μ for both sides."""

    problem: PBCC

    def __init__(self, problem: PBCC, name: ParameterName) -> None:
        self.problem = problem
        self.name = name
        self.n_entries = problem.graph.n_edges
        self.linked = problem.graph.graph.degrees > 0
        self.limit = self.top = 1.0
        self.bottom = _PLAIN_BOTTOM[name]
        if name == "beta":
            self.vanishing = 1.0  # a cut edge costs 1 − β

    def at(self, value: float) -> PBCC:
        problem = self.problem
        if self.name == "mu":
            return PBCC(problem.graph, problem.beta, mu=value)
        return PBCC(problem.graph, value, mu1=problem.mu1, mu2=problem.mu2)

    def line_of(self, labels: np.ndarray) -> Regime:
        """Count the four kinds of mistake, and price them."""
        problem = self.problem
        graph = problem.graph
        left_sizes = np.bincount(labels[: graph.n_left], minlength=labels.size)
        right_sizes = np.bincount(labels[graph.n_left :], minlength=labels.size)
        ends = labels[graph.edges]
        cut = int(np.count_nonzero(ends[:, 0] != ends[:, 1]))
        missing = int(left_sizes @ right_sizes) - (graph.n_edges - cut)
        left_pairs = int(left_sizes @ (left_sizes - 1)) // 2
        right_pairs = int(right_sizes @ (right_sizes - 1)) // 2
        if self.name == "mu":
            beta = Fraction(problem.beta)
            across = (1 - beta) * cut + beta * missing
            return Regime(across, Fraction(left_pairs + right_pairs), labels)
        same_side = Fraction(problem.mu1) * left_pairs + Fraction(problem.mu2) * right_pairs
        return Regime(cut + same_side, Fraction(missing - cut), labels)


class _ParametricInLambda(ParametricProblem):
    """A cost that is what the cut edges weigh, plus λ times the joined pairs' node weights."""

    def __init__(self, graph: Graph | Hypergraph, node_weights: np.ndarray) -> None:
        self.name = "lam"
        self.limit = math.inf
        self.linked = graph.degrees > 0
        self.uneven = _is_uneven(graph.weights) or _is_uneven(node_weights)
        self.bottom, self.top = _lambda_range(graph.degrees, node_weights)
        self._pair_products = PairProducts(node_weights)

    @abstractmethod
    def _cut_weights(self, labels: np.ndarray) -> np.ndarray:
        """Return each weight that the clustering pays for cutting, as often as it pays it."""

    def line_of(self, labels: np.ndarray) -> Regime:
        cut = exact_sum(self._cut_weights(labels))
        return Regime(cut, self._pair_products.total(labels), labels)


class _ParametricLambdaCC(_ParametricInLambda):
    problem: LambdaCC

    def __init__(self, problem: LambdaCC) -> None:
        super().__init__(problem.graph, problem.node_weights)
        self.problem = problem
        self.n_entries = problem.graph.n_edges

    def at(self, value: float) -> LambdaCC:
        problem = self.problem
        return type(problem)(problem.graph, value, node_weights=problem.node_weights)

    def _cut_weights(self, labels: np.ndarray) -> np.ndarray:
        graph = self.problem.graph
        ends = labels[graph.edges]
        return graph.weights[ends[:, 0] != ends[:, 1]]

    def shared(self, value: float) -> float:
        """An edge pays only the difference of its weight and its repulsion, not the whole."""
        graph = self.problem.graph
        end_weights = self.problem.node_weights[graph.edges]
        repulsion = end_weights[:, 0] * end_weights[:, 1] * value
        return float(np.minimum(graph.weights, repulsion).sum())


class _ParametricHyperLam(_ParametricInLambda):
    problem: HyperLam

    def __init__(self, problem: HyperLam) -> None:
        super().__init__(problem.hypergraph, problem.node_weights)
        self.problem = problem
        self.n_entries = problem.hypergraph.members.size

    def at(self, value: float) -> HyperLam:
        problem = self.problem
        return type(problem)(
            problem.hypergraph, value, node_weights=problem.node_weights, penalty=problem.penalty
        )

    def _cut_weights(self, labels: np.ndarray) -> np.ndarray:
        hypergraph = self.problem.hypergraph
        return np.repeat(hypergraph.weights, times_paid(hypergraph, labels, self.problem.penalty))


def _lambda_range(degrees: np.ndarray, node_weights: np.ndarray) -> tuple[float, float]:
    """Return the `bottom` and the `top` of λ."""
    feels_both = (node_weights > 0) & (degrees > 0)  # attraction and repulsion
    if not feels_both.any():
        return _PLAIN_BOTTOM["lam"], 1.0
    if node_weights.max() < LIGHTEST:
        raise InputError(
            f"the node weights are all below {LIGHTEST:g}, so their products vanish: scale "
            "them up to trace a profile"
        )
    total_weight = float(node_weights.sum())
    density = float(degrees.sum()) / total_weight / total_weight
    bottom = max(_BOTTOM_RESOLUTION * density, sys.float_info.min)

    # Beyond the top, a node gains by leaving any cluster.
    weights = node_weights[feels_both]
    with np.errstate(over="ignore"):
        top = 2 * (degrees[feels_both] / weights).max() / weights.min()
    largest = min(_MAX_REPULSION / total_weight / total_weight, sys.float_info.max)
    return bottom, min(float(top), largest)


def _is_uneven(weights: np.ndarray) -> bool:
    positive = weights[weights > 0]
    return bool(positive.size and positive.max() > _UNEVEN_RATIO * positive.min())
