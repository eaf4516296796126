"""How a kernel chooses a node's next cluster, once it has priced the candidates.

A *sweep* offers one move to each node. In a *heat-bath* sweep, a node draws its cluster with a
probability proportional to ``exp(gain / temperature)``. In a *greedy* one it takes the best.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import Integer, allocation_free, inlined, kernel, uniform

#: The temperatures that ask for greedy moves: none.
GREEDY = np.zeros(0)
#: A move must gain this share of the weights at its node, so that rounding cannot make it cycle.
TOLERANCE = 1e-12
#: The same, as a share of what staying gains. That is a difference, so it may have lost digits.
_STAYING_TOLERANCE = 1e3 * TOLERANCE
#: A move this many temperatures worse than the best is too unlikely to be worth an exponential.
REACH = 14.0
#: Greedy moves end after this many sweeps at the latest.
_GREEDY_SWEEPS = 30
#: They also end after a sweep in which at most one of this many nodes has moved.
_NODES_PER_LAST_MOVE = 1000


class Candidates(NamedTuple):
    """Room to list the clusters that one node could join. The caller counts how many are in use."""

    cluster: np.ndarray
    gain: np.ndarray  # what the node saves in that cluster, against being alone


@kernel
def new_candidates(capacity: int) -> Candidates:
    """Return room for this many candidates."""
    return Candidates(np.empty(capacity, np.uint32), np.empty(capacity))


@inlined
def sweep_temperatures(temperatures: np.ndarray) -> np.ndarray:
    """Return the temperature of each sweep that a kernel may make. Greedy sweeps have 0."""
    return temperatures.copy() if temperatures.size else np.zeros(_GREEDY_SWEEPS)


@inlined
def has_settled(n_moves: int, n: int) -> bool:
    """Return whether a greedy sweep over n nodes made too few moves to be worth another."""
    return n_moves <= n // _NODES_PER_LAST_MOVE


@inlined
def sample_cluster(
    candidates: Candidates,
    count: int,
    own: Integer,
    staying_gain: float,
    best_gain: float,
    temperature: float,
    state: np.ndarray,
) -> np.int32:
    """Draw the node's `own` cluster or one of the first `count` candidates, from the heat bath.

    `best_gain` is the largest of all the gains. This overwrites the candidates' gains.
    """
    gain = candidates.gain
    staying_weight = np.exp((staying_gain - best_gain) / temperature)
    total = staying_weight
    for place in range(count):
        if gain[place] > best_gain - REACH * temperature:
            total += np.exp((gain[place] - best_gain) / temperature)
        gain[place] = total  # from here on, the sum of the weights so far
    point = uniform(state) * total
    place = 0
    while place < count - 1 and gain[place] <= point:
        place += 1
    return np.int32(own) if point < staying_weight else np.int32(candidates.cluster[place])


@allocation_free
def choose_cluster(
    candidates: Candidates,
    count: int,
    own: Integer,
    staying_gain: float,
    temperature: float,
    state: np.ndarray,
) -> np.int32:
    """Return the best cluster, or else `sample_cluster` if the second best is within `REACH`."""
    best = np.int32(own)
    best_gain = staying_gain + _STAYING_TOLERANCE * abs(staying_gain)
    second_gain = -np.inf
    for place in range(count):
        gain = candidates.gain[place]
        second_gain = max(second_gain, min(best_gain, gain))
        if gain > best_gain:
            best = np.int32(candidates.cluster[place])
            best_gain = gain
    if second_gain > best_gain - REACH * temperature:
        return sample_cluster(candidates, count, own, staying_gain, best_gain, temperature, state)
    return best
