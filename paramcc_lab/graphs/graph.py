"""The graph: node ids, and edges as pairs of positions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from paramcc_lab._util.arguments import Numbers, flag
from paramcc_lab._util.frozen import Frozen, read_only
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.attributes import collect_weights, take_signs
from paramcc_lab.graphs.colors import Colors, EdgeColors, edge_colors
from paramcc_lab.graphs.ids import Nodes, Pairs, id_frame, pair_array, positions, sized_nodes
from paramcc_lab.graphs.layout import edge_attributes
from paramcc_lab.graphs.repeats import Listing, note_loops
from paramcc_lab.graphs.weights import edge_weights

if TYPE_CHECKING:
    import igraph
    import networkx as nx
    import pandas as pd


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
        ``colors.of(e)`` gives the colours of edge e.
    directed : bool
        Whether each edge is an arc, from its first node to its second.
    weighted : bool
        Whether any weight differs from 1.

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

    def __init__(self, *args: object, **kwargs: object) -> None:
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
        """Wrap arrays that are already in the form of the attributes, without checking them.

        The arrays may be shared, and become read-only. `from_edges` takes edges in any form.

        Parameters
        ----------
        nodes : tuple
            Distinct ids.
        edges : ndarray of shape (m, 2)
            Positions in `nodes`: sorted, distinct and free of loops.
        weights : ndarray of shape (m,), optional
            Finite floats.
        colors : EdgeColors, optional
            The colours of these edges.
        directed : bool
            If not, each edge must have its smaller position first.

        Returns
        -------
        Graph
        """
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
        pairs: Pairs,
        *,
        weights: Numbers | None = None,
        colors: Colors | None = None,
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
            The ids of each edge's ends.
        weights : sequence of float, optional
            A weight for each pair. By default all are 1.
        colors : sequence, optional
            For each pair a hashable colour, or a list or set of several.
        nodes : sequence, optional
            Fixes the order and adds isolated nodes. By default, the order of first mention.
        directed : bool
            Whether a pair is an arc from u to v.

        Returns
        -------
        Graph
        """
        ids, ends = positions(pair_array(pairs).ravel(), nodes)
        return cls.from_positions(ids, ends.reshape(-1, 2), weights, colors, directed)

    @classmethod
    def from_positions(
        cls,
        nodes: Nodes,
        ends: np.ndarray,
        weights: Numbers | None = None,
        colors: Colors | None = None,
        directed: bool = False,
    ) -> Graph:
        """Build a graph from pairs of positions, by the rules of `from_edges`.

        Parameters
        ----------
        nodes : tuple
            Distinct ids.
        ends : integer array of shape (m, 2)
            Positions in `nodes`. Neither these nor the ids are checked.
        weights, colors, directed
            As in `from_edges`.

        Returns
        -------
        Graph
        """
        checked = None
        if weights is not None:
            checked = edge_weights(weights, len(ends), lambda row: [nodes[i] for i in ends[row]])
        listing = Listing(ends, len(nodes), flag("directed", directed))
        merged = listing.merge_weights(checked)
        gathered = None
        if colors is not None:
            gathered = edge_colors(colors, listing.edge_of(), len(listing.edges))
        return cls.from_sorted_edges(nodes, listing.edges, merged, gathered, directed)

    @classmethod
    def from_matrix(
        cls,
        matrix: matrices.Matrix,
        *,
        nodes: Iterable[Hashable] | None = None,
        directed: bool = False,
    ) -> Graph:
        """Build a graph from an adjacency matrix. Its diagonal is dropped, with a note.

        Parameters
        ----------
        matrix : SciPy or NumPy matrix
            Square, with the weights as its entries, and 0 or a mask for no edge.
        nodes : sequence, optional
            The id of each row. By default they are numbered from 0.
        directed : bool
            Whether entry (i, j) is an arc from i to j. If not, the matrix must be symmetric
            up to rounding, or have only one triangle filled.

        Returns
        -------
        Graph
        """
        n_rows, n_columns = shape = matrices.real_matrix(matrix).shape
        if n_rows != n_columns:
            advice = "for left × right data use PBCC or Bipartite.from_matrix"
            if n_columns == 2:
                advice = f"if each row is an edge use Graph.from_edges(array), and {advice}"
            elif n_rows == 2:
                advice = f"if each column is an edge use Graph.from_edges(array.T), and {advice}"
            elif n_columns == 3:
                call = "Graph.from_edges(array[:, :2], weights=array[:, 2])"
                advice = f"if each row is an edge use {call}, and {advice}"
            raise InputError(f"an adjacency matrix must be square, not {shape}; {advice}")
        if flag("directed", directed):
            csr = matrices.sparse_matrix(matrix, finite_diagonal=False)
        else:
            csr = matrices.symmetric_matrix(matrix)
        ids = sized_nodes(nodes, range(csr.shape[0]))
        note_loops(np.count_nonzero(csr.diagonal()))
        ends = matrices.entries(csr)
        keep = ends[:, 0] != ends[:, 1] if directed else ends[:, 0] < ends[:, 1]
        return cls.from_sorted_edges(ids, ends[keep], csr.data[keep], directed=directed)

    @classmethod
    def from_networkx(
        cls, graph: nx.Graph, *, weight: str | None = "weight", color: str | None = "color"
    ) -> Graph:
        """Convert a networkx graph, directed or not.

        Parameters
        ----------
        graph : networkx graph
            Its nodes keep their order.
        weight : str or None
            The edge attribute with the weights, or None to ignore them. An edge that lacks it has
            the weight 1, with a note. Beside one named weight, an attribute `sign` gives the signs.
        color : str or None
            The edge attribute with the colours, or None to ignore them.

        Returns
        -------
        Graph
        """
        rows = list(graph.edges(data=True))
        pairs = [(u, v) for u, v, _ in rows]
        samples = {name: value for _, _, data in rows for name, value in data.items()}
        weight, color = edge_attributes(samples, weight, color) if rows else (None, None)
        weights = None
        if weight is not None:
            attributes = [data for _, _, data in rows]
            weights = collect_weights(pairs, attributes, weight)
            if weight.lower() == "weight":
                weights = take_signs(weights, attributes)
        colors = None if color is None else [data.get(color) for _, _, data in rows]
        return cls.from_edges(
            pairs,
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
        """Return the matrix of the weights.

        Returns
        -------
        scipy.sparse.csr_array
            A new one, symmetric unless the graph is directed.
        """
        upper = matrices.from_sorted_pairs(self.edges, self.weights, self.n_nodes)
        return upper if self.directed else upper + upper.T

    def unweighted(self) -> Graph:
        """Return the graph with every weight 1.

        Returns
        -------
        Graph
        """
        return self.from_sorted_edges(self.nodes, self.edges, None, self.colors, self.directed)

    def with_palette(self, palette: Iterable[Hashable]) -> Graph:
        """Return the graph with other names for its colours.

        Parameters
        ----------
        palette : sequence
            A distinct new name for each colour of ``colors.palette``, in order. It is not checked.

        Returns
        -------
        Graph
        """
        if self.colors is None:
            return self
        colors = self.colors._replace(palette=tuple(palette))
        return self.from_sorted_edges(self.nodes, self.edges, self.weights, colors, self.directed)

    def undirected(self) -> Graph:
        """Return the graph without directions.

        Returns
        -------
        Graph
            Two opposite arcs are one edge, with their mean weight and all their colours.
        """
        if not self.directed:
            return self
        listing = Listing(self.edges, self.n_nodes, False)
        edges = listing.edges
        edge_of = listing.edge_of()
        weights = np.bincount(edge_of, self.weights) / np.bincount(edge_of)
        colors = None
        if self.colors is not None:
            given = [list(self.colors.of(e)) for e in range(self.n_edges)]
            colors = edge_colors(given, edge_of, len(edges))
        return self.from_sorted_edges(self.nodes, edges, weights, colors)

    def to_networkx(self) -> nx.Graph:
        """Convert to networkx.

        Returns
        -------
        networkx.Graph or networkx.DiGraph
            With the edge attributes `weight` and `color`, where there are any.
        """
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.nodes)
        attributes = self._attributes().items()
        for e, (u, v) in enumerate(self.edges.tolist()):
            data = {name: values[e] for name, values in attributes if values[e] != []}
            graph.add_edge(self.nodes[u], self.nodes[v], **data)
        return graph

    def to_frame(self) -> pd.DataFrame:
        """List the edges in a table. Nodes without an edge are left out, with a note.

        Returns
        -------
        pandas.DataFrame
            With the columns `source` and `target`, and any `weight` and `color`.
        """
        ends = {"source": self.edges[:, 0], "target": self.edges[:, 1]}
        return id_frame(self.nodes, ends).assign(**self._attributes())

    def to_igraph(self) -> igraph.Graph:
        """Convert to igraph.

        Returns
        -------
        igraph.Graph
            With the ids as the node attribute `name`, and any `weight` and `color`.
        """
        import igraph

        return igraph.Graph(
            self.n_nodes,
            self.edges.tolist(),
            self.directed,
            vertex_attrs={"name": list(self.nodes)},
            edge_attrs=self._attributes(),
        )

    def _attributes(self) -> dict[str, list[object]]:
        """Return the edges' weights and colours, if any. A list stands for several colours."""
        attributes: dict[str, list[object]] = {}
        if self.weighted:
            attributes["weight"] = self.weights.tolist()
        if self.colors is not None:
            by_edge = map(self.colors.of, range(self.n_edges))
            attributes["color"] = [own[0] if len(own) == 1 else list(own) for own in by_edge]
        return attributes

    def __repr__(self) -> str:
        parts = [f"{self.n_nodes:,} nodes", f"{self.n_edges:,} edges"]
        if self.directed:
            parts.append("directed")
        if self.weighted:
            parts.append("weighted")
        if self.colors is not None:
            parts.append(f"{len(self.colors.palette):,} colours")
        return f"Graph({', '.join(parts)})"
