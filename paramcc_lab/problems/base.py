"""What every problem has."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.frozen import Frozen
from paramcc_lab.graphs import Graph
from paramcc_lab.graphs.ids import Nodes, positions
from paramcc_lab.graphs.keyed import aligned


class Problem(Frozen, ABC):
    """An immutable objective: what each clustering of `nodes` costs."""

    #: Names the problem's module in `strategies` and in `bounds.check`.
    _family: ClassVar[str]

    nodes: Nodes
    #: What every clustering pays, where that can be far larger than the rest of a cost.
    _floor = 0.0

    @abstractmethod
    def cost(self, labels: Any) -> float:
        """Return the cost of a clustering, given as labels aligned with `nodes`."""

    @abstractmethod
    def _parameters(self) -> dict[str, Any]:
        """Return the scalar parameters, by name."""

    @abstractmethod
    def _arrays(self) -> Iterable[np.ndarray]:
        """Return the arrays that, with the parameters, decide every cost."""

    def _describe(self, solution: Any) -> dict[str, Any]:
        """Return the fields of a `Result` that follow from a method's solution."""
        labels = by_size(label_codes(solution, self.nodes))
        return {"labels": labels, "clusters": group(self.nodes, labels), "cost": self.cost(labels)}

    def _solution_in(self, result: Any) -> Any:
        """Return what `cost` takes, out of a `Result`."""
        return result.labels

    @cached_property
    def _fingerprint(self) -> str:
        """Identify the problem in a stored result. Changing this changes the stored format."""
        digest = hashlib.sha256(f"{self!r}".encode())
        for array in self._arrays():
            # Single precision, so that the last bits of a sum do not differ between machines.
            with np.errstate(over="ignore"):
                plain = np.ascontiguousarray(array, "<f4" if array.dtype.kind == "f" else "<i4")
            digest.update(plain.ravel().data)
        return digest.hexdigest()

    def __repr__(self) -> str:
        parts = [
            f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}"
            for name, value in self._parameters().items()
        ]
        return f"{type(self).__name__}({', '.join([f'{len(self.nodes):,} nodes', *parts])})"


def label_codes(labels: Any, nodes: Sequence[Hashable]) -> np.ndarray:
    """Return labels of any hashable kind, in the nodes' order or by id, as int32 codes."""
    labels, n = aligned("labels", labels, nodes), len(nodes)
    if isinstance(labels, set | str) or not hasattr(labels, "__len__"):
        raise InputError(
            "labels must be a sequence aligned with nodes, or a dict by id, not "
            f"{type(labels).__name__}"
        )
    if len(labels) != n:
        raise InputError(f"labels has {len(labels)} entries for {n} nodes")
    if not isinstance(labels, np.ndarray):
        labels = list(labels)
    elif labels.ndim == 1 and labels.dtype.kind in "iu" and ((labels >= 0) & (labels < n)).all():
        return labels.astype(np.int32)
    try:
        return positions(labels, None, "labels")[1]
    except InputError as error:
        raise InputError(f"labels must be one hashable value for each node: {error}") from None


def by_size(labels: np.ndarray) -> np.ndarray:
    """Number the clusters from 0, the largest first, and equal ones by their first node."""
    sizes = np.bincount(labels)
    first = np.full(sizes.size, labels.size)
    np.minimum.at(first, labels, np.arange(labels.size))
    rank = np.empty(sizes.size, np.int64)
    rank[np.lexsort((first, -sizes))] = np.arange(sizes.size)
    return rank[labels]


def group(nodes: Nodes, labels: np.ndarray) -> list[list[Hashable]]:
    """Return the node ids of each cluster, for labels numbered from 0 without gaps."""
    clusters: list[list[Hashable]] = [[] for _ in range(labels.max(initial=-1) + 1)]
    for node, label in zip(nodes, labels.tolist(), strict=True):
        clusters[label].append(node)
    return clusters


def require_unweighted(graph: Graph, problem: str) -> None:
    """Refuse weights that the problem would have to ignore."""
    if graph.weighted:
        raise InputError(
            f"{problem} counts edges, but {_weight_of(graph, graph.weights != 1)}. LambdaCC and "
            "SignedCC use weights. To ignore them, read a file with weight=False, or pass "
            "graph.unweighted()"
        )


def require_nonnegative(graph: Graph, problem: str) -> None:
    """Refuse negative weights."""
    if graph.weighted and graph.weights.min() < 0:
        raise InputError(
            f"{problem} needs weights of at least 0, but {_weight_of(graph, graph.weights < 0)}; "
            "SignedCC(graph) takes negative weights"
        )


def _weight_of(graph: Graph, is_bad: np.ndarray) -> str:
    edge = np.argmax(is_bad)
    u, v = (graph.nodes[i] for i in graph.edges[edge])
    return f"the edge ({u!r}, {v!r}) has weight {graph.weights[edge]:g}"


def cover_fields(
    nodes: Nodes, cluster: np.ndarray, node: np.ndarray
) -> tuple[dict[str, Any], np.ndarray]:
    """Return a result's labels and clusters from memberships, and each cluster's new number.

    A node in no cluster gets one of its own. The largest cluster comes first.
    """
    alone = np.setdiff1d(np.arange(len(nodes)), node)
    cluster = np.append(cluster, cluster.max(initial=-1) + 1 + np.arange(alone.size)).astype(
        np.int64
    )
    node = np.append(node, alone).astype(np.int64)
    members: list[list[int]] = [[] for _ in range(cluster.max(initial=-1) + 1)]
    for c, v in zip(
        *(a[np.argsort(node, kind="stable")].tolist() for a in (cluster, node)), strict=True
    ):
        members[c].append(v)
    order = sorted(range(len(members)), key=lambda c: (-len(members[c]), members[c]))
    number, labels = np.argsort(order).astype(np.int64), np.full(len(nodes), len(members))
    np.minimum.at(labels, node, number[cluster])
    clusters = [[nodes[v] for v in members[c]] for c in order if members[c]]
    return {"labels": labels, "clusters": clusters}, number
