"""Proximal dual coordinate ascent over a pool of rows ``A·t ≤ b``, with ``0 ≤ t ≤ 1``.

To maximize ``gain·t``, each step stays near a centre t0: with multipliers y ≥ 0 the best point is
``t = clip(z, 0, 1)`` for ``z = t0 + step·(gain − Aᵀy)``. A sweep improves one multiplier at a time
and keeps z up to date. Any y ≥ 0 proves a bound, so the work can stop at any moment.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import kernel, stopped


class Rows(NamedTuple):
    """Row r is ``Σ coefficient[e]·t[variable[e]] ≤ limit[r]`` over ``indptr[r]:indptr[r + 1]``."""

    indptr: np.ndarray  # int64
    variable: np.ndarray  # int32
    coefficient: np.ndarray  # float32
    limit: np.ndarray
    multiplier: np.ndarray


@kernel
def sweep(rows: Rows, z: np.ndarray, step: np.ndarray, reach: float, flag: np.ndarray) -> float:
    """Visit every row, and return the worst residual met.

    With a `reach` above 0, a multiplier moves no further than that, along a secant.
    """
    indptr, variable, coefficient, limit, multiplier = rows
    worst = 0.0
    for r in range(limit.size):
        if r & 1023 == 0 and stopped(flag):
            return worst
        first, last = np.uint64(indptr[r]), np.uint64(indptr[r + 1])
        excess, curvature = -limit[r], 0.0
        for e in range(first, last):
            j, a = np.uint32(variable[e]), np.float64(coefficient[e])
            excess += a * min(max(z[j], 0.0), 1.0)
            curvature += a * a * step[j] * ((last - first <= 3) | ((z[j] > 0) & (z[j] < 1)))
        if excess == 0 or (excess < 0 and multiplier[r] == 0):
            continue
        worst = max(worst, abs(excess))
        if reach:
            trial = excess / max(curvature, step[np.uint32(variable[first])])
            trial, eased = min(max(trial, -multiplier[r]), reach), 0.0
            for e in range(first, last):
                j, a = np.uint32(variable[e]), np.float64(coefficient[e])
                moved = z[j] - a * step[j] * trial
                eased += a * (min(max(z[j], 0.0), 1.0) - min(max(moved, 0.0), 1.0))
            curvature = max(abs(eased), abs(excess)) / abs(trial)
        elif last - first > 3:
            # Most of a long row is clipped, and resists only if the move brings it into [0, 1].
            least = max(curvature, step[np.uint32(variable[first])])
            trial, curvature = max(excess / least, -multiplier[r]), 0.0
            for e in range(first, last):
                j, a = np.uint32(variable[e]), np.float64(coefficient[e])
                moved = z[j] - a * step[j] * trial
                curvature += a * a * step[j] * ((max(z[j], moved) > 0) & (min(z[j], moved) < 1))
            curvature = max(curvature, least)
        change = max(excess / curvature, -multiplier[r])
        multiplier[r] += change
        for e in range(first, last):
            j = np.uint32(variable[e])
            z[j] -= coefficient[e] * step[j] * change
    return worst


@kernel
def loads(rows: Rows, n_variables: int) -> np.ndarray:
    """Return Aᵀy."""
    load = np.zeros(n_variables)
    for r in range(rows.limit.size):
        for e in range(rows.indptr[r], rows.indptr[r + 1]):
            load[rows.variable[e]] += rows.coefficient[e] * rows.multiplier[r]
    return load


def proximal_steps(
    blocks: Sequence[Rows],
    t: np.ndarray,
    gain: np.ndarray,
    step: np.ndarray,
    schedule: tuple[int, int],
    reach: float,
    flag: np.ndarray,
) -> tuple[np.ndarray, float, float]:
    """Take (steps, sweeps to a step) from t. Return the new t, the residual and the last move."""
    z = t + step * (gain - sum(loads(rows, t.size) for rows in blocks))
    for _ in range(schedule[0]):
        for _ in range(schedule[1]):
            residual = max(sweep(rows, z, step, reach, flag) for rows in blocks)
        centre, t = t, np.clip(z, 0, 1)
        z += t - centre
    return t, residual, float(np.abs(t - centre).max(initial=0))


def dual_value(blocks: Sequence[Rows], gain: np.ndarray) -> float:
    """Return the bound on the disagreements, added up so that no large gain has to cancel."""
    load = sum(loads(rows, gain.size) for rows in blocks)
    terms = np.minimum(load - np.minimum(gain, 0), np.maximum(gain, 0))
    return float(terms.sum() - sum((rows.limit * rows.multiplier).sum() for rows in blocks))
