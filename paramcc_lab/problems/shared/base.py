"""`Problem`, which anyone may subclass, and what the package's own problems add to it."""

import hashlib
import inspect
from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterable
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from paramcc_lab._util.frozen import Frozen, is_ours
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.problems.shared.labels import Description, describe_partition
from paramcc_lab.problems.shared.units import CANCELLATION_NOISE, Prices, Unit, find_unit

#: What a problem's `cost` takes. That is a label for each node, except in `ClubSplitting`, which
#: labels the edges, and `OverlappingCC`, which takes clusters. So it has no narrower type.
Solution = Any
#: A user's own `repr` of a problem is shown if it has at most this many characters.
_LONGEST_TITLE = 70


class Problem(ABC):
    """An objective: what each clustering of some nodes costs. Lower is better.

    Subclass it for an objective of your own. It needs only the attribute `nodes` and the method
    `cost`. `solve` then searches by calling `cost`, and has no certificate to give.

    Attributes
    ----------
    nodes : collection
        The nodes' ids, which must be hashable and distinct.

    Examples
    --------
    Min-max correlation clustering counts the mistakes at the node that has most of them.

    >>> import paramcc_lab as pcc
    >>> class MinMax(pcc.Problem):
    ...     def __init__(self, graph):
    ...         self.graph, self.nodes = graph, graph.nodes
    ...         self.friends = graph.adjacency().toarray() + np.eye(graph.n_nodes) > 0
    ...
    ...     def cost(self, labels):
    ...         together = labels[:, None] == labels
    ...         return (together != self.friends).sum(axis=1).max()
    >>> path = pcc.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    >>> result = pcc.solve(MinMax(path), "exact")
    >>> result.clusters, result.cost, result.optimal
    ([[0, 1], [2, 3]], 1.0, True)
    """

    nodes: Collection[Hashable]

    @abstractmethod
    def cost(self, labels: Solution) -> float:
        """Return the cost of a clustering.

        Parameters
        ----------
        labels : ndarray
            Each node's cluster, in the order of `nodes`. The package passes whole numbers from 0,
            without gaps. The cost must depend only on which nodes share a label.

        Returns
        -------
        float
            `math.inf` for a clustering that is not allowed.
        """

    def __repr__(self) -> str:
        if not hasattr(self, "nodes"):
            return f"{type(self).__name__}()"
        return f"{type(self).__name__}({len(self.nodes):,} nodes)"


class BuiltinProblem(Frozen, Problem):
    """One of the package's objectives: immutable, and open about how its costs are made.

    A cost is the sum of two parts. The *floor* is what every clustering pays, and the *excess* is
    the rest. The floor can be so large that adding it wipes out the excess, so solvers and checkers
    work on the excess alone.
    """

    nodes: Nodes
    #: The floor, rounded down.
    cost_floor: float = 0.0
    #: Whether `cost` takes a label for each node.
    labels_nodes: ClassVar[bool] = True
    #: Whether "auto" and "exact" can obey constraints, such as `apart` and `n_clusters`.
    takes_constraints: ClassVar[bool] = False

    def excess_cost(self, labels: Solution) -> float:
        """Return what a clustering pays above `cost_floor`.

        Parameters
        ----------
        labels
            As in `cost`.

        Returns
        -------
        float
        """
        return self.cost(labels)

    @property
    def cost_noise(self) -> float:
        """How far two careful computations of one cost can differ, however small its excess."""
        return CANCELLATION_NOISE * self.cost_floor

    @cached_property
    def cost_unit(self) -> Unit:
        """The unit of which every `excess_cost` is a multiple."""
        prices = self.cost_prices()
        return Unit() if prices is None else find_unit(prices)

    @abstractmethod
    def cost_prices(self) -> Prices | None:
        """Return the numbers from which the excess is made.

        Returns
        -------
        Prices or None
            None if there are too many to list, as with a repulsion between all pairs of nodes
            whose weights have no divisor.
        """

    @abstractmethod
    def scalar_parameters(self) -> dict[str, object]:
        """Return the parameters that the problem's description shows.

        Returns
        -------
        dict
            Each value by its name.
        """

    @abstractmethod
    def _arrays(self) -> Iterable[np.ndarray]:
        """Return the arrays that, with the parameters, decide every cost."""

    def describe_solution(self, solution: Solution) -> Description:
        """Put a solution in the form that a `Result` holds.

        Parameters
        ----------
        solution
            What `cost` takes.

        Returns
        -------
        Description
        """
        return describe_partition(self.nodes, solution)

    def solution_in(self, description: Description) -> Solution:
        """Undo `describe_solution`.

        Parameters
        ----------
        description : Description or Result

        Returns
        -------
        object
            What `cost` takes.
        """
        return description.labels

    @cached_property
    def fingerprint(self) -> str:
        """A digest by which a stored result knows its problem. It is part of the stored format."""
        digest = hashlib.sha256(f"{self!r}".encode())
        for array in self._arrays():
            # Single precision, so that the last bits of a sum do not differ between machines.
            with np.errstate(over="ignore"):
                plain = np.ascontiguousarray(array, "<f4" if array.dtype.kind == "f" else "<i4")
            digest.update(plain.ravel().data)
        return digest.hexdigest()

    def __repr__(self) -> str:
        parts = [f"{len(self.nodes):,} nodes"]
        for name, value in self.scalar_parameters().items():
            parts.append(f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}")
        return f"{type(self).__name__}({', '.join(parts)})"


def title_of(problem: Problem) -> str:
    """Return the problem's `repr` if that suits a title. A dataclass's lists all its arrays."""
    text = repr(problem)
    is_plain = len(text) <= _LONGEST_TITLE and "\n" not in text and " at 0x" not in text
    if is_plain or isinstance(problem, BuiltinProblem):
        return text
    return Problem.__repr__(problem)


def cost_class(problem: Problem) -> type:
    """Return the class that defines the problem's cost.

    Bounds, models and checkers are looked up by this class. So a subclass that only adds to one of
    our problems keeps them, and a subclass with a cost of its own does not.
    """
    for kind in type(problem).__mro__:
        if "cost" in vars(kind):
            return kind
        if "excess_cost" in vars(kind) and not is_ours(kind):
            return kind
    return Problem


def has_builtin_cost(problem: Problem) -> bool:
    """Return whether the problem's cost is one of the package's, unchanged."""
    kind = cost_class(problem)
    # The last test is for a function that was assigned to one of our own classes.
    return isinstance(problem, BuiltinProblem) and is_ours(kind) and is_ours(vars(kind)["cost"])


def require_builtin_cost(problem: object, purpose: str) -> None:
    """Refuse a problem with a cost of its own, for a `purpose` that was made for another cost."""
    if isinstance(problem, Problem) and not has_builtin_cost(problem):
        raise InputError(
            f"{type(problem).__name__} defines its own cost, and {purpose} holds only for the "
            "costs that the package defines. solve(problem) searches by any cost, and "
            "solve(problem, 'exact') lists the clusterings of a few nodes"
        )


def builtin_parent(problem: Problem) -> BuiltinProblem | None:
    """Return a subclass's data as the package's own class would price it, if it has such a base."""
    if not isinstance(problem, BuiltinProblem):
        return None
    kind = next(kind for kind in type(problem).__mro__ if is_ours(kind))
    if inspect.isabstract(kind) or kind is type(problem):
        return None
    parent: BuiltinProblem = object.__new__(kind)
    vars(parent).update(vars(problem))
    vars(parent).pop("fingerprint", None)
    return parent
