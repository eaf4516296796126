"""The two bounds on each ball from which the factor of region growing follows.

See Demaine, Emanuel, Fiat and Immorlica, "Correlation Clustering in General Weighted Graphs".

1. A ball's radius is at most 1/c. So its nodes are within 2/c of each other, and the LP pays at
   least 1 − 2/c of the weight of each repelling pair inside it.
2. The attraction that a ball cuts is at most c·ln(n + 1) times its volume. The volumes add up to at
   most twice what the LP pays on attracting pairs.
"""

import math
from collections.abc import Iterator

import numpy as np

from paramcc_lab.rounding.pairwise.regions import GROWTH_CONSTANT
from paramcc_lab.theorems.proofs.pivots import StepBounds
from paramcc_lab.theorems.theorem import Inequality


def ball_bounds(weights: np.ndarray, distances: np.ndarray) -> StepBounds:
    """Return the bounds on each ball, for a matrix of net weights and the LP's distances."""
    n = len(weights)
    attraction = np.maximum(weights, 0)
    paid = attraction * distances
    starting_volume = paid.sum() / 2 / n
    largest_radius = 1 / GROWTH_CONSTANT

    def bounds(centre: int, ball: np.ndarray, remaining: np.ndarray) -> Iterator[Inequality]:
        depths = distances[centre, ball]
        yield Inequality("a ball's radius is at most 1/c", depths.max(), largest_radius)

        # The volume is greatest just before the ball reaches the nearest node outside it.
        outside = remaining & ~ball
        radius = distances[centre, outside].min(initial=largest_radius)
        cut_at_node = attraction[np.ix_(ball, outside)].sum(axis=1)
        volume_inside = paid[np.ix_(ball, ball)].sum() / 2
        volume_of_cut = cut_at_node @ np.maximum(radius - depths, 0)
        volume = starting_volume + volume_inside + volume_of_cut
        yield Inequality(
            "a ball's cut is at most c·ln(n + 1) times its volume",
            cut_at_node.sum(),
            GROWTH_CONSTANT * math.log(n + 1) * volume,
        )

    return bounds
