"""Recursive bisection by sweep cuts, which `spectral`, `tsc` and `graclus` share."""

import heapq
from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import eigsh

#: Given a piece's nodes, it marks one side, or returns None if the piece cannot be split.
Split = Callable[[np.ndarray], np.ndarray | None]

#: The most nodes for which an eigenvector is taken from a dense matrix.
_MAX_DENSE = 300


def bisect(n: int, split: Split, k: int, size: int = 1) -> np.ndarray:
    """Split the largest piece until there are k, or none has more than `size` nodes."""
    labels = np.zeros(n, np.int64)
    n_pieces = 1
    # The heap holds (−size, label, nodes), so that the largest piece comes out first.
    heap = [(-n, 0, np.arange(n))]
    while heap and n_pieces < k:
        _, label, nodes = heapq.heappop(heap)
        if nodes.size <= size:
            break
        is_moved = split(nodes)
        if is_moved is None:
            continue
        labels[nodes[is_moved]] = n_pieces
        for part, part_label in ((nodes[~is_moved], label), (nodes[is_moved], n_pieces)):
            heapq.heappush(heap, (-part.size, part_label, part))
        n_pieces += 1
    return labels


def sweep_cut(
    order: np.ndarray, rows: np.ndarray, weights: np.ndarray, degrees: np.ndarray
) -> np.ndarray:
    """Mark the prefix of `order` of least conductance, for edges or motifs given as `rows`.

    The conductance is the weight cut, divided by the total degree of the lighter side.
    """
    n = order.size
    rank = np.argsort(order)
    # A row is cut by the prefixes that hold its first node and not its last.
    row_ranks = rank[rows]
    opened = np.bincount(row_ranks.min(axis=1), weights, n)
    closed = np.bincount(row_ranks.max(axis=1), weights, n)
    cut = np.cumsum(opened - closed)[:-1]

    volume = np.cumsum(degrees[order])[:-1]
    lighter = np.minimum(volume, degrees.sum() - volume)
    conductance = np.full(cut.size, np.inf)
    np.divide(cut, lighter, out=conductance, where=lighter > 0)
    return rank <= conductance.argmin()


def fiedler_split(links: sparse.csr_array) -> np.ndarray:
    """Mark one side of the best sweep cut, or the largest component if there are several."""
    n_components, component = csgraph.connected_components(links > 0)
    if n_components > 1:
        return component == np.bincount(component).argmax()
    degrees = links.sum(axis=1)
    scale = sparse.diags_array(degrees**-0.5)
    fiedler = scale @ _second_eigenvector(scale @ links @ scale)
    upper = sparse.triu(links, 1)
    edges = np.column_stack([upper.row, upper.col])
    return sweep_cut(np.argsort(fiedler), edges, upper.data, degrees)


def _second_eigenvector(symmetric: sparse.csr_array) -> np.ndarray:
    """Return the eigenvector of the second largest eigenvalue."""
    n = symmetric.shape[0]
    if n <= _MAX_DENSE:
        _, vectors = linalg.eigh(symmetric.toarray(), subset_by_index=[n - 2, n - 2])
    else:
        start = np.cos(np.arange(n))  # a fixed start makes the result repeatable
        _, vectors = eigsh(symmetric, 2, which="LA", v0=start, tol=1e-6)
    return vectors[:, 0]
