"""Graphs, bipartite graphs and hypergraphs, and conversion to them."""

from paramcc_lab.graphs.bipartite import Bipartite
from paramcc_lab.graphs.convert import (
    BipartiteLike,
    GraphLike,
    HypergraphLike,
    as_bipartite,
    as_graph,
    as_hypergraph,
)
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph

__all__ = [
    "Bipartite",
    "BipartiteLike",
    "Graph",
    "GraphLike",
    "Hypergraph",
    "HypergraphLike",
    "as_bipartite",
    "as_graph",
    "as_hypergraph",
]
