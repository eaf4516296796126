"""Tensor spectral clustering, which splits a graph so as to cut few motifs."""

from itertools import permutations

import numpy as np
from scipy import linalg

from paramcc_lab.baselines.bisection import bisect, sweep_cut
from paramcc_lab.baselines.inputs import cluster_count
from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.graphs import GraphLike, as_graph
from paramcc_lab.graphs.motifs import instances
from paramcc_lab.graphs.patterns import Motif

#: The most nodes, since the eigenvectors are those of a dense matrix.
_MAX_NODES = 3_000
#: The chance that the walk follows a motif, and does not jump to a random node.
_ALPHA = 0.99
#: The weight of the old PageRank vector in each new one, which damps the iteration.
_SHIFT = 0.01
#: The most iterations for that vector.
_MAX_STEPS = 2_000
#: It has settled when it changes by less than this.
_TOLERANCE = 1e-12


def tsc(graph: GraphLike, motif: Motif, k: int) -> np.ndarray:
    """Make up to k clusters by tensor spectral clustering, for a motif of three nodes.

    A random walk steps to a node that forms the motif with its last two. The largest piece is
    ordered by the second eigenvector of that walk, and split where the motifs' conductance is
    least. A piece without a motif is not split.

    Parameters
    ----------
    graph : Graph, networkx graph or matrix
        Directed or not, with at most 3,000 nodes. Only its edges count, not their weights.
    motif : str or networkx graph
        A motif of three nodes, as `motif_hypergraph` takes it.
    k : int
        The most clusters.

    Returns
    -------
    ndarray
        Each node's cluster.

    References
    ----------
    Benson, Gleich and Leskovec, "Tensor Spectral Clustering for Partitioning Higher-Order Network
    Structures".

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> bow_tie = pcc.Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])
    >>> pcc.metrics.ari([0, 0, 0, 1, 1, 1], tsc(bow_tie, "triangle", 2))
    1.0
    """
    graph = as_graph(graph, keep_directions=True)
    n = graph.n_nodes
    if n > _MAX_NODES:
        raise TooLargeError(f"tsc takes {_MAX_NODES:,} nodes at most; MotifCC takes any number")
    motifs = instances(graph, motif)
    if motifs.shape[1] != 3:
        raise InputError(f"tsc needs a motif of three nodes, and {motif!r} has {motifs.shape[1]}")
    return bisect(n, lambda nodes: _split(nodes, motifs, n), cluster_count(k, n))


def _split(nodes: np.ndarray, motifs: np.ndarray, n: int) -> np.ndarray | None:
    """Mark one side of a piece of the n nodes, or return None if it holds no motif."""
    place = np.full(n, -1)
    place[nodes] = np.arange(nodes.size)
    rows = place[motifs]
    rows = rows[(rows >= 0).all(axis=1)]
    if not len(rows):
        return None
    values, vectors = linalg.eig(_transition_matrix(rows, nodes.size).T)
    second = np.argsort(-values.real)[1]
    order = np.argsort(vectors[:, second].real)
    degrees = np.bincount(rows.ravel(), minlength=nodes.size)
    return sweep_cut(order, rows, np.ones(len(rows)), degrees)


def _transition_matrix(rows: np.ndarray, n: int) -> np.ndarray:
    """Return the walk's transition tensor, contracted with its multilinear PageRank vector."""
    # After the nodes k and j, the walk steps to i with this chance.
    i, j, k = rows[:, list(permutations(range(3)))].reshape(-1, 3).T
    history = j * n + k
    chance = 1 / np.bincount(history)[history]

    rank = np.full(n, 1 / n)
    for _ in range(_MAX_STEPS):
        before = rank
        followed = np.bincount(i, chance * rank[j] * rank[k], n)
        jumped = (1 - _ALPHA * followed.sum()) / n  # a pair in no motif leads anywhere, too
        rank = (_ALPHA * followed + jumped + _SHIFT * rank) / (1 + _SHIFT)
        if np.abs(rank - before).sum() < _TOLERANCE:
            break
    matrix = np.bincount(i * n + j, chance * rank[k], n * n).reshape(n, n)
    return matrix + (1 - matrix.sum(axis=0)) / n
