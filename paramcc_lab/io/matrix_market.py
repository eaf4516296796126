"""The Matrix Market format. Rows are the nodes 1 to r, and other columns come after them."""

import re
from typing import NamedTuple

import numpy as np
from scipy import sparse

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.tables import from_table
from paramcc_lab.io import numbered
from paramcc_lab.io.formats import AnyGraph, Kind
from paramcc_lab.io.source import Source, line_error
from paramcc_lab.io.table import Table

#: The banner is looked for in this many bytes at the start of the file.
_BANNER_BYTES = 200
#: The numbers of rows, columns and entries.
_COUNTS = re.compile(r"0*([0-9]{1,30})\s+0*([0-9]{1,30})\s+0*([0-9]{1,30})\s*")
#: The advice for a file whose first row is not what it should be.
_WITHOUT_COUNTS = "If its first row is an edge like the others, pass format='edgelist'"


class Banner(NamedTuple):
    """What the file's first line says of the matrix."""

    has_coordinates: bool  # each entry comes with its row and column, and is not known by its place
    has_values: bool  # otherwise every entry that is listed is 1
    is_symmetric: bool  # only one triangle is stored


def read_matrix_market(source: Source, *, kind: Kind | None = None) -> AnyGraph:
    """Read a real, integer or pattern matrix, general or symmetric."""
    banner = _read_banner(source)
    if banner is not None and not banner.has_coordinates:
        header, table = numbered.split_header(source, "%", "ROWS COLUMNS")
        counts = header.read_counts(lengths=[2])
    else:
        counts, table = _find_counts(source)
    if banner is None:
        banner = _guess_banner(source, counts, table)
    n_rows, n_columns = counts[:2]
    source.check_count(max(n_rows, n_columns), "rows or columns")
    if banner.is_symmetric and n_rows != n_columns:
        raise InputError(
            f"{source.path} is said to be symmetric, and is {n_rows:,} × {n_columns:,}"
        )

    if banner.has_coordinates:
        n_entries = counts[2]
    elif banner.is_symmetric:
        n_entries = n_rows * (n_rows + 1) // 2
    else:
        n_entries = n_rows * n_columns
    values = _read_values(table, banner, n_entries)
    rows, columns = _locate_entries(table, banner, n_rows, n_columns)
    n_repeats = len(table) - np.unique(rows.astype(np.int64) * n_columns + columns).size
    if n_repeats:
        note(f"repeated entries: {n_repeats:,}; their values are added")
    matrix = sparse.csr_array((values, (rows, columns)), shape=(n_rows, n_columns))
    if banner.is_symmetric:
        matrix = _fill_other_triangle(matrix)

    has_two_sides = kind in ("bipartite", "hypergraph") or n_rows != n_columns
    first_column_id = n_rows + 1 if has_two_sides else 1
    column_ids = range(first_column_id, first_column_id + n_columns)
    return from_table(matrix, range(1, n_rows + 1), column_ids, kind)


def _find_counts(source: Source) -> tuple[list[int], Table]:
    """Return the numbers of rows, columns and entries, and the table of the entries.

    Many files of the Network Repository have those numbers in a comment.
    """
    table = Table(source)
    table.keep(table.widths > 0)
    is_entry = ~table.starts_with("%")
    n_lines = int(np.count_nonzero(is_entry))
    first = int(np.argmax(is_entry)) if n_lines else len(table)
    in_place = _COUNTS.fullmatch(table.raw_row(first)) if n_lines else None
    in_comment = _COUNTS.fullmatch(table.raw_row(first - 1).lstrip("% \t")) if first else None
    if in_comment and int(in_comment[3]) == n_lines and not (in_place and _fits(in_place, n_lines)):
        note(f"{source.path}: its size is taken from the comment on line {table.lines[first - 1]}")
        table.keep(is_entry)
        return list(map(int, in_comment.groups())), table
    if not in_place:
        line = table.lines[min(first, len(table) - 1)] if len(table) else 1
        cause = f"expected the header 'ROWS COLUMNS ENTRIES'. {_WITHOUT_COUNTS}"
        raise line_error(source.path, line, cause)
    if not _fits(in_place, n_lines) and not source.is_partial:
        raise InputError(
            f"{source.path} announces {int(in_place[3]):,} entries and holds {n_lines - 1:,}, so "
            f"it may be cut short. {_WITHOUT_COUNTS}"
        )
    is_entry[first] = False
    table.keep(is_entry)
    return list(map(int, in_place.groups())), table


