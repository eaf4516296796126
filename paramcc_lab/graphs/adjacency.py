"""A graph as kernels walk it, and breadth-first search inside one cluster."""

from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.compilation import kernel
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.matrices import from_sorted_pairs


class Adjacency(NamedTuple):
    """Each node's `neighbours`, and the number of the `edge` to each. `weight` is by edge."""

    indptr: np.ndarray
    neighbours: np.ndarray
    edge: np.ndarray
    weight: np.ndarray


def adjacency(graph: Graph) -> Adjacency:
    """Return the lists of an undirected graph."""
    upper = from_sorted_pairs(graph.edges, np.arange(1, graph.n_edges + 1), graph.n_nodes)
    both = upper + upper.T
    lists = both.indices.astype(np.uint32), (both.data - 1).astype(np.uint32)
    return Adjacency(both.indptr.astype(np.int64), *lists, np.array(graph.weights))


class Trail(NamedTuple):
    """Room for a search: a node is seen if its `mark` equals the last one. Found nodes queue up."""

    mark: np.ndarray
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
    cluster: Any,
    source: Any,
    radius: int,
    enough: int,
    trail: Trail,
) -> int:
    """Count the nodes within `radius` of `source`, and queue them; stop once there are `enough`.

    The search uses the entries e with ``labels[key[e]] == cluster``: `key` is the graph's
    `neighbours` for labels on nodes, and its `edge` for labels on edges.
    """
    (mark, queue), head, count = trail, 0, 1
    mark[-1] += 1
    stamp = mark[-1]
    mark[source], queue[0] = stamp, source
    for _ in range(radius):
        end = count
        while head < end and count < enough:
            u, head = queue[head], head + 1
            for e in range(np.uint64(graph.indptr[u]), np.uint64(graph.indptr[u + 1])):
                v = graph.neighbours[e]
                if labels[key[e]] == cluster and mark[v] != stamp:
                    mark[v], queue[count] = stamp, v
                    count += 1
        if count == end or count >= enough:
            break
    return count


@kernel
def all_reach(
    graph: Adjacency,
    key: np.ndarray,
    labels: np.ndarray,
    cluster: Any,
    source: Any,
    around: int,
    s: int,
    size: int,
    trail: Trail,
) -> bool:
    """Return whether each node within `around` of `source` reaches all `size` nodes within s."""
    if ball(graph, key, labels, cluster, source, s, size, trail) < size:
        return False
    if around > 0:
        count = ball(graph, key, labels, cluster, source, around, size, trail)
        for u in trail.queue[1:count].copy():
            if ball(graph, key, labels, cluster, np.int64(u), s, size, trail) < size:
                return False
    return True
