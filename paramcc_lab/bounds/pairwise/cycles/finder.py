"""The searches for conflicted cycles in one part: which edges are tried, and with what effort."""

from typing import NamedTuple

import numpy as np

from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.bounds.pairwise.cycles.conflicts import Part, components
from paramcc_lab.bounds.pairwise.cycles.paths import Wanted, Workspace, new_workspace
from paramcc_lab.bounds.pairwise.cycles.separation import (
    Suspects,
    add_short_cycles,
    measure_distances,
    pack_greedily,
)
from paramcc_lab.bounds.pairwise.packing.stars import index_neighbours

#: The greedy packing allows paths of so many edges in turn. Triangles go first, since a short cycle
#: proves as much as a long one and uses up fewer edges.
_GREEDY_LENGTHS = (2, 3, 4, 6, 10, 30)
#: Each of its searches looks at no more than this many edges.
_GREEDY_WORK = 3_000
#: The cycles of one pass hold at most this many edges for each edge of the part.
_ENTRIES_PER_EDGE = 8
#: Repelling edges are tried in a random order within stretches of this many.
_STRETCH = 20_000
#: A cycle is worth a search if it lacks this much of the length 1...
_CLEAR_LACK = 0.02
#: ...or this share of what the shortest cycle lacks.
_SHARE_OF_WORST_LACK = 0.1


class ShortCycles(NamedTuple):
    """What a pass over the repelling edges has found.

    Attributes
    ----------
    pool : Pool
        Cycles that were shorter than 1.
    lack : ndarray
        For each repelling edge: how much shorter than 1 its shortest cycle was, or 0.
    """

    pool: Pool
    lack: np.ndarray


class CycleFinder:
    """Finds the conflicted cycles of a part. The same calls always give the same cycles.

    Attributes
    ----------
    work : int
        Roughly the array entries visited so far.
    """

    def __init__(self, part: Part, flag: np.ndarray) -> None:
        self._part = part
        self._flag = flag
        self._attracting_ends = part.ends[: part.n_attracting]
        self._graph = index_neighbours(self._attracting_ends, part.nodes.size, flag)
        self._rng = np.random.default_rng(0)
        self.work = 0

    def first_packing(self) -> Pool:
        """Return cycles with multipliers that overload no edge."""
        part = self._part
        spare = part.capacity.copy()
        barrier = np.zeros(spare.size)
        repelling = self._shuffled(np.arange(part.n_attracting, spare.size))
        space = self._new_workspace()
        packed = no_cycles()
        for n_edges in _GREEDY_LENGTHS:
            region = self._components(spare[: part.n_attracting] > 0)
            repelling = repelling[spare[repelling] > 0]
            first, second = region[part.ends.take(repelling, axis=0)].T
            repelling = repelling[first == second]
            if self._flag[0] or not repelling.size:
                break
            wanted = Wanted(n_edges + 0.5, float(n_edges), 1.0, _GREEDY_WORK)
            room = self._new_room()
            n_rows = pack_greedily(
                self._graph, part.ends, repelling, spare, barrier, wanted, space, room, self._flag
            )
            packed |= _first_rows(room, n_rows)
        self.work += int(space.work[0])
        return packed

    def short_cycles(self, level: np.ndarray, step: np.ndarray, max_work: int) -> ShortCycles:
        """Find cycles shorter than 1, and raise `level` by their multipliers as `sweep` does.

        One search looks at no more than `max_work` edges.
        """
        part = self._part
        space = self._new_workspace()
        limit = 1 - np.maximum(level[part.n_attracting :], 0)  # what each edge leaves to its path
        tried = np.flatnonzero(limit > 0)
        pair, distance = self._measure(level, tried, limit[tried], space)
        lack = np.zeros(limit.size)
        lack[tried] = np.maximum(limit[tried] - distance[pair], 0)

        least_lack = min(_CLEAR_LACK, _SHARE_OF_WORST_LACK * lack.max(initial=0))
        chosen = self._shuffled(np.flatnonzero(lack[tried] > least_lack))
        wasted = np.zeros(distance.size, np.int64)
        suspects = Suspects(part.n_attracting + tried[chosen], pair[chosen], distance, wasted)
        room = self._new_room()
        n_rows = add_short_cycles(
            self._graph, part.ends, suspects, level, step, max_work, space, room, self._flag
        )
        self.work += int(space.work[0])
        return ShortCycles(_first_rows(room, n_rows), lack)

    def _measure(
        self, level: np.ndarray, tried: np.ndarray, limit: np.ndarray, space: Workspace
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the pair of groups that each `tried` repelling edge joins, and their distances.

        Most edges have the length 0, so the graph of the groups is small. A search in it shows
        cheaply that an edge has no short cycle, where one in the whole part would visit two whole
        clusters. A distance is measured only as far as the largest `limit` of its pair.
        """
        part = self._part
        n = part.nodes.size
        length = level[: part.n_attracting]
        group = self._components(length <= 0)
        usable = np.flatnonzero((length > 0) & (length < 1))
        ends = group[part.ends.take(usable, axis=0)]
        is_between = ends[:, 0] != ends[:, 1]
        graph_of_groups = index_neighbours(ends[is_between], n, self._flag)

        first, second = group[part.ends.take(part.n_attracting + tried, axis=0)].T
        keys = np.minimum(first, second).astype(np.int64) * n + np.maximum(first, second)
        keys, pair = np.unique(keys, return_inverse=True)
        distance = np.zeros(keys.size)
        np.maximum.at(distance, pair, limit)
        pairs = np.column_stack(np.divmod(keys, n))
        lengths = length[usable[is_between]]
        measure_distances(graph_of_groups, lengths, pairs, distance, space, self._flag)
        return pair, distance

    def _shuffled(self, edges: np.ndarray) -> np.ndarray:
        """Shuffle each stretch of these edges, so that searches in a row stay in the cache."""
        for first in range(0, edges.size, _STRETCH):
            self._rng.shuffle(edges[first : first + _STRETCH])
        return edges

    def _components(self, is_used: np.ndarray) -> np.ndarray:
        """Label the nodes by their component under some of the attracting edges."""
        self.work += self._part.capacity.size
        return components(self._attracting_ends, is_used, self._part.nodes.size)

    def _new_workspace(self) -> Workspace:
        """Return room for searches. It is not kept, since a graph may have hundreds of parts."""
        return new_workspace(self._part.nodes.size, self._part.n_attracting, self._rng)

    def _new_room(self) -> Pool:
        """Return an empty pool for a kernel to write into."""
        n_edges = self._part.capacity.size
        members = np.empty(_ENTRIES_PER_EDGE * n_edges, np.int32)
        return Pool(np.zeros(n_edges + 1, np.int64), members, np.empty(n_edges))


def no_cycles() -> Pool:
    """Return an empty pool."""
    return Pool.from_triples(np.zeros(0, np.int32))


def _first_rows(room: Pool, n_rows: int) -> Pool:
    """Return the rows that a kernel has written."""
    indptr = room.indptr[: n_rows + 1]
    return Pool(indptr, room.members[: indptr[-1]], room.multiplier[:n_rows])