def _fits(counts: re.Match[str], n_lines: int) -> bool:
    """Return whether the first of so many lines counts the others."""
    return int(counts[3]) == n_lines - 1


def _guess_banner(source: Source, counts: list[int], table: Table) -> Banner:
    """Say what a missing first line would: a square matrix with one triangle is symmetric."""
    has_values = bool(len(table)) and table.widths[0] > 2
    is_symmetric = False
    if counts[0] == counts[1] and (table.widths >= 2).all():
        rows, columns = (table.read_integers(table.column(place)) for place in (0, 1))
        is_symmetric = bool((rows >= columns).all() or (rows <= columns).all())
    read_as = "one triangle of a symmetric matrix" if is_symmetric else "a general matrix"
    note(f"{source.path} has no line %%MatrixMarket, and is read as {read_as}")
    return Banner(has_coordinates=True, has_values=bool(has_values), is_symmetric=is_symmetric)


def _read_banner(source: Source) -> Banner | None:
    """Read the first line if it is there, and refuse the kinds of matrix that are no graph."""
    head = source.utf8[:_BANNER_BYTES].decode(errors="ignore").lower()
    first_line, *_ = re.split(r"[\r\n]", head.lstrip())
    if "matrixmarket" not in first_line:
        return None
    match first_line.split()[2:5]:
        case [
            ("coordinate" | "array") as storage,
            ("real" | "double" | "integer" | "unsigned-integer" | "pattern") as field,
            ("general" | "symmetric") as symmetry,
        ]:
            return Banner(
                has_coordinates=storage == "coordinate",
                has_values=field != "pattern" or storage == "array",
                is_symmetric=symmetry == "symmetric",
            )
    expected = "%%MatrixMarket matrix coordinate|array real|integer|pattern general|symmetric"
    raise line_error(source.path, 1, f"expected {expected!r}")


def _read_values(table: Table, banner: Banner, n_entries: int) -> np.ndarray:
    """Check that there is a whole line for each entry, and return the entries' values."""
    width = 2 if banner.has_coordinates else 0
    if banner.has_values:
        width += 1
    wrong = np.flatnonzero(table.widths != width)
    if wrong.size:
        raise table.row_error(wrong[0], f"expected {width} fields, found {table.widths[wrong[0]]}")
    numbered.check_announced(table, len(table), n_entries, "entries")
    if banner.has_values:
        return table.read_reals(table.column(width - 1))
    return np.ones(len(table))


def _locate_entries(
    table: Table, banner: Banner, n_rows: int, n_columns: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return each entry's row and column. Without coordinates, they come column by column."""
    if banner.has_coordinates:
        rows = numbered.read_positions(table, table.column(0), n_rows)
        columns = numbered.read_positions(table, table.column(1), n_columns)
    elif banner.is_symmetric:
        # Each column starts at the diagonal, and so is one shorter than the last.
        ends = np.cumsum(np.arange(n_rows, 0, -1))
        columns = np.searchsorted(ends, np.arange(len(table)), "right")
        rows = n_rows - (ends[columns] - np.arange(len(table)))
    else:
        columns, rows = np.divmod(np.arange(len(table)), max(n_rows, 1))
    return rows, columns


def _fill_other_triangle(matrix: sparse.csr_array) -> sparse.csr_array:
    """Make a matrix symmetric. A pair that is listed both ways gets the mean of its values."""
    mirror = sparse.triu(matrix, 1).T + sparse.tril(matrix, -1).T
    listed_twice = (matrix != 0).multiply(mirror != 0)
    n_pairs = listed_twice.count_nonzero() // 2
    if n_pairs:
        note(f"pairs listed in both directions: {n_pairs:,}; each has the mean of the two values")
    total = matrix + mirror
    return total - total.multiply(listed_twice) / 2
