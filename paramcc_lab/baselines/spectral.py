"""Recursive bisection along an eigenvector: of a graph, and of a tensor of motifs."""

import heapq
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import eigsh

from paramcc_lab._util.arguments import integer
from paramcc_lab.baselines.inputs import cluster_count, weights_of
from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.graphs import as_graph
from paramcc_lab.graphs.motifs import instances

#: The most nodes for dense eigenvectors: in `spectral`, which then turns sparse, and in `tsc`.
_DENSE, _MOST_TSC = 300, 3_000


def bisect(n: int, split: Callable[[np.ndarray], Any], k: int, size: int = 1) -> np.ndarray:
    """Split the largest piece until there are k, or none has more than `size` nodes.

    ``split(nodes)`` marks one side, or returns None for a piece that cannot be split.
    """
    labels, pieces, count = np.zeros(n, np.int64), [(-n, 0, np.arange(n))], 1
    while pieces and count < k and -pieces[0][0] > size:
        _, label, nodes = heapq.heappop(pieces)
        if (side := split(nodes)) is not None:
            labels[nodes[side]] = count
            for part, name in ((nodes[~side], label), (nodes[side], count)):
                heapq.heappush(pieces, (-part.size, name, part))
            count += 1
    return labels


def _sweep(order: np.ndarray, rows: np.ndarray, weights: np.ndarray, volume: np.ndarray) -> Any:
    """Mark the prefix of `order` of least conductance, for edges or motifs given as `rows`."""
    places, n = np.argsort(order)[rows], order.size
    opened = np.bincount(places.min(axis=1), weights, n) - np.bincount(
        places.max(axis=1), weights, n
    )
    inside = np.cumsum(volume[order])[:-1]
    smaller = np.minimum(inside, volume.sum() - inside)
    conductance = np.cumsum(opened)[:-1] / np.maximum(smaller, 1e-300)
    return np.argsort(order) <= np.where(smaller > 0, conductance, np.inf).argmin()


def fiedler_split(links: sparse.csr_array) -> np.ndarray:
    """Mark one side of the best sweep cut, or a component if there are several."""
    count, component = csgraph.connected_components(links > 0)
    if count > 1:
        return component == np.bincount(component).argmax()
    degrees, n = links.sum(axis=1), links.shape[0]
    scale = sparse.diags_array(degrees**-0.5)
    normalized = scale @ links @ scale
    if n <= _DENSE:
        vector = linalg.eigh(normalized.toarray(), subset_by_index=[n - 2, n - 2])[1][:, 0]
    else:
        vector = eigsh(normalized, 2, which="LA", v0=np.cos(np.arange(n)), tol=1e-6)[1][:, 0]
    upper = sparse.triu(links, 1)
    return _sweep(
        np.argsort(scale @ vector), np.column_stack([upper.row, upper.col]), upper.data, degrees
    )


def spectral(graph: Any, size: int) -> np.ndarray:
    """Recursive spectral partitioning: split every piece of more than `size` nodes."""
    links = weights_of(graph, "spectral")
    n, size = links.shape[0], integer("size", size, 1)
    return bisect(n, lambda nodes: fiedler_split(links[nodes][:, nodes]), n, size)


def tsc(graph: Any, motif: Any, k: int) -> np.ndarray:
    """Make up to k clusters by Benson, Gleich and Leskovec's "Tensor Spectral Clustering for
    Partitioning Higher-Order Network Structures", for a motif of three nodes."""
    graph = as_graph(graph, keep_directions=True)
    if graph.n_nodes > _MOST_TSC:
        raise TooLargeError(f"tsc takes {_MOST_TSC:,} nodes at most; MotifCC takes any number")
    if (motifs := instances(graph, motif)).shape[1] != 3:
        raise InputError(f"tsc needs a motif of three nodes, and {motif!r} has {motifs.shape[1]}")

    def split(nodes: np.ndarray) -> np.ndarray | None:
        place = np.full(graph.n_nodes, -1)
        place[nodes] = np.arange(nodes.size)
        rows = place[motifs][(place[motifs] >= 0).all(axis=1)]
        if not len(rows):
            return None
        values, vectors = linalg.eig(_contracted(rows, nodes.size).T)
        order = np.argsort(vectors[:, np.argsort(-values.real)[1]].real)
        return _sweep(
            order, rows, np.ones(len(rows)), np.bincount(rows.ravel(), minlength=nodes.size)
        )

    return bisect(graph.n_nodes, split, cluster_count(k, graph.n_nodes))


def _contracted(rows: np.ndarray, n: int, alpha: float = 0.99, shift: float = 0.01) -> np.ndarray:
    """Return the transition tensor, contracted with its multilinear PageRank vector."""
    turns = [(0, 1, 2), (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0)]
    i, j, k = rows[:, turns].reshape(-1, 3).T
    share, x = 1 / np.bincount(j * n + k)[j * n + k], np.full(n, 1 / n)
    for _ in range(2_000):
        step = np.bincount(i, share * x[j] * x[k], n)  # a pair in no motif leads anywhere
        before, x = x, (alpha * step + (1 - alpha * step.sum()) / n + shift * x) / (1 + shift)
        if np.abs(x - before).sum() < 1e-12:
            break
    matrix = np.bincount(i * n + j, share * x[k], n * n).reshape(n, n)
    return matrix + (1 - matrix.sum(axis=0)) / n
