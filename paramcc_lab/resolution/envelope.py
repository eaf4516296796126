"""The lower envelope of some clusterings' lines, computed exactly."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

#: A regime must be wider than this share of its value. Rounding in the weights, as in 0.1 + 0.2,
#: would otherwise leave slivers where three lines meet.
_NARROWEST = 1e-12


class Regime(NamedTuple):
    """A clustering's line, and the values from `low` to `high` at which it is the lowest."""

    intercept: Fraction
    slope: Fraction
    labels: np.ndarray
    low: float = 0.0
    high: float = 0.0

    @property
    def line(self) -> tuple[Fraction, Fraction]:
        """The intercept and the slope."""
        return self.intercept, self.slope

    def height(self, value: Fraction) -> Fraction:
        """Return the line's height at this value."""
        return self.intercept + self.slope * value


def crossing(steeper: Regime, flatter: Regime) -> Fraction:
    """Return the value at which two lines meet."""
    return (flatter.intercept - steeper.intercept) / (steeper.slope - flatter.slope)


def lower_envelope(
    lines: list[Regime], low: float, high: float, vanishing: float = math.inf
) -> list[Regime]:
    """Return the lines that are the lowest somewhere, in order. Of equal ones the first stays.

    At the value `vanishing` some weights become 0, as others do at 0. So a regime's width is held
    against its distance from the nearer of the two.
    """

    def is_wide(start: float, end: float) -> bool:
        return end - start > _NARROWEST * min(start, vanishing - end)

    kept: list[Regime] = []
    for line in sorted(lines, key=lambda line: (-line.slope, line.intercept)):
        if kept and kept[-1].slope == line.slope:
            continue
        # Drop the steeper lines that this one leaves no room for.
        while kept:
            meeting = crossing(kept[-1], line)
            if meeting > high:
                start = high
                break
            start = float(meeting) if meeting > low else low
            if is_wide(kept[-1].low, start):
                break
            kept.pop()
        if not kept:
            kept.append(line._replace(low=low))
        elif is_wide(start, high):
            kept.append(line._replace(low=start))
    ends = [*(line.low for line in kept[1:]), high]
    return [line._replace(high=end) for line, end in zip(kept, ends, strict=True)]


def positions_at(regimes: list[Regime], values: float | np.ndarray) -> np.ndarray:
    """Return the position of the regime that holds each value."""
    lows = [regime.low for regime in regimes]
    return np.asarray(np.searchsorted(lows, values, "right") - 1)
