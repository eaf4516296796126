"""What the kernels that move nodes share: how a move is chosen."""

from typing import Any

import numpy as np

from paramcc_lab._util.compilation import inlined, kernel, uniform

#: A move must gain this share of the weights at its node, so that rounding cannot make it cycle.
TOLERANCE = 1e-12
#: A move this many temperatures worse than the best is too unlikely to be worth an exponential.
REACH = 14.0
#: Greedy moves end after this many sweeps, or after one in which hardly a node moved.
GREEDY_SWEEPS = 30


@inlined
def drawn(
    met: np.ndarray,
    gain: np.ndarray,
    options: int,
    own: Any,
    stay: float,
    best: float,
    temperature: float,
    state: np.ndarray,
) -> Any:
    """Draw `own` or one of the first `options` clusters in `met`, by ``exp(gain / temperature)``.

    `stay` is the gain of `own`, and `best` the largest. This overwrites `gain`.
    """
    staying = total = np.exp((stay - best) / temperature)
    for place in range(options):
        if gain[place] > best - REACH * temperature:
            total += np.exp((gain[place] - best) / temperature)
        gain[place] = total
    point, place = uniform(state) * total, 0
    while place < options - 1 and gain[place] <= point:
        place += 1
    return np.int32(own) if point < staying else np.int32(met[place])


@kernel
def chosen(
    met: np.ndarray,
    gain: np.ndarray,
    options: int,
    own: Any,
    stay: float,
    temperature: float,
    state: np.ndarray,
) -> Any:
    """Return a cluster as `drawn` does, or the best one at a temperature of 0."""
    target, best, second = np.int32(own), stay + 1e3 * TOLERANCE * abs(stay), -np.inf
    for place in range(options):
        second = max(second, min(best, gain[place]))
        if gain[place] > best:
            target, best = np.int32(met[place]), gain[place]
    if second > best - REACH * temperature:
        return drawn(met, gain, options, own, stay, best, temperature, state)
    return target


@kernel
def unused_labels(size: np.ndarray) -> tuple[np.ndarray, int]:
    """Return a stack of the labels that no node has, and its height."""
    unused, height = np.empty(size.size + 1, np.int32), 0
    for label in range(size.size):
        unused[height] = label
        height += size[label] == 0
    return unused, height


@inlined
def relabel(
    labels: np.ndarray,
    i: Any,
    target: Any,
    bulk: Any,
    size: np.ndarray,
    unused: np.ndarray,
    height: int,
) -> int:
    """Move i, keep the sizes and the stack, and return its height. A new label is from the top."""
    own, left = labels[i], height - (size[target] == 0)
    labels[i] = target
    size[target] += bulk
    size[own] -= bulk
    unused[left] = own
    return left + (size[own] == 0)


@kernel
def members_of(labels: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each of k clusters as a chain: its first node, and each node's next, or else -1."""
    first, following = np.full(k, -1, np.int32), np.empty(labels.size, np.int32)
    for i in range(labels.size - 1, -1, -1):
        following[i], first[labels[i]] = first[labels[i]], i
    return first, following
