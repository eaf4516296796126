"""A short path between two nodes, by Dijkstra's method from both ends at once.

In a social network a search from one end soon meets every node, while two searches meet each other
after a few hubs. The side that has done less work moves next, so an end that is walled in is found
out at the cost of its own small region.

A *label* is a node as one side sees it: ``2·node`` from the source, and ``2·node + 1`` from the
target.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import Integer, allocation_free, inlined, random_state, uniform
from paramcc_lab.bounds.pairwise.packing.stars import Neighbours


class Workspace(NamedTuple):
    """Room for one search at a time."""

    distance: np.ndarray  # by label: from its side's end, or infinity between searches
    parent: np.ndarray  # by label: the label before it on its path, or -1
    via: np.ndarray  # by label: the edge from that parent
    reached: np.ndarray  # the labels whose distance must be reset
    heap_key: np.ndarray  # for each side, a binary heap of distances...
    heap_label: np.ndarray  # ...and the label of each
    path: np.ndarray  # the edges of the path found, from the source to the target
    state: np.ndarray  # a random generator, which breaks ties between paths
    work: np.ndarray  # one number: the edges that all the searches so far have looked at


class Wanted(NamedTuple):
    """What a search is for."""

    limit: float  # only a path shorter than this is of use
    enough: float  # a path this short ends the search at once
    least_length: float  # an edge is this much longer than the larger of 0 and its `length`
    max_work: int  # the search gives up once it has looked at this many edges


def new_workspace(n: int, n_edges: int, rng: np.random.Generator) -> Workspace:
    """Return room for searches in any graph with at most so many nodes and edges."""
    return Workspace(
        distance=np.full(2 * n, np.inf),
        parent=np.empty(2 * n, np.int32),
        via=np.empty(2 * n, np.int32),
        reached=np.empty(2 * n, np.int32),
        heap_key=np.empty((2, 2 * n_edges + 2)),
        heap_label=np.empty((2, 2 * n_edges + 2), np.int32),
        path=np.empty(2 * n, np.int32),
        state=random_state(rng),
        work=np.zeros(1, np.int64),
    )


@inlined
def _push(space: Workspace, side: int, size: int, key: float, label: Integer) -> None:
    """Add a label to the side's heap, which holds `size` of them."""
    at = size
    while at > 0 and space.heap_key[side, (at - 1) >> 1] > key:
        above = (at - 1) >> 1
        space.heap_key[side, at] = space.heap_key[side, above]
        space.heap_label[side, at] = space.heap_label[side, above]
        at = above
    space.heap_key[side, at] = key
    space.heap_label[side, at] = label


@inlined
def _drop_top(space: Workspace, side: int, size: int) -> None:
    """Remove the nearest label from the side's heap, which then holds `size` of them."""
    key = space.heap_key[side, size]
    at = 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        below += space.heap_key[side, below + 1] < space.heap_key[side, below]
        if space.heap_key[side, below] >= key:
            break
        space.heap_key[side, at] = space.heap_key[side, below]
        space.heap_label[side, at] = space.heap_label[side, below]
        at = below
    space.heap_key[side, at] = key
    space.heap_label[side, at] = space.heap_label[side, size]


@inlined
def _write_path(space: Workspace, meeting: int) -> int:
    """Write the path through the node at which the two sides met, and return its edges' number."""
    count = 0
    for side in range(2):
        label = 2 * meeting + side
        while space.parent[label] >= 0:
            space.path[count] = space.via[label]
            count += 1
            label = space.parent[label]
        if side == 0:  # this half was written backwards
            for i in range(count // 2):
                j = count - 1 - i
                space.path[i], space.path[j] = space.path[j], space.path[i]
    return count


@allocation_free
def find_path(
    graph: Neighbours,
    length: np.ndarray,
    source: Integer,
    target: Integer,
    wanted: Wanted,
    space: Workspace,
) -> tuple[int, float]:
    """Return the number of edges in the path found, or 0 if there is none, and its length.

    The edges are left in ``space.path``. The two ends must differ.
    """
    indptr, other, edge_of = graph
    distance = space.distance
    for side in range(2):
        label = 2 * target + 1 if side else 2 * source
        distance[label] = 0.0
        space.parent[label] = -1
        space.reached[side] = label
        _push(space, side, 0, 0.0, label)
    n_reached = 2
    source_heap = target_heap = 1  # the heaps' sizes
    source_work = target_work = 0
    best = wanted.limit
    meeting = -1

    while source_heap and target_heap and source_work + target_work < wanted.max_work:
        # A path that is still unknown has an edge between the two frontiers.
        if space.heap_key[0, 0] + space.heap_key[1, 0] + wanted.least_length >= best:
            break
        near_source, near_target = space.heap_label[0, 0] >> 1, space.heap_label[1, 0] >> 1
        source_next = source_work + indptr[near_source + 1] - indptr[near_source]
        target_next = target_work + indptr[near_target + 1] - indptr[near_target]
        side = 1 if target_next < source_next else 0
        start = space.heap_key[side, 0]
        label = space.heap_label[side, 0]
        size = (target_heap if side else source_heap) - 1
        _drop_top(space, side, size)

        # An entry is out of date if its label has since been reached by a shorter path.
        first = indptr[label >> 1]
        degree = indptr[(label >> 1) + 1] - first if start == distance[label] else 0
        rest = space.heap_key[1 - side, 0] + wanted.least_length  # the least that is still to go
        entry = first + int(uniform(space.state) * degree)
        looked = 0
        while looked < degree and best > wanted.enough:
            looked += 1
            entry = entry + 1 if entry + 1 < first + degree else first
            edge = np.uint32(edge_of[np.uint64(entry)])
            reach = start + (max(length[edge], 0.0) + wanted.least_length)
            neighbour = np.uint32(2 * other[np.uint64(entry)] + side)
            if reach >= min(best, distance[neighbour]):
                continue
            if distance[neighbour] == np.inf:
                space.reached[n_reached] = neighbour
                n_reached += 1
            distance[neighbour] = reach
            space.parent[neighbour] = label
            space.via[neighbour] = edge
            through = reach + distance[neighbour ^ np.uint32(1)]
            if through < best:
                best = through
                meeting = int(np.int64(neighbour)) >> 1
            if reach + rest < best:
                _push(space, side, size, reach, np.int64(neighbour))
                size += 1

        if side:
            target_heap, target_work = size, target_work + looked + 1
        else:
            source_heap, source_work = size, source_work + looked + 1
        if meeting >= 0 and best <= wanted.enough:
            break

    for i in range(n_reached):
        distance[space.reached[i]] = np.inf
    space.work[0] += source_work + target_work + n_reached
    return (_write_path(space, meeting) if meeting >= 0 else 0), best
