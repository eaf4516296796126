"""Adding up a proof, with a stated bound on the rounding errors.

Every certificate makes the same argument. A clustering sets some variables t to 0 or 1, and each
variable has a *gain*: the clustering pays a positive gain if t = 0, and the size of a negative one
if t = 1. It obeys rows ``a·t ≤ b``, each with a multiplier y ≥ 0. Adding ``y·(a·t − b)`` to its
cost cannot raise it. A variable's *load* is the sum of ``y·a`` over its rows. Choosing each t
freely then leaves the bound

    Σ over gains > 0 of min(load, gain) + Σ over the others of min(load − gain, 0) − Σ y·b.

The error bound
---------------
Let u = 2⁻⁵³. Let M be the sum of the sizes of all N numbers that are added up, into loads or into
the total. Let r be the number of roundings in a gain, beyond the 12 that any gain may have. No
product or quotient inside a gain may underflow, which doubles do below about 1e-308.

1. Making such a number rounds at most twice, which is 2u·M in all.
2. A load is summed in two parts. The high parts add up exactly. The low parts are at most 8u·M
   each, so their sums are off by at most 8N²u²·M. Joining the two parts rounds once: u·M.
3. A variable's term is at most its load in size, and takes one more rounding: u·M.
4. A gain matters only where the load reaches it, so a wrong gain moves the bound by its relative
   error times M. In HyperLam's rows a gain is an attraction less a repulsion, and the lesser of the
   two is a constant of the total. Three numbers then carry such an error: 3(12 + r)u·M.
5. The terms are then added with no rounding, and the result is rounded down.

These add up to ``(40 + 3r + 8N²u)·u·M``. That is taken off with 64 in the place of 40, which leaves
room for the products of errors, and for the rounding of M itself.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from paramcc_lab._util.floats import ROUNDOFF, exact_sum, round_down, split_for_sums


def sum_by_key(
    keys: Sequence[np.ndarray], parts: Sequence[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct keys, which are at least 0, and the sum of the parts of each."""
    all_keys = np.concatenate([np.zeros(0, np.int64), *map(np.ravel, keys)])
    all_parts = np.concatenate([np.zeros(0), *map(np.ravel, parts)])
    order = np.argsort(all_keys)
    all_keys = all_keys[order]
    starts = np.flatnonzero(np.diff(all_keys, prepend=-1))
    high, low = split_for_sums(all_parts[order])
    return all_keys[starts], np.add.reduceat(high, starts) + np.add.reduceat(low, starts)


class Loads:
    """What the rows put on one kind of variable. A whole number, its key, names each variable."""

    def __init__(self) -> None:
        self.keys: list[np.ndarray] = []
        self.parts: list[np.ndarray] = []

    def add(self, keys: np.ndarray, parts: ArrayLike) -> None:
        """Put each part, a multiplier times a coefficient, on the variable with that key."""
        self.keys.append(keys)
        self.parts.append(np.broadcast_to(parts, keys.shape))


class Ledger:
    """The terms of one proof, and the N and M of its error bound. `roundings` is its r."""

    def __init__(self, roundings: int = 0) -> None:
        self._roundings = roundings
        self._total = Fraction(0)
        self._count = 0
        self._magnitude = 0.0

    def note(self, numbers: np.ndarray) -> None:
        """Count numbers in N and M, so that the error bound covers their rounding."""
        self._count += numbers.size
        self._magnitude += float(np.abs(numbers).sum())

    def add(self, terms: ArrayLike) -> None:
        """Add constants, such as each row's ``−y·b``."""
        self.note(np.asarray(terms))
        self._total += exact_sum(terms)

    def totals(self, loads: Loads) -> tuple[np.ndarray, np.ndarray]:
        """Return the keys of the variables that have a load, in order, and each one's load."""
        for part in loads.parts:
            self.note(part)
        return sum_by_key(loads.keys, loads.parts)

    def totals_for_all(self, loads: Loads, count: int) -> np.ndarray:
        """Return the load of each of the variables with the keys 0 to `count` − 1."""
        keys, sums = self.totals(loads)
        return np.bincount(keys, sums, count)

    def pay(self, gain: np.ndarray | float, load: np.ndarray) -> None:
        """Add the least that the variables pay, given loads that came from `totals`."""
        terms = np.where(gain > 0, np.minimum(load, gain), np.minimum(load - gain, 0))
        self._total += exact_sum(terms)

    def bound(self) -> float:
        """Return the total less the error bound, or 0, which needs no proof."""
        factor = 64 + 3 * self._roundings + 8 * self._count**2 * ROUNDOFF
        return max(round_down(self._total - Fraction(factor * ROUNDOFF * self._magnitude)), 0.0)
