"""Finding every instance of a pattern, by backtracking from the nodes of low degree."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import kernel
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.patterns import Pattern

#: Instances are handed over about this many at a time.
_BATCH = 2_000_000


class _Links(NamedTuple):
    """Sorted neighbours, and the relation to each: 1 for an arc out, 2 for one in, 3 for both."""

    indptr: np.ndarray
    neighbours: np.ndarray
    relation: np.ndarray


def batches(graph: Graph, pattern: Pattern) -> Iterator[np.ndarray]:
    """Yield the instances, as rows of node positions."""
    arcs = graph.unweighted().adjacency()
    order = np.argsort(graph.unweighted().degrees, kind="stable").astype(np.int32)
    both = (arcs + 2 * arcs.T).tocsr()[order][:, order]
    both.sort_indices()
    links = _Links(
        both.indptr.astype(np.int64), both.indices.astype(np.int32), both.data.astype(np.int8)
    )
    k = len(pattern.allowed)
    # Where the search stands: its depth, then each place's node, next candidate and last one.
    cursor = np.zeros((4, k), np.int64)
    cursor[3, 0] = graph.n_nodes
    while cursor[0, 0] >= 0:
        found = np.empty((_BATCH, k), np.int32)
        yield order[found[: _resume(links, pattern.allowed, pattern.after, cursor, found)]]


@kernel
def _resume(
    links: _Links, allowed: np.ndarray, after: np.ndarray, cursor: np.ndarray, found: np.ndarray
) -> int:
    indptr, neighbours, relation = links
    k, depth, count = len(allowed), cursor[0, 0], 0
    node, at, end = cursor[1], cursor[2], cursor[3]
    while depth >= 0 and count < len(found):
        if at[depth] >= end[depth]:
            depth -= 1
            continue
        v = neighbours[at[depth]] if depth else at[depth]
        at[depth] += 1
        fits = True
        for place in range(depth - 1, -1, -1):
            u = node[place]
            e = _first_from(neighbours, indptr[u], indptr[u + 1], v)
            kind = relation[e] if e < indptr[u + 1] and neighbours[e] == v else 0
            if u == v or not allowed[place, depth] >> kind & 1:
                fits = False
                break
        if not fits:
            continue
        node[depth] = v
        if depth == k - 1:
            for place in range(k):
                found[count, place] = node[place]
            count += 1
            continue
        depth, least, shortest = depth + 1, 0, neighbours.size + 1
        for place in range(depth):
            if after[depth, place]:
                least = max(least, node[place] + 1)
        for place in range(depth):
            if not allowed[place, depth] & 1:
                last = indptr[node[place] + 1]
                first = _first_from(neighbours, indptr[node[place]], last, least)
                if last - first < shortest:
                    at[depth], end[depth], shortest = first, last, last - first
    cursor[0, 0] = depth
    return count


@kernel
def _first_from(values: np.ndarray, low: int, high: int, wanted: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low
