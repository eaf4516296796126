"""Checking that no eigenvalue of a symmetric matrix B is above 1.

There are two checks. Here u = 2⁻⁵³ is the largest relative error of one operation on doubles.

By factorization, which is a proof
----------------------------------
I − B has no negative eigenvalue if it can be written as RᵀR. When Cholesky's method finds such an R
in doubles, RᵀR differs from its input by at most (n + 1)·u times the input's trace, in the spectral
norm: see Higham, "Accuracy and Stability of Numerical Algorithms", chapter 10. So a few times that
is taken off the diagonal first. This holds n² numbers, and suits some thousands of nodes.

By random vectors, which has a chance of error
----------------------------------------------
The certificate also claims a lowest eigenvalue. Shift and scale B so that the claimed range becomes
[−1, 1], and call that matrix H. The Chebyshev polynomial T_k is at most 1 in size on that range. At
cosh θ, just above the range, it is cosh kθ, which grows exponentially with k.

Draw a Gaussian vector z. Its length is below L = √n + 9, but for a chance of 1e-17. Compute
T_1(H)z, ..., T_k(H)z by their recurrence, and refuse the claim if one of them is longer than L. A
true claim passes. Now suppose that H has an eigenvalue of cosh θ or more, and let c be the part of
z along its eigenvector. If each step is off by at most ε·L, then to pass needs

    |c| ≤ L / cosh kθ + 2·ε·L / θ².

We take θ so large that the right side is at most 1.25e-3. Since c is a standard Gaussian, that
happens with a chance below 1e-3, and for four independent vectors below 1e-12. So what is shown is
that no eigenvalue of H reaches cosh θ, which is a little more than was claimed. A wrong claim about
the lowest eigenvalue can only make the test fail. The vectors are drawn here, afresh each time, so
whoever wrote the certificate cannot know them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from paramcc_lab._util.floats import ROUNDOFF
from paramcc_lab.bounds.check.arrays import require

#: The most nodes whose matrix is factorized.
MOST_FACTORIZED = 3_000
#: The most steps that a certificate may ask of the randomized check.
MOST_STEPS = 5_000

#: The randomized check draws this many vectors.
_VECTORS = 4
#: The two terms of the limit on |c|, which add up to 1.25e-3.
_MISSED_BY_GROWTH = 1.1e-3
_MISSED_BY_ROUNDING = 1.4e-4
#: Making one entry of the matrix, or one step of the recurrence, rounds at most this often.
_FIXED_ROUNDINGS = 32


@dataclass(frozen=True)
class GroupedMatrix:
    """A symmetric matrix with a zero diagonal, which is a sparse one plus one of low rank.

    Entry (i, j) is ``listed[i, j] + mass[i]·mass[j]·coupling[group[i], group[j]]``.
    """

    listed: sparse.csr_array
    mass: np.ndarray
    group: np.ndarray
    coupling: np.ndarray

    @property
    def n(self) -> int:
        """The number of rows."""
        return self.mass.size

    @cached_property
    def _own_term(self) -> np.ndarray:
        """What the part of low rank would put on the diagonal."""
        return self.mass * (self.mass * self.coupling.diagonal()[self.group])

    def _low_rank_times(self, coupling: np.ndarray, vector: np.ndarray) -> np.ndarray:
        by_group = np.bincount(self.group, self.mass * vector, len(coupling))
        return self.mass * np.einsum("ab,b->a", coupling, by_group).take(self.group)

    def times(self, vector: np.ndarray) -> np.ndarray:
        """Multiply the matrix by a vector."""
        product = self.listed @ vector
        product += self._low_rank_times(self.coupling, vector)
        product -= self._own_term * vector
        return product

    def scaled(self, factor: np.ndarray) -> "GroupedMatrix":
        """Return the matrix with row i and column i multiplied by ``factor[i]``."""
        listed = self.listed
        entries = listed.data * (np.repeat(factor, np.diff(listed.indptr)) * factor[listed.indices])
        listed = sparse.csr_array((entries, listed.indices, listed.indptr), listed.shape)
        return GroupedMatrix(listed, self.mass * factor, self.group, self.coupling)

    @cached_property
    def row_sizes(self) -> np.ndarray:
        """For each row, the sizes of all the terms that `times` adds up for a vector of ones."""
        ones = np.ones(self.n)
        return abs(self.listed) @ ones + 2 * self._low_rank_times(np.abs(self.coupling), ones)

    def longest_sum(self) -> int:
        """Return how many roundings can pile up in one entry of what `times` returns."""
        longest_row = np.diff(self.listed.indptr).max(initial=0)
        largest_group = np.bincount(self.group).max(initial=0)
        return int(longest_row + largest_group) + len(self.coupling) + _FIXED_ROUNDINGS

    def dense(self) -> np.ndarray:
        """Return all n² entries."""
        entries = self.coupling[self.group][:, self.group]
        entries *= self.mass
        entries *= self.mass[:, None]
        listed = self.listed.tocoo()
        entries[listed.row, listed.col] += listed.data
        np.fill_diagonal(entries, 0.0)
        return entries


def confirm_by_factorization(matrix: GroupedMatrix, size: float) -> None:
    """Prove that no eigenvalue is above 1.

    `size` bounds the norm that the matrix would have if none of its terms cancelled.
    """
    n = matrix.n
    require(n <= MOST_FACTORIZED, f"the certificate asks to factorize a matrix of {n:,} rows")
    room_for_rounding = (4 * (n + 8) * n + _FIXED_ROUNDINGS * size) * ROUNDOFF
    difference = matrix.dense()
    np.negative(difference, out=difference)
    np.fill_diagonal(difference, 1 - room_for_rounding)
    factor, failed_row = linalg.lapack.dpotrf(difference.T, overwrite_a=True, clean=False)
    require(
        failed_row == 0 and np.isfinite(factor.diagonal()).all(),
        "the certificate's diagonal is too small: the factorization met a negative eigenvalue",
    )


def confirm_by_chance(
    matrix: GroupedMatrix, lowest: float, steps: int, should_stop: Callable[[], bool]
) -> int:
    """Test that the eigenvalues lie from `lowest` to 1, and return how many steps were done."""
    centre, radius = (1 + lowest) / 2, (1 - lowest) / 2
    current = np.random.default_rng().standard_normal((_VECTORS, matrix.n))
    previous = np.zeros_like(current)
    for done in range(steps):
        # T_1 = H·T_0, and then T_(k + 1) = 2H·T_k − T_(k − 1), which replaces the older one.
        factor = (2 if done else 1) / radius
        for vector, older in zip(current, previous, strict=True):
            if should_stop():
                return done
            older[:] = factor * (matrix.times(vector) - centre * vector) - older
        previous, current = current, previous
        lengths = np.sqrt(np.einsum("ij,ij->i", current, current))
        require(
            (lengths <= _longest(matrix.n)).all(),
            "the certificate's diagonal is too small: a random vector met a hidden eigenvalue",
        )
    return steps


def margin_after(steps: int, matrix: GroupedMatrix, size: float, lowest: float) -> float:
    """Return by how much an eigenvalue can still be above 1 after so many steps have passed."""
    radius = (1 - lowest) / 2
    longest = _longest(matrix.n)
    step_error = matrix.longest_sum() * ROUNDOFF * (2 * size / radius + 3)
    outgrows = math.acosh(longest / _MISSED_BY_GROWTH) / steps
    beats_rounding = math.sqrt(2 * step_error * longest / _MISSED_BY_ROUNDING)
    return float(radius * (np.cosh(np.maximum(outgrows, beats_rounding)) - 1))


def _longest(n: int) -> float:
    """Return the length that a Gaussian vector of n numbers all but never reaches."""
    return math.sqrt(n) + 9
