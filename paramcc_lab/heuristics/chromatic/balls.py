"""Chromatic Balls and Lazy Chromatic Balls, from Bonchi, Gionis, Gullo and Ukkonen, "Chromatic
Correlation Clustering". A pivot edge with several colours takes one of them at random."""

from typing import Any

import numpy as np

from paramcc_lab._util.compilation import below, kernel, random_state, shuffle, uniform
from paramcc_lab.heuristics.chromatic.landscape import Colored, colored
from paramcc_lab.problems.chromatic import ChromaticCC


def chromatic_balls(problem: ChromaticCC, rng: np.random.Generator) -> np.ndarray:
    """Algorithm 1: a random edge takes the nodes with which it forms a triangle of one colour."""
    return balls_in_order(problem, random_edges(problem, rng), rng)


def random_edges(problem: ChromaticCC, rng: np.random.Generator) -> np.ndarray:
    """Return the edges' numbers in a random order."""
    order = np.arange(problem.graph.n_edges, dtype=np.int32)
    shuffle(random_state(rng), order)
    return order


def balls_in_order(problem: ChromaticCC, order: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Pivot on each edge of `order` whose ends are uncovered. Its first end is the label."""
    _, starts, codes = problem.colors
    return _balls(colored(problem), problem.graph.edges, starts, codes, order, random_state(rng))


@kernel
def _mark(net: Colored, u: Any, color: Any, marks: np.ndarray, bit: int) -> None:
    """Toggle `bit` on u's neighbours by edges of this colour."""
    for e in range(net.indptr[u], net.indptr[u + 1]):
        if net.color[e] == color:
            marks[net.neighbours[e]] ^= bit


@kernel
def _balls(
    net: Colored,
    edges: np.ndarray,
    starts: np.ndarray,
    codes: np.ndarray,
    order: np.ndarray,
    state: np.ndarray,
) -> np.ndarray:
    n = net.bulk.size
    labels, covered, marks = (
        np.arange(n).astype(np.int32),
        np.zeros(n, np.bool_),
        np.zeros(n, np.int8),
    )
    for edge in order:
        u, v = edges[edge, 0], edges[edge, 1]
        if covered[u] or covered[v]:
            continue
        color = codes[starts[edge] + below(state, starts[edge + 1] - starts[edge])]
        labels[v], covered[u], covered[v] = u, True, True
        _mark(net, u, color, marks, 1)
        for e in range(net.indptr[v], net.indptr[v + 1]):
            x = net.neighbours[e]
            if net.color[e] == color and marks[x] and not covered[x]:
                labels[x], covered[x] = u, True
        _mark(net, u, color, marks, 1)
    return labels


def lazy_chromatic_balls(problem: ChromaticCC, rng: np.random.Generator) -> np.ndarray:
    """Section 4.1: prefer pivots with many edges of one colour, and grow the ball by triangles.

    The degrees d(x, colour) are those of the whole graph.
    """
    net = colored(problem)
    strongest, color = _dominant(net)
    # The first of these exponential clocks to ring is a node drawn in proportion to its Δ.
    order = np.argsort(rng.exponential(size=color.size) / np.maximum(strongest, 1e-9))
    return _lazy(net, order, color, random_state(rng))


@kernel
def _dominant(net: Colored) -> tuple[np.ndarray, np.ndarray]:
    """Return each node's Δ, its most edges of one colour, and that colour λ."""
    n, votes = net.bulk.size, np.zeros(net.n_colors, np.int64)
    strongest, color = np.zeros(n), np.zeros(n, np.int32)
    for u in range(n):
        for c in net.color[net.indptr[u] : net.indptr[u + 1]]:
            votes[c] += 1
            if votes[c] > strongest[u]:
                strongest[u], color[u] = votes[c], c
        for c in net.color[net.indptr[u] : net.indptr[u + 1]]:
            votes[c] = 0
    return strongest, color


@kernel
def _lazy(net: Colored, order: np.ndarray, dominant: np.ndarray, state: np.ndarray) -> np.ndarray:
    n, (indptr, neighbours, colors, base) = net.bulk.size, net[:4]
    labels, marks, ball = np.full(n, -1, np.int32), np.zeros(n, np.int8), np.empty(n, np.int32)
    by_color = colors.copy()
    for u in range(n):
        by_color[indptr[u] : indptr[u + 1]].sort()
    for u in order:
        if labels[u] >= 0:
            continue
        labels[u], v, color, total, seen = u, -1, 0, 0.0, 0
        for e in range(indptr[u], indptr[u + 1]):
            x = neighbours[e]
            if labels[x] < 0 and base[e]:
                own = by_color[indptr[x] : indptr[x + 1]]
                # The small term draws uniformly where no neighbour has an edge of u's colour.
                weight = np.searchsorted(own, dominant[u] + 1) - np.searchsorted(own, dominant[u])
                total += weight + 1e-12
                v = x if uniform(state) * total <= weight + 1e-12 else v
        if v < 0:
            continue
        for e in range(indptr[u], indptr[u + 1]):
            if neighbours[e] == v:
                seen += 1
                color = colors[e] if below(state, seen) == 0 else color
        _mark(net, u, color, marks, 1)
        _mark(net, v, color, marks, 2)
        labels[v], ball[0], ball[1], head, size = u, u, v, 0, 2
        while head < size:
            z, head = ball[head], head + 1
            for e in range(indptr[z], indptr[z + 1]):
                x = neighbours[e]
                if colors[e] == color and labels[x] < 0 and marks[x] & marks[z]:
                    labels[x], ball[size], size = u, x, size + 1
        _mark(net, u, color, marks, 1)
        _mark(net, v, color, marks, 2)
    return labels
