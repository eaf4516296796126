"""The graph: node ids, and edges as pairs of positions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab.arguments import finite_array, flag
from paramcc_lab.errors import InputError, note
from paramcc_lab.frozen import Frozen, read_only
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.colors import EdgeColors, edge_colors
from paramcc_lab.graphs.columns import spelling_of
from paramcc_lab.graphs.ids import Nodes, id_frame, pair_array, positions, sized_nodes


class Graph(Frozen):
    """An immutable graph, with optional edge weights and colours.

    Build one with `from_edges`, `from_matrix` or `from_networkx`.

    Attributes
    ----------
    nodes : tuple
        The node ids. Every array of labels is aligned with it.
    edges : ndarray of shape (m, 2)
        Positions in `nodes`, sorted; the smaller comes first unless `directed`.
    weights : ndarray of shape (m,)
        All 1 unless `weighted`.
    colors : EdgeColors or None
    directed, weighted : bool

    Examples
    --------
    >>> graph = Graph.from_edges([("a", "b"), ("c", "b")], weights=[2, 0.5])
    >>> graph.nodes, graph.edges.tolist(), graph.degrees.tolist()
    (('a', 'b', 'c'), [[0, 1], [1, 2]], [2.0, 2.5, 0.5])
    """

    nodes: Nodes
    edges: np.ndarray
    weights: np.ndarray
    colors: EdgeColors | None
    directed: bool
    weighted: bool

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        raise TypeError("build a Graph with Graph.from_edges, from_matrix or from_networkx")

    @classmethod
    def _of(
        cls,
        nodes: Nodes,
        edges: np.ndarray,
        weights: np.ndarray | None = None,
        colors: EdgeColors | None = None,
        directed: bool = False,
    ) -> Graph:
        """Wrap edges that are already sorted, distinct and free of loops."""
        graph = cls.__new__(cls)
        weighted = weights is not None and bool((weights != 1).any())
        graph._set(
            nodes=nodes,
            edges=np.ascontiguousarray(edges, np.int32),
            weights=weights if weighted else np.broadcast_to(1.0, len(edges)),
            colors=colors,
            directed=directed,
            weighted=weighted,
        )
        return graph

    @classmethod
    def from_edges(
        cls,
        pairs: Any,
        *,
        weights: Any = None,
        colors: Iterable[Any] | None = None,
        nodes: Iterable[Hashable] | None = None,
        directed: bool = False,
    ) -> Graph:
        """Build a graph from pairs of node ids.

        Self-loops are dropped. A repeated edge is one edge, with the sum of its weights and all
        its colours. In an undirected graph, a pair listed in both directions has the mean of the
        two directions' weights. Each of these gives an `InputNote` with its count.

        Parameters
        ----------
        pairs : sequence of (u, v), or an m × 2 array
        weights : sequence of float, optional
        colors : sequence, optional
            For each pair a hashable colour, or a list or set of several.
        nodes : sequence, optional
            Fixes the order and adds isolated nodes. By default, the order of first mention.
        directed : bool
        """
        ids, ends = positions(pair_array(pairs).ravel(), nodes)
        return cls._from_positions(ids, ends.reshape(-1, 2), weights, colors, directed)

    @classmethod
    def _from_positions(
        cls, nodes: Nodes, ends: np.ndarray, weights: Any, colors: Any, directed: bool
    ) -> Graph:
        """Apply the rules of `from_edges` to pairs of positions."""
        if weights is not None:
            weights = finite_array("weights", weights, len(ends))
        edges, edge_of = _distinct_edges(ends, len(nodes), flag("directed", directed))
        if len(edges) < len(ends):
            weights = _merge_repeats(ends, edge_of, len(edges), weights)
        elif weights is not None:
            weights = np.bincount(edge_of, weights).astype(np.float64)
        palette = None if colors is None else edge_colors(colors, edge_of, len(edges))
        return cls._of(nodes, edges, weights, palette, directed)

    @classmethod
    def from_matrix(
        cls, matrix: Any, *, nodes: Iterable[Hashable] | None = None, directed: bool = False
    ) -> Graph:
        """Build a graph from a SciPy or NumPy adjacency matrix, in which node i is row i.

        The matrix must be symmetric unless `directed`. The diagonal is dropped, with a note.
        """
        matrix = matrices.sparse_matrix(matrix)
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError(
                f"an adjacency matrix must be square, not {matrix.shape}; "
                "for left × right data use PBCC or Bipartite.from_matrix"
            )
        if not flag("directed", directed):
            matrices.require_symmetric(matrix)
        ids = sized_nodes(nodes, range(matrix.shape[0]))
        _note_loops(np.count_nonzero(matrix.diagonal()))
        ends = matrices.entries(matrix)
        keep = ends[:, 0] != ends[:, 1] if directed else ends[:, 0] < ends[:, 1]
        return cls._of(ids, ends[keep], matrix.data[keep], directed=directed)

    @classmethod
    def from_networkx(
        cls, graph: Any, *, weight: str | None = "weight", color: str | None = "color"
    ) -> Graph:
        """Convert a networkx graph, reading the edge attributes named `weight` and `color`.

        Pass None to ignore either. An edge without the weight has weight 1.
        """
        rows = list(graph.edges(data=True))
        weights = colors = None
        present = dict.fromkeys(name for _, _, data in rows for name in data)
        weight, color = spelling_of(weight, present), spelling_of(color, present)
        if weight in present:
            weights = [data.get(weight, 1) for _, _, data in rows]
        if color in present:
            colors = [data.get(color) for _, _, data in rows]
        return cls.from_edges(
            [row[:2] for row in rows],
            weights=weights,
            colors=colors,
            nodes=graph.nodes,
            directed=graph.is_directed(),
        )

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self.nodes)

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return len(self.edges)

    @cached_property
    def degrees(self) -> np.ndarray:
        """The total weight of each node's edges, in either direction."""
        weights = self.weights if self.weighted else None
        totals = sum(np.bincount(end, weights, self.n_nodes) for end in self.edges.T)
        return read_only(np.asarray(totals, np.float64))

    def adjacency(self) -> sparse.csr_array:
        """Return a new sparse matrix of the weights, symmetric unless the graph is directed."""
        upper = matrices.from_sorted_pairs(self.edges, self.weights, self.n_nodes)
        return upper if self.directed else upper + upper.T

    def unweighted(self) -> Graph:
        """Return the graph with every weight 1."""
        return self._of(self.nodes, self.edges, None, self.colors, self.directed)

    def undirected(self) -> Graph:
        """Return the graph without directions. Two opposite arcs give their mean weight."""
        if not self.directed:
            return self
        edges, edge_of = _distinct_edges(self.edges, self.n_nodes, False)
        weights = np.bincount(edge_of, self.weights) / np.bincount(edge_of)
        colors = None
        if self.colors is not None:
            given = [list(self.colors.of(e)) for e in range(self.n_edges)]
            colors = edge_colors(given, edge_of, len(edges))
        return self._of(self.nodes, edges, weights, colors)

    def to_networkx(self) -> Any:
        """Return a networkx graph, with `weight` and `color` attributes where there are any."""
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.nodes)
        attributes = self._attributes().items()
        for e, (u, v) in enumerate(self.edges.tolist()):
            data = {name: values[e] for name, values in attributes if values[e] != []}
            graph.add_edge(self.nodes[u], self.nodes[v], **data)
        return graph

    def to_frame(self) -> Any:
        """Return a DataFrame of `source` and `target`, with any `weight` and `color`."""
        ends = dict(zip(("source", "target"), self.edges.T, strict=True))
        return id_frame(self.nodes, ends).assign(**self._attributes())

    def to_igraph(self) -> Any:
        """Return an igraph graph, with the ids as `name`, and any `weight` and `color`."""
        import igraph

        named = {"vertex_attrs": {"name": list(self.nodes)}, "edge_attrs": self._attributes()}
        return igraph.Graph(self.n_nodes, self.edges.tolist(), self.directed, **named)

    def _attributes(self) -> dict[str, list[Any]]:
        found: dict[str, list[Any]] = {"weight": self.weights.tolist()} if self.weighted else {}
        if self.colors is not None:
            each = map(self.colors.of, range(self.n_edges))
            found["color"] = [own[0] if len(own) == 1 else list(own) for own in each]
        return found

    def __repr__(self) -> str:
        traits = ", directed" * self.directed + ", weighted" * self.weighted
        traits += f", {len(self.colors.palette):,} colours" if self.colors is not None else ""
        return f"Graph({self.n_nodes:,} nodes, {self.n_edges:,} edges{traits})"


