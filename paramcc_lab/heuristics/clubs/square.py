"""The paper's 2CCED heuristic, for any s."""

import numpy as np

from paramcc_lab._util.compilation import kernel, stopped
from paramcc_lab.graphs.adjacency import Adjacency, ball, new_trail


def square(graph: Adjacency, s: int, flag: np.ndarray) -> np.ndarray:
    """Take free nodes by falling square clustering coefficient, and grow a club around each.

    Each free node within s, in the order of the nodes, joins if the diameter stays at most s. The
    paper gives no order, and on a dense graph the result depends on it.
    """
    return _grow(graph, np.argsort(-square_clustering(graph, flag), kind="stable"), s, flag)


@kernel
def square_clustering(graph: Adjacency, flag: np.ndarray) -> np.ndarray:
    """Return the share of the possible squares at each node that exist, as networkx defines it."""
    n, indptr, neighbours = graph.indptr.size - 1, graph.indptr, graph.neighbours
    shares, paths, met = np.zeros(n), np.zeros(n, np.int64), np.empty(n + 1, np.uint32)
    for v in range(n):
        if stopped(flag):
            break
        own, count, squares, onward = neighbours[indptr[v] : indptr[v + 1]], 0, 0, 0
        for u in own:
            onward += indptr[u + 1] - indptr[u] - 1
            for x in neighbours[indptr[u] : indptr[u + 1]]:
                met[count] = x
                count += paths[x] == 0
                squares += paths[x] * (x != v)
                paths[x] += 1
        possible = (own.size - 1) * onward - squares
        for u in own:
            possible -= paths[u]
        shares[v] = squares / possible if possible > 0 else 0.0
        for x in met[:count]:
            paths[x] = 0
    return shares


@kernel
def _grow(graph: Adjacency, order: np.ndarray, s: int, flag: np.ndarray) -> np.ndarray:
    n, key = order.size, graph.neighbours
    labels, trail = np.full(n, -1, np.int32), new_trail(n)
    for v in order:
        if labels[v] >= 0:
            continue
        count = 1 if stopped(flag) else ball(graph, key, labels, -1, v, s, n, trail)
        labels[v], size = v, 1
        for u in np.sort(trail.queue[1:count]):
            if (
                not stopped(flag)
                and ball(graph, key, labels, v, np.int64(u), s, size + 1, trail) > size
            ):
                labels[u], size = v, size + 1
    return labels
