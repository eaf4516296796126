"""From any multipliers and any guess at the diagonal to a certificate that has passed its check.

If the largest eigenvalue of the scaled matrix is λ, then λ times the diagonal is large enough.
Lanczos's method estimates λ, but only from below. So the estimate is raised a little, and the
checker has the last word: the value of a certificate is the one that the checker returned.
"""

import numpy as np
from scipy import linalg

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.check.spectral import SpectralProof
from paramcc_lab.bounds.check.spectrum import MOST_FACTORIZED, GroupedMatrix, margin_after
from paramcc_lab.errors import VerificationError

#: The share of the time that goes to the estimate, before the check.
_ESTIMATE_SHARE = 0.3
#: Factorizing a matrix of n rows takes about n³ divided by this many seconds.
_CUBED_ROWS_PER_SECOND = 5e10
#: A node's diagonal is at least this share of the sizes of its weights.
_LEAST_DIAGONAL = 1e-6
#: A number just above the smallest doubles.
_TINY = 1e-300
#: The estimate is raised by at least this share before a factorization...
_LEAST_SAFETY = 1e-7
#: ...and by this share of the check's margin before a randomized check.
_SAFETY_IN_MARGINS = 0.25
#: After a check has failed, the next try adds these shares.
_FURTHER_SAFETY = (0.0, 1e-3, 1e-2, 1e-1)
#: The lowest eigenvalue is claimed to be this much further down than its estimate.
_DEPTH_SAFETY = 1.03
#: Lanczos's method has seen every eigenvalue once its next vector is this short.
_EXHAUSTED = 1e-10


def checked_certificate(
    proof: SpectralProof,
    arrays: dict[str, np.ndarray],
    guess: np.ndarray,
    steps: int,
    budget: Budget,
) -> Certificate | None:
    """Complete `arrays` with a multiple of `guess` as their diagonal, if time allows a check.

    The estimate and a randomized check each take up to `steps` products with the matrix.
    """
    matrix = proof.matrix
    sizes = matrix.row_sizes
    guess = _made_positive(guess, sizes)
    if not np.isfinite(sizes / guess).all():
        return None
    scaled = matrix.scaled(1 / np.sqrt(guess))
    lowest, highest, drift = _extreme_eigenvalues(scaled, steps, budget.part(_ESTIMATE_SHARE))
    highest = max(highest, _LEAST_SAFETY)

    safety = _LEAST_SAFETY + drift / highest
    # A factorization cannot be cut short, so it is not begun if it would overrun the time limit.
    if matrix.n > MOST_FACTORIZED or matrix.n**3 > _CUBED_ROWS_PER_SECOND * budget.remaining:
        depth = _DEPTH_SAFETY * (max(-lowest, _LEAST_SAFETY) + drift) / highest
        safety += _SAFETY_IN_MARGINS * margin_after(steps, scaled, 0.0, -depth)
        arrays = arrays | {"steps": np.array([steps]), "depth": np.array([depth])}

    for further in _FURTHER_SAFETY:
        if budget.stopped:
            break
        arrays = arrays | {"diagonal": guess * (highest * (1 + safety + further))}
        if "depth" in arrays:
            arrays["depth"] = arrays["depth"] * (1 + 10 * further)
        try:
            value, done = proof.bound(arrays, lambda: budget.stopped)
        except VerificationError:
            continue
        if "steps" in arrays:
            arrays["steps"] = np.array([done])
        return Certificate("spectral", value, arrays) if value > 0 else None
    return None


def _made_positive(guess: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Return the guess with every entry above 0, as a certificate's diagonal must be."""
    guess = np.where(np.isfinite(guess), guess, sizes)
    guess = np.maximum(guess, _LEAST_DIAGONAL * sizes)
    # A node with no weights is still at 0. It gets a number that is too small to move the bound.
    negligible = _LEAST_DIAGONAL**3 * guess.max(initial=0)
    guess[guess == 0] = negligible if negligible else _TINY
    return guess


def _extreme_eigenvalues(
    matrix: GroupedMatrix, steps: int, budget: Budget
) -> tuple[float, float, float]:
    """Estimate the lowest and the highest eigenvalue by Lanczos's method.

    The third number is how far the highest moved in the last third of the steps.
    """
    current = np.random.default_rng(0).standard_normal(matrix.n)
    current /= _length(current)
    previous, length = np.zeros_like(current), 0.0
    diagonal: list[float] = []
    beside: list[float] = []
    for _ in range(steps):
        following = matrix.times(current) - length * previous
        diagonal.append(float((following * current).sum()))
        following -= diagonal[-1] * current
        length = _length(following)
        if length < _EXHAUSTED or budget.stopped:
            break
        beside.append(length)
        previous, current = current, following / length

    def estimates(count: int) -> np.ndarray:
        return linalg.eigvalsh_tridiagonal(diagonal[:count], beside[: count - 1])

    final = estimates(len(diagonal))
    earlier = final if length < _EXHAUSTED else estimates(max(2 * len(diagonal) // 3, 1))
    return float(final[0]), float(final[-1]), max(float(final[-1] - earlier[-1]), 0.0)


def _length(vector: np.ndarray) -> float:
    return float(np.sqrt((vector * vector).sum()))
