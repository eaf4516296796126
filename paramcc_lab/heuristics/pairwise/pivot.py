"""Pivot, from Ailon, Charikar and Newman, "Aggregating Inconsistent Information"."""

import numpy as np

from paramcc_lab._util.compilation import kernel
from paramcc_lab.graphs import Graph
from paramcc_lab.problems.pairwise.form import PairwiseForm


def pivot(form: PairwiseForm, rng: np.random.Generator) -> np.ndarray:
    """Cluster a random node with the unclustered nodes that attract it, and repeat.

    In a bipartite graph each cluster is a star, and so a biclique.
    """
    return pivot_in_order(form, rng.permutation(form.n))


def pivot_in_order(form: PairwiseForm, order: np.ndarray) -> np.ndarray:
    """Take the pivots in `order`, in time linear in the input. A cluster's label is its pivot."""
    return pivot_on(form.edges[form.net > 0], order)


@kernel
def pivot_on(edges: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Run Pivot on these edges."""
    rank, labels = np.empty(order.size, np.int32), np.full(order.size, -1, np.int32)
    for position in range(order.size):
        rank[order[position]] = position
    # A pivot can only take nodes that come after it, so an edge is listed at its earlier end.
    first, following = np.full(order.size, -1, np.int64), np.empty(len(edges), np.int64)
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        earlier = u if rank[u] < rank[v] else v
        following[edge], first[earlier] = first[earlier], edge
    for node in order:
        if labels[node] < 0:
            labels[node], edge = node, first[node]
            while edge >= 0:
                other = edges[edge, 1] if edges[edge, 0] == node else edges[edge, 0]
                if labels[other] < 0:
                    labels[other] = node
                edge = following[edge]
    return labels


def edge_pivot(graph: Graph, order: np.ndarray) -> np.ndarray:
    """Cluster each edge of `order` whose ends are both free with their free neighbours."""
    links, labels = graph.unweighted().adjacency(), np.arange(graph.n_nodes)
    free = np.ones(graph.n_nodes, bool)
    for u, v in graph.edges[order].tolist():
        if free[u] and free[v]:
            near = np.concatenate(
                [links.indices[links.indptr[i] : links.indptr[i + 1]] for i in (u, v)]
            )
            near = near[free[near]]
            labels[near], free[near] = u, False
    return labels
