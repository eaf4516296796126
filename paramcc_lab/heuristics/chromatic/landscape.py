"""A graph with coloured edges as a landscape.

A node that joins a cluster gains 1 for each edge into it, 1 more if the edge has the cluster's
colour, and loses 1 for each node there.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import below, kernel, stopped
from paramcc_lab.heuristics.search.choice import (
    GREEDY_SWEEPS,
    REACH,
    chosen,
    members_of,
    relabel,
    unused_labels,
)
from paramcc_lab.heuristics.search.landscape import Landscape, Links
from paramcc_lab.heuristics.search.trading import entries_within, entry_owners
from paramcc_lab.problems.chromatic import ChromaticCC

#: Clusters take their best colour again after this many sweeps.
_RECOLOR = 8
#: What an edge gains inside a cluster of its own colour.
_EDGE_GAIN = 2.0


class Colored(NamedTuple):
    """An entry for each colour of each edge, at both its ends.

    `base` is 1 on an edge's first entry and 0 on its others, and -1 marks a pair that must stay
    apart. A contracted node keeps its inner edges as loops. `bulk` and `most` are as in `Network`.
    """

    indptr: np.ndarray
    neighbours: np.ndarray
    color: np.ndarray
    base: np.ndarray
    n_colors: int
    bulk: np.ndarray
    most: int


def colored(problem: ChromaticCC, apart: np.ndarray | None = None) -> Colored:
    """Return the problem's entries, by node."""
    (palette, starts, codes), n, edges = problem.colors, len(problem.nodes), problem.graph.edges
    apart = np.zeros((0, 2), np.int32) if apart is None else apart
    entries = _entries(edges, starts, codes, np.ascontiguousarray(apart, np.int32), n)
    return Colored(*entries, max(len(palette), 1), np.ones(n, np.int32), n)


