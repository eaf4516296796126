"""An array from a binary file: telling a matrix from a list of edges, and converting it."""

from typing import TypeAlias

import numpy as np
from scipy import sparse

from paramcc_lab._util.decisions import record
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.frames import from_frame
from paramcc_lab.graphs.tables import from_table
from paramcc_lab.io.formats import AnyGraph, Kind, Shape
from paramcc_lab.io.source import Source

#: An array as NumPy or SciPy has loaded it.
Array: TypeAlias = np.ndarray | sparse.sparray

#: A dense matrix of MATLAB may have this many times as many entries as a file may have nodes.
ENTRIES_PER_NODE = 20
#: Up to here, a float holds every whole number.
_MAX_EXACT_INTEGER = 2**53


def check_sparse(source: Source, matrix: sparse.sparray) -> sparse.csr_array:
    """Return a loaded matrix as CSR. SciPy trusts its indices, which a file can get wrong."""
    source.check_count(max(matrix.shape), "rows or columns")
    if matrix.format in ("csr", "csc", "bsr"):
        # SciPy's own check passes over these when the last of them is 0.
        if (np.diff(matrix.indptr.astype(np.int64)) < 0).any():
            raise InputError("the sparse matrix is damaged: its offsets do not rise")
        matrix.check_format(full_check=True)
    return sparse.csr_array(matrix)


def convert_array(
    source: Source, array: Array, kind: Kind | None, shape: Shape | None, directed: bool = False
) -> AnyGraph:
    """Convert an array of this `shape`, or of the one that it seems to have.

    In a matrix, node i is row i. An array with named fields is a table of edges.
    """
    if isinstance(array, np.ndarray) and array.dtype.names:
        return _convert_columns({name: array[name] for name in array.dtype.names}, kind, directed)
    if array.ndim != 2:
        raise InputError(f"expected a matrix or rows of edges, not an array of shape {array.shape}")
    source.check_count(max(array.shape), "rows or columns")
    if shape is None and lists_edges(array):
        shape = "edgelist"
        each = "row" if array.shape[1] <= 3 else "column"
        note(f"each {each} of {source.path} is read as an edge; format='matrix' reads a matrix")
        record("format", shape, "the array is narrow, and holds ids")
    if shape in (None, "matrix"):
        return from_table(array, None, None, kind)
    if shape == "hyperedges" or not isinstance(array, np.ndarray):
        raise InputError(f"this array cannot be read with format={shape!r}")
    rows = _as_rows(array)
    if rows.shape[1] not in (2, 3):
        raise InputError(f"a list of edges has 2 or 3 columns, or 2 rows, not {array.shape}")
    names = ("source", "target", "color" if kind == "colored" else "weight")
    columns = dict(zip(names, rows.T, strict=False))
    for name, values in columns.items():
        if name != "weight" and values.dtype.kind == "f" and _are_whole(values):
            columns[name] = values.astype(np.int64)
    return _convert_columns(columns, kind, directed)


def lists_edges(array: Array) -> bool:
    """Guess whether each row is two ids and perhaps a weight, or each column two ids."""
    if not isinstance(array, np.ndarray) or array.ndim != 2 or not array.size:
        return False
    rows = _as_rows(array)
    if rows.shape[1] not in (2, 3):
        return False
    if array.dtype.kind in "US":
        return True
    ends = rows[:, :2]
    if array.dtype.kind not in "iuf" or not _are_whole(ends) or ends.min() < 0 or ends.max() < 2:
        return False
    if len(rows) != rows.shape[1]:
        return True
    # Two or three edges are square too. A matrix has a diagonal of zeros, or is symmetric.
    return bool(array.diagonal().any()) and not np.array_equal(array, array.T)


def _as_rows(array: np.ndarray) -> np.ndarray:
    """Turn an array of two long rows, as PyTorch Geometric keeps its edges."""
    return array.T if len(array) == 2 and array.shape[1] > 3 else array


def _are_whole(values: np.ndarray) -> bool:
    """Return whether all the numbers are whole, and exactly so."""
    if values.dtype.kind != "f":
        return True
    exact = values.astype(np.float64)
    return bool(((exact == np.rint(exact)) & (abs(exact) < _MAX_EXACT_INTEGER)).all())


def _convert_columns(columns: dict[str, np.ndarray], kind: Kind | None, directed: bool) -> AnyGraph:
    """Convert a table of edges, by the rules for a DataFrame."""
    import pandas as pd

    for name, values in columns.items():
        if values.ndim != 1 or values.dtype.kind not in "biufUS":
            raise InputError(f"the field {name!r} must hold one number or text for each edge")
        if values.dtype.kind == "S":
            columns[name] = np.char.decode(values, errors="replace")
        else:
            columns[name] = values.astype(values.dtype.newbyteorder("="))  # as pandas needs it
    frame = pd.DataFrame(columns)
    if "weight" in columns and columns["weight"].dtype.kind == "U":
        try:
            frame["weight"] = columns["weight"].astype(np.float64)
        except ValueError:
            frame = frame.rename(columns={"weight": "color"})
    return from_frame(frame, kind, directed=directed)
