"""Scores of a clustering: against known classes, and on its graph.

`truth` and `labels` are aligned sequences of hashable values, or both dicts or Series by node id.
Every value is a class, -1 too.
A `cover` is a list of clusters of node ids, which may overlap, such as a result's `clusters`.
"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.arguments import choice, number
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Hypergraph, as_graph, as_hypergraph
from paramcc_lab.graphs.ids import positions
from paramcc_lab.graphs.keyed import aligned, keys_of
from paramcc_lab.problems.hyperlam import PENALTIES
from paramcc_lab.problems.shared.labels import label_codes

Cover = Iterable[Iterable[Hashable]]


def _paired(truth: Any, labels: Any) -> tuple[Any, Any]:
    """Match two dicts or Series by their keys."""
    if (keys := keys_of(truth) or keys_of(labels)) is None:
        return truth, labels
    if all(hasattr(each, "items") for each in (truth, labels)):
        first, second = dict(truth.items()), dict(labels.items())
        if len(first) == len(truth) and len(second) == len(labels):
            return aligned("truth", first, keys), aligned("labels", second, keys)
    advice = "to match by id, give both by id, as in dict(zip(result.nodes, result.labels))"
    if isinstance(truth, Mapping) or isinstance(labels, Mapping):
        raise InputError(f"only one of truth and labels has distinct ids; {advice}")
    note(f"truth and labels are matched by position, and not by a Series' index; {advice}")
    return list(truth), list(labels)


def _codes(truth: Any, labels: Any) -> tuple[np.ndarray, np.ndarray]:
    truth, labels = _paired(truth, labels)
    places = range(len(truth) if hasattr(truth, "__len__") else 0)
    return label_codes(truth, places), label_codes(labels, places)


def _members(labels: np.ndarray) -> sparse.csr_array:
    """Return the clusters × nodes matrix of labels."""
    codes = np.unique(labels, return_inverse=True)[1]
    shape = codes.max(initial=-1) + 1, codes.size
    return sparse.csr_array((np.ones(codes.size), (codes, np.arange(codes.size))), shape=shape)


def _best_matches(first: sparse.csr_array, second: sparse.csr_array) -> np.ndarray:
    """Return each cluster of `first`'s best F1 against a cluster of `second`."""
    shared, best = (first @ second.T).tocoo(), np.zeros(first.shape[0])
    sizes = np.diff(first.indptr)[shared.row] + np.diff(second.indptr)[shared.col]
    np.maximum.at(best, shared.row, 2 * shared.data / sizes)
    return best


def ari(truth: Any, labels: Any) -> float:
    """Return the adjusted Rand index: 1 for the same partition, and about 0 for a random one.

    Examples
    --------
    >>> ari(["a", "a", "b"], [7, 7, 0])
    1.0
    """
    first, second = _codes(truth, labels)
    joint = np.unique(first.astype(np.int64) * first.size + second, return_counts=True)[1]
    # Pairs together in both, in each, and in all. Profiles call this too often for scikit-learn.
    both, a, b, total = (
        int(sizes @ (sizes - 1))
        for sizes in (joint, np.bincount(first), np.bincount(second), np.array([first.size]))
    )
    spread = (a + b) * total - 2 * a * b
    return 2 * (both * total - a * b) / spread if spread else 1.0


def nmi(truth: Any, labels: Any) -> float:
    """Return the mutual information, divided by the mean of the two entropies."""
    from sklearn.metrics import normalized_mutual_info_score

    return float(normalized_mutual_info_score(*_codes(truth, labels)))


def best_f1(truth: Any, labels: Any) -> dict[Hashable, float]:
    """Return, for each class, the best F1 score of any one cluster against it.

    Examples
    --------
    >>> best_f1(["a", "a", "b", "b"], [0, 0, 0, 1])["a"]
    0.8
    """
    truth, labels = _paired(truth, labels)
    labels = _codes(truth, labels)[1]
    names, codes = positions(truth if isinstance(truth, np.ndarray) else list(truth), None)
    return dict(zip(names, _best_matches(_members(codes), _members(labels)).tolist(), strict=True))


def f_measure(truth: Any, labels: Any) -> float:
    """Return `best_f1` averaged over the classes by their size, as Bonchi et al. do."""
    classes, clusters = map(_members, _codes(truth, labels))
    if not classes.nnz:
        return 1.0
    return float(np.average(_best_matches(classes, clusters), weights=np.diff(classes.indptr)))


