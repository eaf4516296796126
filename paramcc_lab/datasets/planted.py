"""Seeded random graphs with planted clusters.

Clusters are runs of consecutive nodes whose sizes differ by at most one. Time and memory follow
the number of nodes and of edges made, never the number of pairs.
"""

from collections.abc import Sequence

import numpy as np

from paramcc_lab._util.arguments import integer, number
from paramcc_lab.datasets.dataset import Data, Dataset
from paramcc_lab.datasets.sampling import (
    Partners,
    Seed,
    draw_pairs,
    draw_subsets,
    make_rng,
    require_small,
)
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph


def planted_partition(
    n: int, k: int, p_in: float, p_out: float, *, seed: Seed = None
) -> Dataset[Graph]:
    """Draw a graph in which each pair is an edge independently.

    Parameters
    ----------
    n, k : int
        The numbers of nodes and of clusters.
    p_in, p_out : float
        The probability of an edge inside a cluster, and between two.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same graph.

    Returns
    -------
    Dataset
        A `Graph` on the nodes 0 to n − 1, with the planted clusters as its `labels`.

    Examples
    --------
    >>> triangles = planted_partition(6, 2, 1.0, 0.0, seed=0)
    >>> triangles.data, triangles.labels.tolist()
    (Graph(6 nodes, 6 edges), [0, 0, 0, 1, 1, 1])
    """
    labels, starts = _split_evenly("n", n, k)
    p_in = number("p_in", p_in, high=1)
    p_out = number("p_out", p_out, high=1)
    cluster_end = starts[labels + 1]
    pairs = draw_pairs(
        make_rng(seed),
        Partners(np.arange(n) + 1, cluster_end, p_in),
        Partners(cluster_end, n, p_out),
    )
    graph = Graph.from_edges(pairs, nodes=range(n))
    return _describe("planted_partition", graph, labels, seed, n=n, k=k, p_in=p_in, p_out=p_out)


def planted_bipartite(
    n_left: int, n_right: int, k: int, p_in: float, p_out: float, *, seed: Seed = None
) -> Dataset[Bipartite]:
    """Draw a bipartite graph in which each left-right pair is an edge independently.

    Parameters
    ----------
    n_left, n_right, k : int
        The number of nodes on each side, and of clusters. Each cluster has nodes of both sides.
    p_in, p_out : float
        The probability of an edge inside a cluster, and between two.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same graph.

    Returns
    -------
    Dataset
        A `Bipartite` whose nodes are numbered from 0, the left ones first, with the planted
        clusters as its `labels`.

    Examples
    --------
    >>> planted_bipartite(4, 6, 2, 1.0, 0.0, seed=0).data
    Bipartite(4 × 6 nodes, 12 edges)
    """
    left_labels, _ = _split_evenly("n_left", n_left, k)
    right_labels, right_starts = _split_evenly("n_right", n_right, k)
    p_in = number("p_in", p_in, high=1)
    p_out = number("p_out", p_out, high=1)
    n = left_labels.size + right_labels.size
    # For each left node, where the right nodes of its own cluster start and end.
    cluster_start = n_left + right_starts[left_labels]
    cluster_end = n_left + right_starts[left_labels + 1]
    pairs = draw_pairs(
        make_rng(seed),
        Partners(n_left, cluster_start, p_out),
        Partners(cluster_start, cluster_end, p_in),
        Partners(cluster_end, n, p_out),
    )
    graph = Bipartite.from_edges(pairs, left=range(n_left), right=range(n_left, n))
    labels = np.concatenate([left_labels, right_labels])
    settings = {"n_left": n_left, "n_right": n_right, "k": k, "p_in": p_in, "p_out": p_out}
    return _describe("planted_bipartite", graph, labels, seed, **settings)


