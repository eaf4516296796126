"""Sums of products of node weights, with no rounding in which a light one could be lost.

A float is a whole number times a power of 2. These sums add up the whole numbers.
"""

from fractions import Fraction

import numpy as np

#: The binary digits of a float.
_DIGITS = 53


def _decompose(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, Fraction]:
    """Write each value as ``digits·2^shift·unit``, with whole digits and a shift of at least 0."""
    mantissas, exponents = np.frexp(values)
    lowest = int(exponents.min(initial=_DIGITS))
    digits = np.ldexp(mantissas, _DIGITS).astype(np.int64)
    return digits, exponents - lowest, Fraction(2) ** (lowest - _DIGITS)


class PairProducts:
    """Sums ``w[i]·w[j]`` of the node weights over the pairs that a clustering joins."""

    def __init__(self, node_weights: np.ndarray) -> None:
        digits, shifts, self._unit = _decompose(node_weights)
        # Each weight in that unit, as one of Python's unbounded integers.
        self._weights = digits.astype(object) << shifts.astype(object)
        self._squares = (self._weights * self._weights).sum()

    def total(self, labels: np.ndarray) -> Fraction:
        """Return the sum for integer labels of at least 0."""
        cluster_weights = np.zeros(labels.max(initial=0) + 1, object)
        np.add.at(cluster_weights, labels, self._weights)
        twice = (cluster_weights * cluster_weights).sum() - self._squares
        return twice * self._unit**2 / 2
