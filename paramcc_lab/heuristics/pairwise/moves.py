"""Moving one node at a time: greedily, at a temperature, or to refine clusters.

One scan of a node's neighbours prices every cluster that it could join.
"""

from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.compilation import inlined, kernel, prefetch, shuffle, stopped
from paramcc_lab.heuristics.pairwise.network import Network
from paramcc_lab.heuristics.search.choice import REACH, TOLERANCE, drawn, unused_labels

#: Beyond this many nodes the arrays outgrow the nearer caches, and fetching ahead pays.
_CACHED = 100_000


@inlined
def _scan(network: Network, labels: np.ndarray, i: Any, link: np.ndarray, met: np.ndarray) -> int:
    """Add up i's attraction to each cluster in `link`, and list those clusters in `met`.

    A cluster whose sum passes through 0 may be listed twice; whoever reads it resets it to 0.
    """
    count = 0
    for e in range(network.indptr[i], network.indptr[i + 1]):
        c = np.uint32(labels[network.neighbours[e]])
        met[np.uint32(count)] = c
        count += link[c] == 0
        link[c] += network.attraction[e]
    return count


@inlined
def _look_ahead(
    network: Network,
    labels: np.ndarray,
    order: np.ndarray,
    at: int,
    link: np.ndarray,
    held: np.ndarray,
) -> None:
    """Fetch what the next nodes in `order` will read. Each stage needs the one before to be in."""
    indptr, neighbours, far = network.indptr, network.neighbours, order[at + 8]
    prefetch(indptr, far)
    prefetch(labels, far)
    prefetch(network.bulk, far)
    prefetch(network.mass, 2 * far)
    prefetch(network.push, 2 * far)
    for e in range(np.int64(indptr[order[at + 5]]), np.int64(indptr[order[at + 5] + 1]) + 7, 8):
        prefetch(neighbours, e)
        prefetch(network.attraction, e)
    for e in range(indptr[order[at + 2]], indptr[order[at + 2] + 1]):
        prefetch(labels, neighbours[e])
    for e in range(indptr[order[at + 1]], indptr[order[at + 1] + 1]):
        c = np.uint32(labels[neighbours[e]])
        prefetch(link, c)
        prefetch(held, 2 * c)


class _Tallies(NamedTuple):
    """By cluster: its mass, its size, and the attraction of the node in hand.

    Kernels read these at random. NumPy allocates them on huge pages, which Numba would not.
    """

    held: np.ndarray
    size: np.ndarray
    link: np.ndarray

    @classmethod
    def of(cls, network: Network, labels: np.ndarray) -> "_Tallies":
        n = labels.size
        held = np.empty((n, 2))
        for side in (0, 1):
            held[:, side] = np.bincount(labels, network.mass[:, side], n)
        return cls(held, np.bincount(labels, network.bulk, n).astype(np.int32), np.full(n, 0.0))


def move_nodes(
    network: Network, labels: np.ndarray, heat: np.ndarray, state: np.ndarray, flag: np.ndarray
) -> int:
    """Move nodes in place, and return how many moves were made.

    With temperatures in `heat`, make a heat-bath sweep at each: a node draws its cluster with a
    probability proportional to ``exp(gain / temperature)``. With none, move greedily from a random
    order, and queue the neighbours of each node that moves.
    """
    return _move_nodes(network, labels, _Tallies.of(network, labels), heat, state, flag)


@kernel
def _move_nodes(
    network: Network,
    labels: np.ndarray,
    tallies: _Tallies,
    heat: np.ndarray,
    state: np.ndarray,
    flag: np.ndarray,
) -> int:
    n, mass, push, greedy = labels.size, network.mass, network.push, heat.size == 0
    (held, size, link), met, gain = tallies, np.empty(n + 2, np.uint32), np.empty(n + 2)
    unused, height = unused_labels(size)
    queue, queued = np.arange(n).astype(np.int32), np.ones(n, np.bool_)
    if greedy:
        shuffle(state, queue)
    waiting, head, sweep, moves = n if greedy else n * heat.size, 0, 0, 0
    while waiting and not stopped(flag):
        i, temperature = queue[head], 0.0 if greedy else heat[sweep]
        if n > _CACHED and head + 8 < n and waiting > 8:
            _look_ahead(network, labels, queue, head, link, held)
        head, waiting, queued[i] = head + 1, waiting - 1, False
        if head == n:
            head, sweep = 0, sweep + 1
        own, count = labels[i], _scan(network, labels, i, link, met)
        push0, push1, bulk = push[i, 0], push[i, 1], network.bulk[i]
        stay = 0.0
        if size[own] > bulk:
            stay = link[own] - push0 * (held[own, 0] - mass[i, 0])
            stay -= push1 * (held[own, 1] - mass[i, 1])
        target, best = own, stay + TOLERANCE * abs(link[own])
        link[own] = 0.0
        if size[own] > bulk:
            met[count] = unused[height - 1]
            count += 1
        options, floor = 0, REACH * temperature
        for place in range(count):
            c = met[place]
            value = link[c] * (1 - TOLERANCE) - push0 * held[c, 0] - push1 * held[c, 1]
            near = value > best - floor and c != own
            if near and (link[c] > 0 or size[c] == 0) and size[c] + bulk <= network.most:
                met[options], gain[options] = c, value
                options += 1
                if value > best:
                    target, best = np.int32(c), value
            link[c] = 0.0
        if options and not greedy:
            target = drawn(met, gain, options, own, stay, best, temperature, state)
        if target == own:
            continue
        height -= size[target] == 0
        labels[i], moves = target, moves + 1
        size[target] += bulk
        size[own] -= bulk
        for side in range(2):
            held[target, side] += mass[i, side]
            held[own, side] = held[own, side] - mass[i, side] if size[own] else 0.0
        if not size[own]:
            unused[height] = own
            height += 1
        if greedy and moves < 100 * n:
            for e in range(network.indptr[i], network.indptr[i + 1]):
                j = network.neighbours[e]
                if not queued[j] and (labels[j] != target or network.attraction[e] < 0):
                    tail = head + waiting
                    queue[tail - n * (tail >= n)], queued[j] = j, True
                    waiting += 1
    return moves


def refine(network: Network, labels: np.ndarray, state: np.ndarray, flag: np.ndarray) -> np.ndarray:
    """Split each cluster into connected parts: a lone node joins the part that gains most."""
    parts = np.arange(labels.size, dtype=np.int32)
    _refine(network, labels, parts, _Tallies.of(network, parts), state, flag)
    return parts


@kernel
def _refine(
    network: Network,
    labels: np.ndarray,
    parts: np.ndarray,
    tallies: _Tallies,
    state: np.ndarray,
    flag: np.ndarray,
) -> None:
    n, (held, size, link) = labels.size, tallies
    order, met = parts.copy(), np.empty(n + 2, np.uint32)
    shuffle(state, order)
    for at in range(n):
        i = order[at]
        if n > _CACHED and at + 8 < n:
            _look_ahead(network, parts, order, at, link, held)
        if size[i] == network.bulk[i] and not stopped(flag):
            target, best = i, 0.0
            for place in range(_scan(network, parts, i, link, met)):
                c = met[place]  # a part bears the number of a node in it
                if labels[c] == labels[i]:
                    value = (
                        link[c] - network.push[i, 0] * held[c, 0] - network.push[i, 1] * held[c, 1]
                    )
                    if value > best:
                        target, best = np.int32(c), value
                link[c] = 0.0
            if target != i:
                parts[i] = target
                size[target] += network.bulk[i]
                held[target, 0] += network.mass[i, 0]
                held[target, 1] += network.mass[i, 1]
