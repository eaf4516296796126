"""MATLAB files: versions up to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import matlab

from paramcc_lab.errors import InputError


def read_variable(path: Path, name: str) -> Any:
    """Return one variable, a sparse or dense array, with the rows and columns that MATLAB shows.

    In a file of version 7.3, a cell array of text gives an array of str.
    """
    import h5py

    try:
        if h5py.is_hdf5(path):
            with h5py.File(path) as file:
                return _from_hdf5(file[name])
        return matlab.loadmat(path, variable_names=[name], appendmat=False)[name]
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
