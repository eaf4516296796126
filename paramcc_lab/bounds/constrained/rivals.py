"""Finding the pairs of one value in `distinct` that are near enough to matter.

Call two nodes *rivals* if they have one value. A million records from four sources have more than
10¹¹ pairs of rivals, so these are never all listed. But keeping two rivals apart costs something
only if a path of attracting pairs leads from one to the other, and the short paths count most.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.compilation import kernel, stopped
from paramcc_lab.bounds.constrained.pairs import groups_by_value, pairs_within, smallest_groups
from paramcc_lab.bounds.pairwise.packing.stars import Neighbours, index_neighbours

#: The searches look at about this many links in all...
_EFFORT = 5e7
#: ...but each may look at this many.
_LEAST_LOOKS = 50
#: However many nodes there are, each may name this many rivals.
_LEAST_RIVALS = 3


def find_rivals(links: np.ndarray, values: np.ndarray, room: int, flag: np.ndarray) -> np.ndarray:
    """Return about `room` pairs of rivals at most, each joined by a path. A pair may repeat.

    `links` has the pairs that attract, and `values` each node's value, or -1 if it has none.
    Where a component has few nodes of a value, all their pairs are taken. Each other node gets its
    nearest rivals.
    """
    paths = sparse.coo_array((np.ones(len(links), bool), tuple(links.T)), (values.size,) * 2)
    groups = groups_by_value(csgraph.connected_components(paths, directed=False)[1], values)
    small_groups = smallest_groups(groups, room // 2)
    pairs = pairs_within(small_groups)

    sources = np.flatnonzero(groups != small_groups)
    if not sources.size:
        return pairs
    graph = index_neighbours(np.ascontiguousarray(links, np.int32), values.size, flag)
    most_rivals = max((room - len(pairs)) // sources.size, _LEAST_RIVALS)
    most_looks = max(int(_EFFORT / sources.size), _LEAST_LOOKS)
    near = _search_from_each(graph, values.astype(np.int32), sources, most_rivals, most_looks, flag)
    return np.concatenate([pairs, near])


@kernel
def _search_from_each(
    graph: Neighbours,
    values: np.ndarray,
    sources: np.ndarray,
    most_rivals: int,
    most_looks: int,
    flag: np.ndarray,
) -> np.ndarray:
    """Search breadth first from each source, and return the rows (source, rival) that are found.

    A search does not go on past a rival. A path through one has a shorter part that ends there.
    """
    found = np.empty((sources.size * most_rivals, 2), np.int32)
    n_found = 0
    seen_from = np.full(values.size, -1, np.int32)  # by node: the last source that reached it
    queue = np.empty(values.size, np.int32)  # the nodes that this search reached, nearest first
    for source in sources:
        if stopped(flag):
            break
        seen_from[source] = source
        queue[0] = source
        head = 0  # the next node to go on from
        tail = 1  # the queue's first free place
        looks_left = most_looks
        last_row = n_found + most_rivals
        while head < tail and looks_left > 0 and n_found < last_row:
            first = graph.indptr[queue[head]]
            n_looks = min(graph.indptr[queue[head] + 1] - first, looks_left)
            head += 1
            looks_left -= n_looks
            for entry in range(first, first + n_looks):
                node = graph.other[entry]
                if seen_from[node] == source:
                    continue
                seen_from[node] = source
                if values[node] != values[source]:
                    queue[tail] = node
                    tail += 1
                elif n_found < last_row:
                    found[n_found, 0] = source
                    found[n_found, 1] = node
                    n_found += 1
    return found[:n_found]
