"""The careful floating-point operations, held to exact fractions."""

import math
from fractions import Fraction

import numpy as np
import pytest

from paramcc_lab._util import floats

seeds = pytest.mark.parametrize("seed", range(12))


def doubles(seed, spread=None, size=100):
    """Draw doubles of both signs, whose exponents lie within `spread` of 0."""
    rng = np.random.default_rng(seed)
    spread = spread or [1, 60, 1000][seed % 3]
    return np.ldexp(rng.normal(size=size), rng.integers(-spread, spread, size))


def total(values):
    return sum(map(Fraction, values.tolist()))


def is_rounded_down(value, exact):
    return value <= exact < math.nextafter(value, math.inf)


@seeds
def test_rounding_down_gives_the_largest_double_that_is_not_above(seed):
    for first, second in doubles(seed).reshape(-1, 2).tolist():
        assert floats.round_down(Fraction(first)) == first
        assert is_rounded_down(floats.round_down(Fraction(first) / 3), Fraction(first) / 3)
        assert is_rounded_down(floats.add_down(first, second), Fraction(first) + Fraction(second))


def test_rounding_down_at_the_ends_of_the_range():
    assert floats.round_down(Fraction(1, 10**400)) == 0
    assert floats.round_down(Fraction(-1, 10**400)) == -5e-324
    assert floats.add_down(1.0, -math.inf) == -math.inf


@seeds
def test_a_power_of_two_is_within_a_factor_of_two(seed):
    for value in np.abs(doubles(seed)).tolist():
        power = floats.power_of_two_near(value)
        assert math.frexp(power)[0] == 0.5
        assert power <= value < 2 * power


@seeds
@pytest.mark.parametrize("same_sign", [False, True])
def test_high_parts_add_up_exactly_and_low_parts_are_small(seed, same_sign):
    values = np.abs(doubles(seed)) if same_sign else doubles(seed)
    high, low = floats.split_for_sums(values)
    running = Fraction(0)
    for value, upper, lower, partial in zip(values, high, low, np.cumsum(high), strict=True):
        assert Fraction(upper) + Fraction(lower) == Fraction(value)
        running += Fraction(upper)
        assert Fraction(partial) == running
    assert np.abs(low).max() <= 8 * floats.ROUNDOFF * np.abs(values).sum()


@seeds
def test_a_sum_is_exact(seed):
    values = doubles(seed)
    assert floats.exact_sum(values) == total(values)
    assert floats.exact_sum([*values, 5e-324, *-values]) == Fraction(5e-324)


@pytest.mark.parametrize("values", [[1e308, 1, -1e308], [math.inf], [math.nan]])
def test_a_sum_that_cannot_be_exact_is_refused(values):
    with np.errstate(over="ignore"), pytest.raises(OverflowError, match="summed exactly"):
        floats.exact_sum(values)


@seeds
def test_a_product_and_what_it_lost_are_exact(seed):
    first, second = doubles(seed, spread=450).reshape(2, -1)
    first[0], second[0] = 1.7e308, 1 / 3
    for a, b, product, lost in zip(
        first, second, *floats.exact_product(first, second), strict=True
    ):
        assert product == a * b
        assert Fraction(product) + Fraction(lost) == Fraction(a) * Fraction(b)


@seeds
def test_the_common_divisor_divides_all_and_is_the_largest(seed):
    multiples = np.random.default_rng(seed).integers(-99, 99, 5) * 21 / 1024
    for values in (doubles(seed, size=5), multiples):
        third = Fraction(values[0]) / 3
        divisor = floats.common_divisor(values[:2], 0.0, third, values[2:])
        counts = [Fraction(value) / divisor for value in [third, *values]]
        assert all(count.denominator == 1 for count in counts)
        assert math.gcd(*map(int, counts)) == 1


@seeds
def test_a_double_is_an_odd_multiple_of_its_lowest_bit(seed):
    for value in [*doubles(seed).tolist(), 12.0, 5e-324]:
        bit = floats.lowest_bit(value)
        assert math.frexp(bit)[0] == 0.5
        assert Fraction(value) / Fraction(bit) % 2 == 1


def test_zeros_and_nothing():
    assert floats.exact_sum([]) == floats.common_divisor([0.0], []) == floats.lowest_bit(0.0) == 0
    assert floats.power_of_two_near(0.0) == 1
