"""The set Υ of Li, Puleo and Milenkovic: if two tuples meet, and each is inside a cluster, then so
is every tuple in their union."""

import math
from itertools import combinations

import numpy as np

from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.problems.motif import Layer, MotifCC, tuple_numbers

#: The most rows of Υ that are listed.
MAX_UNIONS = 2_000_000


def upsilon_size(n: int, k: int) -> int:
    """Return the paper's count of Υ, the rows of LP1.

    A row is two tuples that meet, and a third tuple in their union. If the union has i nodes, they
    can be chosen in ``C(n, i)·C(i, k)·C(k, 2k − i)/2·(C(i, k) − 2)`` ways, for k < i < 2k.

    Parameters
    ----------
    n : int
        The number of nodes.
    k : int
        The size of a tuple.

    Returns
    -------
    int

    References
    ----------
    Li, Puleo and Milenkovic, "Motif and Hypergraph Correlation Clustering".

    Examples
    --------
    >>> upsilon_size(34, 3)
    33947232
    """
    count = 0
    for union_size in range(k + 1, 2 * k):
        n_tuples = math.comb(union_size, k)
        n_covering_pairs = n_tuples * math.comb(k, 2 * k - union_size) // 2
        count += math.comb(n, union_size) * n_covering_pairs * (n_tuples - 2)
    return count


def upsilon(n: int, k: int) -> np.ndarray:
    """Return Υ as rows (K1, K2, K3) of places among the ``combinations(range(n), k)``."""
    if (count := upsilon_size(n, k)) > MAX_UNIONS:
        raise TooLargeError(
            f"LP1 would have {count:,} rows, and the limit is {MAX_UNIONS:,}. The bound 'metric' "
            "and the method 'pair_rounding' use LP2, which is far smaller; 'auto' takes any size"
        )
    rows = [np.zeros((0, 3), np.int64)]
    for union_size in range(k + 1, min(2 * k, n + 1)):
        unions = np.array(list(combinations(range(n), union_size)))
        subsets = list(combinations(range(union_size), k))
        numbers = tuple_numbers(unions[:, np.array(subsets)], n)
        rows.append(numbers[:, _rows_within(subsets, union_size)].reshape(-1, 3))
    return np.concatenate(rows)


def _rows_within(subsets: list[tuple[int, ...]], union_size: int) -> np.ndarray:
    """Return the rows of Υ within one union, as places among its `subsets` of k nodes."""
    rows = []
    for first, second in combinations(range(len(subsets)), 2):
        if len({*subsets[first], *subsets[second]}) == union_size:
            others = [third for third in range(len(subsets)) if third not in (first, second)]
            rows += [(first, second, third) for third in others]
    return np.array(rows)


def only_layer(problem: MotifCC) -> Layer:
    """Return the tuples of a problem that has one size, as LP1 needs."""
    if len(problem.layers) > 1:
        raise InputError(
            f"LP1 takes tuples of one size, not {sorted(problem.background)}; the bound 'metric' "
            "and the method 'pair_rounding' take several"
        )
    return problem.layers[0]
