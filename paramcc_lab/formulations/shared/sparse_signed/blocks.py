"""Splitting a graph at its cut nodes.

A *cut node* is one whose removal disconnects its component. The pieces between the cut nodes are
the *blocks*, and every cycle lies inside one of them.
"""

import numpy as np

from paramcc_lab._util.compilation import kernel
from paramcc_lab.bounds.pairwise.packing.stars import Neighbours, index_neighbours


def split_at_cut_nodes(ends: np.ndarray, n: int) -> np.ndarray:
    """Return the edges' ends anew, with a copy of each node for each block that it is in.

    The blocks are then the components. No edge may be a loop.
    """
    never_stop = np.zeros(1, np.uint8)
    block = _block_of_each_edge(index_neighbours(ends, n, never_stop), len(ends))
    copies = np.unique((block[:, None] * n + ends).ravel(), return_inverse=True)[1]
    return copies.reshape(-1, 2).astype(np.int32)


@kernel
def _block_of_each_edge(graph: Neighbours, n_edges: int) -> np.ndarray:
    """Number the blocks, by the depth-first search of Hopcroft and Tarjan."""
    indptr, other, edge_of = graph
    n = indptr.size - 1
    depth = np.full(n, -1)  # by node: its depth in the search tree, once it has been reached
    highest = np.empty(n, np.int64)  # by node: the least depth that its subtree has an edge to
    via = np.full(n, -1)  # by node: the edge from its parent
    cursor = indptr[:-1].copy()  # by node: its next entry of `graph`
    trail = np.empty(n, np.int64)  # by depth: the node on the way from the root to the current one
    waiting = np.empty(n_edges, np.int64)  # a stack of the edges that have no block yet
    block = np.empty(n_edges, np.int64)
    n_waiting = n_blocks = 0

    for root in range(n):
        if depth[root] >= 0:
            continue
        depth[root] = highest[root] = level = 0
        trail[0] = root
        while level >= 0:
            node = trail[level]
            if cursor[node] < indptr[node + 1]:
                neighbour, edge = other[cursor[node]], edge_of[cursor[node]]
                cursor[node] += 1
                if edge == via[node] or depth[neighbour] > level:
                    continue  # this edge has been seen from its other end
                waiting[n_waiting] = edge
                n_waiting += 1
                if depth[neighbour] >= 0:
                    highest[node] = min(highest[node], depth[neighbour])
                else:
                    level += 1
                    depth[neighbour] = highest[neighbour] = level
                    via[neighbour] = edge
                    trail[level] = neighbour
                continue

            # The node is done. If its subtree reaches nothing above its parent, a block ends here.
            level -= 1
            if level < 0:
                break
            parent = trail[level]
            highest[parent] = min(highest[parent], highest[node])
            if highest[node] >= level:
                while True:
                    n_waiting -= 1
                    block[waiting[n_waiting]] = n_blocks
                    if waiting[n_waiting] == via[node]:
                        break
                n_blocks += 1
    return block
