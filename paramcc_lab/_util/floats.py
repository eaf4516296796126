"""Floating-point arithmetic that says in which direction, or by how much, it can be wrong.

A double is an exact fraction. Each operation on doubles rounds its result, by at most `ROUNDOFF`
times its size. A lower bound must never be rounded up, so its last steps are taken here.
"""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

#: The largest relative error of one operation on doubles. The manual calls it u.
ROUNDOFF = 2.0**-53
#: Doubles hold every whole number up to this.
LARGEST_WHOLE = 2.0**53
#: An exact sum needs room above its terms, so their sizes may add up to at most this.
_LARGEST_SUM = 2.0**1020
#: Multiplying by this lets a double be cut into two halves of 26 bits.
_SPLITTER = 2.0**27 + 1
#: The divisor of a long array is first tried on this many of its numbers.
_SAMPLE = 100


def round_down(value: Fraction) -> float:
    """Return the largest double that is at most `value`."""
    nearest = float(value)
    if nearest > value:
        return math.nextafter(nearest, -math.inf)
    return nearest


def add_down(first: float, second: float) -> float:
    """Return the largest double that is at most ``first + second``."""
    if not math.isfinite(first + second):
        return first + second
    return round_down(Fraction(first) + Fraction(second))


def power_of_two_near(value: float) -> float:
    """Return a power of two within a factor 2 of `value`, or 1 for 0. Dividing by it is exact."""
    if value == 0:
        return 1.0
    return math.ldexp(0.5, math.frexp(value)[1])


def split_for_sums(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return (high, low), which add up to `values` exactly, so that any sum of `high` is exact.

    The high parts lie on a grid so coarse that their total needs at most 53 bits. Each low part is
    at most ``8·ROUNDOFF·Σ|values|``. This is the extraction of Rump, Ogita and Oishi, "Accurate
    Floating-Point Summation".
    """
    total = float(np.abs(values).sum())
    if not total <= _LARGEST_SUM:
        raise OverflowError(f"numbers whose sizes add up to {total} cannot be summed exactly")
    shift = 8 * power_of_two_near(total)
    high = values + shift
    high -= shift
    return high, values - high


def exact_sum(values: ArrayLike) -> Fraction:
    """Return the sum of finite doubles, with no rounding at all."""
    rest = np.asarray(values, np.float64).ravel()
    total = Fraction(0)
    while rest.any():
        high, rest = split_for_sums(rest)
        total += Fraction(float(high.sum()))
    return total


def exact_product(first: np.ndarray, second: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """Return the rounded products, and what rounding took from each.

    The method is from Dekker, "A Floating-Point Technique for Extending the Available Precision".
    The two add up to the exact product unless that overflows, or is below about 1e-290.
    """
    # The exponents are set aside, so that cutting a factor in two cannot overflow.
    a, a_exponent = np.frexp(first)
    b, b_exponent = np.frexp(second)
    a_high = a * _SPLITTER - (a * _SPLITTER - a)
    b_high = b * _SPLITTER - (b * _SPLITTER - b)
    a_low, b_low = a - a_high, b - b_high
    lost = (a_high * b_high - a * b) + a_high * b_low + a_low * b_high + a_low * b_low
    return first * second, np.ldexp(lost, a_exponent + b_exponent)


def common_divisor(*parts: ArrayLike | Fraction) -> Fraction:
    """Return the largest fraction of which all the numbers are exact multiples, or 0 for zeros.

    Examples
    --------
    >>> common_divisor([1.5, -6.0], 2.25)
    Fraction(3, 4)
    """
    divisor = Fraction(0)
    for part in parts:
        other = part if isinstance(part, Fraction) else _divisor_of_doubles(part)
        numerator = math.gcd(divisor.numerator, other.numerator)
        divisor = Fraction(numerator, math.lcm(divisor.denominator, other.denominator))
    return divisor


def _divisor_of_doubles(values: ArrayLike) -> Fraction:
    """Run Euclid's algorithm on a whole array. The remainder of two doubles is always exact."""
    rest = np.abs(np.asarray(values, np.float64).ravel())
    rest = rest[rest > 0]
    if rest.size > _SAMPLE and _divisor_of_doubles(rest[:_SAMPLE]).numerator == 1:
        # No odd factor is shared, as with most measured numbers. Remainders would be slow here.
        fractions, exponents = np.frexp(rest)
        digits = (fractions * LARGEST_WHOLE).astype(np.int64)
        return Fraction(float(np.ldexp((digits & -digits) / LARGEST_WHOLE, exponents).min()))
    divisor = 0.0
    while rest.size:
        previous, divisor = divisor, float(rest.min())
        rest = np.fmod(np.append(rest[rest != divisor], previous), divisor)
        rest = rest[rest > 0]
    return Fraction(divisor)


def lowest_bit(value: float) -> float:
    """Return the largest power of two of which `value` is a multiple, or 0 for 0."""
    numerator, denominator = abs(value).as_integer_ratio()
    return (numerator & -numerator) / denominator
