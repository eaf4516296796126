"""The unit in which a problem's costs come, if there is one.

Cluster editing counts edits, so a bound of 49.2 proves 50, and a cost of 51 is not optimal. Both
steps need a *unit*: a number of which every cost above the floor is a whole multiple.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.floats import LARGEST_WHOLE, ROUNDOFF, lowest_bit, round_down

#: A gap of this share of the cost above the floor counts as closed, unless it could hold a unit.
OPTIMALITY_TOLERANCE = 1e-9
#: The largest relative error in a weight that a problem has worked out from the user's numbers.
WEIGHT_ERROR = 8 * ROUNDOFF
#: The largest relative error in a cost that is a sum of multiples of a unit.
SUM_ERROR = 128 * ROUNDOFF
#: The share of two large numbers that rounding can leave in their difference.
CANCELLATION_NOISE = 36 * ROUNDOFF

#: A number with at most this many significant bits is taken as exact.
_SHORT_BITS = 40
#: Multiples of this, as whole numbers and halves are, are taken as exact however long they are.
_PLAIN_DIVISOR = Fraction(1, 4)
#: Denominators up to this are tried for the ratios between weights.
_LARGEST_DENOMINATOR = 10**6
#: A weight this near to a multiple, relative to its size, was meant to be one, as 0.3 is of 0.1.
_SPELLING_ERROR = 1e-13
#: Decimal units are tried down to this many places below the lightest weight's first digit.
_DECIMAL_PLACES = 11


def looks_rounded(values: np.ndarray | float) -> np.ndarray:
    """Mark the numbers that were probably rounded when they were written, as 0.1 and √2 are."""
    is_plain = np.fmod(values, float(_PLAIN_DIVISOR)) == 0
    is_short = np.fmod(np.frexp(values)[0], 2.0**-_SHORT_BITS) == 0
    return ~(is_plain | is_short)


class Prices(NamedTuple):
    """The numbers from which a problem's costs above the floor are made.

    Attributes
    ----------
    terms : ndarray
        Each such cost is a sum of these numbers' sizes, with repeats. Empty if it is always 0.
    divisor : Fraction
        Each such cost, computed with no rounding, is an exact multiple of this.
    as_given : bool
        Whether the terms are the user's own numbers. If not, they are within `WEIGHT_ERROR`.
    inputs : ndarray, optional
        If the terms are differences, the user's numbers from which they were worked out.
    """

    terms: np.ndarray
    divisor: Fraction
    as_given: bool = False
    inputs: np.ndarray | None = None

    @property
    def has_coarse_divisor(self) -> bool:
        """Whether the divisor says more than that the user's numbers are doubles."""
        inputs = self.terms if self.inputs is None else self.inputs
        if self.divisor >= _PLAIN_DIVISOR:
            return True
        # Among measured numbers, one of the first few nearly always looks rounded.
        return not (looks_rounded(inputs[:100]).any() or looks_rounded(inputs).any())

    def deviation(self, size: float) -> float:
        """Return how far a cost can be from a multiple of `size`, as a share of that multiple."""
        if self.divisor % Fraction(size) == 0:
            return 0.0
        counts = np.abs(self.terms[self.terms != 0]) / size
        whole = np.rint(counts)
        if not (np.isfinite(whole) & (whole > 0)).all():
            return math.inf
        return float((np.abs(counts - whole) / whole).max(initial=0)) + 2 * WEIGHT_ERROR


