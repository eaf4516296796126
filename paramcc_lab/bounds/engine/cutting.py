"""An LP solved by cutting planes: proximal rounds on a pool of rows, which each round renews."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.bounds.engine.ascent import Rows, dual_value, proximal_steps
from paramcc_lab.bounds.engine.pool import Pool, renewed

#: `climb` ends after this many rounds that together gained less than the gap.
_PATIENCE = 40


class CuttingLP(ABC):
    """Choose each t in [0, 1], paying `constant` and each `gain` that is missed or is a loss.

    Attributes
    ----------
    value : float
        The best bound so far.
    fixed : list of Rows
        The rows that are never dropped.
    inertia, scale
        A variable's proximal step is ``1 / (scale·inertia)``.
    reach : float
        See `sweep`.
    work : int
        Roughly the array entries visited so far: an effort that is the same on every machine.
    """

    gain: np.ndarray
    inertia: np.ndarray
    t: np.ndarray
    scale, reach = 1.0, 0.0

    def __init__(self, constant: float, budget: Budget) -> None:
        self.constant = self.value = constant
        self.flag, self.work = budget.flag, 0
        self.residual = self.movement = 0.0
        self.fixed: list[Rows] = []
        self._pool = self._best = Pool.fresh(np.zeros(1, np.int64), np.zeros(0, np.int32))
        self._best_fixed: list[np.ndarray] = []
        self._state = random_state(np.random.default_rng(0))

    @abstractmethod
    def round(self) -> None:
        """Find violated rows, and `advance` with them."""

    @abstractmethod
    def expand(self, pool: Pool) -> Rows:
        """Write the pool's rows over the variables. They share its multipliers."""

    def advance(self, found: Pool, schedule: tuple[int, int]) -> None:
        """Add rows, take (steps, sweeps to a step), and keep the best multipliers."""
        if self.flag[0]:
            return
        self._pool = renewed(self._pool | found, self._pool.multiplier.size, self._state)
        blocks = [self.expand(self._pool), *self.fixed]
        step = 1 / (self.scale * self.inertia)
        self.t, self.residual, self.movement = proximal_steps(
            blocks, self.t, self.gain, step, schedule, self.reach, self.flag
        )
        self.work += math.prod(schedule) * sum(rows.variable.size for rows in blocks)
        self.keep_if_best(blocks)

    def keep_if_best(self, blocks: list[Rows]) -> None:
        """Remember the multipliers of the pool's and the fixed rows, if they prove the most."""
        if (value := self.constant + dual_value(blocks, self.gain)) > self.value:
            self.value, self._best = value, self._pool
            self._best_fixed = [rows.multiplier.copy() for rows in self.fixed]

    def rebalance(self) -> None:
        """Lengthen the step if t is feasible but creeping, and shorten it if it is not feasible.

        This is what lets one solver meet weights that differ by twelve orders of magnitude.
        """
        if self.movement > 3 * self.residual:
            self.scale /= 3
        elif self.residual > 3 * self.movement:
            self.scale *= 2

    def best_rows(self) -> Pool:
        """Return the pool's rows that prove `value`, without the idle ones."""
        return renewed(self._best, self._best.multiplier.size, self._state)

    def climb(
        self, budget: Budget, enough: Callable[[float], bool], gap: float, effort: float
    ) -> None:
        """Raise the bound until it is `enough` or stalls, or for `effort` if there is no limit."""
        mark, idle = self.value, 0
        while not (enough(self.value) or budget.stopped or idle == _PATIENCE):
            if budget.time_limit is None and self.work > effort:
                return
            self.round()
            mark, idle = (
                (self.value, 0)
                if self.value - mark > gap * (mark - max(self.constant, 0))
                else (mark, idle + 1)
            )