def planted_signed(
    n: int, k: int, density: float, noise: float, *, seed: Seed = None
) -> Dataset[Graph]:
    """Draw a signed graph: edges weigh 1 inside a cluster and -1 between two, but for noise.

    Parameters
    ----------
    n, k : int
        The numbers of nodes and of clusters.
    density : float
        The probability that a pair is an edge.
    noise : float
        The probability that an edge has the wrong sign.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same graph.

    Returns
    -------
    Dataset
        A `Graph` on the nodes 0 to n − 1, with the planted clusters as its `labels`.

    Examples
    --------
    >>> planted_signed(4, 2, 1.0, 0.0, seed=0).data.weights.tolist()
    [1.0, -1.0, -1.0, -1.0, -1.0, 1.0]
    """
    labels, _ = _split_evenly("n", n, k)
    density = number("density", density, high=1)
    noise = number("noise", noise, high=1)
    rng = make_rng(seed)
    pairs = draw_pairs(rng, Partners(np.arange(n) + 1, n, density))
    inside = labels[pairs[:, 0]] == labels[pairs[:, 1]]
    flipped = rng.random(len(pairs)) < noise
    weights = np.where(inside != flipped, 1.0, -1.0)
    graph = Graph.from_edges(pairs, weights=weights, nodes=range(n))
    return _describe("planted_signed", graph, labels, seed, n=n, k=k, density=density, noise=noise)


def planted_hypergraph(
    n: int, k: int, n_edges: int, noise: float, *, size: int | Sequence[int] = 3, seed: Seed = None
) -> Dataset[Hypergraph]:
    """Draw hyperedges independently, each from one random cluster or from all the nodes.

    Parameters
    ----------
    n, k, n_edges : int
        The numbers of nodes, of clusters and of hyperedges.
    noise : float
        The probability that a hyperedge is drawn from all the nodes.
    size : int or sequence of int
        The number of nodes in a hyperedge, or the numbers to choose among with equal chances.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same hypergraph.

    Returns
    -------
    Dataset
        A `Hypergraph` on the nodes 0 to n − 1, with the planted clusters as its `labels`.

    Examples
    --------
    >>> planted_hypergraph(30, 3, 50, 0.1, size=range(2, 6), seed=0).data
    Hypergraph(30 nodes, 50 hyperedges)
    """
    labels, starts = _split_evenly("n", n, k)
    n_edges = integer("n_edges", n_edges)
    noise = number("noise", noise, high=1)
    allowed_sizes = _check_sizes(size, smallest_cluster=n // k)
    require_small(n_edges * sum(allowed_sizes) / len(allowed_sizes), "hyperedge members")

    rng = make_rng(seed)
    sizes = rng.choice(allowed_sizes, n_edges)
    cluster = rng.integers(k, size=n_edges)
    is_noise = rng.random(n_edges) < noise
    # Hyperedge e takes its members from the nodes start[e]:stop[e].
    start = np.where(is_noise, 0, starts[cluster])
    stop = np.where(is_noise, n, starts[cluster + 1])
    indptr = np.append(0, np.cumsum(sizes))
    members = np.empty(indptr[-1], np.int32)
    for edge_size in np.unique(sizes).tolist():
        edges = np.flatnonzero(sizes == edge_size)
        places = indptr[edges, None] + np.arange(edge_size)
        members[places] = draw_subsets(rng, start[edges], stop[edges], edge_size)

    hypergraph = Hypergraph.from_sorted_members(tuple(range(n)), indptr, members)
    settings = {"n": n, "k": k, "n_edges": n_edges, "noise": noise, "size": size}
    return _describe("planted_hypergraph", hypergraph, labels, seed, **settings)


def _check_sizes(size: int | Sequence[int], smallest_cluster: int) -> list[int]:
    """Return the sizes that a hyperedge may have, all of which fit in every cluster."""
    given = list(size) if isinstance(size, Sequence | np.ndarray) else [size]
    sizes = [integer("size", each, 2) for each in given]
    if not sizes:
        raise InputError("size must hold at least one number")
    if max(sizes) > smallest_cluster:
        raise InputError(
            f"size must be at most {smallest_cluster}, the smallest cluster's, not {size!r}"
        )
    return sizes


def _split_evenly(name: str, n: int, k: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each node's cluster, and the k + 1 positions at which clusters start and end.

    `name` is what the user knows `n` by, for errors.
    """
    n = integer(name, n, 1)
    k = integer("k", k, 1)
    if k > n:
        raise InputError(f"k must be at most {name}, which is {n}, not {k}")
    require_small(n, "nodes")
    starts = np.arange(k + 1) * n // k
    return np.repeat(np.arange(k), np.diff(starts)), starts


def _describe(
    name: str, data: Data, labels: np.ndarray, seed: Seed, **settings: object
) -> Dataset[Data]:
    """Return the dataset, with the call that generated it as its description."""
    if not isinstance(seed, np.random.Generator):
        settings["seed"] = seed
    arguments = ", ".join(f"{key}={value}" for key, value in settings.items())
    return Dataset(name, data, labels, description=f"Generated by {name}({arguments}).")
