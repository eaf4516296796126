"""The bipartite graph: a graph whose left nodes come first."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.frozen import Frozen
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.ids import Nodes, pair_array, positions, sized_nodes


class Bipartite(Frozen):
    """An immutable graph whose edges all join a left node to a right node.

    Build one with `from_edges`, `from_matrix`, `from_networkx` or `from_graph`. Where the two
    sides share an id, every id becomes ``("left", id)`` or ``("right", id)``, with a note.

    Attributes
    ----------
    left, right : tuple
        The ids of each side.
    nodes : tuple
        ``left + right``. Every array of labels is aligned with it.
    edges : ndarray of shape (m, 2)
        Positions in `nodes`, the left one first.
    weights : ndarray of shape (m,)
    graph : Graph
        The same nodes and edges, without the sides.

    Examples
    --------
    >>> shop = Bipartite.from_edges([("Ann", "tea"), ("Bo", "tea"), ("Bo", "jam")])
    >>> shop.nodes, shop.biadjacency().toarray().tolist()
    (('Ann', 'Bo', 'tea', 'jam'), [[1.0, 0.0], [1.0, 1.0]])
    """

    left: Nodes
    right: Nodes
    nodes: Nodes
    edges: np.ndarray
    weights: np.ndarray
    graph: Graph
    n_left: int
    n_right: int
    n_nodes: int
    n_edges: int

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        raise TypeError("build a Bipartite with Bipartite.from_edges, from_matrix or from_networkx")

    @classmethod
    def _of(cls, graph: Graph, n_left: int) -> Bipartite:
        result = cls.__new__(cls)
        result._set(left=graph.nodes[:n_left], right=graph.nodes[n_left:], graph=graph)
        result._set(nodes=graph.nodes, edges=graph.edges, weights=graph.weights)
        result._set(n_left=n_left, n_right=graph.n_nodes - n_left)
        result._set(n_nodes=graph.n_nodes, n_edges=graph.n_edges)
        return result

    @classmethod
    def from_positions(cls, left: Nodes, right: Nodes, ends: np.ndarray, weights: Any) -> Bipartite:
        if shared := len(set(left) & set(right)):
            note(f"ids on both sides: {shared:,}; nodes are now ('left', id) and ('right', id)")
            left, right = tuple(("left", i) for i in left), tuple(("right", i) for i in right)
        ends[:, 1] += len(left)
        return cls._of(Graph.from_positions(left + right, ends, weights, None, False), len(left))

    @classmethod
    def from_edges(
        cls,
        pairs: Any,
        *,
        weights: Any = None,
        left: Iterable[Hashable] | None = None,
        right: Iterable[Hashable] | None = None,
    ) -> Bipartite:
        """Build from (left id, right id) pairs. `left` and `right` fix the order of each side."""
        pairs = pair_array(pairs)
        left_ids, rows = positions(pairs[:, 0], left, "left")
        right_ids, columns = positions(pairs[:, 1], right, "right")
        return cls.from_positions(left_ids, right_ids, np.column_stack([rows, columns]), weights)

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        *,
        left: Iterable[Hashable] | None = None,
        right: Iterable[Hashable] | None = None,
    ) -> Bipartite:
        """Build from a left × right matrix. Unnamed nodes are numbered from 0, left first."""
        matrix = matrices.sparse_matrix(matrix)
        rows, columns = matrix.shape
        return cls.from_positions(
            sized_nodes(left, range(rows), "left"),
            sized_nodes(right, range(rows, rows + columns), "right"),
            matrices.entries(matrix),
            matrix.data,
        )

    @classmethod
    def from_networkx(cls, graph: Any, *, weight: str | None = "weight") -> Bipartite:
        """Convert a networkx graph. Its `bipartite` node attribute, 0 or 1, gives the sides.

        Without that attribute the sides are found as in `from_graph`.
        """
        sides = dict(graph.nodes(data="bipartite"))
        left = None
        if any(side is not None for side in sides.values()):
            for node, side in sides.items():
                if side not in (0, 1):
                    raise InputError(f"node {node!r} has bipartite={side!r}; it must be 0 or 1")
            left = [node for node, side in sides.items() if side == 0]
        return cls.from_graph(Graph.from_networkx(graph, weight=weight, color=None), left=left)

    @classmethod
    def from_graph(cls, graph: Graph, *, left: Iterable[Hashable] | None = None) -> Bipartite:
        """Give a graph sides. Without `left`, each component's first node is on the left."""
        if graph.directed:
            note(f"directions dropped from {graph.n_edges:,} arcs; opposite arcs are one edge")
        graph = graph.undirected()
        if left is None:
            is_left = _even_depth(graph)
        else:
            is_left = np.zeros(graph.n_nodes, bool)
            is_left[positions(list(left), graph.nodes, "the graph")[1]] = True
        clashes = np.flatnonzero(is_left[graph.edges[:, 0]] == is_left[graph.edges[:, 1]])
        if clashes.size:
            u, v = (graph.nodes[i] for i in graph.edges[clashes[0]])
            cause = "is in a component with an odd cycle" if left is None else "is within one side"
            raise InputError(f"the graph is not bipartite: the edge ({u!r}, {v!r}) {cause}")
        order = np.argsort(~is_left, kind="stable")
        nodes = tuple(graph.nodes[i] for i in order)
        ends = np.argsort(order)[graph.edges]
        sided = Graph.from_positions(nodes, ends, graph.weights, None, False)
        return cls._of(sided, int(is_left.sum()))

    def biadjacency(self) -> sparse.csr_array:
        """Return a new sparse left × right matrix of the weights."""
        return self.graph.adjacency()[: self.n_left, self.n_left :]

    def unweighted(self) -> Bipartite:
        """Return the graph with every weight 1."""
        return self._of(self.graph.unweighted(), self.n_left)

    def to_networkx(self) -> Any:
        """Return a networkx graph with the `bipartite` node attribute."""
        graph = self.graph.to_networkx()
        graph.add_nodes_from(self.left, bipartite=0)
        graph.add_nodes_from(self.right, bipartite=1)
        return graph

    def to_frame(self) -> Any:
        """Return a DataFrame of `left` and `right`, with any `weight`."""
        return self.graph.to_frame().rename(columns={"source": "left", "target": "right"})

    def __repr__(self) -> str:
        sizes = f"{self.n_left:,} × {self.n_right:,} nodes, {self.n_edges:,} edges"
        return f"Bipartite({sizes}{', weighted' * self.graph.weighted})"


def _even_depth(graph: Graph) -> np.ndarray:
    """Mark the nodes at an even distance from the first node of their component."""
    if not graph.n_nodes:
        return np.zeros(0, bool)
    adjacency = graph.unweighted().adjacency()
    roots = np.unique(csgraph.connected_components(adjacency)[1], return_index=True)[1]
    return csgraph.dijkstra(adjacency, indices=roots, min_only=True) % 2 == 0
