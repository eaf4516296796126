"""The graph: node ids, and edges as pairs of positions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab._util.arguments import finite_array, flag
from paramcc_lab._util.frozen import Frozen, read_only
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.colors import EdgeColors, edge_colors
from paramcc_lab.graphs.columns import edge_attributes
from paramcc_lab.graphs.ids import Nodes, id_frame, pair_array, positions, sized_nodes
from paramcc_lab.graphs.repeats import Listing, note_loops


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
    def from_sorted_edges(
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
        return cls.from_positions(ids, ends.reshape(-1, 2), weights, colors, directed)

    @classmethod
    def from_positions(
        cls,
        nodes: Nodes,
        ends: np.ndarray,
        weights: Any = None,
        colors: Any = None,
        directed: bool = False,
    ) -> Graph:
        """Apply the rules of `from_edges` to pairs of positions."""
        if weights is not None:
            weights = finite_array("weights", weights, len(ends))
        listing = Listing(ends, len(nodes), flag("directed", directed))
        edges, weights = listing.edges, listing.merged(weights)
        palette = None if colors is None else edge_colors(colors, listing.edge_of(), len(edges))
        return cls.from_sorted_edges(nodes, edges, weights, palette, directed)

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
        note_loops(np.count_nonzero(matrix.diagonal()))
        ends = matrices.entries(matrix)
        keep = ends[:, 0] != ends[:, 1] if directed else ends[:, 0] < ends[:, 1]
        return cls.from_sorted_edges(ids, ends[keep], matrix.data[keep], directed=directed)

    @classmethod
    def from_networkx(
        cls, graph: Any, *, weight: str | None = "weight", color: str | None = "color"
    ) -> Graph:
        """Convert a networkx graph, reading the edge attributes named `weight` and `color`.

        Pass None to ignore either. An edge without the weight has weight 1, with a note.
        """
        rows = list(graph.edges(data=True))
        weights = colors = None
        samples = {name: value for _, _, data in rows for name, value in data.items()}
        weight, color = edge_attributes(samples, weight, color) if rows else (None, None)
        if weight is not None:
            weights = [data.get(weight, 1) for _, _, data in rows]
            if lacking := sum(weight not in data for _, _, data in rows):
                note(f"edges without {weight!r}: {lacking:,}; each gets the weight 1")
        if color is not None:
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
        return self.from_sorted_edges(self.nodes, self.edges, None, self.colors, self.directed)

    def with_palette(self, palette: Iterable[Hashable]) -> Graph:
        """Return the graph with other names for its colours, in the order of `colors.palette`."""
        if self.colors is None:
            return self
        colors = self.colors._replace(palette=tuple(palette))
        return self.from_sorted_edges(self.nodes, self.edges, self.weights, colors, self.directed)

    def undirected(self) -> Graph:
        """Return the graph without directions. Two opposite arcs give their mean weight."""
        if not self.directed:
            return self
        listing = Listing(self.edges, self.n_nodes, False)
        edges, edge_of = listing.edges, listing.edge_of()
        weights = np.bincount(edge_of, self.weights) / np.bincount(edge_of)
        colors = None
        if self.colors is not None:
            given = [list(self.colors.of(e)) for e in range(self.n_edges)]
            colors = edge_colors(given, edge_of, len(edges))
        return self.from_sorted_edges(self.nodes, edges, weights, colors)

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
