"""The matrices that graphs are made from: checks, and conversion to and from pairs."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from paramcc_lab._util.arguments import not_finite
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.libraries import SparseMatrix, is_sparse

#: A SciPy sparse matrix, or whatever NumPy can make an array of.
Matrix: TypeAlias = ArrayLike | SparseMatrix

#: Mirrored entries that differ by less than this share are taken for equal.
_DOUBLE_ROUNDING = 1e-9
#: The same for fractions that were worked out in single precision, however they are stored now.
_SINGLE_ROUNDING = 1e-6
#: The same for a matrix in half precision.
_HALF_ROUNDING = 4e-3


def real_matrix(matrix: Matrix) -> np.ndarray | sparse.csr_array:
    """Return a matrix of real numbers as it is stored, with any mask, or refuse anything else."""
    try:
        given = matrix if is_sparse(matrix) or np.ma.isMaskedArray(matrix) else np.asarray(matrix)
    except ValueError as error:
        raise InputError(f"the matrix is not a rectangle of numbers ({error})") from None
    if given.ndim != 2:
        raise InputError(f"a matrix must have two dimensions, not the shape {given.shape}")
    if given.dtype.kind not in "biuf":
        raise InputError(f"a matrix must hold real numbers, not {given.dtype}")
    return given


def sparse_matrix(matrix: Matrix, *, finite_diagonal: bool = True) -> sparse.csr_array:
    """Return a copy of a SciPy or NumPy matrix as sorted CSR, finite and without stored zeros.

    A masked entry is 0. So is NaN or infinity on the diagonal, unless that must be finite.
    """
    given = real_matrix(matrix)
    if np.ma.isMaskedArray(given):
        given = given.filled(0)
    result = sparse.csr_array(given.astype(np.float64))
    result.sum_duplicates()
    bad = np.flatnonzero(~np.isfinite(result.data))
    if bad.size:
        rows, columns = entries(result)[bad].T
        is_refused = finite_diagonal | (rows != columns)
        if is_refused.any():
            first = np.argmax(is_refused)
            raise InputError(
                f"matrix entry ({rows[first]}, {columns[first]}) is "
                f"{not_finite(result.data[bad[first]])}. If it stands for no edge, pass "
                "numpy.ma.masked_invalid(matrix)"
            )
        result.data[bad] = 0
    result.eliminate_zeros()
    return result


def fill_missing_triangle(matrix: Matrix) -> Matrix:
    """Mirror a square array of which one whole triangle is NaN or masked. Leave any other."""
    given = real_matrix(matrix)
    if is_sparse(given) or given.shape[0] != given.shape[1] or len(given) < 2:
        return given
    is_missing = np.ma.getmaskarray(given) | np.isnan(np.ma.getdata(given))
    if not is_missing.any():
        return given
    is_lower = np.tri(len(given), k=-1, dtype=bool)
    lacks_lower, lacks_upper = is_missing[is_lower].all(), is_missing[is_lower.T].all()
    if lacks_lower == lacks_upper:
        return given
    _note_triangle("upper" if lacks_lower else "lower")
    choose = np.ma.where if np.ma.isMaskedArray(given) else np.where
    return choose(is_lower if lacks_lower else is_lower.T, given.T, given)


def mirror_triangle(matrix: sparse.csr_array) -> sparse.csr_array:
    """Mirror a square matrix that has only zeros on one side of its diagonal, if this is one."""
    rows, columns = entries(matrix).T
    has_lower, has_upper = (rows > columns).any(), (rows < columns).any()
    if has_lower == has_upper or matrix.shape[0] < 3:  # a single pair shows no triangle
        return matrix
    _note_triangle("lower" if has_lower else "upper")
    triangle = sparse.tril(matrix, -1) if has_lower else sparse.triu(matrix, 1)
    return sparse_matrix(matrix + triangle.T)


def _note_triangle(side: str) -> None:
    """Tell the user that half of a matrix stands for the whole."""
    note(f"only the matrix's {side} triangle is filled, so each entry is taken for its mirror too")


def symmetric_matrix(matrix: Matrix) -> sparse.csr_array:
    """Return a square matrix as `sparse_matrix` does, with both triangles if it has just one.

    It is refused if it differs from its transpose by more than rounding.
    """
    given = real_matrix(fill_missing_triangle(matrix))
    result = mirror_triangle(sparse_matrix(given, finite_diagonal=False))
    if (unequal := find_asymmetry(result, given.dtype)) is not None:
        i, j = unequal
        raise InputError(
            f"the matrix is not symmetric: entry ({i}, {j}) is {result[i, j]} and ({j}, {i}) is "
            f"{result[j, i]}. For a directed graph use Graph.from_matrix(matrix, directed=True); "
            "for the mean of the two, pass (matrix + matrix.T) / 2"
        )
    return result


def find_asymmetry(matrix: sparse.csr_array, stored_as: np.dtype) -> tuple[int, int] | None:
    """Return an entry of a square matrix that differs from its mirror by more than rounding.

    `stored_as` is the type that the user's matrix has. Rounding beyond that type's gets a note.
    """
    rows, columns = (abs(matrix - matrix.T) > _DOUBLE_ROUNDING * abs(matrix)).nonzero()
    if not rows.size:
        return None
    values, mirrored = matrix[rows, columns], matrix[columns, rows]
    with np.errstate(over="ignore"):
        gaps = abs(values - mirrored)
    # A small correlation is the difference of large sums, and has their rounding error.
    scale = abs(values) + min(abs(matrix.data).max(), 1)
    is_unequal = gaps > scale * (_HALF_ROUNDING if stored_as == np.float16 else _SINGLE_ROUNDING)
    # Rounding neither makes nor removes an edge, and counts are exact.
    is_unequal |= (values == 0) | (mirrored == 0) | (matrix.data == np.rint(matrix.data)).all()
    if is_unequal.any():
        first = np.argmax(is_unequal)
        return int(rows[first]), int(columns[first])
    if stored_as not in (np.float16, np.float32):
        note(
            f"mirrored entries differ by up to {gaps.max():.1g}, which is taken for rounding; the "
            "upper triangle is read"
        )
    return None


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
