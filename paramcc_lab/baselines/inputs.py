"""The checks that the baselines share."""

from scipy import sparse

from paramcc_lab._util.arguments import integer
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import GraphLike, as_graph
from paramcc_lab.problems.shared.weights import require_nonnegative


def weights_of(graph: GraphLike, method: str) -> sparse.csr_array:
    """Return the symmetric matrix of a graph, if it has no negative weights for `method`."""
    graph = as_graph(graph)
    require_nonnegative(graph, method)
    return graph.adjacency()


def cluster_count(k: int, n: int) -> int:
    """Return k, if n nodes can fill that many clusters."""
    if integer("k", k, 1) > max(n, 1):
        raise InputError(f"k is {k:,}, but there are only {n:,} nodes")
    return int(k)
