"""What a solver takes off its own sum, so that the value it states is one that the checker proves.

A running sum of d numbers is off by at most d·u times the sum of their sizes, where u = 2⁻⁵³:
see Higham, "Accuracy and Stability of Numerical Algorithms". A solver's loads are such sums. The
rest of its arithmetic stays below 128 roundings, and `check/ledger.py` needs room for 128 more.
"""

import numpy as np

from paramcc_lab._util.floats import ROUNDOFF

#: The roundings that do not grow with the rows, with some to spare.
_FIXED_ROUNDINGS = 320


def allowance(magnitude: float, depth: int) -> float:
    """Return the most that rounding can add to a bound.

    `magnitude` is at least the sum of the sizes of all that went into it, and `depth` is the length
    of its longest running sum.
    """
    return (depth + _FIXED_ROUNDINGS) * ROUNDOFF * float(magnitude)


def max_repeats(*nodes: np.ndarray) -> int:
    """Return how often the commonest node is listed. No variable is in more rows than that."""
    return sum(int(np.bincount(np.ravel(listed)).max(initial=0)) for listed in nodes)
