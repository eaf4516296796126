"""A table that is a matrix, with ids on both sides, above it, or nowhere."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from paramcc_lab.errors import note
from paramcc_lab.graphs.tables import from_table
from paramcc_lab.io.cells import is_number, parse_ids, strip_formula_guard
from paramcc_lab.io.formats import AnyGraph, DecimalMark, Kind
from paramcc_lab.io.layout import read_numbers
from paramcc_lab.io.table import Table

#: The entries that are words, in lower case, and their values.
_TRUTH_VALUES = {"true": 1.0, "false": 0.0}


class Margins(NamedTuple):
    """The ids of a matrix's rows and columns, if it has any."""

    row_ids: Sequence[Hashable] | None
    column_ids: Sequence[Hashable] | None
    left_width: int  # the cells before each row's entries: 1 for an id, or 0


def read_matrix(
    table: Table, kind: Kind | None, decimal: DecimalMark | None, weighted: bool
) -> AnyGraph:
    """Read a matrix as this `kind`. Unless it is `weighted`, every entry but 0 counts as 1."""
    if not len(table):
        return from_table(np.zeros((0, 0)), None, None, kind)
    row_ids, column_ids, left_width = _take_margins(table)
    n_columns = table.widths[0] if column_ids is None else len(column_ids)
    width = left_width + n_columns
    wrong = np.flatnonzero(table.widths != width)
    if wrong.size:
        found = table.widths[wrong[0]]
        cause = f"expected {width} cells, found {found}; a matrix has no empty ones"
        raise table.row_error(wrong[0], cause)
    cells, _ = table.cells(skip=left_width)
    matrix = _read_entries(table, cells, decimal).reshape(len(table), n_columns)
    return from_table(matrix if weighted else matrix != 0, row_ids, column_ids, kind)


def _take_margins(table: Table) -> Margins:
    """Find the ids of the rows and the columns, and take any header off the table."""
    top = table.row(0)
    left = [table.text(cell) for cell in table.first_cells[1:]]
    left_repeats = len(set(left)) < len(left)
    top_names_rows = top[1:] == left and len(left) > 2 and not left_repeats
    if all(map(is_number, top)) and (table.widths == len(top)).all() and not top_names_rows:
        return Margins(None, None, 0)

    table.drop_first_row()
    has_corner = table.widths.max(initial=0) <= len(top)  # R leaves it out
    if has_corner and top[0] and left and all(map(is_number, left)):
        # The first column may hold entries, and not ids.
        column_ids = _parse_header(top)
        if len(table) == len(top) and (left_repeats or table.row(0) == left):
            return Margins(column_ids, column_ids, 0)
        if left_repeats and {text.removesuffix(".0") for text in left} <= {"0", "1"}:
            note(f"{table.path} has no column of ids, so its rows are numbered from 1")
            return Margins(range(1, len(table) + 1), column_ids, 0)

    column_ids = _parse_header(top[1:] if has_corner else top)
    row_ids = _read_row_ids(table)
    return Margins(row_ids, _match_case(table, column_ids, row_ids), 1)


def _parse_header(cells: list[str]) -> Sequence[Hashable]:
    """Return the ids that stand above the columns."""
    return parse_ids([strip_formula_guard(cell) for cell in cells])


def _read_row_ids(table: Table) -> Sequence[Hashable]:
    """Return the ids in the first column, which must all differ."""
    ids, codes = table.read_ids(table.column(0))
    if len(ids) < len(table):
        row = int(np.argmax(codes != np.arange(len(table))))
        raise table.row_error(row, f"the row {ids[codes[row]]!r} is repeated")
    return ids


def _match_case(
    table: Table, column_ids: Sequence[Hashable], row_ids: Sequence[Hashable]
) -> Sequence[Hashable]:
    """Spell the columns' ids as the rows' are, if they differ only in case."""
    if len(column_ids) != len(row_ids) or set(column_ids) == set(row_ids):
        return column_ids
    row_named = {str(row_id).casefold(): row_id for row_id in row_ids}
    respelt = [row_named.get(str(column_id).casefold()) for column_id in column_ids]
    if set(respelt) != set(row_ids):
        return column_ids
    note(f"{table.path}: the columns are taken for the rows, whose ids differ only in case")
    return respelt


def _read_entries(table: Table, cells: np.ndarray, decimal: DecimalMark | None) -> np.ndarray:
    """Return the cells as numbers. They may also all be TRUE and FALSE."""
    if cells.size and table.text(cells[0]).lower() in _TRUTH_VALUES:
        distinct, codes = table.read_ids(cells)
        words = [str(word).lower() for word in distinct]
        if all(word in _TRUTH_VALUES for word in words):
            return np.array([_TRUTH_VALUES[word] for word in words])[codes]
    return read_numbers(table, cells, decimal)
