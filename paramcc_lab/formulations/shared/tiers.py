"""Solving an integer program whose costs differ too widely for HiGHS's tolerances.

HiGHS can tell two costs apart only if they differ within their first ten digits. Two steps make
that enough.

- A cost above that of a known solution is cut down, since no better solution pays it.
- If heavy costs must be paid, they are settled first, as a *tier*. Each cost is written as
  ``size·heavy + light``, with a whole number `heavy`. HiGHS finds the least ``heavy·v``, say k.
  The objective is then exactly ``size·k + size·z + light·v``, with a new whole variable
  ``z ≥ heavy·v − k``. The part after ``size·k`` is far smaller than before, and is solved next.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.floats import ROUNDOFF, exact_sum, round_down
from paramcc_lab.formulations.shared.highs import Program, Run
from paramcc_lab.problems.shared.units import WEIGHT_ERROR, Unit

#: HiGHS's tolerances are absolute, so the known cost is scaled to at most this.
_SCALED_COST = 1e7
#: This is taken off HiGHS's scaled bound. It is 2,000 times the gap at which HiGHS stops.
_SLACK = 2e-3
#: In a tier, the known cost is at most about this many times the tier's size.
_TIER_RANGE = 1e4
#: Without a unit, a difference of this share of a typical cost is still told apart.
_TYPICAL_SHARE = 1e-4
#: A computed weight of fewer units than this is rounded to its true count, despite its error.
_SAFE_COUNT = 2.0**48
#: Counts of a unit are not used beyond this, where they could overflow.
_LARGEST_COUNT = 1e100


class Answer(NamedTuple):
    """What HiGHS found for a program.

    Attributes
    ----------
    point : ndarray or None
        The best point, rounded.
    bound : float
        No point costs less.
    finished : bool
        Whether HiGHS ended before the budget did.
    is_best : bool
        Whether the point is known to be the best in more digits than its cost as a double shows.
    is_counted : bool
        Whether, counted in whole units, the point costs just what the bound says.
    """

    point: np.ndarray | None
    bound: float
    finished: bool
    is_best: bool = False
    is_counted: bool = False


def minimize(
    program: Program, known: float, unit: Unit, budget: Budget, start: np.ndarray | None = None
) -> Answer:
    """Minimize a program whose variables are all from 0 to 1.

    A variable with a negative cost is charged that cost's size for being 0 instead, so that no
    term is negative. `known` is what some solution costs in those terms, and is above 0. At a
    solution, each variable that has a cost is 0 or 1.
    """
    is_turned = (program.cost < 0).astype(np.float64)
    if start is not None:
        start = np.abs(start - is_turned)
    program = _with_variables_turned(program, is_turned)
    program = replace(program, cost=np.minimum(program.cost, 2 * known))
    if unit.size and known < _LARGEST_COUNT * unit.size:
        answer = _minimize_counts(program, known, unit, budget, start)
    else:
        answer = _minimize_reals(program, known, budget, start)
    if answer.point is None:
        return answer
    return answer._replace(point=np.abs(answer.point - is_turned))


def _with_variables_turned(program: Program, is_turned: np.ndarray) -> Program:
    """Put 1 − v in the place of each variable v that `is_turned`."""
    shift = program.matrix @ is_turned
    return replace(
        program,
        cost=np.abs(program.cost),
        matrix=sparse.csr_array(program.matrix @ sparse.diags_array(1 - 2 * is_turned)),
        row_lower=program.row_lower - shift,
        row_upper=program.row_upper - shift,
    )


def _minimize_counts(
    program: Program, known: float, unit: Unit, budget: Budget, start: np.ndarray | None
) -> Answer:
    """Count the costs in whole units, and resolve a single one."""
    counts = np.rint(program.cost / unit.size)
    work = _Tiers(replace(program, cost=counts), known / unit.size, start, is_whole=True)
    finished = work.solve(0.25, budget)
    least = math.ceil(work.bound)
    bound, point = unit.least_cost(least), work.rounded_point()
    is_counted = finished and point is not None and _exact_cost(counts, point) <= least

    if _is_blurred(counts[program.cost <= known], unit):
        bound *= 1 - 2 * WEIGHT_ERROR
        is_counted = is_counted and not unit.is_plain
    return Answer(point, bound, finished, is_counted and work.has_tiers, is_counted)


def _is_blurred(counts: np.ndarray, unit: Unit) -> bool:
    """Return whether some of these weights were rounded by more than a unit when worked out.

    Their counts then do not prove an optimum in whole numbers, though they do to 15 digits.
    """
    is_large = counts.max(initial=0) >= max(_SAFE_COUNT, unit.exact_up_to / unit.size)
    return bool(is_large) and not (unit.as_given or unit.error)


def price_exactly(costs: np.ndarray, unit: Unit) -> Answer:
    """Return what `minimize` would for a program in which each of these costs must be paid."""
    point = np.ones(costs.size)
    if not (unit.size and costs.sum() < _LARGEST_COUNT * unit.size):
        return Answer(point, round_down(exact_sum(costs) * (1 - Fraction(2 * WEIGHT_ERROR))), True)
    counts = np.rint(costs / unit.size)
    bound = unit.least_cost(int(exact_sum(counts)))
    if _is_blurred(counts, unit):
        return Answer(point, bound * (1 - 2 * WEIGHT_ERROR), True, is_counted=not unit.is_plain)
    return Answer(point, bound, True, is_counted=True)


def _minimize_reals(
    program: Program, known: float, budget: Budget, start: np.ndarray | None
) -> Answer:
    """Resolve the ordinary costs, even beside a heavy one that has to be paid."""
    payable = program.cost[(program.cost > 0) & (program.cost <= known)]
    typical = float(np.median(payable)) if payable.size else known
    work = _Tiers(program, known, start, is_whole=False)
    finished = work.solve(max(_TYPICAL_SHARE * typical, ROUNDOFF * known), budget)
    bound = round_down(work.bound * (1 - Fraction(2 * WEIGHT_ERROR)))
    return Answer(work.rounded_point(), bound, finished, finished and work.has_tiers)


def _exact_cost(cost: np.ndarray, point: np.ndarray) -> Fraction:
    paid = np.flatnonzero(cost * point)
    return sum((Fraction(cost[j]) * int(point[j]) for j in paid), Fraction(0))


class _Tiers:
    """A program with costs of at least 0, from which tiers are taken off one by one.

    Attributes
    ----------
    bound : Fraction
        What has been proved so far: the tiers that are settled, and finally the rest.
    """

    def __init__(
        self, program: Program, known: float, start: np.ndarray | None, *, is_whole: bool
    ) -> None:
        self.bound = Fraction(0)
        self._rest = program
        self._known = known  # of the rest; it steers the scaling, and no bound depends on it
        self._point = start
        self._is_whole = is_whole
        self._n_variables = program.cost.size

    @property
    def has_tiers(self) -> bool:
        """Whether any tier was needed."""
        return self._rest.cost.size > self._n_variables

    def rounded_point(self) -> np.ndarray | None:
        """Return the best point so far, on the program's own variables."""
        return None if self._point is None else np.rint(self._point[: self._n_variables])

    def solve(self, resolution: float, budget: Budget) -> bool:
        """Bound the optimum to within `resolution`, and return whether HiGHS finished."""
        while self._known * _SLACK / _SCALED_COST > resolution:
            before = self._known
            if not self._settle_tier(budget):
                return False
            if self._known > before / 2:  # so many terms are paid that tiers do not help
                break
        return self._known <= 0 or self._solve_rest(budget)

    def _clipped_cost(self) -> np.ndarray:
        most = np.ceil(2 * self._known) if self._is_whole else 2 * self._known
        return np.minimum(self._rest.cost, most)

    def _solve_rest(self, budget: Budget) -> bool:
        scale = self._known / _SCALED_COST
        if self._is_whole:  # HiGHS prunes more if it sees whole numbers
            scale = max(scale, 1.0)
        run = Run(replace(self._rest, cost=self._clipped_cost() / scale), self._point)
        finished = run.solve(budget)
        self._point = run.best
        self.bound += Fraction(scale) * Fraction(max(run.bound - _SLACK, 0.0))
        return finished

    def _settle_tier(self, budget: Budget) -> bool:
        cost = self._clipped_cost()
        size = self._tier_size(cost)
        light = np.fmod(cost, size)  # which is exact
        heavy = np.rint((cost - light) / size)
        program = replace(self._rest, cost=heavy, integer=self._rest.integer | (cost > 0))
        run = Run(program, self._point)
        finished = run.solve(budget)
        least = math.ceil(max(run.bound - _SLACK, 0.0))
        self.bound += Fraction(size) * least
        self._point = run.best
        if not finished or run.best is None:
            return False

        point = np.where(program.integer, np.rint(run.best), run.best)
        found = min(_exact_cost(cost, point), Fraction(self._known * (1 + 1e-12)))
        self._known = float(found - Fraction(size) * least)
        self._point = np.append(point, max(heavy @ point - least, 0))
        no_entries = sparse.csr_array((program.matrix.shape[0], 1))
        tier_row = sparse.csr_array(np.append(heavy, -1.0)[None])
        self._rest = Program(
            cost=np.append(light, size),
            upper=np.append(program.upper, heavy @ program.upper),
            integer=np.append(program.integer, True),
            matrix=sparse.vstack([sparse.hstack([program.matrix, no_entries]), tier_row], "csr"),
            row_lower=np.append(program.row_lower, -np.inf),
            row_upper=np.append(program.row_upper, least),
        )
        return True

    def _tier_size(self, cost: np.ndarray) -> float:
        """Return the lightest heavy cost if the others are near its multiples, as is common."""
        finest = self._known / _TIER_RANGE
        if self._is_whole:
            finest = float(np.floor(finest))
        payable = cost[(cost >= finest) & (cost <= self._known)]
        if payable.size and np.fmod(payable, payable.min()).max() <= finest:
            return float(payable.min())
        return finest
