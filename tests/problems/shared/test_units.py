"""Units of cost, held to exact fractions."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from paramcc_lab._util.floats import common_divisor
from paramcc_lab.problems.shared.units import Prices, Unit, find_unit

SIZES = [1, 7, 0.25, 0.1, 0.01, 1 / 3, math.pi, 1e-12, 1e15]
sizes = pytest.mark.parametrize("size", SIZES)


def prices_of(terms):
    return Prices(np.array(terms, float), common_divisor(terms), as_given=True)


def drawn_prices(size):
    """Yield some sets of three multiples of `size`, as doubles hold them."""
    rng = np.random.default_rng(0)
    for largest in [10, 10, 1000, 1000, 10**6, 10**12]:
        yield prices_of(rng.integers(1, largest, 3) * rng.choice([-1.0, 1.0], 3) * size)


def costs_from(prices):
    """Return every exact sum that has each term up to three times."""
    terms = [abs(Fraction(term)) for term in prices.terms]
    return {
        sum(count * term for count, term in zip(counts, terms, strict=True))
        for counts in product(range(4), repeat=len(terms))
    }


@pytest.mark.parametrize(
    ("terms", "size"),
    [
        ([6, -9, 0], 3),
        ([1e15, 1e15 + 1], 1),
        ([0.75, 0.5], 0.25),
        ([0.3, 0.7], 0.1),
        ([1 / 3, 1 / 7], 1 / 21),
        ([19.99, 1234567.5], 0.01),
        ([1, math.pi], 0),
        ([0], 0),
    ],
)
def test_the_unit_that_was_meant_is_found(terms, size):
    assert find_unit(prices_of(terms)).size == pytest.approx(size, rel=1e-14, abs=0)


@sizes
def test_every_cost_is_within_the_error_of_a_multiple(size):
    units = [(prices, find_unit(prices)) for prices in drawn_prices(size)]
    assert sum(unit.size > 0 for _, unit in units) >= 4
    for prices, unit in units:
        for cost in costs_from(prices) if unit.size else []:
            multiple = round(cost / Fraction(unit.size)) * Fraction(unit.size)
            assert abs(cost - multiple) <= Fraction(unit.error) * multiple


@sizes
def test_rounding_up_never_passes_a_cost(size):
    """That holds for any size at all, if the error is the one that `deviation` measures."""
    for prices in drawn_prices(size):
        units = [Unit(other, prices.deviation(other)) for other in (size, size / 7, size * 0.77)]
        for unit, cost in product([find_unit(prices), *units], costs_from(prices)):
            just_below = math.nextafter(float(cost), 0) if float(cost) > cost else float(cost)
            assert just_below <= unit.round_up(just_below) <= cost


@sizes
def test_rounding_up_reaches_the_next_multiple(size):
    unit = find_unit(prices_of([size, 3 * size]))
    for count in (1, 50, 10**9):
        assert unit.round_up((count - 0.9) * size) == pytest.approx(count * size, rel=1e-14, abs=0)


@sizes
def test_a_gap_of_one_unit_is_never_forgiven(size):
    unit = find_unit(prices_of([size, 3 * size]))
    for count in [10**power + 1 for power in range(20)]:
        cost, cheaper = (float(k * Fraction(size)) for k in (count, count - 1))
        assert not unit.proves_optimal(cheaper, cost)
        if count < 10**12:
            assert unit.proves_optimal(unit.least_cost(count), cost)


def test_whole_costs_are_told_apart_as_far_as_doubles_hold_them():
    assert Unit(1.0).proves_optimal(2.0**53 - 1, 2.0**53 - 1)
    assert not Unit(1.0).proves_optimal(2.0**53, 2.0**53)


def test_without_a_unit_the_tolerance_is_relative():
    assert Unit().proves_optimal(1e-20 * (1 - 0.9e-9), 1e-20)
    assert not Unit().proves_optimal(1e-20 * (1 - 1.1e-9), 1e-20)
    assert not Unit().proves_optimal(0.0, math.inf)


def test_a_unit_larger_than_a_term_has_no_finite_error():
    assert prices_of([1, 10]).deviation(5.0) == math.inf


@pytest.mark.parametrize("scale", [1, 3, 2.0**-1060, 1e200])
@pytest.mark.parametrize("is_whole", [False, True])
def test_the_divisor_of_a_long_array_is_that_of_its_numbers_one_by_one(scale, is_whole):
    rng = np.random.default_rng(0)
    values = scale * (rng.integers(-9, 9, 300) if is_whole else rng.normal(size=300))
    for last in (values[0], values[0] / 1024):
        assert common_divisor(np.append(values, last)) == common_divisor(*values, last)
