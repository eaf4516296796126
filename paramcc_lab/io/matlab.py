"""MATLAB files: versions up to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

from __future__ import annotations

import io
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

import numpy as np
from scipy import sparse
from scipy.io import matlab

from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.tables import from_table
from paramcc_lab.io.formats import AnyGraph, Kind
from paramcc_lab.io.source import Source

if TYPE_CHECKING:
    import h5py

#: The MATLAB classes that are not matrices of numbers.
_NOT_NUMERIC = ("char", "cell", "struct", "object", "function", "opaque")
#: How HDF5 begins.
_HDF5_SIGNATURE = b"\x89HDF"
#: In version 7.3, MATLAB puts a header of this many bytes before the HDF5.
_HEADER_BYTES = 512
#: A dense matrix may have this many times as many entries as a file may have nodes.
_ENTRIES_PER_NODE = 20


class MatrixInfo(NamedTuple):
    """What a file says of a matrix before it is loaded."""

    shape: tuple[int, int]
    is_sparse: bool


def read_matlab(
    source: Source, *, kind: Kind | None = None, variable: str | None = None
) -> AnyGraph:
    """Read the file's matrix, or the one named `variable`. Node i is row i, from 0."""
    with source.parsing_as("a MATLAB file"):
        matrices = _list_matrices(io.BytesIO(source.content))
    if variable is None:
        variable = _find_only_matrix(source, matrices)
    if not isinstance(variable, str) or variable not in matrices:
        hint = suggestion(str(variable), matrices)
        raise InputError(f"{source.path} has no matrix {variable!r}{hint}")
    shape, is_sparse = matrices[variable]
    source.check_count(max(shape), "rows or columns")
    if not is_sparse:
        source.check_count(shape[0] * shape[1], "entries", times=_ENTRIES_PER_NODE)
    with source.parsing_as("a MATLAB file"), source.naming_errors():
        matrix = _load_variable(io.BytesIO(source.content), variable)
        if not isinstance(matrix, np.ndarray) and matrix.format != "coo":
            matrix.check_format()  # SciPy trusts the indices, which a damaged file can get wrong
        return from_table(matrix, None, None, kind)


def read_variable(path: Path, name: str) -> np.ndarray | sparse.csc_array:
    """Return one variable of a named dataset, with the rows and columns that MATLAB shows.

    In a file of version 7.3, a cell array of text gives an array of str.
    """
    try:
        with path.open("rb") as file:
            return _load_variable(file, name)
    except KeyError:
        raise InputError(f"{path} has no variable {name!r}") from None
    except (OSError, ValueError, IndexError, matlab.MatReadError) as error:
        raise InputError(f"cannot read {path} as a MATLAB file: {error}") from None


def _find_only_matrix(source: Source, matrices: dict[str, MatrixInfo]) -> str:
    """Return the name of the one matrix. Vectors and scalars count only if there is no other."""
    names = [name for name, info in matrices.items() if min(info.shape) > 1] or list(matrices)
    if not names:
        raise InputError(f"{source.path} holds no matrix")
    if len(names) > 1:
        raise InputError(
            f"{source.path} holds {len(names)} matrices, {', '.join(names)}: name one with "
            "variable="
        )
    return names[0]


def _is_hdf5(file: BinaryIO) -> bool:
    """Return whether a file is of version 7.3, and go back to its start."""
    head = file.read(_HEADER_BYTES + len(_HDF5_SIGNATURE))
    file.seek(0)
    return head.startswith(_HDF5_SIGNATURE) or head[_HEADER_BYTES:] == _HDF5_SIGNATURE


def _list_matrices(file: BinaryIO) -> dict[str, MatrixInfo]:
    """Describe each matrix of numbers, by its name."""
    if _is_hdf5(file):
        return _list_hdf5_matrices(file)
    return {
        name: MatrixInfo(shape, is_sparse=matlab_class == "sparse")
        for name, shape, matlab_class in matlab.whosmat(file)
        if len(shape) == 2 and matlab_class not in _NOT_NUMERIC
    }


def _list_hdf5_matrices(file: BinaryIO) -> dict[str, MatrixInfo]:
    """Describe each matrix of numbers in a file of version 7.3."""
    import h5py

    matrices = {}
    with h5py.File(file) as store:
        for name in store:
            if not isinstance(store.get(name, getlink=True), h5py.HardLink):
                continue  # any other link may lead out of the file
            variable = store[name]
            if "MATLAB_sparse" in variable.attrs:
                matrices[name] = MatrixInfo(_sparse_shape(variable), is_sparse=True)
            elif isinstance(variable, h5py.Dataset) and variable.ndim == 2:
                matlab_class = variable.attrs.get("MATLAB_class", b"").decode()
                if matlab_class not in _NOT_NUMERIC:
                    matrices[name] = MatrixInfo(variable.shape[::-1], is_sparse=False)
    return matrices


def _load_variable(file: BinaryIO, name: str) -> np.ndarray | sparse.csc_array:
    """Return the variable of this name, from a file of any version."""
    if not _is_hdf5(file):
        return matlab.loadmat(file, variable_names=[name])[name]
    import h5py

    with h5py.File(file) as store:
        variable = store[name]
        if "MATLAB_sparse" in variable.attrs:
            return _load_hdf5_sparse(variable)
        return _load_hdf5_dense(variable)


def _sparse_shape(variable: h5py.Group) -> tuple[int, int]:
    """Return a sparse matrix's shape: an attribute counts the rows, and "jc" starts each column."""
    return int(variable.attrs["MATLAB_sparse"]), variable["jc"].size - 1


def _load_hdf5_sparse(variable: h5py.Group) -> sparse.csc_array:
    """Load a matrix that is stored in compressed columns."""
    column_starts = variable["jc"][()].astype(np.int64)
    shape = _sparse_shape(variable)
    if "data" not in variable:  # a matrix of zeros stores no entries
        return sparse.csc_array(shape)
    values = variable["data"][()]
    rows = variable["ir"][()].astype(np.int64)
    return sparse.csc_array((values, rows, column_starts), shape=shape)


def _load_hdf5_dense(variable: h5py.Dataset) -> np.ndarray:
    """Load a dense matrix, or a cell array of text."""
    values = variable[()].T  # MATLAB stores columns first
    if variable.attrs.get("MATLAB_class") != b"cell":
        return values
    # Each cell refers to an array of UTF-16 code units elsewhere in the file.
    cells = (variable.file[reference][()] for reference in values.ravel())
    return np.array([cell.astype("<u2").tobytes().decode("utf-16-le") for cell in cells])
