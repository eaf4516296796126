"""Recursive spectral partitioning of a graph."""

import numpy as np

from paramcc_lab._util.arguments import integer
from paramcc_lab.baselines.bisection import bisect, fiedler_split
from paramcc_lab.baselines.inputs import weights_of
from paramcc_lab.graphs import GraphLike


def spectral(graph: GraphLike, size: int) -> np.ndarray:
    """Split a graph in two, again and again, until no piece has more than `size` nodes.

    A piece's nodes are ordered by the second eigenvector of its normalized Laplacian. It is split
    at the prefix S with the least conductance, ``cut(S) / min(volume(S), volume(rest))``.

    Parameters
    ----------
    graph : Graph, networkx graph or symmetric matrix
        With weights of at least 0.
    size : int
        The most nodes in a cluster.

    Returns
    -------
    ndarray
        Each node's cluster.

    References
    ----------
    Kannan, Vempala and Vetta, "On Clusterings: Good, Bad and Spectral".

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> bow_tie = pcc.Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])
    >>> pcc.metrics.ari([0, 0, 0, 1, 1, 1], spectral(bow_tie, 3))
    1.0
    """
    links = weights_of(graph, "spectral")
    size = integer("size", size, 1)
    n = links.shape[0]
    return bisect(n, lambda nodes: fiedler_split(links[nodes][:, nodes]), k=n, size=size)
