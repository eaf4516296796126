"""HDF5 files, through h5py: a matrix in any of them, and the graph of cells in AnnData's .h5ad."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

import h5py
import numpy as np
from scipy import sparse

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.tables import from_table
from paramcc_lab.io.arrays import Array, check_sparse, convert_array
from paramcc_lab.io.formats import AnyGraph, Kind, Shape
from paramcc_lab.io.packing import MAX_GROWTH
from paramcc_lab.io.source import Source
from paramcc_lab.io.variables import choose_variable

#: Where scanpy keeps the neighbour graph, and where its early versions did.
_NEIGHBOUR_GRAPHS = ("obsp/connectivities", "uns/neighbors/connectivities")
#: The arrays of a sparse matrix.
_SPARSE_PARTS = ("data", "indices", "indptr")
#: The tables of counts that are HDF5 too: a path that marks each, and scanpy's reader for it.
_COUNT_TABLES = {"row_attrs": ("a loom", "read_loom"), "matrix/barcodes": ("a 10x", "read_10x_h5")}


def read_h5ad(source: Source, *, kind: Kind | None = None, variable: str | None = None) -> AnyGraph:
    """Read the neighbour graph, or the matrix at the path `variable`, with the cells' names."""
    with open_hdf5(source, "AnnData") as store:
        shapes = _list_matrices(store)
        if variable is None and not shapes.keys() & set(_NEIGHBOUR_GRAPHS):
            raise InputError(
                "this AnnData file has no neighbour graph: run scanpy.pp.neighbors and save it, "
                f"or name a matrix with variable= (there are: {', '.join(shapes) or 'none'})"
            )
        if isinstance(variable, str) and variable not in shapes and f"obsp/{variable}" in shapes:
            variable = f"obsp/{variable}"
        variable = choose_variable(source, shapes, variable, usual=_NEIGHBOUR_GRAPHS)
        matrix = _load_matrix(source, store[variable])
        axes = _axes_of(variable)
        if axes is None:
            return from_table(matrix, None, None, kind)
        rows, columns = (_read_names(source, store, axis) for axis in axes)
    if variable.endswith("distances"):
        note(f"{variable!r} is read as weights, though a larger weight binds two nodes closer")
    if rows is None or columns is None or (len(rows), len(columns)) != matrix.shape:
        note(f"{source.path}: its names are missing or repeated, so the nodes are numbered from 0")
        rows = columns = None
    # A square table of cells × genes is still no graph.
    kind = kind or ("graph" if axes[0] == axes[1] else "bipartite")
    return from_table(matrix, rows, columns, kind)


def read_hdf5(
    source: Source,
    *,
    kind: Kind | None = None,
    shape: Shape | None = None,
    directed: bool = False,
    variable: str | None = None,
) -> AnyGraph:
    """Read the file's one matrix, or that at the path `variable`. Node i is row i, from 0."""
    with open_hdf5(source, "HDF5") as store:
        contents = dict(walk(store))
        for mark, (name, reader) in _COUNT_TABLES.items():
            if mark in contents and variable is None:
                raise InputError(
                    f"{source.path} is {name} file of counts: load it with scanpy.{reader}, run "
                    "scanpy.pp.neighbors, and save it as .h5ad"
                )
        if any("pandas_type" in item.attrs for item in contents.values()):
            raise InputError(
                f"{source.path} is a table of pandas in HDF5, which is not read: load it with "
                "pandas.read_hdf, and pass the DataFrame"
            )
        variable = choose_variable(source, _list_matrices(store), variable)
        matrix = _load_matrix(source, store[variable])
    return convert_array(source, matrix, kind, shape, directed)


def find_writer(source: Source) -> str | None:
    """Return "anndata" or "matlab" if the file shows that one of them wrote it."""
    with open_hdf5(source, "HDF5") as store:
        top = {path: item for path, item in walk(store) if "/" not in path}
        says_so = str(store.attrs.get("encoding-type")) == "anndata"
        if says_so or ("obs" in top and ("var" in top or "obsp" in top)):
            return "anndata"
        marks = ("MATLAB_class", "MATLAB_sparse")
        is_matlab = any(mark in item.attrs for item in top.values() for mark in marks)
        return "matlab" if is_matlab else None


@contextmanager
def open_hdf5(source: Source, format_name: str) -> Iterator[h5py.File]:
    """Open the file, and turn whatever h5py raises on a bad one into one of our errors."""
    with source.parsing_as(format_name), source.open_binary() as file, h5py.File(file) as store:
        yield store


