"""What a problem accepts in place of one of our own graphs."""

from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.bipartite import Bipartite
from paramcc_lab.graphs.foreign import from_igraph, is_from
from paramcc_lab.graphs.frames import from_frame
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph
from paramcc_lab.graphs.ids import Nodes


def as_graph(data: Any, *, keep_directions: bool = False) -> Graph:
    """Convert to a `Graph`. Directions are dropped, with a note, unless they are to be kept."""
    if isinstance(data, Graph):
        graph = data
    elif isinstance(data, Bipartite):
        graph = data.graph
    elif _is_networkx(data):
        graph = Graph.from_networkx(data)
    elif _is_matrix(data):
        graph = Graph.from_matrix(data)
    elif is_from(data, "pandas", "DataFrame"):
        graph = from_frame(data, "graph")
    elif is_from(data, "igraph", "Graph"):
        graph = from_igraph(data)
    else:
        raise _unknown(data, "Graph", "a networkx graph or an adjacency matrix")
    if graph.directed and not keep_directions:
        note(f"directions dropped from {graph.n_edges:,} arcs; opposite arcs give their mean")
        return graph.undirected()
    return graph


def as_bipartite(data: Any) -> Bipartite:
    """Convert to a `Bipartite`. A matrix is left × right."""
    if isinstance(data, Bipartite):
        return data
    if isinstance(data, Graph):
        return Bipartite.from_graph(data)
    if _is_networkx(data):
        return Bipartite.from_networkx(data)
    if _is_matrix(data):
        return Bipartite.from_matrix(data)
    if is_from(data, "pandas", "DataFrame"):
        return from_frame(data, "bipartite")
    if is_from(data, "igraph", "Graph"):
        graph, left = from_igraph(data), None
        if "type" in data.vs.attributes():
            left = [
                node for node, right in zip(graph.nodes, data.vs["type"], strict=True) if not right
            ]
        return Bipartite.from_graph(graph, left=left)
    raise _unknown(data, "Bipartite", "a networkx graph or a left × right matrix")


def as_hypergraph(data: Any) -> Hypergraph:
    """Convert to a `Hypergraph`. A matrix is nodes × hyperedges; a graph's edges are hyperedges."""
    if isinstance(data, Hypergraph):
        return data
    if is_from(data, "pandas", "DataFrame"):
        return as_hypergraph(from_frame(data, "hypergraph"))
    if is_from(data, "xgi", "Hypergraph"):
        weights = data.edges.attrs("weight", missing=1).aslist()
        return Hypergraph.from_edges(data.edges.members(), weights=weights, nodes=data.nodes)
    if (
        isinstance(data, Graph | Bipartite)
        or _is_networkx(data)
        or is_from(data, "igraph", "Graph")
    ):
        graph = as_graph(data)
        indptr = 2 * np.arange(graph.n_edges + 1)
        return Hypergraph._of(graph.nodes, indptr, graph.edges.ravel(), graph.weights)
    if _is_matrix(data):
        return Hypergraph.from_incidence(data.T)
    if isinstance(data, list | tuple):
        return Hypergraph.from_edges(data)
    raise _unknown(data, "Hypergraph", "a list of hyperedges or an incidence matrix")


def graph_of(owner: object, nodes: Nodes) -> Graph | None:
    """Return the edges of an object's attribute `graph`, if that is a graph on these very nodes.

    This lets a problem that a user has written be drawn, and searched along its edges.
    """
    data = getattr(owner, "graph", None)
    if isinstance(data, Bipartite):
        data = data.graph
    elif data is not None and _is_networkx(data) and set(data) == set(nodes):
        pairs = {frozenset(pair): pair for pair in data.edges() if pair[0] != pair[1]}
        data = Graph.from_edges(list(pairs.values()), nodes=nodes)
    if isinstance(data, Graph) and data.nodes == nodes:
        return data
    return None


def _is_networkx(data: Any) -> bool:
    return is_from(data, "networkx", "Graph")


def _is_matrix(data: Any) -> bool:
    return isinstance(data, np.ndarray) or sparse.issparse(data)


def _unknown(data: Any, wanted: str, others: str) -> InputError:
    name = type(data).__name__
    hint = {
        "Dataset": "pass its .data",
        "Hypergraph": "HyperLam clusters hypergraphs",
    }.get(name, f"{wanted}.from_edges builds one from edges")
    return InputError(f"expected a {wanted}, {others} (SciPy or NumPy), not a {name}; {hint}")
