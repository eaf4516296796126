"""A table that is a matrix, with ids on both sides, above it, or nowhere."""

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.numerals import is_number
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Hypergraph, margins
from paramcc_lab.graphs.tables import from_table
from paramcc_lab.io.cells import are_plain_integers, parse_ids, strip_formula_guard
from paramcc_lab.io.decimals import read_numbers
from paramcc_lab.io.formats import AnyGraph, DecimalMark, Kind
from paramcc_lab.io.headers import numbers_the_columns
from paramcc_lab.io.shapes import (
    DIAGONAL_MARKS,
    FRACTION,
    NO_ENTRY,
    TICKS,
    is_entry,
    is_strict_triangle,
)
from paramcc_lab.io.table import Table

#: The entries that are words, in lower case, and their values.
_TRUTH_VALUES = {"true": 1.0, "false": 0.0}
#: A whole number, as an id may be written.
_WHOLE = re.compile(r"[0-9]+(\.0)?")
#: In a grid of cell numbers, a place that its row does not reach.
_NO_CELL = -1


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
    n_columns = int(table.widths.max()) if column_ids is None else len(column_ids)
    too_wide = np.flatnonzero(table.widths > left_width + n_columns)
    if too_wide.size:
        found = table.widths[too_wide[0]]
        raise table.row_error(
            too_wide[0], f"expected {left_width + n_columns} cells, found {found}"
        )

    if (table.widths == left_width + n_columns).all():
        grid = table.cells(skip=left_width)[0].reshape(len(table), n_columns)
    else:
        grid = _lay_out_short_rows(table, left_width, n_columns, has_ids=column_ids is not None)
    if row_ids is not None and len(row_ids) > len(grid):  # a triangle whose blank row is lost
        is_lower = table.widths[0] == 1
        grid = np.insert(grid, 0 if is_lower else len(grid), _NO_CELL, axis=0)
    matrix = _read_entries(table, grid, decimal)
    if np.ma.is_masked(matrix):
        _check_gaps(
            table, grid, np.ma.getmaskarray(matrix), Margins(row_ids, column_ids, left_width)
        )
    if not weighted and kind == "hypergraph":
        if row_ids is not None and column_ids is not None:  # while they still are sums
            matrix, row_ids, column_ids = margins.drop_totals(matrix, row_ids, column_ids)
        matrix = matrix != 0
    data = from_table(matrix, row_ids, column_ids, kind)
    return data if weighted or isinstance(data, Hypergraph) else data.unweighted()


def _take_margins(table: Table) -> Margins:
    """Find the ids of the rows and the columns, and take any header off the table."""
    top = table.row(0)
    left = [table.text(cell) for cell in table.first_cells[1:]]
    left_repeats = len(set(left)) < len(left)
    is_square_below = len(table) - 1 == len(top) == table.widths.max()
    if is_square_below and len(top) > 3 and numbers_the_columns(top) and all(map(is_entry, left)):
        table.drop_first_row()  # pandas wrote it, with neither names nor its index
        return Margins(range(len(top)), range(len(top)), 0)
    if _is_row_of_entries(table, top, left) and not _numbers_name_rows(table, top, left):
        return Margins(None, None, 0)

    table.drop_first_row()
    has_corner = table.widths.max(initial=0) <= len(top)  # R leaves it out
    # Rows that are all short do not show that, but their ids do.
    if has_corner and not any(map(is_entry, left)) and margins.have_same_ids(left, top):
        has_corner = False
    if has_corner and top[0] and left and all(map(is_entry, left)):
        # The first column may hold entries, and not ids.
        column_ids = _parse_header(top)
        first_row = table.row(0)
        is_triangle = all(cell.lower() in NO_ENTRY for cell in first_row[1:])
        are_entries = left_repeats or not are_plain_integers(left) or first_row == left
        if len(table) == len(top) and (are_entries or is_triangle):
            return Margins(column_ids, column_ids, 0)
        if len(table) == len(top) - 1 and are_entries and is_strict_triangle(table, first_row=0):
            return Margins(column_ids, column_ids, 0)
        if left_repeats and {text.removesuffix(".0") for text in left} <= {"0", "1"}:
            note(f"{table.path} has no column of ids, so its rows are numbered from 1")
            return Margins(range(1, len(table) + 1), column_ids, 0)
    if all(map(is_number, left)) and any(FRACTION.search(text) for text in left):
        note(
            f"{table.path}: the first row and column are read as ids, though they hold fractions; "
            "if they are entries, the first cell must be one too"
        )
    return Margins(_read_row_ids(table), _parse_header(top[1:] if has_corner else top), 1)


