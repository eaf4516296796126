"""The LP over the conflicted cycles of one part, solved by rounds of ascent and separation."""

import math

import numpy as np

from paramcc_lab.bounds.engine.pool import prune_rows
from paramcc_lab.bounds.pairwise.cycles.ascent import fit_to_capacity, sweep, total_load
from paramcc_lab.bounds.pairwise.cycles.conflicts import Part
from paramcc_lab.bounds.pairwise.cycles.finder import CycleFinder

#: A round moves the centres this many times...
_STEPS = 6
#: ...and sweeps this many times before each.
_SWEEPS = 4
#: An edge's step is 1 over its capacity, so that the weights' scales do not matter. A capacity
#: counts as at least this, which keeps the step finite.
_LEAST_CAPACITY = 1e-290
#: In the first round, a search for a cycle may look at this many edges...
_FIRST_SEARCH_WORK = 2_000
#: ...and in each later one at this many times more, so that the cheap cycles are found first...
_SEARCH_GROWTH = 1.3
#: ...up to this many, which no search needs.
_MAX_SEARCH_WORK = 1e12

#: The lengths of the first rounds are too rough to say where the LP is in doubt.
_ROUGH_ROUNDS = 3
#: An edge that has been this long in any later round is in doubt.
_DOUBTFUL_LENGTH = 0.01

#: A gap of this share is closed for every purpose: it proves a clustering optimal.
_CLOSED_GAP = 1e-11
#: It is progress if the gap falls to this share of what it was.
_PROGRESS = 0.7
#: Once the gap is as small as was asked, the rounds end after so many without progress. Until then
#: they go on, because the last digits come cheaply where the LP's optimum is a clustering.
_PATIENCE_WITHIN_GAP = 3
#: Otherwise they end after this many in which the bound has also gained less than that gap.
_PATIENCE = 100


class CycleLP:
    """A part's multipliers and lengths. It starts from a greedy packing.

    Attributes
    ----------
    part : Part
    packing : Pool
        The best multipliers so far. They overload no edge, except by rounding.
    value : float
        Their sum, which is the bound.
    upper : float
        The LP's optimum is no higher than this.
    pool : Pool
        The cycles that the ascent is working on.
    length : ndarray
        Each edge's length. Before the first round it is 0.
    is_doubtful : ndarray
        By edge: whether it has had a length lately. A best clustering seldom errs on any other.
    is_finished : bool
        Whether more rounds are of no use: `value` is within the share `gap` of `upper`, or stalls.
    """

    def __init__(self, part: Part, gap: float, flag: np.ndarray) -> None:
        self.part = part
        self._gap = gap
        self._flag = flag
        self._finder = CycleFinder(part, flag)
        self._state = np.ones(1, np.uint64)  # a random generator, always with the same seed
        self._search_work = float(_FIRST_SEARCH_WORK)
        self._sweep_work = 0

        self.pool = self.packing = self._finder.first_packing()
        self.value = float(self.packing.multiplier.sum())
        self.upper = math.inf
        self.length = np.zeros(part.capacity.size)
        self.is_doubtful = np.zeros(part.capacity.size, bool)
        self.is_finished = False
        self._n_rounds = 0
        self._gap_at_progress = math.inf
        self._value_at_progress = self.value
        self._idle_rounds = 0

    @property
    def work(self) -> int:
        """Roughly the array entries visited so far."""
        return self._finder.work + self._sweep_work

    def round(self) -> None:
        """Improve the multipliers, and then add the cycles that are too short."""
        capacity = self.part.capacity
        step = 1 / np.maximum(capacity, _LEAST_CAPACITY)
        level = self._ascend(step)
        self._keep_if_best()
        if self._flag[0]:
            return

        self.length = np.maximum(level, 0)
        if self._n_rounds <= _ROUGH_ROUNDS:
            self.is_doubtful[:] = False
        self.is_doubtful |= self.length >= _DOUBTFUL_LENGTH
        self._n_rounds += 1
        found, lack = self._finder.short_cycles(level, step, int(self._search_work))
        self.pool |= found
        self._search_work = min(_SEARCH_GROWTH * self._search_work, _MAX_SEARCH_WORK)
        if self._flag[0]:
            return

        # With what it lacks added to each repelling edge, no cycle is too short.
        feasible = self.length @ capacity + lack @ capacity[self.part.n_attracting :]
        self.upper = min(self.upper, float(feasible))
        self._review_progress()

    def _ascend(self, step: np.ndarray) -> np.ndarray:
        """Drop the idle cycles, improve the others' multipliers, and return the edges' levels."""
        capacity = self.part.capacity
        pool = self.pool = prune_rows(self.pool, self.pool.multiplier.size, self._state)
        centre = self.length
        level = centre + step * (total_load(pool, capacity.size) - capacity)
        for n_done in range(_STEPS):
            if n_done:
                length = np.maximum(level, 0)
                level += length - centre
                centre = length
            for _ in range(_SWEEPS):
                sweep(pool, 0, pool.multiplier.size, level, step, self._flag)
            if self._flag[0]:
                break
        self._sweep_work += _STEPS * (_SWEEPS * pool.members.size + capacity.size)
        return level

    def _keep_if_best(self) -> None:
        """Fit a copy of the multipliers to the capacities, and keep it if it proves the most."""
        capacity = self.part.capacity
        fitted = self.pool._replace(multiplier=self.pool.multiplier.copy())
        fit_to_capacity(fitted, capacity - total_load(fitted, capacity.size))
        value = float(fitted.multiplier.sum())
        if value > self.value:
            self.packing, self.value = fitted, value

    def _review_progress(self) -> None:
        """Decide whether the round just done is the last."""
        gap = self.upper - self.value
        is_within_gap = gap <= self._gap * self.value
        has_risen = self.value > self._value_at_progress * (1 + self._gap)
        if has_risen or gap < _PROGRESS * self._gap_at_progress:
            self._gap_at_progress, self._value_at_progress = gap, self.value
            self._idle_rounds = 0
        else:
            self._idle_rounds += 1
        patience = _PATIENCE_WITHIN_GAP if is_within_gap else _PATIENCE
        self.is_finished = gap <= _CLOSED_GAP * self.value or self._idle_rounds >= patience
