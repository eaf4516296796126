"""The least α that the two conditions of Veldt, Wirth and Gleich's Theorem 5.1 allow for PBCC.

Each condition is linear in the distances, so it is tightest at a corner of the region in which a
pair or a bad triangle can lie. These are floating-point evaluations at those corners: numerical
evidence, and not a proof.
"""

from itertools import product
from typing import Any

import numpy as np

from paramcc_lab._util.arguments import number


def _alphas(beta: float, mu: float, delta: np.ndarray) -> np.ndarray:
    same, across = [(0.0, mu)], [(1 - beta, 0.0), (0.0, beta)]  # each is (w⁺, w⁻)
    wide, zero = np.minimum(2 * delta, 1), 0 * delta
    corners = [(delta, zero, delta), (delta, delta, delta), (delta, delta, wide)]
    corners.append((delta, wide - delta, wide))
    corners += [(b, a, c) for a, b, c in corners]
    cases: list[tuple[Any, Any]] = []  # what a mistake weighs, and what the LP pays for it
    for plus, minus in same + across:
        cases += [(plus, plus * delta), (minus, minus * (1 - delta))]
    for kinds in ([same, same, same], [across, across, same], [across, same, across]):
        for ij, jk, ik in product(*kinds):
            for xs in corners:
                paid = sum(p * x + m * (1 - x) for (p, m), x in zip((ij, jk, ik), xs, strict=True))
                cases.append((ij[0] + jk[0] + ik[1], paid))
    with np.errstate(divide="ignore"):
        return np.max([1 + zero, *(weight / paid for weight, paid in cases if weight)], axis=0)


def least_alpha(beta: float, mu: float, delta: float) -> float:
    """Return the factor that Theorem 5.1 gives GenRound on every PBCC with these parameters.

    Examples
    --------
    >>> round(least_alpha(0.5, 0, 0.5), 9), round(least_alpha(0.8, 0, 8 / 19), 9)
    (4.0, 4.75)
    """
    beta, mu = number("beta", beta, 0, 1), number("mu", mu, 0, 1)
    return float(_alphas(beta, mu, np.array([number("delta", delta, 0, 1)]))[0])


def best_delta(beta: float, mu: float) -> tuple[float, float]:
    """Return the δ with the least α, to within 1e-6, and that α."""
    beta, mu, low, high = number("beta", beta, 0, 1), number("mu", mu, 0, 1), 0.0, 1.0
    for _ in range(3):
        deltas = np.linspace(low, high, 201)
        alphas = _alphas(beta, mu, deltas)
        best = int(alphas.argmin())
        low, high = deltas[max(best - 1, 0)], deltas[min(best + 1, 200)]
    return float(deltas[best]), float(alphas[best])
