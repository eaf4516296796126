"""The LP over all pairs, with a variable for each tuple: LP2 and LP3 of Li, Puleo and Milenkovic.

A tuple that gains by being together has ``t_K ≤ t_uv`` for each of its pairs. One that loses has
``Σ t_uv − (k − 1)·t_K ≤ C(k, 2) − (k − 1)``. The rows that point the other way never bind.
"""

import math

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.allowance import allowance, most_repeats
from paramcc_lab.bounds.engine.ascent import Rows
from paramcc_lab.bounds.pairwise.dense import DenseLP
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: A pair's step is set as if it bore this share of the gains of its tuples.
_BORNE = 0.2


class TupleLP(DenseLP):
    """`form` has the pairs, and `groups` the sorted tuples of each size with their gains."""

    def __init__(
        self, form: PairwiseForm, groups: list[tuple[np.ndarray, np.ndarray]], budget: Budget
    ) -> None:
        super().__init__(form, budget, merge=False)
        self._tuples = []
        count, borne = self.gain.size, np.abs(self.gain)
        for rows, gain in groups:
            k, (i, j) = rows.shape[1], np.triu_indices(rows.shape[1], 1)
            for chosen, link in ((gain > 0, _below_each_pair), (gain < 0, _above_their_sum)):
                pairs = rows[chosen][:, j] * (rows[chosen][:, j] + 1) // 2 + rows[chosen][:, i]
                self.fixed.append(link(pairs, count + np.arange(len(pairs)), k))
                self._tuples.append((k, pairs, gain[chosen]))
                shares = np.repeat(np.abs(gain[chosen]) * _BORNE, i.size)
                count, borne = (
                    count + len(pairs),
                    borne + np.bincount(pairs.ravel(), shares, borne.size),
                )
        gains = [gain for *_, gain in self._tuples]
        self.gain, self.scale = np.concatenate([self.gain, *gains]), 1.0
        inertia = np.concatenate([borne, *map(np.abs, gains)])
        self.inertia = (
            np.maximum(inertia, 1e-3 * np.median(inertia[inertia > 0]))
            if inertia.any()
            else inertia + 1
        )
        self.t = (self.gain > 0).astype(np.float64)
        self._best_fixed = [rows.multiplier.copy() for rows in self.fixed]

    def cost_at(self, t: np.ndarray) -> float:
        """Return the LP's objective at a matrix of pairs, each tuple taking its best value."""
        total, apart = super().cost_at(t), 1 - t[self._lower]
        for k, pairs, gain in self._tuples:
            if gain.size and gain[0] > 0:
                total += gain @ apart[pairs].max(axis=1)
            elif gain.size:
                total -= gain @ np.maximum(1 - apart[pairs].sum(axis=1) / (k - 1), 0)
        return float(total)

    def certificate(self) -> Certificate:
        """Return the proof of `value`: the pairs' rows, and the multipliers of the tuples' own."""
        of_pairs = super().certificate()
        y, starts = of_pairs.arrays["multipliers"], of_pairs.arrays["indptr"]
        magnitude = (y * np.diff(starts) ** 2).sum()
        depth = most_repeats(of_pairs.arrays["nodes"])
        for links, (k, pairs, _) in zip(self._best_fixed, self._tuples, strict=True):
            magnitude += 2 * k * k * links.sum()
            depth += most_repeats(pairs) + pairs.shape[1]
        value = max(self.value - allowance(magnitude, depth), 0.0)
        arrays = of_pairs.arrays | {"links": np.concatenate([[], *self._best_fixed])}
        return Certificate("tuples", value, arrays)


def _below_each_pair(pairs: np.ndarray, own: np.ndarray, k: int) -> Rows:
    variables = np.column_stack([np.repeat(own, pairs.shape[1]), pairs.ravel()])
    return uniform_rows(variables, [1, -1], 0)


def _above_their_sum(pairs: np.ndarray, own: np.ndarray, k: int) -> Rows:
    coefficients = [1 - k, *[1] * pairs.shape[1]]
    return uniform_rows(np.column_stack([own, pairs]), coefficients, math.comb(k - 1, 2))


def uniform_rows(variables: np.ndarray, coefficients: list[int], limit: float) -> Rows:
    """Return a row for each row of `variables`, all with the same coefficients and limit."""
    count, length = variables.shape
    return Rows(
        length * np.arange(count + 1),
        variables.astype(np.int32).ravel(),
        np.tile(np.array(coefficients, np.float32), count),
        np.full(count, float(limit)),
        np.zeros(count),
    )
