"""The matrices that graphs are made from: checks, and conversion to and from pairs."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from paramcc_lab._util.arguments import not_finite
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.libraries import SparseMatrix, is_sparse

#: A SciPy sparse matrix, or whatever NumPy can make an array of.
Matrix: TypeAlias = ArrayLike | SparseMatrix

#: Mirrored entries that differ by less than this share are taken for equal.
_SYMMETRY_TOLERANCE = 1e-9


def sparse_matrix(matrix: Matrix) -> sparse.csr_array:
    """Return a copy of a SciPy or NumPy matrix as sorted CSR, finite and without stored zeros."""
    try:
        given = matrix if is_sparse(matrix) else np.asarray(matrix)
    except ValueError as error:
        raise InputError(f"the matrix is not a rectangle of numbers ({error})") from None
    if given.ndim != 2:
        raise InputError(f"a matrix must have two dimensions, not the shape {given.shape}")
    if given.dtype.kind not in "biuf":
        raise InputError(f"a matrix must hold real numbers, not {given.dtype}")
    result = sparse.csr_array(given.astype(np.float64))
    result.sum_duplicates()
    result.eliminate_zeros()
    bad = np.flatnonzero(~np.isfinite(result.data))
    if bad.size:
        i, j = entries(result)[bad[0]]
        raise InputError(f"matrix entry ({i}, {j}) is {not_finite(result.data[bad[0]])}")
    return result


def require_symmetric(matrix: sparse.csr_array) -> None:
    """Refuse a square matrix that differs from its transpose by more than rounding."""
    difference = abs(matrix - matrix.T)
    if not difference.nnz:
        return
    rows, columns = (difference > _SYMMETRY_TOLERANCE * abs(matrix)).nonzero()
    if rows.size:
        i, j = rows[0], columns[0]
        raise InputError(
            f"the matrix is not symmetric: entry ({i}, {j}) is {matrix[i, j]} and ({j}, {i}) is "
            f"{matrix[j, i]}. For a directed graph use Graph.from_matrix(matrix, directed=True)"
        )


def entries(matrix: sparse.csr_array) -> np.ndarray:
    """Return the row and column of each stored entry, as an m × 2 array."""
    pairs = np.empty((matrix.nnz, 2), np.int32)
    pairs[:, 0] = np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))
    pairs[:, 1] = matrix.indices
    return pairs


def from_sorted_pairs(pairs: np.ndarray, values: np.ndarray, n: int) -> sparse.csr_array:
    """Return the n × n matrix with `values` at the sorted, distinct `pairs`."""
    indptr = np.searchsorted(pairs[:, 0], np.arange(n + 1, dtype=pairs.dtype)).astype(np.int32)
    return sparse.csr_array((np.array(values), np.array(pairs[:, 1]), indptr), shape=(n, n))


def block_starts(work: np.ndarray, limit: int) -> np.ndarray:
    """Return where to split a run of rows, so that each block has about `limit` of their `work`."""
    return np.flatnonzero(np.diff(np.cumsum(work) // limit)) + 1
