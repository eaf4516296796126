"""Region growing, from Demaine, Emanuel, Fiat and Immorlica, "Correlation Clustering in General
Weighted Graphs"."""

import math

import numpy as np

from paramcc_lab.problems.pairwise.form import PairwiseForm

#: The paper's constant c. A ball's radius stays below 1/c, and c must be above 2.
GROWTH_CONSTANT = 2.1
#: A cut may exceed its limit by this share of the weights at the ball, because of rounding.
_TOLERANCE = 1e-12


def region_factor(n: int) -> float:
    """Return the most that `region_growing` costs on n nodes, in multiples of the LP's value."""
    on_attracting_pairs = 2 * GROWTH_CONSTANT * math.log(n + 1)
    on_repelling_pairs = GROWTH_CONSTANT / (GROWTH_CONSTANT - 2)
    return max(on_attracting_pairs, on_repelling_pairs)


def region_growing(form: PairwiseForm, distances: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Grow a ball from each centre in `order` until its cut is at most c·ln(n + 1) × its volume.

    The volume is what the LP pays on the attracting pairs in the ball, with a share of each cut
    pair, plus 1/n of what it pays on them all.
    """
    n = form.n
    attraction = np.maximum(form.dense(), 0)
    seed_volume = (attraction * distances).sum() / 2 / max(n, 1)
    cut_per_volume = GROWTH_CONSTANT * math.log(n + 1)
    labels = np.full(n, -1, np.int32)
    for centre in order:
        if labels[centre] >= 0:
            continue
        remaining = np.flatnonzero(labels < 0)
        outwards = remaining[np.lexsort((remaining != centre, distances[centre, remaining]))]
        size = _ball_size(outwards, attraction, distances, seed_volume, cut_per_volume)
        labels[outwards[:size]] = centre
    return labels


def _ball_size(
    nodes: np.ndarray,
    attraction: np.ndarray,
    distances: np.ndarray,
    seed_volume: float,
    cut_per_volume: float,
) -> int:
    """Return the size of the first ball whose cut is small enough, or else of the largest allowed.

    `nodes` has the centre, and then the other remaining nodes by their distance from it.
    """
    max_radius = 1 / GROWTH_CONSTANT
    from_centre = distances[nodes[0], nodes]
    max_size = int(np.searchsorted(from_centre, max_radius))
    from_centre = from_centre[:max_size]
    pairs = np.ix_(nodes[:max_size], nodes)
    weights = attraction[pairs]
    inward = np.tril(weights, -1)  # from each node to those before it
    outward = np.triu(weights, 1).sum(axis=1)  # from each node to all those after it

    # Entry k of each array below is for the ball of the first k + 1 nodes.
    radius = np.append(from_centre[1:], max_radius)  # just short of the next node
    cut = np.cumsum(outward - inward.sum(axis=1))
    inner_volume = np.cumsum((inward * distances[pairs]).sum(axis=1))
    # A cut pair counts from its inner end to the radius, so the way to that end is taken off.
    to_inner_ends = np.cumsum(outward * from_centre - inward[:, :max_size] @ from_centre)
    volume = seed_volume + inner_volume + cut * radius - to_inner_ends

    has_small_cut = cut_per_volume * volume - cut >= -_TOLERANCE * weights.sum()
    can_end = radius > from_centre  # nodes at one distance are in or out together
    fitting = np.flatnonzero(has_small_cut & can_end)
    return int(fitting[0]) + 1 if fitting.size else max_size
