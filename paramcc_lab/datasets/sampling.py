"""The random draws that the generators share, in time proportional to what is drawn."""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.arguments import integer
from paramcc_lab.errors import TooLargeError

#: What a generator's `seed` may be.
Seed = int | np.random.Generator | None

#: The most nodes, expected edges or hyperedge members that a generator will make.
_MAX_COUNT = 200_000_000
#: A batch has this many gaps more than are expected to be needed, so that it is never empty.
_SPARE_GAPS = 16


class Partners(NamedTuple):
    """Node i is joined to each of the nodes ``start[i]:stop[i]`` with this `probability`.

    One of `start` and `stop` may be a single number, which then holds for every node.
    """

    start: np.ndarray | int
    stop: np.ndarray | int
    probability: float

    @property
    def counts(self) -> np.ndarray:
        """The number of possible partners of each node."""
        return np.subtract(self.stop, self.start)


def make_rng(seed: Seed) -> np.random.Generator:
    """Check a user's seed, and return the source of random numbers that it stands for."""
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    return np.random.default_rng(integer("seed", seed))


def require_small(count: float, things: str) -> None:
    """Refuse to make more `things` than memory is likely to hold."""
    if count > _MAX_COUNT:
        raise TooLargeError(
            f"that is about {int(count):,} {things}, and the limit is {_MAX_COUNT:,}"
        )


def draw_pairs(rng: np.random.Generator, *groups: Partners) -> np.ndarray:
    """Draw the edges from each node to each group of its partners, as an m × 2 array."""
    require_small(sum(group.probability * group.counts.sum() for group in groups), "edges")
    pairs = []
    for group in groups:
        # The possible pairs are numbered node by node. Those of node i end before pair_ends[i].
        pair_ends = np.cumsum(group.counts)
        chosen = _draw_successes(rng, int(pair_ends[-1]), group.probability)
        nodes = np.searchsorted(pair_ends, chosen, "right")
        partners = chosen + (group.stop - pair_ends)[nodes]
        pairs.append(np.column_stack([nodes, partners]).astype(np.int32))
    return np.concatenate(pairs)


def _draw_successes(rng: np.random.Generator, n_trials: int, probability: float) -> np.ndarray:
    """Return which of so many independent trials succeed, by drawing the gaps between them."""
    batches = [np.zeros(0, np.int64)]
    last = -1
    while probability > 0 and last < n_trials:
        expected = int((n_trials - last) * probability)
        gaps = rng.geometric(probability, expected + _SPARE_GAPS)
        # With a tiny probability, uncapped gaps would add up to more than 64 bits hold.
        gaps = np.minimum(gaps, n_trials + 1)
        batches.append(last + np.cumsum(gaps))
        last = int(batches[-1][-1])
    successes = np.concatenate(batches)
    return successes[successes < n_trials]


def draw_subsets(
    rng: np.random.Generator, start: np.ndarray, stop: np.ndarray, size: int
) -> np.ndarray:
    """Return a row for each i: `size` distinct nodes of start[i]:stop[i], uniform and sorted."""
    subsets = np.empty((start.size, size), np.int64)
    # Redrawing repeats would be slow where a subset takes most of its range.
    crowded = stop - start < 2 * size
    subsets[crowded] = _draw_by_shuffling(rng, start[crowded], stop[crowded], size)
    subsets[~crowded] = _draw_until_distinct(rng, start[~crowded], stop[~crowded], size)
    return subsets


def _draw_by_shuffling(
    rng: np.random.Generator, start: np.ndarray, stop: np.ndarray, size: int
) -> np.ndarray:
    """Shuffle each range, which has under 2 × `size` nodes, and take its first `size` nodes."""
    keys = rng.random((start.size, 2 * size))
    beyond_range = np.arange(2 * size) >= (stop - start)[:, None]
    keys[beyond_range] = np.inf
    return start[:, None] + np.sort(np.argsort(keys)[:, :size])


def _draw_until_distinct(
    rng: np.random.Generator, start: np.ndarray, stop: np.ndarray, size: int
) -> np.ndarray:
    """Draw `size` nodes from each range, and draw again for those that repeat another."""
    subsets = np.empty((start.size, size), np.int64)
    rows = np.arange(start.size)  # those that are not finished
    redraw = np.ones((rows.size, size), bool)
    while rows.size:
        block = subsets[rows]
        row_of_draw = rows[redraw.nonzero()[0]]
        block[redraw] = rng.integers(start[row_of_draw], stop[row_of_draw])
        block.sort()
        subsets[rows] = block
        repeated = np.diff(block, prepend=-1) == 0
        unfinished = repeated.any(axis=1)
        rows = rows[unfinished]
        redraw = repeated[unfinished]
    return subsets