def _is_row_of_entries(table: Table, top: list[str], left: list[str]) -> bool:
    """Return whether the first row is no header. `left` has the first cell of each later row."""
    if not all(map(is_entry, [*top, *left])):
        return False
    if top[0]:
        lacks_corner = len(top) > 1 and len(table) > 1 and (table.widths[1:] == len(top) + 1).all()
        return not lacks_corner
    # An empty first cell is the corner, or else a gap in the diagonal, of which more follow.
    if len(table) != len(top) or len(table) < 3:
        return False
    return all(table.row(i, i + 1)[i:] in ([], [""]) for i in range(len(table)))


def _numbers_name_rows(table: Table, top: list[str], left: list[str]) -> bool:
    """Return whether numbers that stand both above and on the left are ids.

    The first row and the first column of any symmetric matrix are alike in that way too.
    """
    if top[1:] != left or len(left) < 3 or len(set(left)) < len(left):
        return False
    if not all(map(_WHOLE.fullmatch, left)):
        return False
    if not top[0]:
        return True
    body = {cell for row in range(1, min(len(table), 20)) for cell in table.row(row, 20)[1:]}
    if not {cell.removesuffix(".0") for cell in body} <= {"0", "1"}:
        note(f"{table.path} is read without ids; if its first row has them, empty its first cell")
        return False
    return True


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


def _lay_out_short_rows(table: Table, left_width: int, n_columns: int, has_ids: bool) -> np.ndarray:
    """Return the number of the cell at each place of the matrix, where some rows are short.

    A short row starts at the left, unless the rows get shorter one by one as an upper triangle's.
    """
    lengths = table.widths.astype(np.int64) - left_width
    n_rows = len(table)
    cells, _ = table.cells(skip=left_width)
    if n_rows * n_columns > 100 * (cells.size + 10_000):
        raise InputError("nearly all of this matrix's cells are missing; see format= and sep=")
    first_rows = 0
    steps = np.diff(lengths)
    is_upper = n_rows > 2 and (steps == -1).all() and table.is_filled(cells).all()
    is_upper = is_upper and lengths[-1] <= 1 and not _is_own_mirror(table, left_width, lengths)
    if not has_ids and n_rows > 1 and (is_upper or (steps == 1).all()) and lengths.min() == 1:
        # A bare triangle that leaves out the diagonal has a row and a column fewer.
        edge_cells = table.first_cells + (0 if is_upper else lengths - 1)
        if not _could_be_diagonal([table.text(cell) for cell in edge_cells]):
            first_rows = 0 if is_upper else 1
            n_rows = n_columns = n_rows + 1
    starts = n_columns - lengths if is_upper else np.zeros_like(lengths)
    places = np.arange(n_columns)
    grid = np.full((n_rows, n_columns), _NO_CELL)
    is_reached = (places >= starts[:, None]) & (places < (starts + lengths)[:, None])
    grid[first_rows : first_rows + len(table)][is_reached] = cells
    return grid


def _is_own_mirror(table: Table, left_width: int, lengths: np.ndarray) -> bool:
    """Return whether rows that fall in length are symmetric as they stand, with blanks for 0."""
    if table.separator is None or len(table) < 4:
        return False
    rows = [table.row(row)[left_width:] for row in range(len(table))]
    return all(
        rows[j][i : i + 1] == [rows[i][j]] for i in range(len(rows)) for j in range(lengths[i])
    )


def _could_be_diagonal(texts: list[str]) -> bool:
    """Return whether the cells are all 0, all 1 or all gaps, as each node's with itself are."""
    values = {text.replace(",", ".").rstrip("0").rstrip(".") or "0" for text in texts}
    return values in ({"0"}, {"1"}) or (len(set(texts)) == 1 and not is_number(texts[0]))


