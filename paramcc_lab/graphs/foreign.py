"""Tables, labelled matrices, and the graphs of igraph and XGI."""

import sys
from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab._util.arguments import number
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.bipartite import Bipartite
from paramcc_lab.graphs.columns import edge_attributes
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph
from paramcc_lab.graphs.ids import positions


def is_from(data: Any, library: str, name: str) -> bool:
    """Return whether `data` is of a library's class. Whoever holds one has imported the library."""
    return library in sys.modules and isinstance(data, getattr(sys.modules[library], name, ()))


def from_table(matrix: Any, rows: Any, columns: Any, kind: str | None) -> Any:
    """Convert a matrix whose rows and columns have ids, or None. An incidence table's rows are
    nodes.

    Without a `kind`, the same ids on both sides make a graph, and others a bipartite one.
    """
    matrix = matrices.sparse_matrix(matrix)
    square = matrix.shape[0] == matrix.shape[1] and (rows is None or set(rows) == set(columns))
    if kind == "hypergraph":
        return Hypergraph.from_incidence(matrix.T, nodes=rows)
    if kind == "bipartite" or not (square or kind):
        return Bipartite.from_matrix(matrix, left=rows, right=columns)
    if rows is not None:
        if not square:
            raise InputError("the rows and the columns have different ids, as in bipartite data")
        matrix = matrix[:, np.argsort(positions(list(columns), rows)[1])]
    try:
        return Graph.from_matrix(matrix, nodes=rows)
    except InputError:
        return Graph.from_matrix(matrix, nodes=rows, directed=True)


def from_incidences(
    nodes: Any, node: np.ndarray, edge: np.ndarray, count: int, weights: Any
) -> Hypergraph:
    """Group (node, hyperedge) positions. `weights` has one for each, the same within a
    hyperedge."""
    own = None
    if weights is not None:
        own = np.ones(count)
        own[edge] = weights
        if (own[edge] != weights).any():
            raise InputError(
                "the rows of one hyperedge have different weights; pass weight=False, or read it "
                "with kind='bipartite'"
            )
    members = np.split(
        node[np.argsort(edge, kind="stable")], np.cumsum(np.bincount(edge, minlength=count))[:-1]
    )
    found = Hypergraph.from_edges(
        [m.tolist() for m in members[:count]], weights=own, nodes=range(len(nodes))
    )
    return Hypergraph._of(tuple(nodes), found.indptr, found.members, own)


def _igraph_ids(graph: Any) -> Any:
    return graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())


def from_igraph(graph: Any) -> Graph:
    """Convert an igraph graph, with its `name`, `weight` and `color` attributes."""
    ids = _igraph_ids(graph)
    weight, color = edge_attributes(graph.es[0].attributes() if graph.ecount() else {})
    return Graph.from_edges(
        [(ids[u], ids[v]) for u, v in graph.get_edgelist()],
        weights=graph.es[weight] if weight else None,
        colors=graph.es[color] if color else None,
        nodes=ids,
        directed=graph.is_directed(),
    )


def set_attribute(graph: Any, name: str, values: dict[Hashable, Any]) -> None:
    """Give every node of a networkx, igraph or XGI graph its value."""
    in_igraph, in_xgi = is_from(graph, "igraph", "Graph"), is_from(graph, "xgi", "Hypergraph")
    if not (in_igraph or in_xgi or is_from(graph, "networkx", "Graph")):
        raise InputError(f"expected a networkx, igraph or XGI graph, not a {type(graph).__name__}")
    ids = list(_igraph_ids(graph) if in_igraph else graph.nodes)
    for node in (node for node in ids if node not in values):
        raise InputError(f"the graph has the node {node!r}, which the result lacks")
    if in_igraph:
        graph.vs[name] = [values[node] for node in ids]
    elif in_xgi:
        graph.set_node_attributes({node: values[node] for node in ids}, name)
    else:
        for node in ids:
            graph.nodes[node][name] = values[node]


def signed_graph(similarity: Any, threshold: float = 0.0) -> Graph:
    """Return the signed graph of ``similarity − threshold``, for `SignedCC`.

    `similarity` is a symmetric array or DataFrame, such as ``frame.corr()``. Its diagonal is not
    read. In a sparse matrix an absent pair stays absent.

    Examples
    --------
    >>> signed_graph(np.array([[1, 0.75, 0], [0.75, 1, 0.5], [0, 0.5, 1]]), 0.5).weights.tolist()
    [0.25, -0.5]
    """
    threshold, nodes = number("threshold", threshold, -np.inf), None
    if is_from(similarity, "pandas", "DataFrame"):
        if list(similarity.index) != list(similarity.columns):
            raise InputError("a similarity table needs the same ids, in order, on both sides")
        nodes, similarity = similarity.index, similarity.to_numpy()
    shifted = matrices.sparse_matrix(similarity)
    if shifted.shape[0] != shifted.shape[1]:
        raise InputError(f"a similarity matrix must be square, not {shifted.shape}")
    matrices.require_symmetric(shifted)
    if sparse.issparse(similarity):
        shifted.data -= threshold
    upper = sparse.triu(
        shifted if sparse.issparse(similarity) else shifted.toarray() - threshold, 1
    )
    return Graph.from_matrix(upper + upper.T, nodes=nodes)
