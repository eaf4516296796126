"""A stand-in for Graclus: multilevel kernel k-means for the normalized cut."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from paramcc_lab._util.arguments import integer
from paramcc_lab.baselines.bisection import bisect, fiedler_split
from paramcc_lab.baselines.indicators import indicator
from paramcc_lab.baselines.inputs import cluster_count, weights_of
from paramcc_lab.graphs import GraphLike

#: Coarsening ends at this many nodes for each cluster.
_NODES_PER_CLUSTER = 5
#: It also ends when a round would keep more than this share of the nodes.
_MAX_SHARE_KEPT = 0.95
#: The most rounds of k-means on each level.
_MAX_ROUNDS = 30
#: The diagonal shifts that a round tries in turn. A larger one makes fewer nodes move.
_SHIFTS = (0, 0.05, 0.3, 1)
#: A degree or a gain below this is taken for 0.
_NOISE = 1e-12
#: This stands in for a degree of 0 where one is divided by.
_TINY = 1e-300


def graclus(graph: GraphLike, k: int, *, seed: int = 0) -> np.ndarray:
    """Seek k clusters of low normalized cut, ``Σ cut(S) / volume(S)``.

    The graph is coarsened by merging pairs of nodes, and the coarsest graph is split spectrally.
    Kernel k-means then refines the clusters on each level. This follows the paper, and is not the
    authors' program.

    Parameters
    ----------
    graph : Graph, networkx graph or symmetric matrix
        With weights of at least 0.
    k : int
        The number of clusters.
    seed : int
        Decides the order in which nodes are paired.

    Returns
    -------
    ndarray
        Each node's cluster.

    References
    ----------
    Dhillon, Guan and Kulis, "Weighted Graph Cuts without Eigenvectors: A Multilevel Approach".

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> bow_tie = pcc.Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])
    >>> pcc.metrics.ari([0, 0, 0, 1, 1, 1], graclus(bow_tie, 2))
    1.0
    """
    links = weights_of(graph, "graclus")
    rng = np.random.default_rng(integer("seed", seed))
    k = cluster_count(k, links.shape[0])

    levels = []  # each finer graph, and the coarse node that each of its nodes became
    while links.shape[0] > _NODES_PER_CLUSTER * k:
        coarse_node = _match(links.tocsr(), rng)
        if coarse_node.max() > _MAX_SHARE_KEPT * coarse_node.size:
            break
        levels.append((links, coarse_node))
        merge = indicator(coarse_node)
        links = merge.T @ links @ merge

    coarsest = links.tocsr()
    labels = bisect(coarsest.shape[0], lambda nodes: fiedler_split(coarsest[nodes][:, nodes]), k)
    labels = _kernel_kmeans(coarsest, labels)
    for links, coarse_node in reversed(levels):
        labels = _kernel_kmeans(links.tocsr(), labels[coarse_node])
    return labels


def _match(links: sparse.csr_array, rng: np.random.Generator) -> np.ndarray:
    """Pair each node with the free neighbour of the largest ``w/d_i + w/d_j``; number the pairs.

    All the isolated nodes become one group.
    """
    inverse_degree = 1 / np.maximum(links.sum(axis=1), _TINY)
    leader = np.full(links.shape[0], -1)
    first_isolated = None
    for node in rng.permutation(leader.size):
        if leader[node] >= 0:
            continue
        leader[node] = node
        entries = slice(links.indptr[node], links.indptr[node + 1])
        neighbours = links.indices[entries]
        if not neighbours.size:
            if first_isolated is None:
                first_isolated = node
            leader[node] = first_isolated
            continue
        scores = links.data[entries] * (inverse_degree[node] + inverse_degree[neighbours])
        scores[leader[neighbours] >= 0] = 0
        if scores.any():
            leader[neighbours[scores.argmax()]] = node
    return np.unique(leader, return_inverse=True)[1]


class _Totals(NamedTuple):
    """The sums of weights that k-means needs of a clustering."""

    #: Entry (i, c) is the weight from node i to cluster c.
    to_cluster: np.ndarray
    #: For each cluster, the weight inside it, counted from both ends.
    inside: np.ndarray
    #: For each cluster, the sum of its degrees.
    volume: np.ndarray

    @property
    def association(self) -> float:
        """The number of clusters less the normalized cut, which k-means raises."""
        return (self.inside / self.volume).sum()


def _add_up(links: sparse.csr_array, degrees: np.ndarray, labels: np.ndarray) -> _Totals:
    """Return the totals of a clustering."""
    to_cluster = (links @ indicator(labels)).toarray()
    inside = np.bincount(labels, to_cluster[np.arange(labels.size), labels])
    return _Totals(to_cluster, inside, np.bincount(labels, degrees))


def _kernel_kmeans(links: sparse.csr_array, labels: np.ndarray) -> np.ndarray:
    """Improve the labels round by round, until a round gains nothing."""
    if not labels.size:
        return labels
    degrees = np.maximum(links.sum(axis=1), _NOISE)
    for _ in range(_MAX_ROUNDS):
        improved = _move_all(links, degrees, labels)
        if improved is None:
            break
        labels = improved
    return labels


def _move_all(
    links: sparse.csr_array, degrees: np.ndarray, labels: np.ndarray
) -> np.ndarray | None:
    """Move every node to its nearest centre, under the least shift that gains; or return None."""
    totals = _add_up(links, degrees, labels)
    to_cluster, inside, volume = totals
    for shift in _SHIFTS:
        distance = inside / volume**2 + (shift - 2 * to_cluster / degrees[:, None]) / volume
        distance[np.arange(labels.size), labels] -= 2 * shift / volume[labels]
        moved = np.where(degrees > _NOISE, distance.argmin(axis=1), labels)
        if np.unique(moved).size < volume.size:  # a cluster has been emptied
            continue
        if _add_up(links, degrees, moved).association > totals.association + _NOISE:
            return moved
    return None