def _covers(truth: Cover, cover: Cover) -> tuple[sparse.csr_array, sparse.csr_array]:
    if not (isinstance(truth, Iterable) and isinstance(cover, Iterable)):
        raise InputError("expected two lists of clusters, each cluster a list of nodes")
    first = list(truth)
    both = Hypergraph.from_edges([*first, *cover]).incidence()
    return both[: len(first)], both[len(first) :]


def pair_f(truth: Cover, cover: Cover) -> float:
    """Return the F1 score of the pairs that share a cluster.

    Examples
    --------
    >>> pair_f([[1, 2, 3]], [[1, 2], [2, 3]]), match_f([[1, 2, 3]], [[1, 2], [2, 3]])
    (0.8, 0.8)
    """
    true, found = (sparse.triu(part.T @ part, 1, format="csr") for part in _covers(truth, cover))
    return 2 * (true * found).nnz / (true.nnz + found.nnz) if true.nnz + found.nnz else 1.0


def match_f(truth: Cover, cover: Cover) -> float:
    """Return each cluster's best F1 against the other cover, averaged over both covers' means."""
    first, second = _covers(truth, cover)
    if not (first.nnz and second.nnz):
        return float(first.nnz == second.nnz)
    return float(_best_matches(first, second).mean() + _best_matches(second, first).mean()) / 2


def modularity(graph: Any, labels: Any, resolution: float = 1.0) -> float:
    """Return Newman and Girvan's modularity, with weights."""
    graph, resolution = as_graph(graph), number("resolution", resolution)
    labels, volume = label_codes(labels, graph.nodes), graph.degrees.sum()
    if not volume > 0:
        raise InputError("modularity needs edges with a positive total weight")
    inside = graph.weights[labels[graph.edges[:, 0]] == labels[graph.edges[:, 1]]].sum()
    expected = ((np.bincount(labels, graph.degrees) / volume) ** 2).sum()
    return float(2 * inside / volume - resolution * expected)


def normalized_cut(hypergraph: Any, labels: Any, penalty: str = "all-or-nothing") -> float:
    """Return Σ cut(S) / volume(S) over the clusters: (4) of Veldt et al., for any number of them.

    A hyperedge with nodes in S and outside counts once; if "linear", for each on its smaller side.
    """
    graph = as_hypergraph(hypergraph)
    clusters = _members(label_codes(labels, graph.nodes))
    parts = (graph.incidence() @ clusters.T).tocoo()
    smaller = np.minimum(parts.data, graph.sizes[parts.row] - parts.data)
    charged = smaller if choice("penalty", penalty, PENALTIES) == "linear" else smaller > 0
    cuts = np.bincount(parts.col, graph.weights[parts.row] * charged, clusters.shape[0])
    return float((cuts[cuts > 0] / (clusters @ graph.degrees)[cuts > 0]).sum())


def _clusters_in(graph: Any, cover: Cover) -> tuple[sparse.csr_array, list[np.ndarray]]:
    graph = as_graph(graph)
    found = Hypergraph.from_edges(cover, nodes=graph.nodes)
    return graph.unweighted().adjacency(), np.split(found.members, found.indptr[1:-1])


def _mean_finite(blocks: Iterable[np.ndarray]) -> float:
    total = count = 0.0
    for block in blocks:
        used = block[np.isfinite(block) & (block > 0)]
        total, count = total + used.sum(), count + used.size
    return total / count if count else float("nan")


def intra_distance(graph: Any, cover: Cover) -> float:
    """Return the mean distance of the pairs in a cluster, measured inside it, or NaN.

    A pair that its cluster does not connect is left out.
    """
    links, clusters = _clusters_in(graph, cover)
    inner = (links[nodes][:, nodes] for nodes in clusters if nodes.size > 1)
    return _mean_finite(csgraph.shortest_path(part, unweighted=True) for part in inner)


def inter_distance(graph: Any, cover: Cover) -> float:
    """Return the mean finite distance in the graph from a cluster's nodes to those outside it."""
    links, clusters = _clusters_in(graph, cover)
    reach = (csgraph.dijkstra(links, indices=nodes, unweighted=True) for nodes in clusters)
    return _mean_finite(np.delete(d, nodes, 1) for d, nodes in zip(reach, clusters, strict=True))
