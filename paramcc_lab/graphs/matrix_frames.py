"""Telling that a DataFrame is a matrix, and finding the ids of its rows and columns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import margins
from paramcc_lab.graphs.bipartite import Bipartite
from paramcc_lab.graphs.columns import Kind, named_ends, names_a_value
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph
from paramcc_lab.graphs.tables import from_table

if TYPE_CHECKING:
    import pandas as pd

#: NumPy's letters for the types that hold numbers: boolean, signed, unsigned and floating.
_NUMERIC = "biuf"
#: A table of up to this many columns can be an edge list: two ends and a weight.
_EDGE_LIST_WIDTH = 3


def from_matrix_frame(
    frame: pd.DataFrame, kind: Kind | Literal["colored"] | None, *, is_known: bool = False
) -> Graph | Bipartite | Hypergraph | None:
    """Convert a DataFrame that `is_known` to be a matrix or looks like one, or else return None."""
    frame = _index_by_first_column(frame)
    if not is_known and not (_holds_numbers(frame) and _is_matrix(frame, kind)):
        return None
    rows, columns = list(frame.index), list(frame.columns)
    counted = list(range(len(frame)))
    if kind == "hypergraph" and rows == counted and columns != counted:
        note("the DataFrame's rows are the nodes; if each is a hyperedge, pass frame.T")
    return from_table(_entries_of(frame), rows, columns, kind)


def square_matrix_of(frame: pd.DataFrame) -> tuple[np.ndarray, margins.Ids]:
    """Return a DataFrame of similarities with column i for row i, and the ids of the nodes."""
    frame = _index_by_first_column(frame)
    table, rows, columns = margins.drop_totals(
        _entries_of(frame), list(frame.index), list(frame.columns)
    )
    ordered = margins.order_columns(table, rows, columns, is_graph=True)
    if ordered is None:
        raise InputError(
            "a similarity table needs the same ids on both sides, and "
            f"{margins.show_difference(rows, columns)}"
        )
    return ordered


def _holds_numbers(frame: pd.DataFrame) -> bool:
    """Return whether every column holds numbers."""
    return all(dtype.kind in _NUMERIC for dtype in frame.infer_objects().dtypes)


def _entries_of(frame: pd.DataFrame) -> np.ndarray:
    """Return the numbers in their own precision, with NaN for those that are missing."""
    if not _holds_numbers(frame):
        raise InputError("a matrix must hold real numbers, with any ids as the DataFrame's index")
    is_single = all(dtype == np.float32 for dtype in frame.dtypes)
    return frame.to_numpy(np.float32 if is_single else np.float64, na_value=np.nan)


def _index_by_first_column(frame: pd.DataFrame) -> pd.DataFrame:
    """Make the first column the index if it repeats the other columns' names.

    That is how ``pandas.read_csv`` gives a square matrix, unless it is told ``index_col=0``.
    """
    n_rows, n_columns = frame.shape
    if n_rows < 2 or n_columns != n_rows + 1:
        return frame
    ids = frame.iloc[:, 0].tolist()
    are_plain = all(isinstance(name, str | int) for name in ids)
    if not are_plain or not margins.have_same_ids(ids, list(frame.columns[1:])):
        return frame
    if frame.columns.dtype.kind in "iu":  # the columns are only numbered, and could be anything
        return frame
    return frame.iloc[:, 1:].set_axis(ids)


def _is_matrix(frame: pd.DataFrame, kind: Kind | Literal["colored"] | None) -> bool:
    """Return whether a table of numbers has ids in its index and its columns."""
    if frame.empty:
        return False
    n_columns = frame.shape[1]
    has_row_numbers = frame.index.dtype.kind in "iu"
    if abs(len(frame) - n_columns) <= 1 and (verdict := _judge_square(frame)) is not None:
        return verdict
    if kind in ("graph", "colored") or named_ends(list(frame.columns)):
        return False
    if frame.columns.name is not None:  # crosstab and pivot name the columns
        return True
    if frame.index.nlevels > 1:  # the index holds the pairs, and the columns their values
        return False
    is_binary = frame.isin([0, 1]).all(axis=None)
    if has_row_numbers:
        return bool(is_binary) and n_columns > 2
    if not is_binary and n_columns <= _EDGE_LIST_WIDTH:
        note("the DataFrame is read as a matrix; for edges, pass frame.reset_index(drop=True)")
    return True


def _judge_square(frame: pd.DataFrame) -> bool | None:
    """Return whether a table is an adjacency matrix, or None if its squareness says nothing."""
    rows, columns = list(frame.index), list(frame.columns)
    if not margins.have_same_ids(rows, columns):
        bare_rows, bare_columns = margins.without_totals(rows), margins.without_totals(columns)
        if len(bare_rows) > 1 and margins.have_same_ids(bare_rows, bare_columns):
            return True
    n_rows = len(rows)
    if n_rows != len(columns):
        return None
    has_same_ids = margins.have_same_ids(rows, columns)
    if has_same_ids and (frame.index.dtype.kind not in "iu" or n_rows > _EDGE_LIST_WIDTH):
        return True
    names_edges = named_ends(columns) or (n_rows == _EDGE_LIST_WIDTH and names_a_value(columns))
    if not has_same_ids and (n_rows < _EDGE_LIST_WIDTH or names_edges):
        return None
    values = _entries_of(frame)
    # Two or three edges without a header are square too, but seldom symmetric.
    is_even = n_rows > _EDGE_LIST_WIDTH or np.unique(values.diagonal()).size == 1
    if is_even and margins.is_symmetric(values):
        return True
    return False if has_same_ids else None
