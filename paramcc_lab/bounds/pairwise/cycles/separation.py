"""Finding conflicted cycles: a greedy packing to start from, and then those that are too short.

Both look, for one repelling edge after another, for a path of attracting edges between its ends.
They write into an empty pool, and end early if it is full.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import allocation_free, inlined, stopped
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.bounds.pairwise.cycles.ascent import sweep
from paramcc_lab.bounds.pairwise.cycles.paths import Wanted, Workspace, find_path
from paramcc_lab.bounds.pairwise.packing.stars import Neighbours

#: The `max_work` of a search that never gives up.
ANY_WORK = 2**62
#: A search ends at a cycle that is too short by this share of the most that any can be.
_GOOD_SHARE = 0.7
#: A path is charged for its edges, so that of two equally long ones the more direct is found. Each
#: costs at most this share of what the shortest cycle lacks.
_MAX_CHARGE = 0.01
#: The charges hide long paths, so the share falls to this many over the work allowed...
_CHARGE_TIMES_WORK = 20
#: ...until even a path through all the nodes pays no more than this share.
_LEAST_TOTAL_CHARGE = 0.1


class Suspects(NamedTuple):
    """The repelling edges that close a cycle which is too short.

    A *group* is a set of nodes that are joined by edges of length 0. All repelling edges between
    one *pair* of groups have the same distance between their ends.
    """

    edge: np.ndarray
    pair: np.ndarray  # the number of each edge's pair of groups
    distance: np.ndarray  # by pair: the length of the shortest path between the two
    wasted: np.ndarray  # by pair: the work of its searches that found nothing


@inlined
def _append_cycle(pool: Pool, row: int, closing: int, path: np.ndarray, n_edges: int) -> bool:
    """Write a row with the multiplier 0, and return whether there was room for it."""
    first = pool.indptr[row]
    if row == pool.multiplier.size or first + n_edges >= pool.members.size:
        return False
    pool.members[first] = closing
    for i in range(n_edges):
        pool.members[first + 1 + i] = path[i]
    pool.indptr[row + 1] = first + 1 + n_edges
    pool.multiplier[row] = 0.0
    return True


@allocation_free
def pack_greedily(
    graph: Neighbours,
    ends: np.ndarray,
    repelling: np.ndarray,
    spare: np.ndarray,
    barrier: np.ndarray,
    wanted: Wanted,
    space: Workspace,
    pool: Pool,
    flag: np.ndarray,
) -> int:
    """Give each cycle found all that its edges can spare, and return the number of rows written.

    `spare` is each edge's unused capacity. `barrier` is infinite where that is 0, and else 0.
    """
    n_rows = 0
    for closing in repelling:
        while spare[closing] > 0 and not stopped(flag):
            source, target = np.int64(ends[closing, 0]), np.int64(ends[closing, 1])
            n_edges, _ = find_path(graph, barrier, source, target, wanted, space)
            if not n_edges:
                break
            if not _append_cycle(pool, n_rows, closing, space.path, n_edges):
                return n_rows
            taken = np.inf
            for entry in range(pool.indptr[n_rows], pool.indptr[n_rows + 1]):
                taken = min(taken, spare[pool.members[entry]])
            for entry in range(pool.indptr[n_rows], pool.indptr[n_rows + 1]):
                edge = pool.members[entry]
                spare[edge] -= taken
                if spare[edge] == 0:
                    barrier[edge] = np.inf
            pool.multiplier[n_rows] = taken
            n_rows += 1
    return n_rows


@allocation_free
def measure_distances(
    graph: Neighbours,
    length: np.ndarray,
    pairs: np.ndarray,
    distance: np.ndarray,
    space: Workspace,
    flag: np.ndarray,
) -> None:
    """Lower each pair's `distance` to that between its two nodes, if a search finds it smaller."""
    for i in range(distance.size):
        if stopped(flag):
            return
        source, target = np.int64(pairs[i, 0]), np.int64(pairs[i, 1])
        if source == target:
            distance[i] = 0.0
        else:
            wanted = Wanted(distance[i], 0.0, 0.0, ANY_WORK)
            distance[i] = find_path(graph, length, source, target, wanted, space)[1]


@allocation_free
def add_short_cycles(
    graph: Neighbours,
    ends: np.ndarray,
    suspects: Suspects,
    level: np.ndarray,
    step: np.ndarray,
    max_work: int,
    space: Workspace,
    pool: Pool,
    flag: np.ndarray,
) -> int:
    """Write a cycle shorter than 1 for each repelling edge that has one, and return their number.

    A new cycle gets its multiplier at once. That lengthens its edges, so that the later cycles do
    not all crowd through the same gap. It may also close the only gap between two groups, so a pair
    of groups is left alone once its searches have looked at `max_work` edges in vain.
    """
    n = graph.indptr.size - 1
    charge = min(_MAX_CHARGE, max(_CHARGE_TIMES_WORK / max_work, _LEAST_TOTAL_CHARGE / n))
    n_rows = 0
    for i, closing in enumerate(suspects.edge):
        if stopped(flag):
            break
        pair = suspects.pair[i]
        limit = 1.0 - max(level[closing], 0.0)
        lack = limit - suspects.distance[pair]
        if lack <= 0 or suspects.wasted[pair] >= max_work:
            continue
        wanted = Wanted(limit, limit - _GOOD_SHARE * lack, charge * lack, max_work)
        source, target = np.int64(ends[closing, 0]), np.int64(ends[closing, 1])
        work_before = space.work[0]
        n_edges, _ = find_path(graph, level, source, target, wanted, space)
        if not n_edges:
            suspects.wasted[pair] += space.work[0] - work_before
        elif _append_cycle(pool, n_rows, closing, space.path, n_edges):
            sweep(pool, n_rows, n_rows + 1, level, step, flag)
            n_rows += 1
        else:
            break
    return n_rows