def walk(store: h5py.Group) -> list[tuple[str, h5py.Group | h5py.Dataset]]:
    """Return each group and dataset once, with its path. No link is followed out of the file."""
    found: list[tuple[str, h5py.Group | h5py.Dataset]] = []
    store.visititems(lambda path, item: found.append((path, item)))
    return found


def child(group: h5py.Group, name: str) -> h5py.Group | h5py.Dataset | None:
    """Return a group's own member of this name. Any other link may lead out of the file."""
    is_own = "/" not in name and isinstance(group.get(name, getlink=True), h5py.HardLink)
    return group[name] if is_own else None


def check_dataset(dataset: h5py.Group | h5py.Dataset | None) -> int:
    """Refuse what is no array within the file. Return the bytes that it takes to load it."""
    if not isinstance(dataset, h5py.Dataset):
        raise InputError("a part of the matrix is missing")
    if dataset.external or dataset.is_virtual:
        raise InputError(f"{dataset.name} is stored in another file, which is not read")
    # A chunk is unpacked whole, however little of it is in use.
    return max(dataset.size, math.prod(dataset.chunks or ())) * dataset.dtype.itemsize


def load_numbers(source: Source, dataset: h5py.Group | h5py.Dataset | None) -> np.ndarray:
    """Load an array of numbers, unless it is far larger than the file."""
    source.check_growth(check_dataset(dataset))
    assert dataset is not None
    if dataset.dtype.kind not in "biuf":
        raise InputError(f"{dataset.name} must hold real numbers, not {dataset.dtype}")
    return dataset[()]


def _list_matrices(store: h5py.File) -> dict[str, tuple[int, ...]]:
    """Return the shape of each matrix of numbers, by its path."""
    shapes = {}
    for path, item in walk(store):
        if isinstance(item, h5py.Dataset):
            if item.ndim == 2 and item.dtype.kind in "biuf":
                shapes[path] = item.shape
        elif (shape := item.attrs.get("shape", item.attrs.get("h5sparse_shape"))) is not None:
            shapes[path] = tuple(map(int, shape))
    return shapes


def _load_matrix(source: Source, item: h5py.Group | h5py.Dataset) -> Array:
    """Load a dense matrix, or a sparse one as AnnData stores it."""
    if isinstance(item, h5py.Dataset):
        return load_numbers(source, item)
    layout = _as_text(item.attrs.get("encoding-type", item.attrs.get("h5sparse_format")))
    build = {"csr": sparse.csr_array, "csc": sparse.csc_array}.get(layout.removesuffix("_matrix"))
    if build is None:
        raise InputError(f"{item.name} is stored as {layout:.40}, and not as CSR or CSC")
    shape = tuple(map(int, item.attrs.get("shape", item.attrs.get("h5sparse_shape"))))
    parts = tuple(load_numbers(source, child(item, part)) for part in _SPARSE_PARTS)
    return check_sparse(source, build(parts, shape=shape))


def _axes_of(path: str) -> tuple[str, str] | None:
    """Return whether the rows and the columns of a matrix in AnnData are its cells or its genes."""
    folder = path.partition("/")[0]
    if folder == "obsp" or path.startswith("uns/neighbors/"):
        return "obs", "obs"
    return {"varp": ("var", "var"), "X": ("obs", "var"), "layers": ("obs", "var")}.get(folder)


def _read_names(source: Source, store: h5py.File, axis: str) -> list[str] | None:
    """Return the index of the table "obs" or "var", if it has one whose names all differ."""
    names = child(store, axis)
    if isinstance(names, h5py.Group):
        names = child(names, _as_text(names.attrs.get("_index", "_index")))
    if isinstance(names, h5py.Group):  # text that may have missing values
        names = child(names, "values")
    if not isinstance(names, h5py.Dataset) or names.ndim != 1:
        return None
    source.check_growth(check_dataset(names))
    if names.dtype.names:  # early versions store the table as one array, with the index first
        names = names.fields(names.dtype.names[0])
    texts: list[str] = []
    n_bytes = 0
    # Every entry may refer to one long text, so only a few are loaded between two checks.
    for start in range(0, len(names), MAX_GROWTH):
        block = [_as_text(name) for name in names[start : start + MAX_GROWTH]]
        n_bytes += sum(map(len, block))
        source.check_growth(n_bytes)
        texts += block
    return texts if len(set(texts)) == len(texts) else None


def _as_text(value: object) -> str:
    """Return a name, which HDF5 may store as bytes."""
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
