"""One parameter of a problem, in which each clustering's cost is a line."""

from typing import Any

import numpy as np

from paramcc_lab.arguments import choice
from paramcc_lab.errors import InputError
from paramcc_lab.problems.bipartite import PBCC
from paramcc_lab.problems.hyperlam import HyperLam, cut
from paramcc_lab.problems.pairwise import PairwiseForm
from paramcc_lab.problems.signed import LambdaCC

#: The least that the heaviest node may weigh, and the share of it below which a node's is nothing.
LIGHTEST, _RANGE = 1e-140, 1e-15


class Dial:
    """The problems that differ from `problem` in the parameter `name` alone.

    Attributes
    ----------
    limit : float
        The largest value allowed.
    top : float
        A value from which the best clustering no longer changes.
    bottom : float
        A small value, below which regimes count no more towards stability.
    linked : boolean array
        The nodes that have an edge.
    """

    def __init__(self, problem: Any, name: str | None) -> None:
        if not isinstance(problem, LambdaCC | HyperLam | PBCC):
            raise InputError(
                f"a profile takes LambdaCC, HyperLam or PBCC, not {type(problem).__name__}"
            )
        names = ("beta", "mu") if isinstance(problem, PBCC) else ("lam",)
        self.problem: Any = problem
        self.name = choice("parameter", names[0] if name is None else name, names)
        if isinstance(problem, PBCC):
            self.limit, self.top, self.bottom = 1.0, 1.0, 0.01 if self.name == "beta" else 0.001
            self._ends = self.at(0.0), self.at(1.0)
            self.linked = problem.graph.graph.degrees > 0
            return
        self.data: Any = problem.graph if isinstance(problem, LambdaCC) else problem.hypergraph
        mass, degrees = problem.node_weights, self.data.degrees
        self.limit, self.linked, heavy = np.inf, degrees > 0, (mass > 0) & (degrees > 0)
        self._pairs = PairwiseForm.one_sided(np.zeros((0, 2), np.int32), np.zeros(0), mass, 1)
        self.top, self.bottom = 1.0, 1e-3
        if heavy.any():  # beyond `top` a node gains by leaving any cluster
            if mass.max() < LIGHTEST:
                raise InputError(
                    f"the node weights are all below {LIGHTEST:g}, so their products vanish: scale "
                    "them up to trace a profile"
                )
            lightest = max(mass[heavy].min(), _RANGE * mass.max())
            self.top = 2 * float((degrees[heavy] / mass[heavy]).max() / lightest)
            self.bottom = 0.1 * float(degrees.sum() / mass.sum() / mass.sum())

    def at(self, value: float) -> Any:
        """Return the problem at this value."""
        old = self.problem
        if isinstance(old, PBCC):
            if self.name == "mu":
                return PBCC(old.graph, old.beta, mu=value)
            return PBCC(old.graph, value, mu1=old.mu1, mu2=old.mu2)
        options = {"penalty": old.penalty} if isinstance(old, HyperLam) else {}
        return type(old)(self.data, value, node_weights=old.node_weights, **options)

    def line(self, labels: np.ndarray) -> tuple[float, float]:
        """Return the cost at 0 and its slope, but for the `shared` term."""
        if isinstance(self.problem, PBCC):
            first, last = (problem.cost(labels) for problem in self._ends)
            return first, last - first
        if isinstance(self.problem, HyperLam):
            return cut(self.data, labels, self.problem.penalty), self._pairs.cost(labels)
        split = labels[self.data.edges[:, 0]] != labels[self.data.edges[:, 1]]
        return float(self.data.weights[split].sum()), self._pairs.cost(labels)

    def shared(self, value: float) -> float:
        """Return by how much every line is above the cost at this value."""
        if not isinstance(self.problem, LambdaCC):
            return 0.0
        push = value * self._pairs.repulsion_between(*self.data.edges.T)
        return float(np.minimum(self.data.weights, push).sum())
