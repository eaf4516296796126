"""Editing a graph into s-clubs: Abu-Khzam, Isenmann and Thoumi, "Correlation Clustering with
Overlap: a Heuristic Graph Editing Approach". An s-club is a graph of diameter at most s."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.arguments import integer
from paramcc_lab._util.floats import common_divisor
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph, GraphLike, as_graph
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.labels import (
    Description,
    Labels,
    describe_cover,
    describe_partition,
    label_codes,
)
from paramcc_lab.problems.shared.units import Prices
from paramcc_lab.problems.shared.weights import require_moderate, require_nonnegative

#: The diameter check holds about this many pairs at a time.
_BLOCK = 10_000_000


class ClubProblem(BuiltinProblem):
    """What the two problems share. Deleting an edge costs its weight."""

    graph: Graph
    s: int
    max_splits: int | None

    def _set_graph(self, graph: GraphLike, s: Any, max_splits: int | None) -> None:
        graph = as_graph(graph)
        require_nonnegative(graph, type(self).__name__)
        require_moderate(float(graph.weights.max(initial=0)) * (graph.n_edges + 1))
        self._set(graph=graph, nodes=graph.nodes, s=integer("s", s, 1), max_splits=max_splits)

    @property
    def split_limits(self) -> np.ndarray:
        """The most splits that each node can have."""
        most = np.maximum(self.graph.unweighted().degrees.astype(np.int64) - 1, 0)
        return most if self.max_splits is None else np.minimum(most, min(self.max_splits, 2**31))

    def copies(self, edge_labels: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the edited graph: each copy's cluster and node, and the kept edges on copies."""
        kept, n = edge_labels >= 0, max(len(self.nodes), 1)
        keys = edge_labels[kept, None].astype(np.int64) * n + self.graph.edges[kept]
        copies, ends = np.unique(keys.ravel(), return_inverse=True)
        return copies // n, copies % n, ends.reshape(-1, 2)

    def edits(self, edge_labels: np.ndarray) -> list[tuple[Any, ...]]:
        nodes, (cluster, node, _) = self.nodes, self.copies(edge_labels)
        deleted = [("delete", nodes[u], nodes[v]) for u, v in self.graph.edges[edge_labels < 0]]
        further = np.setdiff1d(np.arange(node.size), np.unique(node, return_index=True)[1])
        return deleted + [("split", nodes[node[i]], int(cluster[i])) for i in further]

    def edited_graph(self, edge_labels: np.ndarray) -> Graph:
        cluster, node, ends = self.copies(edge_labels)
        counts = np.bincount(node, minlength=len(self.nodes))
        pairs = zip(node.tolist(), cluster.tolist(), strict=True)
        ids = [self.nodes[v] if counts[v] == 1 else ("copy", self.nodes[v], c) for v, c in pairs]
        ids += [self.nodes[v] for v in np.flatnonzero(counts == 0)]
        weights = self.graph.weights[edge_labels >= 0]
        return Graph.from_positions(tuple(ids), ends, weights, None, False)

    def cost_prices(self) -> Prices:
        terms = self.graph.weights
        if self.split_limits.any():
            terms = np.append(terms, 1.0)
        return Prices(terms, common_divisor(terms), as_given=True)

    def _arrays(self) -> Iterable[np.ndarray]:
        return self.graph.edges, self.graph.weights


class ClubDeletion(ClubProblem):
    """The weight of the edges cut, where each cluster must induce an s-club; otherwise `inf`.

    Parameters
    ----------
    graph : Graph, networkx graph or symmetric matrix, with weights of at least 0
    s : int
        The largest diameter. 1 asks for cliques.

    Examples
    --------
    >>> path = ClubDeletion(Graph.from_edges([(0, 1), (1, 2), (2, 3)]))
    >>> path.cost([0, 0, 0, 1]), path.cost([0, 0, 0, 0])
    (1.0, inf)
    """

    def __init__(self, graph: GraphLike, s: int = 2) -> None:
        self._set_graph(graph, s, 0)

    def cost(self, labels: Labels) -> float:
        """Return the cost of a clustering.

        Parameters
        ----------
        labels : sequence, dict or Series
            Each node's cluster: in the order of `nodes`, or by id.

        Returns
        -------
        float
            `math.inf` if some cluster is not an s-club.
        """
        labels = label_codes(labels, self.nodes)
        kept = edge_labels_of(self.graph, labels) >= 0
        if not are_clubs(labels, self.graph.edges[kept], self.s):
            return np.inf
        return float(self.graph.weights[~kept].sum())

    def describe_solution(self, solution: Labels) -> Description:
        plain = describe_partition(self.nodes, solution)
        return replace(plain, edge_labels=edge_labels_of(self.graph, plain.labels))

    def scalar_parameters(self) -> dict[str, object]:
        return {"s": self.s}


