"""MATLAB files of version 7.3, which are HDF5."""

import h5py
import numpy as np
from scipy import sparse

from paramcc_lab.io import hdf5
from paramcc_lab.io.arrays import ENTRIES_PER_NODE, Array
from paramcc_lab.io.source import Source


class Hdf5File:
    """A file of version 7.3."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def list_matrices(self, with_fields: bool) -> dict[str, tuple[int, ...]]:
        """Return the shape of each matrix of numbers, and perhaps of those in structs too."""
        shapes = {}
        with hdf5.open_hdf5(self._source, "a MATLAB file") as store:
            for path, item in hdf5.walk(store):
                if path.startswith("#") or path.count("/") > with_fields:
                    continue
                name = path.replace("/", ".")
                if "MATLAB_sparse" in item.attrs:
                    shapes[name] = self._sparse_shape(item)
                elif isinstance(item, h5py.Dataset) and item.ndim == 2 and _holds_numbers(item):
                    shapes[name] = item.shape[::-1]
        return shapes

    def load(self, name: str) -> Array:
        """Return a variable, with the rows and columns that MATLAB shows."""
        with hdf5.open_hdf5(self._source, "a MATLAB file") as store:
            variable = store.get(name.replace(".", "/"))
            if variable is not None:
                is_sparse = "MATLAB_sparse" in variable.attrs
                return self._load_sparse(variable) if is_sparse else self._load_dense(variable)
        raise KeyError(name)

    def _sparse_shape(self, variable: h5py.Group) -> tuple[int, ...]:
        """Return the shape: an attribute counts the rows, and "jc" starts each column."""
        hdf5.check_dataset(hdf5.child(variable, "jc"))
        return int(variable.attrs["MATLAB_sparse"]), variable["jc"].size - 1

    def _load_sparse(self, variable: h5py.Group) -> sparse.csc_array:
        """Load a matrix that is stored in compressed columns."""
        shape = self._sparse_shape(variable)
        if "data" not in variable:  # a matrix of zeros stores no entries
            return sparse.csc_array(shape)
        values, rows, column_starts = (
            hdf5.load_numbers(self._source, hdf5.child(variable, part))
            for part in ("data", "ir", "jc")
        )
        parts = (values, rows.astype(np.int64), column_starts.astype(np.int64))
        return sparse.csc_array(parts, shape=shape)

    def _load_dense(self, variable: h5py.Dataset) -> np.ndarray:
        """Load a dense matrix, or a cell array of text."""
        n_entries = hdf5.check_dataset(variable) // variable.dtype.itemsize
        self._source.check_count(n_entries, "entries", times=ENTRIES_PER_NODE)
        values = variable[()].T  # MATLAB stores columns first
        if variable.attrs.get("MATLAB_class") != b"cell":
            return values
        # Each cell refers to an array of UTF-16 code units elsewhere in the file.
        cells = (variable.file[reference][()] for reference in values.ravel())
        return np.array([cell.astype("<u2").tobytes().decode("utf-16-le") for cell in cells])


def _holds_numbers(variable: h5py.Dataset) -> bool:
    """Return whether an array is of numbers. MATLAB stores text as numbers too."""
    return variable.dtype.kind in "biuf" and variable.attrs.get("MATLAB_class") != b"char"
