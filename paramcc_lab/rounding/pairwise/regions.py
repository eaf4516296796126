"""Region growing, from Demaine, Emanuel, Fiat and Immorlica, "Correlation Clustering in General
Weighted Graphs"."""

import math

import numpy as np

from paramcc_lab.problems.pairwise.form import PairwiseForm

#: The paper's constant c. A ball's radius stays below 1/c, and c must be above 2.
GROWTH_CONSTANT = 2.1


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
    plus, n = np.maximum(form.dense(), 0), form.n
    paid = plus * distances
    seed, rate = paid.sum() / 2 / max(n, 1), GROWTH_CONSTANT * math.log(n + 1)
    labels = np.full(n, -1, np.int32)
    for centre in order:
        if labels[centre] >= 0:
            continue
        left = np.flatnonzero(labels < 0)
        left = left[np.lexsort((left != centre, distances[centre, left]))]
        radius = distances[centre, left]
        ball = int(np.searchsorted(radius, 1 / GROWTH_CONSTANT))
        weights = plus[np.ix_(left[:ball], left)]
        inward, outward = np.tril(weights, -1), np.triu(weights, 1)
        cut = np.cumsum(outward.sum(axis=1) - inward.sum(axis=1))
        inside = np.cumsum((inward * distances[np.ix_(left[:ball], left)]).sum(axis=1))
        # A cut pair counts from its inner end to the radius, taken just short of the next node.
        reach = np.append(radius[1:ball], 1 / GROWTH_CONSTANT)
        ends = np.cumsum(outward.sum(axis=1) * radius[:ball] - inward[:, :ball] @ radius[:ball])
        slack = rate * (seed + inside + cut * reach - ends) - cut
        fits = np.flatnonzero((slack >= -1e-12 * weights.sum()) & (reach > radius[:ball]))
        labels[left[: (fits[0] if fits.size else ball - 1) + 1]] = centre
    return labels
