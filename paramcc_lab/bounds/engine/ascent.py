"""Proximal dual coordinate ascent over rows ``A·t ≤ b``, with ``0 ≤ t ≤ 1``.

To maximize ``gain·t``, each step stays near a centre t0: with multipliers y ≥ 0 the best point is
``t = clip(z, 0, 1)`` for ``z = t0 + step·(gain − Aᵀy)``. A sweep improves one multiplier at a time
and keeps z up to date. Any y ≥ 0 proves a bound, so the work can stop at any moment.

The *load* of a variable is its entry of Aᵀy. A row's *excess* is ``A·t − b``, and its *slope* is
how fast the excess falls as its multiplier rises.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import allocation_free, inlined, kernel, stopped

#: A row of up to this many variables takes a cautious step, as if none of them were clipped.
_SHORT_ROW = 3
#: A sweep looks at the stop flag once in so many rows.
_ROWS_PER_POLL = 1024


class Rows(NamedTuple):
    """Row r is ``Σ coefficient[e]·t[variable[e]] ≤ limit[r]`` over ``indptr[r]:indptr[r + 1]``."""

    indptr: np.ndarray  # int64
    variable: np.ndarray  # int32
    coefficient: np.ndarray  # float32
    limit: np.ndarray
    multiplier: np.ndarray


class Schedule(NamedTuple):
    """The work of one round: so many moves of the centre, with so many sweeps before each."""

    steps: int
    sweeps: int


def uniform_rows(variables: np.ndarray, coefficients: list[int], limit: float) -> Rows:
    """Return a row for each row of `variables`, all with the same coefficients and limit."""
    n_rows, length = variables.shape
    return Rows(
        indptr=length * np.arange(n_rows + 1),
        variable=variables.astype(np.int32).ravel(),
        coefficient=np.tile(np.array(coefficients, np.float32), n_rows),
        limit=np.full(n_rows, float(limit)),
        multiplier=np.zeros(n_rows),
    )


def take_proximal_steps(
    blocks: Sequence[Rows],
    t: np.ndarray,
    gain: np.ndarray,
    step: np.ndarray,
    schedule: Schedule,
    max_rise: float,
    flag: np.ndarray,
) -> tuple[np.ndarray, float, float]:
    """Improve the multipliers in place, from the centre t.

    Return the new t, the worst residual of the last sweep, and how far the last step moved t.
    """
    z = t + step * (gain - _total_load(blocks, t.size))
    for _ in range(schedule.steps):
        for _ in range(schedule.sweeps):
            residual = max(_sweep(rows, z, step, max_rise, flag) for rows in blocks)
        centre = t
        t = np.clip(z, 0, 1)
        z += t - centre
    return t, residual, float(np.abs(t - centre).max(initial=0))


def dual_value(blocks: Sequence[Rows], gain: np.ndarray) -> float:
    """Return the bound on the disagreements that the rows' multipliers prove."""
    paid = least_payment(_total_load(blocks, gain.size), gain)
    return float(paid - sum((rows.limit * rows.multiplier).sum() for rows in blocks))


def least_payment(load: np.ndarray, gain: np.ndarray) -> float:
    """Return what the variables pay under these loads, if each takes its cheaper end.

    At t = 1 a variable pays its load and any loss, and at t = 0 the gain that it misses. Added up
    this way, no large gain has to cancel.
    """
    at_one = load - np.minimum(gain, 0)
    at_zero = np.maximum(gain, 0)
    return float(np.minimum(at_one, at_zero).sum())


def _total_load(blocks: Sequence[Rows], n_variables: int) -> np.ndarray:
    """Return Aᵀy over all the blocks."""
    load = _load(blocks[0], n_variables)
    for rows in blocks[1:]:
        load += _load(rows, n_variables)
    return load


@kernel
def _load(rows: Rows, n_variables: int) -> np.ndarray:
    """Return Aᵀy for one block."""
    load = np.zeros(n_variables)
    for r in range(rows.limit.size):
        for e in range(rows.indptr[r], rows.indptr[r + 1]):
            load[rows.variable[e]] += rows.coefficient[e] * rows.multiplier[r]
    return load


@inlined
def _clip(z: float) -> float:
    """Return the t that belongs to z."""
    return min(max(z, 0.0), 1.0)


@allocation_free
def _sweep(rows: Rows, z: np.ndarray, step: np.ndarray, max_rise: float, flag: np.ndarray) -> float:
    """Move each row's multiplier towards an excess of 0, and return the worst residual met.

    With a `max_rise` above 0, a multiplier rises by no more than that, along a secant.

    This is the innermost loop of every LP. Its indices are unsigned, which spares Numba's test for
    negative ones, and it multiplies by truth values where a branch would be mispredicted.
    """
    indptr, variable, coefficient, limit, multiplier = rows
    worst = 0.0
    for r in range(limit.size):
        if r % _ROWS_PER_POLL == 0 and stopped(flag):
            return worst
        first = np.uint64(indptr[r])
        last = np.uint64(indptr[r + 1])
        is_short = last - first <= _SHORT_ROW

        # Measure the excess, and the slope where the point is now.
        excess = -limit[r]
        slope = 0.0
        for e in range(first, last):
            j = np.uint32(variable[e])
            a = np.float64(coefficient[e])
            excess += a * _clip(z[j])
            slope += a * a * step[j] * (is_short | ((z[j] > 0) & (z[j] < 1)))
        if excess == 0 or (excess < 0 and multiplier[r] == 0):
            continue
        worst = max(worst, abs(excess))

        # Clipping changes the slope on the way, so measure it again along a trial move.
        if max_rise or not is_short:
            least_slope = max(slope, step[np.uint32(variable[first])])
            trial = max(excess / least_slope, -multiplier[r])
            if max_rise:
                trial = min(trial, max_rise)
                fall = _fall_of_excess(variable, coefficient, first, last, z, step, trial)
                slope = max(abs(fall), abs(excess)) / abs(trial)
            else:
                slope = _steepest_slope(variable, coefficient, first, last, z, step, trial)
                slope = max(slope, least_slope)

        change = max(excess / slope, -multiplier[r])
        multiplier[r] += change
        for e in range(first, last):
            j = np.uint32(variable[e])
            z[j] -= coefficient[e] * step[j] * change
    return worst


@inlined
def _fall_of_excess(
    variable: np.ndarray,
    coefficient: np.ndarray,
    first: np.uint64,
    last: np.uint64,
    z: np.ndarray,
    step: np.ndarray,
    trial: float,
) -> float:
    """Return how far the excess of the row ``first:last`` falls if its multiplier gains `trial`."""
    fall = 0.0
    for e in range(first, last):
        j = np.uint32(variable[e])
        a = np.float64(coefficient[e])
        fall += a * (_clip(z[j]) - _clip(z[j] - a * step[j] * trial))
    return fall


@inlined
def _steepest_slope(
    variable: np.ndarray,
    coefficient: np.ndarray,
    first: np.uint64,
    last: np.uint64,
    z: np.ndarray,
    step: np.ndarray,
    trial: float,
) -> float:
    """Return the most that the slope of the row ``first:last`` can be during the `trial` move.

    Most of a long row is clipped, and counts only if the move brings it into [0, 1].
    """
    slope = 0.0
    for e in range(first, last):
        j = np.uint32(variable[e])
        a = np.float64(coefficient[e])
        moved = z[j] - a * step[j] * trial
        slope += a * a * step[j] * ((max(z[j], moved) > 0) & (min(z[j], moved) < 1))
    return slope
