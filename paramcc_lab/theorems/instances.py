"""Small random graphs and hypergraphs, of between 4 and `size` nodes."""

from collections.abc import Sequence

import numpy as np

from paramcc_lab.graphs import Graph, Hypergraph
from paramcc_lab.theorems.parameters import MIN_NODES

#: An instance has up to this many nodes fewer than `size`.
_SIZE_SPREAD = 3
#: A graph's density is drawn from this range.
_DENSITIES = (0.25, 0.75)
#: That of a bipartite graph is higher, since it has fewer pairs that can be an edge.
_BIPARTITE_DENSITIES = (0.45, 0.8)
#: The largest size of a signed weight.
_MAX_WEIGHT = 5
#: This share of the edges draw their colour, and the others have the first.
_DRAWN_COLOR_SHARE = 0.6


def _node_count(rng: np.random.Generator, size: int) -> int:
    return int(rng.integers(max(size - _SIZE_SPREAD, MIN_NODES), size + 1))


def adjacency(rng: np.random.Generator, size: int) -> np.ndarray:
    """Draw an unweighted graph.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    size : int
        The most nodes. There are up to three fewer, but at least 4.

    Returns
    -------
    ndarray
        Its adjacency matrix.

    Examples
    --------
    >>> adjacency(np.random.default_rng(0), 4).shape
    (4, 4)
    """
    n = _node_count(rng, size)
    upper = np.triu(rng.random((n, n)) < rng.uniform(*_DENSITIES), 1)
    return (upper | upper.T).astype(np.float64)


def signed_weights(rng: np.random.Generator, size: int) -> np.ndarray:
    """Draw a complete graph whose weights have either sign, and a size from 1 to 5.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    size : int
        The most nodes. There are up to three fewer, but at least 4.

    Returns
    -------
    ndarray
        The symmetric matrix of the weights.
    """
    signs = 2 * adjacency(rng, size) - 1
    upper = np.triu(signs * rng.integers(1, _MAX_WEIGHT + 1, signs.shape), 1)
    return upper + upper.T


def biadjacency(rng: np.random.Generator, size: int) -> np.ndarray:
    """Draw a bipartite graph with two or more nodes on each side.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    size : int
        The most nodes. There are up to three fewer, but at least 4.

    Returns
    -------
    ndarray
        Its left × right matrix.
    """
    n = _node_count(rng, size)
    n_left = int(rng.integers(2, n - 1))
    is_edge = rng.random((n_left, n - n_left)) < rng.uniform(*_BIPARTITE_DENSITIES)
    return is_edge.astype(np.float64)


def colored(rng: np.random.Generator, size: int, colors: int = 3) -> Graph:
    """Draw a graph in which each edge has one colour, the first more often than the others.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    size : int
        The most nodes. There are up to three fewer, but at least 4.
    colors : int
        The number of colours to draw from.

    Returns
    -------
    Graph
    """
    matrix = adjacency(rng, size)
    edges = np.argwhere(np.triu(matrix))
    drawn = rng.integers(colors, size=len(edges))
    codes = np.where(rng.random(len(edges)) < _DRAWN_COLOR_SHARE, drawn, 0)
    return Graph.from_edges(edges, colors=codes, nodes=range(len(matrix)))


def hypergraph(rng: np.random.Generator, size: int, sizes: Sequence[int] = (2, 3, 4)) -> Hypergraph:
    """Draw a hypergraph of three to eight hyperedges.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    size : int
        The most nodes. There are up to three fewer, but at least 4.
    sizes : sequence of int
        Each hyperedge's size is drawn from these. There are always enough nodes for the largest.

    Returns
    -------
    Hypergraph
    """
    n = max(_node_count(rng, size), *sizes)
    edge_sizes = rng.choice(sizes, rng.integers(3, 9))
    hyperedges = [rng.choice(n, edge_size, replace=False) for edge_size in edge_sizes]
    return Hypergraph.from_edges(hyperedges, nodes=range(n))


def sparse_graph(rng: np.random.Generator, size: int, most_edges: int = 9) -> Graph:
    """Draw a graph with about as many edges as nodes.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    size : int
        The most nodes. There are up to three fewer, but at least 4.
    most_edges : int
        A limit on the number of edges.

    Returns
    -------
    Graph
    """
    n = _node_count(rng, size)
    pairs = rng.permutation(np.column_stack(np.triu_indices(n, 1)))
    n_edges = min(n + rng.integers(-1, 4), most_edges)
    return Graph.from_edges(pairs[:n_edges], nodes=range(n))
