"""Finding a unit that divides every cost, so that a bound can be rounded up."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from paramcc_lab.problems.pairwise import PairwiseForm

#: A unit this much smaller than the largest weight would gain nothing.
_FINEST = 10**6


def cost_unit(form: PairwiseForm) -> float:
    """Return the largest number that divides every pair's weight, or 0 if none is seen."""
    parts = [form.net, np.array([form.constant])]
    if not form.hard and form.repulsion.any():
        if (form.mass != np.rint(form.mass)).any():
            return 0.0
        parts.append(form.repulsion.ravel())
    return common_unit(*parts)


def common_unit(*parts: Any) -> float:
    """Return the largest number that divides all the numbers and arrays, or 0 if none is seen."""
    values = np.abs(np.concatenate([np.ravel(part) for part in parts]))
    values = values[values > 0]
    if not values.size:
        return 0.0
    smallest, divisions = float(values.min()), 1
    while smallest / divisions * _FINEST >= values.max():
        counts = values / (smallest / divisions)
        odd = np.flatnonzero(np.abs(counts - np.rint(counts)) > 1e-13 * counts)
        if not odd.size:
            return smallest / divisions
        finer = Fraction(values[odd[0]] / smallest).limit_denominator(_FINEST).denominator
        if divisions % finer == 0:
            break
        divisions = math.lcm(divisions, finer)
    return 0.0
