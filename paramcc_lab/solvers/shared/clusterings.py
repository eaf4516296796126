"""Reading a clustering that was made elsewhere: by another library, or by a user's function."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, cast

import numpy as np
from scipy import sparse

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.convert import graph_of
from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.graphs.libraries import is_from
from paramcc_lab.problems.clubs import ClubSplitting, edge_labels_of
from paramcc_lab.problems.overlapping import OverlappingCC
from paramcc_lab.problems.shared.base import Problem, Solution
from paramcc_lab.problems.shared.labels import Labels, by_size, group, label_codes
from paramcc_lab.results.result import Result

if TYPE_CHECKING:
    import igraph

#: Labels, or the node ids of each cluster. Iterating over igraph's clustering gives the latter.
Clustering = Labels | Iterable[Collection[Hashable]] | Result


def as_solution(problem: Problem, nodes: Nodes, clustering: Clustering) -> Solution:
    """Return a clustering in the form that the problem's `cost` takes, or raise `InputError`."""
    if isinstance(clustering, Iterator):  # such as networkx's generators of communities
        clustering = list(clustering)
    if isinstance(problem, ClubSplitting):
        edge_labels = _edge_labels(problem, clustering)
        if edge_labels is not None:
            return edge_labels
    if isinstance(problem, OverlappingCC) and sparse.issparse(clustering):
        return clustering

    clusters = _clusters(problem, nodes, clustering)
    if clusters is None:
        return solution_of_labels(problem, nodes, _labels(nodes, clustering))
    if isinstance(problem, OverlappingCC):
        problem.describe_solution(clusters)  # which refuses an unknown id
        return clusters
    return solution_of_labels(problem, nodes, _labels_of_clusters(nodes, clusters))


def solution_of_labels(problem: Problem, nodes: Nodes, labels: np.ndarray) -> Solution:
    """Return what the problem's `cost` takes for a clustering in which nothing overlaps."""
    if isinstance(problem, ClubSplitting):
        return edge_labels_of(problem.graph, labels)
    if isinstance(problem, OverlappingCC):
        return group(nodes, by_size(labels))
    return labels


def expected_form(problem: Problem, nodes: Nodes) -> str:
    """Say what `as_solution` takes, for an error message."""
    if isinstance(problem, OverlappingCC):
        return "a list of clusters, each a set of node ids"
    if isinstance(problem, ClubSplitting):
        return f"a label for each of the {problem.graph.n_edges:,} edges, with -1 for a deleted one"
    return (
        f"a label for each of the {len(nodes):,} nodes (in the order of problem.nodes, or in a "
        "dict by id), or a list of sets of node ids"
    )


def _edge_labels(problem: ClubSplitting, clustering: Clustering) -> np.ndarray | None:
    """Return the clustering if it labels the edges. Where it could label either, it does."""
    if isinstance(clustering, Result):
        is_own = clustering.fingerprint == problem.fingerprint
        return clustering.edge_labels if is_own else None
    if not isinstance(clustering, list | tuple | np.ndarray):
        return None
    is_flat = all(isinstance(label, int | np.integer) for label in clustering)
    if not is_flat or len(clustering) != problem.graph.n_edges:
        return None
    edge_labels = np.array(clustering, np.int64)
    problem.describe_solution(edge_labels)  # which refuses a label below -1
    return edge_labels


def _clusters(
    problem: Problem, nodes: Nodes, clustering: object
) -> list[Collection[Hashable]] | None:
    """Return the ids in each cluster, or None if the clustering is not given in that way."""
    if isinstance(clustering, Result):
        return list(clustering.clusters)
    if is_from(clustering, "igraph", "VertexDendrogram"):
        raise InputError("a dendrogram holds many clusterings; pass its .as_clustering()")
    if any(is_from(clustering, "igraph", kind) for kind in ("VertexClustering", "VertexCover")):
        found = cast("igraph.VertexClustering", clustering)
        ids = _vertex_ids(problem, nodes, found.graph)
        return [[ids[vertex] for vertex in cluster] for cluster in found]
    if isinstance(clustering, str | Mapping) or not isinstance(clustering, Collection):
        return None
    if isinstance(clustering, np.ndarray) or is_from(clustering, "pandas", "Series"):
        return None
    parts = list(clustering)
    if all(isinstance(part, set | frozenset | list | range | np.ndarray) for part in parts):
        return parts
    # Tuples can be labels too, so they are clusters only if there are not just as many as nodes.
    if len(parts) != len(nodes) and all(isinstance(part, tuple) for part in parts):
        return parts
    return None


