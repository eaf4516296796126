"""NumPy's .npy and .npz files, and SciPy's sparse matrices in the latter. None is unpickled."""

import math
from typing import IO, NamedTuple

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import listed
from paramcc_lab.io.arrays import check_sparse, convert_array, lists_edges
from paramcc_lab.io.formats import AnyGraph, Kind, Shape
from paramcc_lab.io.source import Source
from paramcc_lab.io.variables import choose_variable

#: The arrays that ``scipy.sparse.save_npz`` writes for a matrix in any of its formats.
_SPARSE_PARTS = {"format", "shape", "data"}


class Header(NamedTuple):
    """What a file says of an array before it is loaded."""

    shape: tuple[int, ...]
    dtype: np.dtype

    def check(self, n_stored_bytes: int) -> None:
        """Refuse an array of Python objects, and one that is larger than the file that holds it."""
        if self.dtype.hasobject:
            raise InputError(
                "the array holds pickled Python objects, which could run code and are never "
                "loaded. If you trust the file, use numpy.load(path, allow_pickle=True); save a "
                "sparse matrix with scipy.sparse.save_npz"
            )
        if math.prod(self.shape) * max(self.dtype.itemsize, 1) > n_stored_bytes:
            raise InputError(f"the file is too short for an array of shape {self.shape}")


def read_npy(
    source: Source, *, kind: Kind | None = None, shape: Shape | None = None, directed: bool = False
) -> AnyGraph:
    """Read the one array of an .npy file."""
    return convert_array(source, load_npy(source), kind, shape, directed)


def load_npy(source: Source) -> np.ndarray:
    """Return the array of an .npy file as it is."""
    with source.parsing_as("a NumPy array"), source.open_binary() as file:
        _read_header(file).check(source.size)
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)


def read_npz(
    source: Source,
    *,
    kind: Kind | None = None,
    shape: Shape | None = None,
    directed: bool = False,
    variable: str | None = None,
) -> AnyGraph:
    """Read SciPy's sparse matrix, or else the file's one matrix or that named `variable`."""
    with source.parsing_as("NumPy's npz"), source.open_zip() as archive:
        members = {part.filename.removesuffix(".npy"): part for part in archive.infolist()}
        headers = {}
        for name, member in members.items():
            with archive.open(member) as file:
                headers[name] = _read_header(file)
    is_sparse = variable is None and members.keys() >= _SPARSE_PARTS
    if not is_sparse:
        # A table with named fields has one dimension, and its fields are the other.
        shapes = {
            name: (*header.shape, len(header.dtype.names)) if header.dtype.names else header.shape
            for name, header in headers.items()
            if len(header.shape) == 2 or header.dtype.names or header.dtype.hasobject
        }
        variable = choose_variable(source, shapes, variable)
    needed = list(members) if variable is None else [variable]
    source.check_growth(sum(members[name].file_size for name in needed))
    for name in needed:
        headers[name].check(members[name].file_size)

    with source.parsing_as("NumPy's npz"), source.open_binary() as file:
        if is_sparse:
            array = check_sparse(source, sparse.load_npz(file))
        else:
            array = np.load(file, allow_pickle=False)[variable]
    if lists_edges(array) and shape != "matrix":
        _note_unread_values(source, headers, max(array.shape))
    return convert_array(source, array, kind, shape, directed)


def _note_unread_values(source: Source, headers: dict[str, Header], n_edges: int) -> None:
    """Tell of arrays that have a value for each edge, as PyTorch Geometric's edge_weight has."""
    if unread := [name for name, header in headers.items() if header.shape == (n_edges,)]:
        note(
            f"{source.path}: arrays not read: {listed(unread)}; if one holds the weights, load "
            "the file with numpy.load, and pass it as weights= to Graph.from_edges"
        )


def _read_header(file: IO[bytes]) -> Header:
    """Read the start of an .npy file. Versions 2 and 3 differ only in how names are encoded."""
    is_first_version = npy.read_magic(file) == (1, 0)
    read = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read(file)
    return Header(shape, dtype)
