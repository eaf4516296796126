"""The pairwise form as the search sees it, and its contraction."""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import kernel, prefetch
from paramcc_lab.graphs.matrices import from_sorted_pairs
from paramcc_lab.problems.pairwise.form import PairwiseForm


class Network(NamedTuple):
    """Joining i and j gains their `attraction`, if they are neighbours, less ``push[i]·mass[j]``.

    `mass` and `push` have a column for each side, so that a contracted node can hold both. A node
    stands for `bulk` of the problem's, and a cluster may hold `most` of those.
    """

    indptr: np.ndarray
    neighbours: np.ndarray
    attraction: np.ndarray
    mass: np.ndarray
    push: np.ndarray
    bulk: np.ndarray
    most: int


def network_of(form: PairwiseForm) -> Network:
    """Return the form's network."""
    attraction = form.net + form.repulsion_between(*form.edges.T)
    upper = from_sorted_pairs(form.edges, attraction, form.n)
    del attraction
    both = upper + upper.T
    mass = np.zeros((form.n, 2))
    mass[np.arange(form.n), form.side] = form.mass
    neighbours = both.indices.astype(np.int32, copy=False).view(np.uint32)
    push = mass[:, :1] * form.repulsion[0] + mass[:, 1:] * form.repulsion[1]
    starts, count = both.indptr.astype(np.uint64), np.ones(form.n, np.int32)
    return Network(starts, neighbours, both.data, mass, push, count, form.n)


@kernel
def renumber(labels: np.ndarray) -> int:
    """Number labels below n from 0 without gaps, in place, and return how many there are."""
    new, count = np.full(labels.size, -1, np.int32), 0
    for i in range(labels.size):
        if new[labels[i]] < 0:
            new[labels[i]] = count
            count += 1
        labels[i] = new[labels[i]]
    return count


@kernel
def contract(network: Network, groups: np.ndarray, k: int) -> Network:
    """Merge each of the k groups into one node."""
    indptr, neighbours, attraction = network.indptr, network.neighbours, network.attraction
    first, following = np.full(k, -1, np.int32), np.empty(groups.size, np.int32)
    mass, push, count = np.zeros((k, 2)), np.zeros((k, 2)), np.zeros(k, np.int32)
    for i in range(groups.size - 1, -1, -1):
        following[i], first[groups[i]] = first[groups[i]], i
        count[groups[i]] += network.bulk[i]
        for side in range(2):
            mass[groups[i], side] += network.mass[i, side]
            push[groups[i], side] += network.push[i, side]
    starts, place, end = np.zeros(k + 1, np.uint64), np.full(k, -1, np.int64), 0
    others, totals = np.empty(neighbours.size, np.uint32), np.empty(neighbours.size)
    for g in range(k):
        start, i = end, first[g]
        while i >= 0:
            after = following[i]
            if after >= 0:
                prefetch(indptr, following[after])
                for ahead in range(np.int64(indptr[after]), np.int64(indptr[after + 1]) + 7, 8):
                    prefetch(neighbours, ahead)
                    prefetch(attraction, ahead)
            for e in range(indptr[i], indptr[i + 1]):
                prefetch(groups, neighbours[e])
            for e in range(indptr[i], indptr[i + 1]):
                other = groups[neighbours[e]]
                if other != g:
                    if place[other] < start:
                        place[other], others[end], totals[end] = end, other, 0.0
                        end += 1
                    totals[place[other]] += attraction[e]
            i = after
        starts[g + 1] = end
    return Network(starts, others[:end], totals[:end], mass, push, count, network.most)


@kernel
def gains(network: Network, labels: np.ndarray) -> np.ndarray:
    """Return what each cluster saves, against leaving its nodes alone."""
    saved, held = np.zeros(labels.size), np.zeros((labels.size, 2))
    for i in range(labels.size):
        c, link = labels[i], 0.0
        for e in range(network.indptr[i], network.indptr[i + 1]):
            link += network.attraction[e] * (labels[network.neighbours[e]] == c)
        saved[c] += link / 2 - network.push[i, 0] * held[c, 0] - network.push[i, 1] * held[c, 1]
        held[c, 0] += network.mass[i, 0]
        held[c, 1] += network.mass[i, 1]
    return saved