def _read_entries(table: Table, grid: np.ndarray, decimal: DecimalMark | None) -> np.ndarray:
    """Return the numbers in a grid of cells, with a mask on the gaps if there are any."""
    has_entry = grid != _NO_CELL
    has_entry[has_entry] = table.is_filled(grid[has_entry])
    cells = grid[has_entry]
    try:
        values = read_numbers(table, cells, decimal)
    except InputError:
        values, is_gap = _read_with_words(table, grid, has_entry, decimal)
        has_entry[has_entry] = ~is_gap
    if has_entry.all():
        return values.reshape(grid.shape)
    matrix = np.zeros(grid.shape)
    matrix[has_entry] = values
    return np.ma.masked_array(matrix, ~has_entry)


def _read_with_words(
    table: Table, grid: np.ndarray, has_entry: np.ndarray, decimal: DecimalMark | None
) -> tuple[np.ndarray, np.ndarray]:
    """Read cells among which are words. Return the values of the entries, and which are gaps.

    A word such as NA is a gap, and so is infinity on the diagonal. All may be TRUE or FALSE,
    or all ticks.
    """
    cells = grid[has_entry]
    texts, codes = table.distinct_texts(cells)
    words = np.array([text.lower() for text in texts], object)
    is_gap = np.array([word in NO_ENTRY for word in words], bool)[codes]
    if set(words) <= TICKS | NO_ENTRY:
        return np.ones(np.count_nonzero(~is_gap)), is_gap
    for place in np.flatnonzero(np.eye(len(grid), grid.shape[1], dtype=bool)[has_entry]):
        is_gap[place] |= words[codes[place]] in DIAGONAL_MARKS
    truths = np.array([_TRUTH_VALUES.get(word, np.nan) for word in words])[codes[~is_gap]]
    if not np.isnan(truths).any():
        return truths, is_gap
    return read_numbers(table, cells[~is_gap], decimal), is_gap


def _check_gaps(table: Table, grid: np.ndarray, is_gap: np.ndarray, ids: Margins) -> None:
    """Accept the gaps of a diagonal or a triangle, tell of others, and refuse a slip."""
    is_stray = is_gap.copy()
    n_rows, n_columns = is_gap.shape
    if ids.row_ids and ids.column_ids:  # the totals' corner may be blank
        n_rows -= margins.names_a_total(ids.row_ids[-1])
        n_columns -= margins.names_a_total(ids.column_ids[-1])
        is_stray[n_rows:, n_columns:] = False
    is_adjacency = n_rows == n_columns and (
        ids.row_ids is None
        or ids.column_ids is None
        or margins.have_same_ids(ids.row_ids[:n_rows], ids.column_ids[:n_rows])
    )
    if n_rows == n_columns:
        square = is_stray[:n_rows, :n_rows]
        is_lower = np.tri(n_rows, k=-1, dtype=bool)
        has_triangle = n_rows > 1 and any(square[side].all() for side in (is_lower, is_lower.T))
        if square.diagonal().all():
            np.fill_diagonal(square, False)
        if has_triangle and (n_rows > 2 or not square.diagonal().any()):
            square[is_lower if square[is_lower].all() else is_lower.T] = False
    if not is_stray.any():
        return

    # A row that has lost a cell looks like one that ends in a blank, so one alone is not believed.
    ends_early = (is_stray & (grid == _NO_CELL)).any(axis=1)
    is_doubtful = table.separator is None or np.count_nonzero(is_stray.any(axis=1)) == 1
    if ends_early.any() and is_doubtful:
        row = min(int(np.argmax(ends_early)), len(table) - 1)
        cause = f"expected {ids.left_width + grid.shape[1]} cells, found {table.widths[row]}"
        raise table.row_error(row, f"{cause}; write 0 or NA where there is no edge")
    rule = "each is read as no edge"
    if is_adjacency and (is_stray[:n_rows, :n_rows] & ~is_gap[:n_rows, :n_rows].T).any():
        rule += ", whatever stands across the diagonal"
    note(f"{table.path}: entries that are blank or missing: {np.count_nonzero(is_stray):,}; {rule}")
