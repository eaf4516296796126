"""Which regimes are worth suggesting: those that are stable, and not trivial."""

from enum import IntEnum

import numpy as np

from paramcc_lab import metrics
from paramcc_lab.resolution.envelope import Regime, positions_at
from paramcc_lab.resolution.parametric import ParametricProblem

#: Stability is judged at this many values.
_GRID = 80
#: The grid starts at no more than the end of the range, divided by this.
_MIN_SPAN = 100
#: The ARI is raised to this power, so that a clustering with an ARI of 0.9 counts about half.
_SHARPNESS = 6
#: A cluster with this share of the linked nodes makes a clustering trivial.
_GIANT_SHARE = 0.9


class Triviality(IntEnum):
    """How little a clustering says about the nodes that have an edge. Lower is better."""

    NONE = 0
    MOSTLY_PAIRS_AND_SINGLETONS = 1
    ONE_GIANT_CLUSTER = 2
    ALL_SINGLETONS = 3


def triviality(labels: np.ndarray) -> Triviality:
    """Judge the labels of the linked nodes."""
    sizes = np.bincount(labels, minlength=1)
    if sizes.max() >= _GIANT_SHARE * sizes.sum():
        return Triviality.ONE_GIANT_CLUSTER
    if sizes.max() == 1:
        return Triviality.ALL_SINGLETONS
    if 2 * sizes[sizes > 2].sum() < sizes.sum():
        return Triviality.MOSTLY_PAIRS_AND_SINGLETONS
    return Triviality.NONE


def stabilities(parametric: ParametricProblem, regimes: list[Regime]) -> dict[int, float]:
    """Return each regime's mean likeness to the best clustering on a grid of values, by position.

    If there are more regimes than values, only those that hold one of the values are judged.
    """
    low = regimes[0].low
    high = regimes[-1].high
    start = max(low, min(parametric.bottom, high / _MIN_SPAN))
    if parametric.name == "beta" or not high:
        grid = np.linspace(start, high, _GRID)
    else:
        grid = np.geomspace(start, high, _GRID)
    on_grid, counts = np.unique(positions_at(regimes, grid.clip(low, high)), return_counts=True)
    labels = [regime.labels[parametric.linked] for regime in regimes]

    def stability(position: int) -> float:
        return sum(
            count / _GRID * max(metrics.ari(labels[position], labels[other]), 0) ** _SHARPNESS
            for other, count in zip(on_grid, counts, strict=True)
        )

    judged = on_grid.tolist() if len(regimes) > _GRID else range(len(regimes))
    return {position: stability(position) for position in judged}
