"""Alternating Minimization: Algorithm 2 of Bonchi, Gionis, Gullo and Ukkonen, "Chromatic
Correlation Clustering"."""

from typing import Any

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import kernel
from paramcc_lab.heuristics.chromatic.landscape import Colored, colored, recolor
from paramcc_lab.problems.chromatic import ChromaticCC


def alternating(
    problem: ChromaticCC, n_clusters: int, rng: np.random.Generator, budget: Budget
) -> np.ndarray:
    """From random clusters and colours, move each node and recolour, until nothing changes."""
    net, n = colored(problem), len(problem.nodes)
    labels = rng.integers(n_clusters, size=n).astype(np.int32)
    colors = rng.integers(net.n_colors, size=n_clusters).astype(np.int32)
    while not budget.stopped:
        moves, before = reassign(net, labels, colors, 0, n), colors.copy()
        recolor(net, labels, colors)
        if not moves and np.array_equal(colors, before):
            break
    return labels


@kernel
def reassign(net: Colored, labels: np.ndarray, colors: np.ndarray, first: int, last: int) -> int:
    """Proposition 1 for the nodes from `first` to before `last`, one at a time; count the moves.

    A node takes the cluster with the least ``S − 2N⁺ − N⁰``. Of the clusters in which it has no
    neighbour only the smallest can win, so the clusters are kept in order of size.
    """
    k, moves = colors.size, 0
    size, link, met = np.zeros(k, np.int64), np.zeros(k, np.int64), np.empty(k + 2, np.int64)
    for c in labels:
        size[c] += 1
    ranked = np.argsort(size)
    rank, begins = np.argsort(ranked), np.searchsorted(size[ranked], np.arange(labels.size + 2))
    for i in range(first, last):
        own, count = np.int64(labels[i]), 1
        _swap(ranked, rank, own, begins[size[own]])
        begins[size[own]] += 1
        size[own] -= 1
        met[0] = ranked[0]
        for e in range(net.indptr[i], net.indptr[i + 1]):
            c = labels[net.neighbours[e]]
            met[count] = c
            count += link[c] == 0
            link[c] += net.base[e] + (net.color[e] == colors[c])
        target, least = own, size[own] - link[own]
        for c in met[:count]:
            if size[c] - link[c] < least:
                target, least = c, size[c] - link[c]
        for c in met[:count]:
            link[c] = 0
        size[target] += 1
        begins[size[target]] -= 1
        _swap(ranked, rank, target, begins[size[target]])
        labels[i], moves = target, moves + (target != own)
    return moves


@kernel
def _swap(ranked: np.ndarray, rank: np.ndarray, cluster: Any, place: int) -> None:
    other = ranked[place]
    ranked[rank[cluster]], rank[other] = other, rank[cluster]
    ranked[place], rank[cluster] = cluster, place
