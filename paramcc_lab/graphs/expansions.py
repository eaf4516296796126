"""A hypergraph as a graph: each hyperedge becomes a clique, or a star."""

import numpy as np
from scipy import sparse

from paramcc_lab.errors import TooLargeError
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.bipartite import Bipartite
from paramcc_lab.graphs.convert import HypergraphLike, as_hypergraph
from paramcc_lab.graphs.graph import Graph

#: The most pairs in a clique expansion, counting each hyperedge's own.
MAX_PAIRS = 100_000_000


def clique_expansion(hypergraph: HypergraphLike) -> Graph:
    """Join the nodes of each hyperedge e pairwise, with its weight divided by ``|e| − 1``.

    Parameters
    ----------
    hypergraph : Hypergraph, list of hyperedges or incidence matrix
        The hyperedges to expand.

    Returns
    -------
    Graph
        On the same nodes. A pair that several hyperedges hold has the sum of their shares.

    Raises
    ------
    TooLargeError
        If there could be more than 100 million pairs.

    Examples
    --------
    >>> clique_expansion([["a", "b", "c"], ["a", "b"]]).weights.tolist()
    [1.5, 0.5, 0.5]
    """
    hypergraph = as_hypergraph(hypergraph)
    shares = hypergraph.weights / np.maximum(hypergraph.sizes - 1, 1)
    upper = cliques(hypergraph.incidence(), shares)
    return Graph.from_sorted_edges(hypergraph.nodes, matrices.entries(upper), upper.data)


def star_expansion(hypergraph: HypergraphLike) -> Bipartite:
    """Join each node to a new right node, ``("hyperedge", e)``, for each hyperedge that holds it.

    Parameters
    ----------
    hypergraph : Hypergraph, list of hyperedges or incidence matrix
        The hyperedges to expand.

    Returns
    -------
    Bipartite
        The hypergraph's nodes are on the left. Each edge has the weight of its hyperedge.

    Examples
    --------
    >>> star_expansion([["a", "b", "c"], ["a", "b"]])
    Bipartite(3 × 2 nodes, 5 edges)
    """
    hypergraph = as_hypergraph(hypergraph)
    spokes = (sparse.diags_array(hypergraph.weights) @ hypergraph.incidence()).T
    hubs = [("hyperedge", e) for e in range(hypergraph.n_edges)]
    return Bipartite.from_matrix(spokes, left=hypergraph.nodes, right=hubs)


def cliques(incidence: sparse.csr_array, shares: np.ndarray) -> sparse.csr_array:
    """Return the upper triangle in which each pair of hyperedge e gets ``shares[e]``."""
    used = np.flatnonzero(shares)
    incidence = incidence[used]
    sizes = np.diff(incidence.indptr).astype(np.int64)
    n = incidence.shape[1]
    n_pairs = min(int((sizes * (sizes - 1) // 2).sum()), n * (n - 1) // 2)
    if n_pairs > MAX_PAIRS:
        raise TooLargeError(
            f"the clique expansion has up to {n_pairs:,} edges, since a hyperedge has "
            f"{sizes.max():,} nodes; the limit is {MAX_PAIRS:,}. The star expansion and the "
            "method 'auto' take hyperedges of any size"
        )
    weighted = incidence.copy()
    weighted.data = np.repeat(shares[used], sizes)
    return upper_triangle(incidence.T.tocsr() @ weighted)


def upper_triangle(matrix: sparse.csr_array) -> sparse.csr_array:
    """Return the entries above the diagonal, sorted and without zeros."""
    upper = sparse.csr_array(sparse.triu(matrix, 1, format="csr"))
    upper.eliminate_zeros()
    upper.sort_indices()
    return upper
