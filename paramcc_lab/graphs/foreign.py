"""Taking the graphs of igraph and XGI, and writing values back to a graph's nodes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from paramcc_lab.errors import InputError
from paramcc_lab.graphs.attributes import collect_weights, take_signs
from paramcc_lab.graphs.bipartite import Bipartite
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph
from paramcc_lab.graphs.layout import edge_attributes
from paramcc_lab.graphs.libraries import (
    IgraphGraph,
    NetworkxGraph,
    XgiHypergraph,
    is_igraph,
    is_networkx,
    is_xgi,
)

if TYPE_CHECKING:
    import igraph
    import xgi


def from_igraph(graph: igraph.Graph) -> Graph:
    """Convert an igraph graph, with its `name`, `weight` and `color` attributes."""
    ids = _igraph_ids(graph)
    weight, color = edge_attributes(graph.es[0].attributes() if graph.ecount() else {})
    pairs = [(ids[u], ids[v]) for u, v in graph.get_edgelist()]
    weights = None
    if weight:
        rows = [edge.attributes() for edge in graph.es]
        weights = take_signs(collect_weights(pairs, rows, weight), rows)
    return Graph.from_edges(
        pairs,
        weights=weights,
        colors=graph.es[color] if color else None,
        nodes=ids,
        directed=graph.is_directed(),
    )


def bipartite_from_igraph(graph: igraph.Graph) -> Bipartite:
    """Convert an igraph graph. Its node attribute `type`, if it has one, marks the right side."""
    converted = from_igraph(graph)
    if "type" not in graph.vs.attributes():
        return Bipartite.from_graph(converted)
    sides = zip(converted.nodes, graph.vs["type"], strict=True)
    return Bipartite.from_graph(converted, left=[node for node, is_right in sides if not is_right])


def from_xgi(hypergraph: xgi.Hypergraph) -> Hypergraph:
    """Convert an XGI hypergraph, with its hyperedges' `weight`."""
    weights = hypergraph.edges.attrs("weight", missing=1).aslist()
    hyperedges = hypergraph.edges.members()
    return Hypergraph.from_edges(hyperedges, weights=weights, nodes=hypergraph.nodes)


def set_attribute(
    graph: NetworkxGraph | IgraphGraph | XgiHypergraph, name: str, values: Mapping[Hashable, object]
) -> None:
    """Give every node of a networkx, igraph or XGI graph its value."""
    if is_igraph(graph):
        graph.vs[name] = _values_of(_igraph_ids(graph), values)
    elif is_xgi(graph):
        by_node = dict(zip(graph.nodes, _values_of(graph.nodes, values), strict=True))
        graph.set_node_attributes(by_node, name)
    elif is_networkx(graph):
        for node, value in zip(graph.nodes, _values_of(graph.nodes, values), strict=True):
            graph.nodes[node][name] = value
    else:
        raise InputError(f"expected a networkx, igraph or XGI graph, not a {type(graph).__name__}")


def _values_of(nodes: Iterable[Hashable], values: Mapping[Hashable, object]) -> list[object]:
    """Return each node's value, so that a missing one is found before any is written."""
    for node in nodes:
        if node not in values:
            raise InputError(f"the graph has the node {node!r}, which the result lacks")
    return [values[node] for node in nodes]


def _igraph_ids(graph: igraph.Graph) -> Sequence[Hashable]:
    """Return the nodes' names, or their numbers if they have none."""
    # igraph keeps the nodes of a graph from networkx under the second name.
    namings = [graph.vs[name] for name in ("name", "_nx_name") if name in graph.vs.attributes()]
    for names in namings:
        if None not in names and len(set(map(repr, names))) == len(names):
            return names
    return namings[0] if namings else range(graph.vcount())
