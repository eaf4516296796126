"""Converting a DataFrame: of edges, of hyperedges, or a matrix with ids on both sides."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

import numpy as np

from paramcc_lab._util.arguments import finite_array
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.bipartite import Bipartite
from paramcc_lab.graphs.columns import Columns, Kind, find_columns, named_ends, names_a_value
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph
from paramcc_lab.graphs.ids import positions
from paramcc_lab.graphs.matrix_frames import from_matrix_frame
from paramcc_lab.graphs.tables import from_incidences

if TYPE_CHECKING:
    import pandas as pd

#: NumPy's letters for the types that hold numbers: boolean, signed, unsigned and floating.
_NUMERIC = "biuf"
#: A table of up to this many columns can be an edge list: two ends and a weight.
_EDGE_LIST_WIDTH = 3


@overload
def from_frame(frame: pd.DataFrame, kind: Literal["graph"]) -> Graph: ...
@overload
def from_frame(frame: pd.DataFrame, kind: Literal["bipartite"]) -> Bipartite: ...
@overload
def from_frame(frame: pd.DataFrame, kind: Literal["hypergraph"]) -> Graph | Hypergraph: ...
def from_frame(frame: pd.DataFrame, kind: Kind) -> Graph | Bipartite | Hypergraph:
    """Convert a DataFrame to the `kind` that is wanted. Hyperedges of two nodes give a `Graph`."""
    names = list(frame.columns)
    types = [dtype.kind for dtype in frame.infer_objects().dtypes]
    numeric = [letter in _NUMERIC for letter in types]
    if (matrix := from_matrix_frame(frame, kind)) is not None:
        return matrix
    if kind == "hypergraph" and not named_ends(names):
        if not _holds_pairs(frame, types):
            return _rows_as_hyperedges(frame)
        note(
            "each row is read as a hyperedge of two nodes; if it is a node and its hyperedge, "
            "name the columns 'node' and 'hyperedge'"
        )
    return _rows_as_pairs(frame, find_columns(names, numeric.__getitem__), kind)


def _holds_pairs(frame: pd.DataFrame, types: list[str]) -> bool:
    """Return whether each row is two nodes and perhaps their values, and not a longer hyperedge."""
    if len(types) == 2 or names_a_value(list(frame.columns)):
        return True
    if len(types) != _EDGE_LIST_WIDTH or frame.isna().any(axis=None):
        return False
    return types[2] in _NUMERIC and types[2] != types[1]


def _rows_as_pairs(
    frame: pd.DataFrame, columns: Columns, kind: Kind
) -> Graph | Bipartite | Hypergraph:
    """Read an edge from each row, or a node and its hyperedge if the columns are named so."""
    if columns.color is not None and kind != "graph":
        name = list(frame.columns)[columns.color]
        note(f"the column {name!r} is not read, since only a graph has colours")
    sources = _column(frame, columns.source)
    targets = _column(frame, columns.target)
    weights = None
    if columns.weight is not None:
        weights = finite_array("weights", _column(frame, columns.weight), len(frame))

    if kind == columns.kind == "hypergraph":
        nodes, node = positions(sources, None)
        hyperedges, edge = positions(targets, None)
        return from_incidences(nodes, node, edge, len(hyperedges), weights)

    # Stacking columns of two types would turn whole ids into floats.
    dtype = sources.dtype if sources.dtype == targets.dtype else object
    pairs = np.column_stack([sources.astype(dtype), targets.astype(dtype)])
    if kind == "bipartite":
        return Bipartite.from_edges(pairs, weights=weights)
    colors = None if columns.color is None else _column(frame, columns.color)
    return Graph.from_edges(pairs, weights=weights, colors=colors)


def _column(frame: pd.DataFrame, place: int) -> np.ndarray:
    """Return the values of a column, if none is missing."""
    values = frame.iloc[:, place]
    is_missing = values.isna().to_numpy()
    if is_missing.any():
        row = frame.index[is_missing.argmax()]
        raise InputError(f"row {row!r} has no value in the column {frame.columns[place]!r}")
    return values.to_numpy() if values.dtype.kind in "iuf" else values.to_numpy(object)


def _rows_as_hyperedges(frame: pd.DataFrame) -> Hypergraph:
    """Read a hyperedge from each row."""
    # Where pandas pads short rows it makes floats of integers, which this undoes.
    cells = frame.convert_dtypes().to_numpy(object)
    is_filled = frame.notna().to_numpy()
    hyperedges = [row[kept].tolist() for row, kept in zip(cells, is_filled, strict=True)]
    return Hypergraph.from_edges(hyperedges)
