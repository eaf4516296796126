"""The distances between pairs of nodes, on which most of the models are built."""

import math
from itertools import combinations

import cvxpy as cp
import numpy as np
from scipy import sparse

from paramcc_lab.errors import TooLargeError

#: The most rows that a model may have.
MAX_ROWS = 2_000_000


def require_rows(rows: int, model: str) -> None:
    """Refuse a model that is too large to build."""
    if rows > MAX_ROWS:
        raise TooLargeError(
            f"{model} would have {rows:,} rows, and the limit is {MAX_ROWS:,}. The method 'auto' "
            "takes any size, and says how far from optimal its answer can be"
        )


def pair_numbers(n: int) -> np.ndarray:
    """Return the symmetric matrix of each pair's place among the pairs i < j."""
    pair = np.zeros((n, n), np.int32)
    pair[np.triu_indices(n, 1)] = np.arange(math.comb(n, 2))
    return pair + pair.T


def pair_values(matrix: np.ndarray) -> np.ndarray:
    """Return a matrix's entries for the pairs i < j, or one 0 if there is no pair.

    That matches `metric_variable`, since CVXPY has no empty variables.
    """
    n = len(matrix)
    return matrix[np.triu_indices(n, 1)] if n > 1 else np.zeros(1)


def metric_variable(n: int, *, integer: bool) -> tuple[cp.Variable, list[cp.Constraint]]:
    """Return x, which is 1 for a pair that is apart, and the constraints that make it a metric."""
    x = cp.Variable(max(math.comb(n, 2), 1), boolean=integer)
    constraints: list[cp.Constraint] = [x >= 0, x <= 1]
    if n > 2:
        constraints.append(triangle_matrix(n) @ x <= 0)
    return x, constraints


def disagreements(net: np.ndarray, x: cp.Variable) -> cp.Expression:
    """Return what pairs or tuples pay: a `net` weight above 0 if split, one below 0 if not."""
    return np.maximum(net, 0) @ x + np.maximum(-net, 0) @ (1 - x)


def triangles(n: int) -> np.ndarray:
    """Return each triple three times, as (i, j, k) with each of its nodes as the centre i."""
    triples = np.array(list(combinations(range(n), 3)), np.int32).reshape(-1, 3)
    return np.concatenate([triples, triples[:, [1, 0, 2]], triples[:, [2, 0, 1]]])


def triangle_matrix(n: int) -> sparse.csr_array:
    """Return the rows ``x_jk − x_ij − x_ik``."""
    pair = pair_numbers(n)
    i, j, k = triangles(n).T
    columns = np.column_stack([pair[j, k], pair[i, j], pair[i, k]]).ravel()
    coefficients = np.tile([1.0, -1.0, -1.0], i.size)
    indptr = 3 * np.arange(i.size + 1)
    return sparse.csr_array((coefficients, columns, indptr), shape=(i.size, math.comb(n, 2)))
