"""An LP solved by cutting planes: each round adds violated rows to a pool, and ascends on it."""

import math
from abc import ABC, abstractmethod

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.bounds.engine.ascent import Rows, Schedule, dual_value, take_proximal_steps
from paramcc_lab.bounds.engine.climbing import IsEnough, climb
from paramcc_lab.bounds.engine.pool import Pool, prune_rows

#: No variable's inertia is below this share of the typical one, so that no step is endless.
LEAST_INERTIA = 1e-3

#: `climb` ends after this many rounds that together gained less than the gap.
_PATIENCE = 40
#: `rebalance` acts when the movement or the residual is this many times the other.
_IMBALANCE = 3
#: It then makes the step this many times longer...
_LENGTHEN = 3
#: ...or this many times shorter.
_SHORTEN = 2


class CuttingLP(ABC):
    """Choose each t in [0, 1], paying `constant` and each `gain` that is missed or is a loss.

    A subclass sets `gain`, `inertia` and `t`, and says how its rows are found and written.

    Attributes
    ----------
    gain : array
        What each variable saves at t = 1. It is negative for a loss.
    t : array
        The current point, which need not be feasible.
    inertia : array
    scale : float
        A variable's proximal step is ``1 / (scale·inertia)``.
    max_rise : float
        The most that a multiplier may rise in one sweep, or 0 for no limit.
    fixed : list of Rows
        The rows that are never dropped.
    value : float
        The best bound so far.
    residual, movement : float
        How far the last round's t was from obeying its rows, and how far its last step moved it.
    work : int
        Roughly the array entries visited so far.
    """

    gain: np.ndarray
    t: np.ndarray
    inertia: np.ndarray
    scale = 1.0
    max_rise = 0.0

    def __init__(self, constant: float, budget: Budget) -> None:
        self.constant = constant
        self.flag = budget.flag
        self.fixed: list[Rows] = []
        self.value = constant
        self.residual = 0.0
        self.movement = 0.0
        self.work = 0
        self._pool = Pool.from_triples(np.zeros(0, np.int32))
        self._state = random_state(np.random.default_rng(0))
        # The pool, and the multipliers of the fixed rows, that prove `value`.
        self._best_pool = self._pool
        self._best_fixed: list[np.ndarray] = []

    @abstractmethod
    def round(self) -> None:
        """Find violated rows, and `advance` with them."""

    @abstractmethod
    def expand(self, pool: Pool) -> Rows:
        """Write the pool's rows over the variables. They share its multipliers."""

    def advance(self, found: Pool, schedule: Schedule) -> None:
        """Add the rows `found`, take the scheduled steps, and keep the best multipliers."""
        if self.flag[0]:
            return
        self._pool = prune_rows(self._pool | found, self._pool.multiplier.size, self._state)
        blocks = [self.expand(self._pool), *self.fixed]
        step = 1 / (self.scale * self.inertia)
        self.t, self.residual, self.movement = take_proximal_steps(
            blocks, self.t, self.gain, step, schedule, self.max_rise, self.flag
        )
        self.work += schedule.steps * schedule.sweeps * sum(rows.variable.size for rows in blocks)
        self.keep_if_best(blocks)

    def keep_if_best(self, blocks: list[Rows]) -> None:
        """Remember the multipliers of the pool's and the fixed rows, if they prove the most."""
        value = self.constant + dual_value(blocks, self.gain)
        if value > self.value:
            self.value = value
            self._best_pool = self._pool
            self._best_fixed = [rows.multiplier.copy() for rows in self.fixed]

    def rebalance(self) -> None:
        """Lengthen the step if t is feasible but creeping, and shorten it if it is not feasible.

        This is what lets one solver meet weights that differ by twelve orders of magnitude.
        """
        if self.movement > _IMBALANCE * self.residual:
            self.scale /= _LENGTHEN
        elif self.residual > _IMBALANCE * self.movement:
            self.scale *= _SHORTEN

    def best_rows(self) -> Pool:
        """Return the pool's rows that prove `value`, without those whose multiplier is 0."""
        return prune_rows(self._best_pool, self._best_pool.multiplier.size, self._state)

    def climb(self, budget: Budget, enough: IsEnough, gap: float, effort: float) -> None:
        """Raise the bound until it is `enough` or stalls, or for `effort` if there is no limit."""
        if budget.time_limit is not None:
            effort = math.inf
        climb(self, _UntilStalled(self, gap), budget, enough, effort)


class _UntilStalled:
    """Stop when many rounds have not raised the bound by the share `gap` of its rise so far."""

    def __init__(self, lp: CuttingLP, gap: float) -> None:
        self._lp = lp
        self._gap = gap
        self._mark = lp.value  # the bound at the last real progress
        self._idle_rounds = 0

    def review_round(self) -> bool:
        rise_so_far = self._mark - max(self._lp.constant, 0)
        if self._lp.value - self._mark > self._gap * rise_so_far:
            self._mark = self._lp.value
            self._idle_rounds = 0
        else:
            self._idle_rounds += 1
        return self._idle_rounds == _PATIENCE
