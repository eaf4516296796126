"""From a matrix of similarities to a signed graph."""

import numpy as np
from scipy import sparse

from paramcc_lab._util.arguments import number
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.libraries import is_frame


def signed_graph(similarity: matrices.Matrix | Graph, threshold: float = 0.0) -> Graph:
    """Return the signed graph of ``similarity − threshold``, for `SignedCC`.

    Parameters
    ----------
    similarity : array, sparse matrix, DataFrame or Graph
        A symmetric matrix, such as ``frame.corr()``. Its diagonal is not read. In a sparse matrix
        an absent pair stays absent. A DataFrame's index gives the nodes' ids. In a `Graph` the
        weights are the similarities, and a pair without an edge stays without one.
    threshold : float
        Pairs that are more similar than this attract, and those that are less similar repel.

    Returns
    -------
    Graph

    Examples
    --------
    >>> signed_graph(np.array([[1, 0.75, 0], [0.75, 1, 0.5], [0, 0.5, 1]]), 0.5).weights.tolist()
    [0.25, -0.5]
    """
    threshold = number("threshold", threshold, -np.inf)
    if isinstance(similarity, Graph):
        return _shift_weights(similarity, threshold)
    nodes = None
    if is_frame(similarity):
        if list(similarity.index) != list(similarity.columns):
            raise InputError("a similarity table needs the same ids, in order, on both sides")
        nodes = similarity.index
    matrix = matrices.sparse_matrix(similarity)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a similarity matrix must be square, not {matrix.shape}")
    matrices.require_symmetric(matrix)

    if sparse.issparse(similarity):
        matrix.data -= threshold
        upper = sparse.triu(matrix, 1)
    else:
        upper = sparse.triu(matrix.toarray() - threshold, 1)
    return Graph.from_matrix(upper + upper.T, nodes=nodes)


def _shift_weights(graph: Graph, threshold: float) -> Graph:
    """Take the threshold off each edge's weight, and drop the edges that are left with none."""
    if graph.directed:
        raise InputError("similarities have no direction: pass graph.undirected()")
    weights = graph.weights - threshold
    return Graph.from_sorted_edges(graph.nodes, graph.edges[weights != 0], weights[weights != 0])