def _distinct_edges(ends: np.ndarray, n: int, directed: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return the sorted distinct edges, and each row's edge, which is -1 for a loop."""
    u, v = ends.T if directed else (np.minimum(*ends.T), np.maximum(*ends.T))
    bits, row_bits = max(n - 1, 1).bit_length(), max(len(ends) - 1, 1).bit_length()
    keys = (u.astype(np.int64) << bits | v).view(np.uint64)
    keys[u == v] = 0
    if 2 * bits + row_bits <= 64:  # sorting the keys with their rows is far faster than argsort
        keys <<= row_bits
        keys |= np.arange(keys.size, dtype=np.uint64)
        keys.sort()
        order = (keys & (2**row_bits - 1)).view(np.int64)
        keys >>= row_bits
    else:
        order = np.argsort(keys)
        keys = keys[order]
    is_new = np.append(keys[:1] > 0, keys[1:] != keys[:-1])
    edge_of = np.empty(len(keys), np.int32)
    edge_of[order] = np.cumsum(is_new, dtype=np.int32) - 1
    keys, edges = keys[is_new], np.empty((np.count_nonzero(is_new), 2), np.int32)
    edges[:, 0], edges[:, 1] = keys >> bits, keys & (2**bits - 1)
    return edges, edge_of


def _merge_repeats(
    ends: np.ndarray, edge_of: np.ndarray, n_edges: int, weights: np.ndarray | None
) -> np.ndarray | None:
    """Tell the user about loops and repeats, and return each distinct edge's weight."""
    kept = edge_of >= 0
    _note_loops(np.count_nonzero(~kept))
    listed = np.zeros(2 * n_edges + 2, np.int8)  # the loops land in the last two
    listed[2 * edge_of.astype(np.int64) + (ends[:, 0] > ends[:, 1])] = 1
    directions = listed[:-2:2] + listed[1:-2:2]
    if both := np.count_nonzero(directions == 2):
        rule = "" if weights is None else ", with the mean of the two weights"
        note(f"pairs listed in both directions: {both:,}; each is one edge{rule}")
    if repeats := np.count_nonzero(kept) - directions.sum():
        rule = "each edge counts once" if weights is None else "their weights are added"
        note(f"repeated edges: {repeats:,}; {rule}")
    if weights is None:
        return None
    merged = np.bincount(edge_of[kept], weights[kept] / directions[edge_of[kept]], n_edges)
    if not np.isfinite(merged).all():
        raise InputError("the weights of a repeated edge add up to more than a float can hold")
    return merged


def _note_loops(count: Any) -> None:
    if count:
        note(f"self-loops dropped: {count:,}; no clustering can cut one")
