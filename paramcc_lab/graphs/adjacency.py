"""A graph as kernels walk it, and breadth-first search inside one cluster."""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import kernel
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.matrices import from_sorted_pairs


class Adjacency(NamedTuple):
    """The adjacency lists of an undirected graph. Each edge has an entry at both of its ends."""

    #: Node u's entries are those from ``indptr[u]`` up to ``indptr[u + 1]``.
    indptr: np.ndarray
    #: For each entry, the node at the other end.
    neighbours: np.ndarray
    #: For each entry, the edge's row in ``graph.edges``.
    edge: np.ndarray
    #: For each edge, its weight.
    weight: np.ndarray


def adjacency(graph: Graph) -> Adjacency:
    """Return the lists of an undirected graph."""
    # The edges are counted from 1 here, since a sparse sum would drop a 0.
    upper = from_sorted_pairs(graph.edges, np.arange(1, graph.n_edges + 1), graph.n_nodes)
    both = upper + upper.T
    return Adjacency(
        indptr=both.indptr.astype(np.int64),
        neighbours=both.indices.astype(np.uint32),
        edge=(both.data - 1).astype(np.uint32),
        weight=np.array(graph.weights),
    )


class Trail(NamedTuple):
    """Room for breadth-first searches, which needs no clearing between them."""

    #: For each node, the number of the last search that saw it. The last entry counts the searches.
    mark: np.ndarray
    #: The nodes that the last search found, the nearest first.
    queue: np.ndarray


@kernel
def new_trail(n: int) -> Trail:
    """Return room for searches among n nodes."""
    return Trail(np.zeros(n + 1, np.int64), np.empty(n + 1, np.uint32))


@kernel
def ball(
    graph: Adjacency,
    key: np.ndarray,
    labels: np.ndarray,
    cluster: int | np.integer,
    source: int | np.integer,
    radius: int,
    enough: int,
    trail: Trail,
) -> int:
    """Count the nodes within `radius` of `source`, and queue them; stop once there are `enough`.

    The search uses the entries e with ``labels[key[e]] == cluster``: `key` is the graph's
    `neighbours` for labels on nodes, and its `edge` for labels on edges.
    """
    mark, queue = trail
    mark[-1] += 1
    search = mark[-1]
    mark[source] = search
    queue[0] = source
    head = 0
    count = 1
    for _ in range(radius):
        level_end = count
        while head < level_end and count < enough:
            u = queue[head]
            head += 1
            # Unsigned indices spare Numba its test for negative ones.
            for entry in range(np.uint64(graph.indptr[u]), np.uint64(graph.indptr[u + 1])):
                v = graph.neighbours[entry]
                if labels[key[entry]] == cluster and mark[v] != search:
                    mark[v] = search
                    queue[count] = v
                    count += 1
        if count == level_end or count >= enough:
            break
    return count


@kernel
def all_reach(
    graph: Adjacency,
    key: np.ndarray,
    labels: np.ndarray,
    cluster: int | np.integer,
    source: int | np.integer,
    around: int,
    s: int,
    size: int,
    trail: Trail,
) -> bool:
    """Return whether each node within `around` of `source` reaches all `size` nodes within s.

    The other arguments are those of `ball`.
    """
    if ball(graph, key, labels, cluster, source, s, size, trail) < size:
        return False
    if around > 0:
        count = ball(graph, key, labels, cluster, source, around, size, trail)
        for u in trail.queue[1:count].copy():  # each search overwrites the queue
            if ball(graph, key, labels, cluster, np.int64(u), s, size, trail) < size:
                return False
    return True
