"""One round of proximal dual ascent on the stars' multipliers.

The method is that of `engine.ascent`, which defines z, the load, the excess and the slope. Star r
is the row ``t(spokes) − t(pairs of leaves) ≤ 1``, so here its load on a pair of leaves is negative.
The *centre* in this file is the proximal one, the t near which a sweep stays, and not a star's.

It has kernels of its own because stars are many, and memory traffic decides the time: a star stores
no coefficients and no limit, and z and the step lie side by side in single precision. That cannot
make the bound wrong, which is worked out afresh from the multipliers, in double precision.
"""

import numpy as np

from paramcc_lab._util.compilation import allocation_free, inlined, kernel, stopped
from paramcc_lab.bounds.pairwise.packing.links import Links

#: The sweeps of one round, each followed by a move of the proximal centre.
_SWEEPS = 4
#: The step of a variable whose weight is typical.
_TYPICAL_STEP = 1.3
#: A weight below this share of the typical one gets no longer step.
_LIGHTEST = 0.003

#: The array `point` has a row for each variable. This column is its z...
_Z = 0
#: ...and this one its step.
_STEP = 1

#: 0 in single precision, which keeps the arithmetic there.
_ZERO = np.float32(0)
#: 1 in single precision.
_ONE = np.float32(1)


@kernel
def ascend(
    links: Links,
    y: np.ndarray,
    ceiling: np.ndarray,
    net: np.ndarray,
    t: np.ndarray,
    typical: float,
    flag: np.ndarray,
) -> float:
    """Improve y and t in place, and return the bound that y proves, or -inf if stopped.

    The multipliers `y` and their `ceiling` are by star. The weights `net` and the point `t` are by
    variable. The steps are sized for weights near 1, so weights and multipliers are divided by the
    `typical` weight wherever they meet a step.
    """
    load = np.empty(net.size)
    _add_up_loads(links, y, load, flag)
    point = _start_point(net, t, load, typical)
    for _ in range(_SWEEPS):
        _sweep(links, y, ceiling, point, typical, flag)
        if stopped(flag):
            return -np.inf
        _move_centre(point, t)
    _add_up_loads(links, y, load, flag)
    if stopped(flag):
        return -np.inf
    return _dual_value(y, net, load)


@kernel
def _add_up_loads(links: Links, y: np.ndarray, load: np.ndarray, flag: np.ndarray) -> None:
    """Set each variable's load: its stars' multipliers, negated where it is no spoke."""
    load[:] = 0
    for part in range(2 * y.size):
        if stopped(flag):
            return
        # The part belongs to star part // 2. An odd one has its pairs of leaves: see `Links`.
        amount = -y[part >> 1] if part & 1 else y[part >> 1]
        if amount:
            for e in range(links.indptr[part], links.indptr[part + 1]):
                load[links.variable[e]] += amount


@inlined
def _start_point(net: np.ndarray, t: np.ndarray, load: np.ndarray, typical: float) -> np.ndarray:
    """Return z around the centre t, and steps that are inverse to the variables' weights."""
    point = np.empty((net.size, 2), np.float32)
    for j in range(net.size):
        relative_weight = max(abs(net[j]) / typical, _LIGHTEST) if net[j] else 1.0
        step = _TYPICAL_STEP / relative_weight
        point[j, _Z] = t[j] + step * (net[j] - load[j]) / typical
        point[j, _STEP] = step
    return point


@allocation_free
def _sweep(
    links: Links,
    y: np.ndarray,
    ceiling: np.ndarray,
    point: np.ndarray,
    typical: float,
    flag: np.ndarray,
) -> None:
    """Move each multiplier towards where its star's excess is 0, and keep z up to date."""
    indptr, variable = links
    for r in range(y.size):
        if stopped(flag):
            break
        # The spokes are first:middle, and the pairs of leaves middle:last.
        first = np.uint64(indptr[2 * r])
        middle = np.uint64(indptr[2 * r + 1])
        last = np.uint64(indptr[2 * r + 2])

        # 1. Measure the excess, and the slope, to which only unclipped variables add.
        excess = -_ONE
        slope = _ZERO
        for e in range(first, last):
            j = np.uint32(variable[e])
            clipped = min(max(point[j, _Z], _ZERO), _ONE)
            excess += clipped if e < middle else -clipped
            slope += point[j, _STEP] * np.float32(clipped == point[j, _Z])
        if first == last or (excess <= 0 and y[r] == 0):
            y[r] = 0
            continue

        # 2. Try the move that this slope suggests. The clipped variables that it would bring into
        # [0, 1] resist too, so the slope that is safe to use counts them as well.
        # One variable's step is the least slope, so that nothing is divided by 0.
        least_slope = max(slope, point[np.uint32(variable[first]), _STEP])
        trial = np.float32(max(excess / least_slope, -y[r] / typical))
        slope = _ZERO
        for e in range(first, last):
            j = np.uint32(variable[e])
            z = point[j, _Z]
            moved = z - point[j, _STEP] * (trial if e < middle else -trial)
            slope += point[j, _STEP] * np.float32((max(z, moved) > 0) & (min(z, moved) < 1))

        # 3. Move the multiplier, between 0 and its ceiling, and z with it.
        better = min(max(y[r] + typical * excess / max(slope, least_slope), 0.0), ceiling[r])
        change = np.float32((better - y[r]) / typical)
        y[r] = better
        for e in range(first, last):
            j = np.uint32(variable[e])
            point[j, _Z] -= point[j, _STEP] * (change if e < middle else -change)


@inlined
def _move_centre(point: np.ndarray, t: np.ndarray) -> None:
    """Make the current point the centre t, which shifts z by as much."""
    for j in range(t.size):
        clipped = min(max(point[j, _Z], _ZERO), _ONE)
        point[j, _Z] += clipped - t[j]
        t[j] = clipped


@inlined
def _dual_value(y: np.ndarray, net: np.ndarray, load: np.ndarray) -> float:
    """Return what the variables pay at their cheaper ends, less the multipliers.

    This is the sum of `engine.ascent.dual_value`, in one pass and without temporary arrays.
    """
    total = 0.0
    error = 0.0
    for multiplier in y:
        total, error = _add_compensated(total, error, -multiplier)
    for j in range(net.size):
        # At t = 1 it pays its load and any repulsion. At t = 0 it pays any attraction.
        paid = min(load[j] - min(net[j], 0.0), max(net[j], 0.0))
        total, error = _add_compensated(total, error, paid)
    return total


@inlined
def _add_compensated(total: float, error: float, term: float) -> tuple[float, float]:
    """Take one step of Kahan's summation, whose rounding error does not grow with the terms."""
    corrected = term - error
    new_total = total + corrected
    return new_total, (new_total - total) - corrected
