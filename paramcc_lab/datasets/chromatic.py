"""Algorithm 3 of Bonchi, Gionis, Gullo and Ukkonen, "Chromatic Correlation Clustering"."""

import numpy as np

from paramcc_lab._util.arguments import integer, number
from paramcc_lab._util.frozen import read_only
from paramcc_lab.datasets.dataset import Dataset
from paramcc_lab.datasets.planted import Seed, draw_pairs, generator, require_small
from paramcc_lab.graphs import Graph
from paramcc_lab.graphs.colors import EdgeColors


def planted_chromatic(
    n: int, k: int, n_colors: int, p: float, q: float, w: float, *, seed: Seed = None
) -> Dataset:
    """Draw a graph with coloured edges, in time proportional to their number.

    Parameters
    ----------
    n, k, n_colors : int
        Each node joins a random one of k clusters, and each cluster has a random colour. Nodes
        are numbered cluster by cluster.
    p, q : float
        The probability of an edge inside a cluster, and between two. One between has any colour.
    w : float
        The probability that an edge inside has a random other colour than its cluster's.

    Examples
    --------
    >>> planted_chromatic(6, 1, 3, 1, 0, 0, seed=0).data
    Graph(6 nodes, 15 edges, 3 colours)
    """
    n, k, h = integer("n", n, 1), integer("k", k, 1), integer("n_colors", n_colors, 1)
    p, q, w = (number(name, value, 0, 1) for name, value in zip("pqw", (p, q, w), strict=True))
    require_small(max(n, k, h), "nodes, clusters or colours")
    rng = generator(seed)
    labels = np.sort(rng.integers(k, size=n))
    stop = np.searchsorted(labels, labels, "right")
    edges = draw_pairs(rng, (np.arange(n) + 1, stop, p), (stop, np.full(n, n), q))
    edges = edges[np.argsort(edges[:, 0], kind="stable")]
    codes = rng.integers(h, size=len(edges), dtype=np.int32)
    inside = np.flatnonzero(edges[:, 1] < stop[edges[:, 0]])
    shift = rng.integers(1, max(h, 2), inside.size) * (rng.random(inside.size) < w)
    codes[inside] = (rng.integers(h, size=k)[labels[edges[inside, 0]]] + shift) % h
    colors = EdgeColors(tuple(range(h)), read_only(np.arange(len(edges) + 1)), read_only(codes))
    graph = Graph.from_sorted_edges(tuple(range(n)), edges, colors=colors)
    return Dataset(f"planted_chromatic({n}, {k}, {h}, {p:g}, {q:g}, {w:g})", graph, labels)