def _vertex_ids(problem: Problem, nodes: Nodes, graph: "igraph.Graph") -> list[Hashable]:
    """Return the node that each of igraph's vertices stands for."""
    for attribute in ("name", "_nx_name"):  # `Graph.from_networkx` in igraph sets the second
        if attribute in graph.vs.attributes() and set(graph.vs[attribute]) <= set(nodes):
            return list(graph.vs[attribute])
    if "name" in graph.vs.attributes():
        return list(graph.vs["name"])  # the stranger among them is reported later
    numbers = range(len(nodes))
    if graph.vcount() != len(nodes):
        raise InputError(f"igraph's graph has {graph.vcount():,} vertices, not {len(nodes):,}")
    ours = graph_of(problem, nodes)
    theirs = {frozenset(edge) for edge in graph.get_edgelist() if edge[0] != edge[1]}
    edges = [] if ours is None else ours.edges.tolist()
    fits_positions = ours is not None and theirs == {frozenset(edge) for edge in edges}
    if set(nodes) != set(numbers) or list(nodes) == list(numbers):
        if ours is not None and not fits_positions:
            note(
                "igraph's vertices have no names, so they are matched to the nodes by position. "
                "Its edges then differ from the problem's: is it the same graph, in the same order?"
            )
        return list(nodes)

    # The ids are the same numbers in another order, so only the edges can tell which is meant.
    if ours is not None and theirs == {frozenset((nodes[u], nodes[v])) for u, v in edges}:
        return list(numbers)
    if fits_positions:
        return list(nodes)
    raise InputError(
        "igraph's vertex numbers could be ids or positions, since the nodes are the same numbers "
        "in another order. To read them as ids, pass dict(enumerate(clustering.membership)); as "
        "positions, pass clustering.membership"
    )


def _labels(nodes: Nodes, given: object) -> np.ndarray:
    if given is None:
        raise InputError("it is None")
    if is_from(given, "pandas", "DataFrame"):
        raise InputError("it is a DataFrame; pass the column of labels, indexed by node id")
    if sparse.issparse(given) or (isinstance(given, np.ndarray) and given.ndim != 1):
        raise InputError(f"it is an array of shape {np.shape(cast(np.ndarray, given))}")
    codes = label_codes(cast(Labels, given), nodes)
    _require_no_fractions(given.values() if isinstance(given, Mapping) else cast(Iterable, given))
    return codes


def _require_no_fractions(labels: Iterable[object]) -> None:
    """Scores or distances in the place of labels would silently leave every node alone."""
    if isinstance(labels, np.ndarray) and labels.dtype.kind in "iub":
        return
    for label in labels:
        if label is None or (isinstance(label, float | np.floating) and label % 1):
            raise InputError(f"it has the label {label}, which cannot name a cluster")


def _labels_of_clusters(nodes: Nodes, clusters: list[Collection[Hashable]]) -> np.ndarray:
    position = {node: i for i, node in enumerate(nodes)}
    labels = np.full(len(nodes), -1)
    for number, cluster in enumerate(clusters):
        for node in cluster:
            if not isinstance(node, Hashable) or node not in position:
                raise InputError(f"cluster {number} holds {node!r}, which is not one of the nodes")
            if labels[position[node]] not in (-1, number):
                raise InputError(f"the node {node!r} is in two clusters")
            labels[position[node]] = number
    missing = np.flatnonzero(labels < 0)
    if missing.size:
        raise InputError(
            f"the node {nodes[missing[0]]!r} is in no cluster ({missing.size:,} in all are not)"
        )
    return label_codes(labels, nodes)