class ClubSplitting(ClubProblem):
    """The weight of the edges deleted, plus 1 for each cluster of a node beyond its first.

    A solution gives each edge of ``graph.edges`` a cluster, or -1 to delete it. Each cluster's own
    edges must form an s-club; otherwise the cost is `inf`.

    Parameters
    ----------
    graph, s
        As in `ClubDeletion`.
    max_splits : int, optional
        The most splits of any one node.

    Examples
    --------
    >>> path = ClubSplitting(Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 4)]))
    >>> path.cost([0, 0, 1, 1]), path.cost([0, 0, -1, 1]), path.cost([0, 0, 0, 1])
    (1.0, 1.0, inf)
    """

    labels_nodes = False

    def __init__(self, graph: GraphLike, s: int = 2, *, max_splits: int | None = None) -> None:
        self._set_graph(graph, s, None if max_splits is None else integer("max_splits", max_splits))

    def cost(self, labels: Any) -> float:
        """Return the cost of a solution, given as a label for each edge."""
        labels = self.edge_codes(labels)
        cluster, node, ends = self.copies(labels)
        splits = np.maximum(np.bincount(node, minlength=len(self.nodes)) - 1, 0)
        if (splits > self.split_limits).any() or not are_clubs(cluster, ends, self.s):
            return np.inf
        return float(self.graph.weights[labels < 0].sum() + splits.sum())

    def edge_codes(self, labels: Any) -> np.ndarray:
        """Return the labels numbered from 0 without gaps, and -1 as it is."""
        m = self.graph.n_edges
        try:
            given = np.asarray(labels)
        except ValueError:
            given = np.asarray(None)
        if given.shape != (m,) or (m and (given.dtype.kind not in "iu" or given.min() < -1)):
            raise InputError(
                f"ClubSplitting takes a label for each of its {m:,} edges: a whole number from 0, "
                f"or -1 for a deleted edge; not {given.dtype} values of shape {given.shape}"
            )
        return np.unique(np.append(given.astype(np.int64), -1), return_inverse=True)[1][:-1] - 1

    def describe_solution(self, solution: Any) -> Description:
        labels = self.edge_codes(solution)
        cluster, node, _ = self.copies(labels)
        cover, new_number = describe_cover(self.nodes, cluster, node)
        return replace(cover, edge_labels=np.append(new_number, -1)[labels])

    def solution_in(self, description: Description) -> np.ndarray | None:
        return description.edge_labels

    def scalar_parameters(self) -> dict[str, object]:
        return {"s": self.s, "max_splits": self.max_splits}


def edge_labels_of(graph: Graph, labels: np.ndarray) -> np.ndarray:
    """Return each edge's cluster, or -1 if it is cut."""
    first, second = labels[graph.edges.T]
    return np.where(first == second, first, -1)


def node_labels_of(graph: Graph, edge_labels: np.ndarray) -> np.ndarray:
    """Return each node's cluster, given those of the edges of clusters that do not overlap."""
    labels, kept = np.arange(graph.n_nodes), edge_labels >= 0
    labels[graph.edges[kept]] = graph.n_nodes + edge_labels[kept, None]
    return np.unique(labels, return_inverse=True)[1].astype(np.int32)


def are_clubs(cluster: np.ndarray, edges: np.ndarray, s: int) -> bool:
    """Return whether the edges, none of which is cut, bring each cluster's nodes within s."""
    n = cluster.size
    if not n:
        return True
    links = sparse.csr_array((np.ones(len(edges), bool), edges.T), shape=(n, n))
    links = links + links.T + sparse.eye_array(n, dtype=bool, format="csr")
    # A cluster is settled at once if all of it is within s/2 of its best-linked node.
    order = np.lexsort((-np.diff(links.indptr), cluster))
    hubs = order[np.diff(cluster[order], prepend=-1) > 0]
    far = np.isinf(csgraph.dijkstra(links, indices=hubs, min_only=True, limit=min(s // 2, n)))
    unsettled = np.flatnonzero(np.bincount(cluster, far)[cluster])
    sizes = np.bincount(cluster)[cluster[unsettled]]
    cuts = np.flatnonzero(np.diff(np.cumsum(sizes) // _BLOCK)) + 1
    for rows, size in zip(np.split(unsettled, cuts), np.split(sizes, cuts), strict=True):
        reached, before, steps = links[rows], 0, 1
        while steps < s and before < reached.nnz < size.sum():
            reached, before, steps = reached @ links, reached.nnz, steps + 1
        if reached.nnz < size.sum():
            return False
    return True
