"""Where the nodes of a drawing go. Points are an array with a row (x, y) for each node."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable

import networkx as nx
import numpy as np
from scipy.sparse import csgraph

from paramcc_lab.graphs import GraphLike, Hypergraph, as_graph
from paramcc_lab.graphs.ids import Nodes

#: The ids in each cluster. Clusters may overlap, and may leave nodes out.
Clusters = Iterable[Iterable[Hashable]]

#: Kamada and Kawai's layout, which matches lengths to targets, is too slow for more nodes.
_MAX_KAMADA_KAWAI = 120
#: The target length of an edge inside a cluster.
_INSIDE_LENGTH = 1.0
#: The target distance of two nodes in one cluster that have no edge.
_NO_EDGE_LENGTH = 1.5
#: The target length of an edge between clusters.
_BETWEEN_LENGTH = 2.6
#: No target distance is longer, so that separate components stay in the picture.
_MAX_LENGTH = 7.0
#: In a spring layout every edge pulls this hard, and one inside a cluster by 1 more.
_BASE_PULL = 0.2
#: Every other node of a row is moved this far, so that neighbouring names do not collide.
_STAGGER = 0.18
#: Points that each turn by this angle from the last fill a disc evenly.
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
#: The distance between the centres of two discs, in radii of the largest.
_DISC_SPACING = 3.5


def positions_of(graph: GraphLike, clusters: Clusters = ()) -> dict[Hashable, np.ndarray]:
    """Return one layout for several drawings of a graph.

    Parameters
    ----------
    graph : Graph, or anything that converts to one
    clusters : list of lists of ids, optional
        Each is pulled together.

    Returns
    -------
    dict
        Each node's (x, y) by its id, as `draw_graph` takes them.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> list(positions_of(pcc.Graph.from_edges([("a", "b"), ("b", "c")])))
    ['a', 'b', 'c']
    """
    graph = as_graph(graph, keep_directions=True)
    linked = graph.undirected().unweighted().adjacency().toarray() > 0
    points = place_nodes(linked, membership_matrix(clusters, graph.nodes))
    return dict(zip(graph.nodes, points, strict=True))


def membership_matrix(clusters: Clusters, nodes: Nodes) -> np.ndarray:
    """Return truth values with a row for each cluster and a column for each node."""
    return Hypergraph.from_edges(clusters, nodes=nodes).incidence().toarray() > 0


def place_nodes(linked: np.ndarray, membership: np.ndarray) -> np.ndarray:
    """Place the nodes by their clusters, or without any by their distances in the graph.

    `linked` is n × n, and says which pairs have an edge.
    """
    if membership.size:
        return place_by_clusters(linked, membership.T @ membership, membership.argmax(axis=0))
    n = len(linked)
    if not 1 < n <= _MAX_KAMADA_KAWAI:
        return place_by_clusters(linked, linked, np.arange(n))
    distances = csgraph.shortest_path(linked.astype(float), unweighted=True)
    distances[np.isinf(distances)] = distances[np.isfinite(distances)].max() + 1
    return np.array(list(nx.kamada_kawai_layout(nx.from_numpy_array(distances)).values()))


def place_by_clusters(linked: np.ndarray, together: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Place the nodes so that edges are short, and each cluster is pulled together.

    `linked` and `together` are n × n, and say which pairs have an edge and which share a cluster.
    """
    n = len(linked)
    if n < 2:
        return np.zeros((n, 2))
    if n > _MAX_KAMADA_KAWAI:
        places = nx.spring_layout(nx.from_numpy_array(linked * (_BASE_PULL + together)), seed=0)
    else:
        targets = nx.from_numpy_array(_target_lengths(linked, together))
        circle = nx.circular_layout(targets).values()
        start = dict(zip(np.argsort(labels).tolist(), circle, strict=True))
        places = nx.kamada_kawai_layout(targets, pos=start)
    return np.array([places[node] for node in range(n)])


def _target_lengths(linked: np.ndarray, together: np.ndarray) -> np.ndarray:
    """Return how far apart each pair should be. Unrelated pairs take their shortest path."""
    inside = np.where(linked, _INSIDE_LENGTH, _NO_EDGE_LENGTH)
    between = np.where(linked, _BETWEEN_LENGTH, 0)
    lengths = np.where(together, inside, between)
    np.fill_diagonal(lengths, 0)
    return np.where(lengths > 0, lengths, np.minimum(csgraph.shortest_path(lengths), _MAX_LENGTH))


def place_in_two_rows(side: np.ndarray) -> np.ndarray:
    """Put the nodes of side 0 in a row above those of side 1."""
    points = np.zeros((side.size, 2))
    for row, outwards in ((0, 1), (1, -1)):
        members = np.flatnonzero(side == row)
        places = np.arange(members.size)
        points[members, 0] = places - members.size / 2
        points[members, 1] = -row + outwards * _STAGGER * (places % 2)
    return points


def place_on_circle(n: int) -> np.ndarray:
    """Put n nodes on a circle, clockwise from the top."""
    angles = 2 * np.pi * np.arange(n) / max(n, 1)
    return np.column_stack([np.sin(angles), np.cos(angles)])


def place_in_discs(labels: np.ndarray) -> np.ndarray:
    """Put each cluster in a disc of its own, and the discs in rows. This needs no edges."""
    sizes = np.bincount(labels)
    per_row = math.ceil(math.sqrt(sizes.size))
    spacing = _DISC_SPACING * math.sqrt(sizes.max(initial=1))
    points = np.zeros((labels.size, 2))
    for cluster, size in enumerate(sizes):
        row, column = divmod(cluster, per_row)
        radii = np.sqrt(np.arange(size) + 0.5)
        angles = _GOLDEN_ANGLE * np.arange(size)
        points[labels == cluster, 0] = spacing * column + radii * np.cos(angles)
        points[labels == cluster, 1] = -spacing * row + radii * np.sin(angles)
    return points
