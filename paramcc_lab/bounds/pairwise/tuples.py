"""The LP over all pairs, with a variable for each tuple: LP2 and LP3 of Li, Puleo and Milenkovic.

*Links* are the rows that tie a tuple K to its pairs. A tuple that gains by being together has
``t_K ≤ t_uv`` for each of its pairs. One that loses has
``Σ t_uv − (k − 1)·t_K ≤ C(k, 2) − (k − 1)``. The rows that point the other way never bind.
"""

import math
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.allowance import allowance, max_repeats
from paramcc_lab.bounds.engine.ascent import Rows, uniform_rows
from paramcc_lab.bounds.engine.cutting import LEAST_INERTIA
from paramcc_lab.bounds.pairwise.dense import DenseLP
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: A pair's step is set as if its load were this share of the gains of its tuples.
_LOAD_SHARE = 0.2


class _Group(NamedTuple):
    """Tuples of one `size` that all gain, or all lose. `pairs` has the variables of their pairs."""

    size: int
    gains: bool
    pairs: np.ndarray
    gain: np.ndarray


class TupleLP(DenseLP):
    """`form` has the pairs, and `layers` the sorted tuples of each size with their gains."""

    def __init__(
        self, form: PairwiseForm, layers: list[tuple[np.ndarray, np.ndarray]], budget: Budget
    ) -> None:
        super().__init__(form, budget, merge=False)
        self._groups = [group for tuples, gain in layers for group in _split_by_sign(tuples, gain)]
        n_variables = self.gain.size
        for group in self._groups:
            self.fixed.append(_link(group, n_variables))
            n_variables += group.gain.size
        self._best_fixed = [rows.multiplier.copy() for rows in self.fixed]

        self.inertia = _choose_inertia(self.gain, self._groups)
        self.scale = 1.0
        self.gain = np.concatenate([self.gain, *(group.gain for group in self._groups)])
        self.t = (self.gain > 0).astype(np.float64)

    def cost_at(self, t: np.ndarray) -> float:
        """Return the LP's objective at a matrix of pairs, each tuple taking its best value."""
        total = super().cost_at(t)
        apart = 1 - t[self._lower]
        for size, gains, pairs, gain in self._groups:
            if gains:
                total += gain @ apart[pairs].max(axis=1)
            else:
                total -= gain @ np.maximum(1 - apart[pairs].sum(axis=1) / (size - 1), 0)
        return float(total)

    def certificate(self) -> Certificate:
        """Return the proof of `value`: the pairs' rows, and the multipliers of the links."""
        arrays = super().certificate().arrays
        magnitude = (arrays["multipliers"] * np.diff(arrays["indptr"]) ** 2).sum()
        depth = max_repeats(arrays["nodes"])
        for multipliers, group in zip(self._best_fixed, self._groups, strict=True):
            magnitude += 2 * group.size * group.size * multipliers.sum()
            depth += max_repeats(group.pairs) + group.pairs.shape[1]
        value = max(self.value - allowance(magnitude, depth), 0.0)
        links = np.concatenate([[], *self._best_fixed])
        return Certificate("tuples", value, arrays | {"links": links})


def _split_by_sign(tuples: np.ndarray, gain: np.ndarray) -> list[_Group]:
    """Return the group of the tuples that gain, and that of those that lose."""
    size = tuples.shape[1]
    i, j = np.triu_indices(size, 1)
    groups = []
    for gains, is_chosen in ((True, gain > 0), (False, gain < 0)):
        smaller = tuples[is_chosen][:, i]
        larger = tuples[is_chosen][:, j]
        pairs = larger * (larger + 1) // 2 + smaller
        groups.append(_Group(size, gains, pairs, gain[is_chosen]))
    return groups


def _link(group: _Group, first_variable: int) -> Rows:
    """Return the links of a group whose own variables start at `first_variable`."""
    n_tuples, n_pairs = group.pairs.shape
    own = first_variable + np.arange(n_tuples)
    if group.gains:
        variables = np.column_stack([np.repeat(own, n_pairs), group.pairs.ravel()])
        return uniform_rows(variables, [1, -1], 0)
    coefficients = [1 - group.size] + [1] * n_pairs
    limit = math.comb(group.size - 1, 2)
    return uniform_rows(np.column_stack([own, group.pairs]), coefficients, limit)


def _choose_inertia(pair_gain: np.ndarray, groups: list[_Group]) -> np.ndarray:
    """Return for the pairs, and then the tuples, the size of the load that each can expect."""
    pair_load = np.abs(pair_gain)
    for group in groups:
        shares = np.repeat(np.abs(group.gain) * _LOAD_SHARE, group.pairs.shape[1])
        pair_load = pair_load + np.bincount(group.pairs.ravel(), shares, pair_load.size)
    inertia = np.concatenate([pair_load, *(np.abs(group.gain) for group in groups)])
    if not inertia.any():
        return np.ones(inertia.size)
    return np.maximum(inertia, LEAST_INERTIA * np.median(inertia[inertia > 0]))
