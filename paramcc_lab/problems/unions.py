"""The set Υ of Li, Puleo and Milenkovic: if two tuples meet, and each is inside a cluster, then so
is every tuple in their union."""

import math
from itertools import combinations

import numpy as np

from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.problems.motif import Layer, MotifCC, tuple_numbers

MAX_UNIONS = 2_000_000


def upsilon_size(n: int, k: int) -> int:
    """Return the paper's count of Υ, the rows of LP1.

    Examples
    --------
    >>> upsilon_size(34, 3)
    33947232
    """
    return sum(
        math.comb(n, i) * math.comb(i, k) * math.comb(k, 2 * k - i) // 2 * (math.comb(i, k) - 2)
        for i in range(k + 1, 2 * k)
    )


def upsilon(n: int, k: int) -> np.ndarray:
    """Return Υ as rows (K1, K2, K3) of places among the ``combinations(range(n), k)``."""
    if (count := upsilon_size(n, k)) > MAX_UNIONS:
        raise TooLargeError(
            f"LP1 would have {count:,} rows, and the limit is {MAX_UNIONS:,}. The bound 'metric' "
            "and the method 'pair_rounding' use LP2, which is far smaller; 'auto' takes any size"
        )
    found = [np.zeros((0, 3), np.int64)]
    for size in range(k + 1, min(2 * k, n + 1)):
        parts = list(combinations(range(size), k))
        shapes = [
            (a, b, c)
            for a, b in combinations(range(len(parts)), 2)
            if len({*parts[a], *parts[b]}) == size
            for c in range(len(parts))
            if c not in (a, b)
        ]
        unions = np.array(list(combinations(range(n), size)))
        found.append(
            tuple_numbers(unions[:, np.array(parts)], n)[:, np.array(shapes)].reshape(-1, 3)
        )
    return np.concatenate(found)


def only_layer(problem: MotifCC) -> Layer:
    """Return the tuples of a problem that has one size, as LP1 needs."""
    if len(problem.layers) > 1:
        raise InputError(
            f"LP1 takes tuples of one size, not {sorted(problem.background)}; the bound 'metric' "
            "and the method 'pair_rounding' take several"
        )
    return problem.layers[0]
