"""A stand-in for Graclus, after Dhillon, Guan and Kulis, "Weighted Graph Cuts without Eigenvectors:
A Multilevel Approach"."""

from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab._util.arguments import integer
from paramcc_lab.baselines.inputs import cluster_count, weights_of
from paramcc_lab.baselines.spectral import bisect, fiedler_split


def graclus(graph: Any, k: int, *, seed: int = 0) -> np.ndarray:
    """Seek k clusters of low normalized cut: coarsen, split, and refine by kernel k-means."""
    links, rng = weights_of(graph, "graclus"), np.random.default_rng(integer("seed", seed))
    k, levels = cluster_count(k, links.shape[0]), []
    while links.shape[0] > 5 * k:
        groups = _matching(links, rng)
        if groups.max() > 0.95 * groups.size:
            break
        levels.append((links, groups))
        links = _members(groups).T @ links @ _members(groups)
    coarse = links.tocsr()
    labels = bisect(coarse.shape[0], lambda nodes: fiedler_split(coarse[nodes][:, nodes]), k)
    for links, groups in [(coarse, np.arange(labels.size)), *reversed(levels)]:
        labels = _kernel_kmeans(links.tocsr(), labels[groups])
    return labels


def _members(labels: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array((np.ones(labels.size), labels, np.arange(labels.size + 1)))


def _matching(links: Any, rng: np.random.Generator) -> np.ndarray:
    """Pair each node with the free neighbour of the largest ``w/d_i + w/d_j``, and loners too."""
    links = links.tocsr()
    share, groups = 1 / np.maximum(links.sum(axis=1), 1e-300), np.full(links.shape[0], -1)
    loner = -1
    for i in rng.permutation(groups.size):
        if groups[i] < 0:
            span, groups[i] = slice(links.indptr[i], links.indptr[i + 1]), i
            near = links.indices[span]
            score = links.data[span] * (share[i] + share[near]) * (groups[near] < 0)
            if score.any():
                groups[near[score.argmax()]] = i
            elif not near.size:
                groups[i] = loner = i if loner < 0 else loner
    return np.unique(groups, return_inverse=True)[1]


def _kernel_kmeans(links: sparse.csr_array, labels: np.ndarray) -> np.ndarray:
    """Move all nodes at once, under the least diagonal shift σ with which the objective rises."""
    degrees, nodes = np.maximum(links.sum(axis=1), 1e-12), np.arange(labels.size)

    def tallies(labels: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        towards = (links @ _members(labels)).toarray()
        return towards, np.bincount(labels, towards[nodes, labels]), np.bincount(labels, degrees)

    for _ in range(30 if labels.size else 0):
        towards, inside, volume = tallies(labels)
        for shift in (0, 0.05, 0.3, 1):
            distance = inside / volume**2 + (shift - 2 * towards / degrees[:, None]) / volume
            distance[nodes, labels] -= 2 * shift / volume[labels]
            moved = np.where(degrees > 1e-12, distance.argmin(axis=1), labels)
            if np.unique(moved).size == volume.size and (
                np.divide(*tallies(moved)[1:]).sum() > (inside / volume).sum() + 1e-12
            ):
                labels = moved
                break
        else:
            break
    return labels
