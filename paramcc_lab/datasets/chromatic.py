"""Algorithm 3 of Bonchi, Gionis, Gullo and Ukkonen, "Chromatic Correlation Clustering"."""

import numpy as np

from paramcc_lab._util.arguments import integer, number
from paramcc_lab._util.frozen import read_only
from paramcc_lab.datasets.dataset import Dataset
from paramcc_lab.datasets.sampling import Partners, Seed, draw_pairs, make_rng, require_small
from paramcc_lab.graphs import Graph
from paramcc_lab.graphs.colors import EdgeColors


def planted_chromatic(
    n: int, k: int, n_colors: int, p: float, q: float, w: float, *, seed: Seed = None
) -> Dataset[Graph]:
    """Draw a graph with coloured edges, in time proportional to their number.

    Parameters
    ----------
    n, k, n_colors : int
        The numbers of nodes, of clusters and of colours. Each node joins a random cluster, and
        each cluster has a random colour.
    p, q : float
        The probability of an edge inside a cluster, and between two. One between has any colour.
    w : float
        The probability that an edge inside has a random other colour than its cluster's.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same graph.

    Returns
    -------
    Dataset
        A `Graph` whose nodes are numbered from 0, cluster by cluster, with the planted clusters as
        its `labels`. The colours are numbered from 0 too.

    References
    ----------
    Bonchi, Gionis, Gullo and Ukkonen, "Chromatic Correlation Clustering", Algorithm 3.

    Examples
    --------
    >>> planted_chromatic(6, 1, 3, 1, 0, 0, seed=0).data
    Graph(6 nodes, 15 edges, 3 colours)
    """
    n = integer("n", n, 1)
    k = integer("k", k, 1)
    n_colors = integer("n_colors", n_colors, 1)
    p = number("p", p, high=1)
    q = number("q", q, high=1)
    w = number("w", w, high=1)
    require_small(max(n, k, n_colors), "nodes, clusters or colours")

    rng = make_rng(seed)
    labels = np.sort(rng.integers(k, size=n))
    cluster_end = np.searchsorted(labels, labels, "right")
    edges = draw_pairs(rng, Partners(np.arange(n) + 1, cluster_end, p), Partners(cluster_end, n, q))
    edges = edges[np.argsort(edges[:, 0], kind="stable")]

    edge_color = rng.integers(n_colors, size=len(edges), dtype=np.int32)
    inside = np.flatnonzero(edges[:, 1] < cluster_end[edges[:, 0]])
    # Adding 1 to n_colors − 1 to a colour, modulo n_colors, gives each other colour equally often.
    shift = rng.integers(1, max(n_colors, 2), inside.size)
    keeps_color = rng.random(inside.size) >= w
    shift[keeps_color] = 0
    cluster_color = rng.integers(n_colors, size=k)
    edge_color[inside] = (cluster_color[labels[edges[inside, 0]]] + shift) % n_colors

    one_color_each = read_only(np.arange(len(edges) + 1))
    colors = EdgeColors(tuple(range(n_colors)), one_color_each, read_only(edge_color))
    graph = Graph.from_sorted_edges(tuple(range(n)), edges, colors=colors)
    return Dataset(f"planted_chromatic({n}, {k}, {n_colors}, {p:g}, {q:g}, {w:g})", graph, labels)