@dataclass(frozen=True)
class Unit:
    """Every cost above the floor is within the share `error` of a multiple of `size`.

    Attributes
    ----------
    size : float
        0 if the costs have no unit.
    error : float
        0 for whole numbers and binary fractions. About 1e-15 for a unit such as 0.1, whose
        multiples doubles cannot hold.
    as_given : bool
        As in `Prices`.
    """

    size: float = 0.0
    error: float = 0.0
    as_given: bool = False

    @property
    def exact_up_to(self) -> float:
        """The cost up to which sums of weights are not rounded at all."""
        return 0.0 if self.error else LARGEST_WHOLE * lowest_bit(self.size)

    @property
    def is_plain(self) -> bool:
        """Whether the costs are whole numbers, halves or quarters."""
        return not self.error and self.size >= _PLAIN_DIVISOR

    def least_cost(self, count: int) -> float:
        """Return a number that no cost of `count` units is below."""
        return round_down(count * Fraction(self.size) * (1 - Fraction(self.error)))

    def round_up(self, bound: float) -> float:
        """Raise a lower bound to the next cost that a clustering can have.

        Examples
        --------
        >>> Unit(0.5).round_up(3.1), Unit().round_up(3.1)
        (3.5, 3.1)
        """
        if not self.size or not math.isfinite(bound):
            return bound
        count = math.ceil(Fraction(bound) / (Fraction(self.size) * (1 + Fraction(self.error))))
        return max(bound, self.least_cost(count))

    def tolerance(self, cost: float) -> float:
        """Return the widest gap below `cost`, a cost above the floor, that proves it optimal.

        It is negative where doubles cannot tell that cost from the next one, so that none does.
        """
        relative = OPTIMALITY_TOLERANCE * cost
        if not self.size:
            return relative
        return min(relative, self.size / 2 - self.blur(cost))

    def blur(self, cost: float) -> float:
        """Return how far rounding can put a cost from a bound of just as many units."""
        return 0.0 if cost < self.exact_up_to else (2 * self.error + SUM_ERROR) * cost

    def proves_optimal(self, bound: float, cost: float) -> bool:
        """Return whether a bound proves a cost optimal. Both are above the floor."""
        return math.isfinite(cost) and cost - bound <= self.tolerance(cost)


def find_unit(prices: Prices) -> Unit:
    """Return the largest unit that is seen in the prices, or `Unit()` if there is none."""
    terms = np.abs(prices.terms[prices.terms != 0])
    if not terms.size:
        return Unit()
    lightest, divisor = float(terms.min()), prices.divisor
    if prices.has_coarse_divisor and float(divisor) == divisor:
        return Unit(float(divisor), 0.0, prices.as_given)
    size = _unit_by_ratios(terms, lightest) or _decimal_unit(terms, lightest)
    if size and (error := prices.deviation(size)) <= 2 * _SPELLING_ERROR:
        return Unit(size, error, prices.as_given)
    return Unit()


def _first_misfit(terms: np.ndarray, size: float, error: float) -> float | None:
    """Return a term that is not a multiple of `size` to within the share `error`, if any is."""
    for part in (terms[:100], terms):  # a wrong unit nearly always fails on the first few
        with np.errstate(over="ignore", invalid="ignore"):
            counts = part / size
            fits = np.abs(counts - np.rint(counts)) <= error * counts
        if not fits.all():
            return float(part[fits.argmin()])
    return None


def _unit_by_ratios(terms: np.ndarray, lightest: float) -> float:
    """Divide the lightest term ever more finely, until the others are multiples, or return 0."""
    divisions = 1
    while (misfit := _first_misfit(terms, lightest / divisions, _SPELLING_ERROR)) is not None:
        if misfit / lightest > _LARGEST_DENOMINATOR:
            return 0.0
        finer = Fraction(misfit / lightest).limit_denominator(_LARGEST_DENOMINATOR).denominator
        if divisions % finer == 0:
            return 0.0
        divisions = math.lcm(divisions, finer)
        # Any number at all is close to a fraction with a long enough numerator.
        if divisions * misfit / lightest > _LARGEST_DENOMINATOR:
            return 0.0
    return lightest / divisions


def _decimal_unit(terms: np.ndarray, lightest: float) -> float:
    """Return the last decimal place that the terms use, as in amounts of money. 0 if none is."""
    first_digit = math.floor(math.log10(lightest))
    for place in range(first_digit, first_digit - _DECIMAL_PLACES - 1, -1):
        size = float(f"1e{place}")
        if size and _first_misfit(terms, size, WEIGHT_ERROR) is None:
            return size
    return 0.0
