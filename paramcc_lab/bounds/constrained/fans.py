"""Multipliers for the fans, which use `distinct` directly and need no pairs of rivals.

A *fan* is a node with all the nodes of one value that it attracts. Its cluster holds at most one of
these, so ``Σ t ≤ 1`` over the fan's pairs. A fan of k pairs thus proves k − 1 cuts, where cycles
through the k² pairs of rivals prove only k/2. With two sources and no repulsion, the fans are the
LP of a heaviest matching, whose optimum is a clustering.
"""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.check.constrained import number_fans
from paramcc_lab.bounds.engine.ascent import Rows, Schedule, dual_value, take_proximal_steps
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: Fans are worth using if this share of the places in them are in fans of three or more pairs.
#: A fan of two proves no more than the triangle with its pair of rivals.
_CROWDED_SHARE = 0.15
#: The work of one round.
_ROUND = Schedule(steps=4, sweeps=2)
#: Without a time limit the rounds may visit about this many array entries...
_EFFORT = 2e8
#: ...but there are at least this many.
_LEAST_ROUNDS = 3
#: There are never more than this many. Where the weights differ widely, the bound only creeps.
_MOST_ROUNDS = 500
#: They end after this many in a row that gain less than...
_PATIENCE = 20
#: ...this share of the bound, which is too little to stand between it and a proof.
_LEAST_GAIN = 1e-12


class Fans:
    """The fans of a form, given each node's value."""

    def __init__(self, form: PairwiseForm, values: np.ndarray) -> None:
        self._weights = form.net[form.net > 0]
        self._fan = number_fans(form, values)  # by attracting pair: the fans at its two ends
        self._sizes = np.bincount(self._fan.ravel())

    @property
    def are_crowded(self) -> bool:
        """Whether the fans prove much that cycles through pairs of rivals cannot."""
        return bool(self._sizes[self._sizes > 2].sum() > _CROWDED_SHARE * self._fan.size)

    def shares(self, budget: Budget) -> np.ndarray:
        """Solve the fans' LP, and return for each attracting pair the multipliers of its fans."""
        rows, weights = self._rows(), self._weights
        t = np.zeros(weights.size)
        step = 1 / np.maximum(weights, np.median(weights))
        multipliers = np.zeros(self._sizes.size)  # by fan: the best so far
        value = 0.0

        rounds_left = _MOST_ROUNDS
        if budget.time_limit is None:
            round_work = _ROUND.steps * _ROUND.sweeps * rows.variable.size
            rounds_left = int(np.clip(_EFFORT / round_work, _LEAST_ROUNDS, _MOST_ROUNDS))
        idle_rounds = 0
        while rounds_left and idle_rounds < _PATIENCE and not budget.stopped:
            t = take_proximal_steps([rows], t, weights, step, _ROUND, 0.0, budget.flag)[0]
            reached = dual_value([rows], weights)
            idle_rounds = 0 if reached > value * (1 + _LEAST_GAIN) else idle_rounds + 1
            rounds_left -= 1
            if reached > value:
                value = reached
                multipliers[self._sizes > 1] = rows.multiplier
        return multipliers[self._fan]

    def _rows(self) -> Rows:
        """Return a row for each fan of two or more, with a variable for each attracting pair."""
        fan = self._fan.ravel()
        is_row = self._sizes > 1
        ends = np.flatnonzero(is_row[fan])
        ends = ends[np.argsort(fan[ends], kind="stable")]
        n_rows = np.count_nonzero(is_row)
        return Rows(
            indptr=np.append(0, np.cumsum(self._sizes[is_row])),
            variable=(ends // 2).astype(np.int32),
            coefficient=np.ones(ends.size, np.float32),
            limit=np.ones(n_rows),
            multiplier=np.zeros(n_rows),
        )
