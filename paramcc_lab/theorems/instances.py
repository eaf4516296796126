"""Small random graphs and hypergraphs, of between 4 and `size` nodes."""

from typing import Any

import numpy as np

from paramcc_lab.graphs import Graph, Hypergraph


def _node_count(rng: np.random.Generator, size: int) -> int:
    return int(rng.integers(max(size - 3, 4), size + 1))


def adjacency(rng: np.random.Generator, size: int) -> np.ndarray:
    """Draw an unweighted graph."""
    n = _node_count(rng, size)
    upper = np.triu(rng.random((n, n)) < rng.uniform(0.25, 0.75), 1)
    return (upper | upper.T).astype(np.float64)


def signed_weights(rng: np.random.Generator, size: int) -> np.ndarray:
    """Draw a complete graph whose weights have either sign, and a size from 1 to 5."""
    signs = 2 * adjacency(rng, size) - 1
    upper = np.triu(signs * rng.integers(1, 6, signs.shape), 1)
    return upper + upper.T


def biadjacency(rng: np.random.Generator, size: int) -> np.ndarray:
    """Draw a bipartite graph with two or more nodes on each side."""
    n = _node_count(rng, size)
    left = int(rng.integers(2, n - 1))
    return (rng.random((left, n - left)) < rng.uniform(0.45, 0.8)).astype(np.float64)


def colored(rng: np.random.Generator, size: int, colors: int = 3) -> Graph:
    """Draw a graph in which each edge has one colour, the first more often than the others."""
    matrix = adjacency(rng, size)
    edges = np.argwhere(np.triu(matrix))
    codes = rng.integers(colors, size=len(edges)) * (rng.random(len(edges)) < 0.6)
    return Graph.from_edges(edges, colors=codes, nodes=range(len(matrix)))


def hypergraph(rng: np.random.Generator, size: int, sizes: Any = (2, 3, 4)) -> Hypergraph:
    """Draw a few hyperedges of these sizes."""
    n = max(_node_count(rng, size), *sizes)
    edges = [rng.choice(n, k, replace=False) for k in rng.choice(sizes, rng.integers(3, 9))]
    return Hypergraph.from_edges(edges, nodes=range(n))


def sparse_graph(rng: np.random.Generator, size: int, most_edges: int = 9) -> Graph:
    """Draw a graph with about as many edges as nodes."""
    n = _node_count(rng, size)
    pairs = rng.permutation(np.column_stack(np.triu_indices(n, 1)))
    return Graph.from_edges(pairs[: min(n + rng.integers(-1, 4), most_edges)], nodes=range(n))
