"""MATLAB files: versions up to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import matlab

from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.tables import from_table
from paramcc_lab.io.source import Source

_OTHERS = ("char", "cell", "struct", "object", "function", "opaque")


def read_variable(path: Path, name: str) -> Any:
    """Return one variable, a sparse or dense array, with the rows and columns that MATLAB shows.

    In a file of version 7.3, a cell array of text gives an array of str.
    """
    try:
        with path.open("rb") as file:
            return _load(file, name)
    except KeyError:
        raise InputError(f"{path} has no variable {name!r}") from None
    except (OSError, ValueError, IndexError, matlab.MatReadError) as error:
        raise InputError(f"cannot read {path} as a MATLAB file: {error}") from None


def _from_hdf5(variable: Any) -> Any:
    if "MATLAB_sparse" in variable.attrs:
        starts = variable["jc"][()].astype(np.int64)
        shape = (int(variable.attrs["MATLAB_sparse"]), starts.size - 1)
        if "data" not in variable:  # a matrix of zeros stores no entries
            return sparse.csc_array(shape)
        parts = (variable["data"][()], variable["ir"][()].astype(np.int64), starts)
        return sparse.csc_array(parts, shape=shape)
    values = variable[()].T  # MATLAB stores columns first
    if variable.attrs.get("MATLAB_class") == b"cell":
        cells = (variable.file[reference][()] for reference in values.ravel())
        return np.array([cell.astype("<u2").tobytes().decode("utf-16-le") for cell in cells])
    return values


def read_matlab(source: Source, *, kind: str | None = None, variable: str | None = None) -> Any:
    """Read the file's matrix, or the one named `variable`. Node i is row i, from 0."""
    with source.library("a MATLAB file"):
        shapes = _matrices(io.BytesIO(source.content))
    if variable is None:
        found = [name for name, (shape, _) in shapes.items() if min(shape) > 1] or list(shapes)
        if len(found) != 1:
            advice = (
                f"{len(found)} matrices, {', '.join(found)}: name one with variable="
                if found
                else "no matrix"
            )
            raise InputError(f"{source.path} holds {advice}")
        variable = found[0]
    if not isinstance(variable, str) or variable not in shapes:
        raise InputError(
            f"{source.path} has no matrix {variable!r}{suggestion(str(variable), shapes)}"
        )
    shape, is_sparse = shapes[variable]
    source.require_count(max(shape), "rows or columns")
    source.require_count(0 if is_sparse else shape[0] * shape[1], "entries", 20)
    with source.library("a MATLAB file"), source.naming():
        matrix = _load(io.BytesIO(source.content), variable)
        if sparse.issparse(matrix) and matrix.format != "coo":
            matrix.check_format()
        return from_table(matrix, None, None, kind)


def _matrices(file: Any) -> dict[str, tuple[tuple[int, int], bool]]:
    """Return the shape of each matrix of numbers, and whether it is sparse."""
    if not _is_hdf5(file):
        listed = matlab.whosmat(file)
        return {
            n: (shape, k == "sparse")
            for n, shape, k in listed
            if len(shape) == 2 and k not in _OTHERS
        }
    import h5py

    found = {}
    with h5py.File(file) as store:
        for name in store:
            if not isinstance(store.get(name, getlink=True), h5py.HardLink):
                continue
            item = store[name]
            if "MATLAB_sparse" in item.attrs:
                found[name] = (int(item.attrs["MATLAB_sparse"]), item["jc"].size - 1), True
            elif (
                getattr(item, "ndim", 0) == 2
                and item.attrs.get("MATLAB_class", b"").decode() not in _OTHERS
            ):
                found[name] = item.shape[::-1], False
    return found


def _is_hdf5(file: Any) -> bool:
    start = file.read(520)
    file.seek(0)
    return b"\x89HDF" in (start[:4], start[512:516])


def _load(file: Any, name: str) -> Any:
    if not _is_hdf5(file):
        return matlab.loadmat(file, variable_names=[name])[name]
    import h5py

    with h5py.File(file) as store:
        return _from_hdf5(store[name])
