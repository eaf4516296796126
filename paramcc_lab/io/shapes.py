"""Telling from its first rows whether a table lists edges or hyperedges, or is a matrix."""

import re

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import named_ends, names_a_value
from paramcc_lab.io.cells import are_plain_integers, is_number
from paramcc_lab.io.formats import Kind, Shape
from paramcc_lab.io.headers import has_header
from paramcc_lab.io.layout import Sample
from paramcc_lab.io.table import Table

#: The entries of a matrix that says only yes or no, in lower case.
_YES_OR_NO = {"0", "1", "0.0", "1.0", "true", "false"}
#: At least this share of a matrix's entries are numbers. The rest are faults, to be reported.
_NUMERIC_SHARE = 0.8
#: A table is ragged only if less than this share of its rows have the commonest width.
_REGULAR_SHARE = 0.8
#: So many rows are compared with as many columns. A sample has room for them all.
_COMPARED = 150
#: A number with a fraction, which is unlikely to be an id.
_FRACTION = re.compile(r"[.,]\d*[1-9]")


def guess_shape(table: Table, rows: Sample, kind: Kind | None, header: bool | None) -> Shape:
    """Return the shape that a table seems to have, given the user's `kind` and `header`."""
    if not rows:
        return "edgelist"
    if named_ends(rows[0]) and has_header(rows) and not _header_names_rows(table, rows):
        return "edgelist"
    if header is not False and _is_labelled_matrix(table, rows):
        return "matrix"
    if kind == "hypergraph":
        return "edgelist" if _are_weighted_pairs(table, rows) else "hyperedges"
    if _is_bare_matrix(table, rows):
        return "matrix"
    if kind is None and _is_ragged(table) and not (header or has_header(rows)):
        note(f"{table.path} has lines of many lengths, so each is read as a hyperedge; see kind=")
        return "hyperedges"
    return "edgelist"


def _is_ragged(table: Table) -> bool:
    """Return whether the rows have three or more widths, none of which is nearly everywhere."""
    rows_by_width = np.bincount(table.widths)
    n_widths = np.count_nonzero(rows_by_width)
    return bool(n_widths > 2 and rows_by_width.max() < _REGULAR_SHARE * len(table))


def _header_names_rows(table: Table, rows: Sample) -> bool:
    """Return whether the table is square, with the same ids above it and on its left."""
    if len(table) < 3 or (table.widths[1:] != len(table)).any():
        return False
    column_ids = [name.casefold() for name in rows[0]]
    row_ids = [row[0].casefold() for row in rows[1:]]
    if table.widths[0] == len(table) - 1:  # R leaves out the corner cell
        return column_ids[:_COMPARED] == row_ids[:_COMPARED]
    return table.widths[0] == len(table) and set(column_ids[1:]) == set(row_ids)


def _is_labelled_matrix(table: Table, rows: Sample) -> bool:
    """Guess whether the table is a matrix with ids above it, and perhaps on its left."""
    first, *rest = rows
    has_empty_corner = not first[0]
    entries = [cell.lower() for row in rest for cell in row[1:] if cell]
    n_numeric = sum(is_number(entry) or entry in _YES_OR_NO for entry in entries)
    if not entries or n_numeric / len(entries) < _NUMERIC_SHARE:
        return has_empty_corner and set(entries) == {"x"}  # a table of ticks

    lacks_corner = len(first) < len(rest[0])
    if _header_names_rows(table, rows) and (lacks_corner or not all(map(is_number, first))):
        return True
    if names_a_value(first[1:]):
        return False

    first_column = [row[0] for row in rest]
    if len(first) > 2 and not any(map(is_number, first)):
        if set(entries) <= _YES_OR_NO and (len(first) > 3 or len(rest) > 1):
            return True
        if len(table) - 1 == len(first) and all(map(is_number, first_column)):
            # pandas, without its index. Three edges can be symmetric by chance.
            return (len(first) > 3 or len(_collect_diagonal(rest)) == 1) and _is_symmetric(rest)
    # An empty corner also stands above the index that pandas and R put before an edge list.
    is_indexed_edge_list = len(first) < 5 and _counts_up(first_column)
    return has_empty_corner and not is_indexed_edge_list


def _counts_up(cells: list[str]) -> bool:
    """Return whether the cells are 0, 1, 2 and so on, or 1, 2, 3."""
    start = 1 if cells[0] == "1" else 0
    return cells == [str(start + i) for i in range(len(cells))]


def _collect_diagonal(rows: Sample) -> set[str]:
    """Return the distinct texts on the diagonal."""
    return {row[i] for i, row in enumerate(rows) if i < len(row)}


def _is_symmetric(rows: Sample) -> bool:
    """Return whether the top left of the table is the same as its transpose."""
    corner = [row[:_COMPARED] for row in rows[:_COMPARED]]
    return corner == [list(column) for column in zip(*corner, strict=False)]


def _is_bare_matrix(table: Table, rows: Sample) -> bool:
    """Guess whether the table is a square matrix without ids."""
    is_square = len(table) > 2 and (table.widths == len(table)).all()
    if not (is_square and all(is_number(cell) for row in rows for cell in row)):
        return False
    if len(table) > 3:
        return True
    # Three rows of three numbers are also three weighted edges.
    if any(_FRACTION.search(cell) for row in rows for cell in row[:2]):
        return True
    diagonal = _collect_diagonal(rows)
    if diagonal == {"0"} or (len(diagonal) == 1 and _is_symmetric(rows)):
        raise InputError(
            "this could be a 3 × 3 matrix or three edges: pass format='matrix' or 'edgelist'"
        )
    return False


def _are_weighted_pairs(table: Table, rows: Sample) -> bool:
    """Guess whether each row ends in a number that is unlike the two ids before it."""
    body = rows[1:] if has_header(rows) else rows
    if not body or (table.widths != 3).any():
        return False
    ids = [cell for row in body for cell in row[:2]]
    last_cells = [row[2] for row in body]
    if not all(map(is_number, last_cells)):
        return False
    if names_a_value(rows[0][2:]) or not any(map(is_number, ids)):
        return True
    return are_plain_integers(ids) and not are_plain_integers(last_cells)