@kernel
def _entries(
    edges: np.ndarray, starts: np.ndarray, codes: np.ndarray, apart: np.ndarray, n: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    m, total, cursor = len(edges), 2 * (codes.size + len(apart)), np.zeros(n + 2, np.int64)
    neighbours, color = np.empty(total, np.int32), np.empty(total, np.int32)
    base = np.empty(total, np.int8)
    for e in range(m + len(apart)):
        for end in range(2):
            u = edges[e, end] if e < m else apart[e - m, end]
            cursor[u + 2] += starts[e + 1] - starts[e] if e < m else 1
    for u in range(n):
        cursor[u + 2] += cursor[u + 1]
    for e in range(m + len(apart)):
        for end in range(2):
            u = edges[e, end] if e < m else apart[e - m, end]
            v = edges[e, 1 - end] if e < m else apart[e - m, 1 - end]
            for extra in range(starts[e + 1] - starts[e] if e < m else 1):
                at = cursor[u + 1]
                cursor[u + 1], neighbours[at] = at + 1, v
                color[at], base[at] = (
                    (codes[starts[e] + extra], int(extra == 0)) if e < m else (np.int32(0), -1)
                )
    return cursor[: n + 1], neighbours, color, base


@kernel
def recolor(net: Colored, labels: np.ndarray, colors: np.ndarray) -> np.ndarray:
    """Give each cluster its best colour, keeping its own in a tie, and return what each saves."""
    first, following = members_of(labels, colors.size)
    saved, votes, met = (
        np.zeros(colors.size),
        np.zeros(net.n_colors),
        np.empty(net.n_colors + 1, np.int32),
    )
    for c in range(colors.size):
        i, size, count = first[c], 0.0, 0
        while i >= 0:
            for e in range(net.indptr[i], net.indptr[i + 1]):
                if labels[net.neighbours[e]] == c and net.base[e] >= 0:
                    met[count] = net.color[e]
                    count += votes[net.color[e]] == 0
                    votes[net.color[e]] += 0.5
                    saved[c] += net.base[e] / 2
            i, size = following[i], size + net.bulk[i]
        most = votes[colors[c]]
        for color in met[:count]:
            if votes[color] > most:
                colors[c], most = color, votes[color]
            votes[color] = 0
        saved[c] += most - size * (size - 1) / 2
    return saved


@kernel
def _move_nodes(
    net: Colored, labels: np.ndarray, heat: np.ndarray, state: np.ndarray, flag: np.ndarray
) -> int:
    n, (indptr, neighbours, color, base, n_colors, bulks, most) = labels.size, net
    size, colors, link = np.zeros(n, np.int32), np.zeros(n, np.int32), np.zeros(n, np.int64)
    for i in range(n):
        size[labels[i]] += bulks[i]
    unused, height = unused_labels(size)
    met, gain, inner = np.empty(2 * n + 2, np.uint32), np.empty(2 * n + 2), np.zeros(n_colors)
    moves, ban = 0, -4 * neighbours.size - 1000
    for sweep in range(heat.size or GREEDY_SWEEPS):
        temperature, before = heat[sweep] if heat.size else 0.0, moves
        if sweep % _RECOLOR == 0 or not heat.size:
            recolor(net, labels, colors)
        for i in range(n):
            if stopped(flag):
                return moves
            own, bulk, count, favourite = labels[i], bulks[i], 0, 0
            first, last = np.uint64(indptr[i]), np.uint64(indptr[i + 1])
            for e in range(first, last):
                j = np.uint32(neighbours[e])
                if j == i:
                    inner[color[e]] += 0.5
                    favourite = color[e] if inner[color[e]] > inner[favourite] else favourite
                    continue
                c = np.uint32(labels[j])
                met[count] = c
                # A node alone takes the colour of whoever joins it.
                agrees = base[e] if size[c] + bulk == 2 else np.int8(color[e] == colors[c])
                pull = base[e] + agrees if base[e] >= 0 else ban
                count += (link[c] == 0) & (pull != 0)
                link[c] += pull
            alone, options = inner[favourite], 0
            stay = link[own] - bulk * (size[own] - bulk) + inner[colors[own]]
            stay = alone if size[own] == bulk else stay
            for place in range(count):
                c = met[place]
                value = link[c] - bulk * np.int64(size[c]) + inner[colors[c]]
                if value > stay - REACH * temperature and c != own and size[c] + bulk <= most:
                    met[options], gain[options] = c, value
                    options += 1
                link[c] = 0
            if size[own] > bulk:
                met[options], gain[options] = unused[height - 1], alone
                options += 1
            for e in range(first, last if alone else first):
                inner[color[e]] = 0
            target = chosen(met, gain, options, own, stay, temperature, state)
            if target == own:
                continue
            if size[target] == 0:
                colors[target] = favourite
            elif size[target] + bulk == 2:
                seen = 0
                for e in range(first, last):
                    if labels[neighbours[e]] == target:
                        seen += 1
                        colors[target] = color[e] if below(state, seen) == 0 else colors[target]
            height, moves = relabel(labels, i, target, bulk, size, unused, height), moves + 1
        if not heat.size and moves - before <= n // 1000:
            break
    return moves


@kernel
def _contract(net: Colored, groups: np.ndarray, k: int) -> Colored:
    first, following = members_of(groups, k)
    indptr, bulk, at = np.zeros(k + 1, np.int64), np.zeros(k, np.int32), 0
    neighbours, color = np.empty_like(net.neighbours), np.empty_like(net.color)
    base = np.empty_like(net.base)
    for g in range(k):
        i = first[g]
        while i >= 0:
            for e in range(net.indptr[i], net.indptr[i + 1]):
                neighbours[at], color[at] = groups[net.neighbours[e]], net.color[e]
                base[at] = net.base[e]
                at += 1
            bulk[g] += net.bulk[i]
            i = following[i]
        indptr[g + 1] = at
    return Colored(indptr, neighbours, color, base, net.n_colors, bulk, net.most)


class ColorLandscape(Landscape):
    """A `Colored` graph, by default the problem's own."""

    temperatures = (0.15, 0.9, 2.5)

    def __init__(self, problem: ChromaticCC, net: Colored | None = None) -> None:
        self._problem, self.net = problem, colored(problem) if net is None else net
        self.n = self.net.bulk.size
        self.visits = self.net.neighbours.size + 16 * self.n + 1

    def move(
        self, labels: np.ndarray, heat: np.ndarray, state: np.ndarray, flag: np.ndarray
    ) -> int:
        return _move_nodes(self.net, labels, heat, state, flag)

    def gains(self, labels: np.ndarray) -> np.ndarray:
        return recolor(self.net, labels, np.zeros(self.n, np.int32))

    def contract(self, groups: np.ndarray, k: int) -> ColorLandscape:
        return ColorLandscape(self._problem, _contract(self.net, groups, k))

    def restricted(self, apart: np.ndarray, most: int) -> ColorLandscape:
        return ColorLandscape(self._problem, colored(self._problem, apart)._replace(most=most))

    @property
    def size_limit(self) -> tuple[np.ndarray, int]:
        return self.net.bulk, self.net.most

    def links(self) -> Links:
        net = self.net
        owners = entry_owners(net.indptr)
        is_edge = (net.base > 0) & (owners < net.neighbours)
        weight = np.full(np.count_nonzero(is_edge), _EDGE_GAIN)
        return Links(owners[is_edge], net.neighbours[is_edge], weight)

    def within(self, districts: np.ndarray) -> ColorLandscape:
        net = self.net
        kept, indptr = entries_within(net.indptr, net.neighbours, districts)
        inside = net._replace(
            indptr=indptr,
            neighbours=net.neighbours[kept],
            color=net.color[kept],
            base=net.base[kept],
        )
        return ColorLandscape(self._problem, inside)
