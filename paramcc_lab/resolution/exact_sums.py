"""Sums of floats without rounding, so that a heavy weight cannot hide a light one.

A float is a whole number times a power of 2. These sums add up the whole numbers.
"""

from fractions import Fraction

import numpy as np

#: The binary digits of a float.
_DIGITS = 53
#: They are added up in two parts, split here, so that no sum of them overflows 64 bits.
_LOW_DIGITS = 26


def _decompose(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, Fraction]:
    """Write each value as ``digits·2^shift·unit``, with whole digits and a shift of at least 0."""
    mantissas, exponents = np.frexp(values)
    lowest = int(exponents.min(initial=_DIGITS))
    digits = np.ldexp(mantissas, _DIGITS).astype(np.int64)
    return digits, exponents - lowest, Fraction(2) ** (lowest - _DIGITS)


def exact_sum(values: np.ndarray) -> Fraction:
    """Return the sum of the floats."""
    digits, shifts, unit = _decompose(values)
    high, low = np.zeros((2, shifts.max(initial=0) + 1), np.int64)
    np.add.at(high, shifts, digits >> _LOW_DIGITS)
    np.add.at(low, shifts, digits & (2**_LOW_DIGITS - 1))
    return unit * sum(
        ((int(high[shift]) << _LOW_DIGITS) + int(low[shift])) << shift
        for shift in np.flatnonzero(high | low).tolist()
    )


class PairProducts:
    """Sums ``mass[i]·mass[j]`` over the pairs that a clustering joins."""

    def __init__(self, mass: np.ndarray) -> None:
        digits, shifts, self._unit = _decompose(mass)
        self._mass = digits.astype(object) << shifts.astype(object)  # Python's unbounded integers
        self._squares = (self._mass * self._mass).sum()

    def total(self, labels: np.ndarray) -> Fraction:
        """Return the sum for integer labels of at least 0."""
        cluster_mass = np.zeros(labels.max(initial=0) + 1, object)
        np.add.at(cluster_mass, labels, self._mass)
        twice = (cluster_mass * cluster_mass).sum() - self._squares
        return twice * self._unit**2 / 2
