"""Telling from its first rows whether a table lists edges or hyperedges, or is a matrix."""

import math
import re

import numpy as np

from paramcc_lab._util.numerals import MISSING_MARKERS, NUMBER, is_number
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import named_ends, names_a_value
from paramcc_lab.graphs.evidence import columns_of
from paramcc_lab.graphs.margins import have_same_ids, names_a_total, without_totals
from paramcc_lab.io.cells import are_plain_integers
from paramcc_lab.io.dialect import Sample
from paramcc_lab.io.formats import Kind, Shape
from paramcc_lab.io.headers import has_header, numbers_the_columns
from paramcc_lab.io.table import Table

#: At least this share of a matrix's entries are numbers. The rest are faults, to be reported.
_NUMERIC_SHARE = 0.8
#: A table is ragged only if less than this share of its rows have the commonest width.
_REGULAR_SHARE = 0.8
#: So many rows are compared with as many columns. A sample has room for them all.
_COMPARED = 150
#: A number with a fraction, which is unlikely to be an id.
FRACTION = re.compile(r"[.,]\d*[1-9]")
#: What stands in a matrix where it has no entry, in lower case.
NO_ENTRY = {marker.lower() for marker in MISSING_MARKERS} | {"", "-", "--", "\u2013", "\u2014", "."}
#: What may stand on the diagonal besides, in lower case.
DIAGONAL_MARKS = {"inf", "-inf", "infinity", "x"}
#: What marks an edge in a matrix that is blank elsewhere, in lower case.
TICKS = {"x", "\u2713", "\u2714"}
#: An entry of a matrix that says only yes or no, however a program has written it.
_BIT = re.compile(r"(?i)[01]([.,]0*)?(e\+?0+)?|true|false")


def is_entry(cell: str) -> bool:
    """Return whether a cell could stand in a matrix: as a number, a truth value or a gap."""
    return is_number(cell) or cell.lower() in NO_ENTRY or bool(_BIT.fullmatch(cell))


def guess_shape(table: Table, rows: Sample, kind: Kind | None, header: bool | None) -> Shape:
    """Return the shape that a table seems to have, given the user's `kind` and `header`."""
    if not rows:
        return "edgelist"
    if named_ends(rows[0]) and has_header(rows) and not _header_names_rows(table):
        return "edgelist"
    if header is not False and _is_labelled_matrix(table, rows):
        return "matrix"
    if not header and _is_bare_incidence(table, rows, kind):
        return "matrix"
    _doubt_adjacency_list(table, rows, kind)
    if kind == "hypergraph":
        return "edgelist" if _are_weighted_pairs(table, rows) else "hyperedges"
    if _is_bare_matrix(table, rows) or _is_bare_triangle(table, rows):
        return "matrix"
    if kind is None and _is_ragged(table) and not (header or has_header(rows)):
        _refuse_spoilt_triangle(table, rows)
        note(f"{table.path} has lines of many lengths, so each is read as a hyperedge; see kind=")
        return "hyperedges"
    return "edgelist"


def _is_ragged(table: Table) -> bool:
    """Return whether the rows have three or more widths, none of which is nearly everywhere."""
    rows_by_width = np.bincount(table.widths)
    n_widths = np.count_nonzero(rows_by_width)
    return bool(n_widths > 2 and rows_by_width.max() < _REGULAR_SHARE * len(table))


def _doubt_adjacency_list(table: Table, rows: Sample, kind: Kind | None) -> None:
    """Refuse as a graph, and otherwise tell of, lines that each start with a node of their own."""
    firsts = [row[0] for row in rows]
    if len(rows) < 3 or len(set(firsts)) < len(rows) or len(set(map(len, rows))) < 3:
        return
    if any(len(set(row)) < len(row) for row in rows):
        return
    if not (_counts_up(firsts) or {cell for row in rows for cell in row} <= set(firsts)):
        return
    doubt = (
        "each line starts with a node of its own, as in an adjacency list; load such a one with "
        "networkx.read_adjlist, and pass the graph to a problem"
    )
    if kind in ("graph", "colored"):
        raise InputError(doubt)
    note(f"{table.path}: {doubt}")


def _refuse_spoilt_triangle(table: Table, rows: Sample) -> None:
    """Ask about rows of fractions that mostly differ by one cell, and are no clean triangle."""
    steps = np.diff(table.widths)
    n_stairs = max(np.count_nonzero(steps == 1), np.count_nonzero(steps == -1))
    cells = [cell for row in rows for cell in row]
    n_fractions = sum(is_number(cell) and bool(FRACTION.search(cell)) for cell in cells)
    if n_stairs >= max(3, steps.size / 2) and n_fractions >= len(cells) / 4:
        raise InputError(
            "this looks like one triangle of a matrix, with further lines or cells that do not "
            "fit: remove those, or pass format='matrix' and skip=. If each line is a hyperedge, "
            "pass kind='hypergraph'"
        )


def _header_names_rows(table: Table) -> bool:
    """Return whether the table is square but for any totals, with the same ids above and left."""
    if len(table) < 3 or table.widths.max() > len(table) + 1:
        return False
    top = table.row(0)
    if abs(len(top) - len(table)) > 2:
        return False
    left = [table.text(cell) for cell in table.first_cells[1:]]
    # A triangle may leave out the first row and the last column, or the reverse.
    is_staggered = top[2:] == left[:-1] or top[1:-1] == left[1:]
    if len(top) == len(table) > 3 and not top[0] and is_staggered:
        return True
    # R leaves out the corner cell.
    for column_ids in (top[1:], top):
        sides = [without_totals(left), without_totals(column_ids)]
        if have_same_ids(left, column_ids) or (len(sides[0]) > 1 and have_same_ids(*sides)):
            is_full = table.widths[1:] == len(column_ids) + 1
            # Short rows must not make a matrix of any list of numbered hyperedges.
            return bool(is_full.all() or not all(map(is_number, top)))
    return False


def _is_labelled_matrix(table: Table, rows: Sample) -> bool:
    """Guess whether the table is a matrix with ids above it, and perhaps on its left."""
    first, *rest = rows
    has_empty_corner = not first[0]
    entries = _collect_entries(rows)
    if not entries:
        return False
    numeric_share = sum(map(is_entry, entries)) / len(entries)
    lacks_corner = len(first) < max(map(len, rest))
    is_headed = lacks_corner or not all(map(is_number, first))
    if numeric_share >= 0.5 and is_headed and _header_names_rows(table):
        return True
    if numeric_share < _NUMERIC_SHARE:
        return has_empty_corner and set(entries) <= TICKS

    has_words_above = len(first) > 2 and not any(map(is_number, first))
    is_numbered = len(first) > 3 and numbers_the_columns(first)
    if (has_words_above or is_numbered) and _is_symmetric_body(table, rows):
        return True
    if names_a_value([name for name in first[1:] if not names_a_total(name)]):
        return False
    is_binary = all(map(_BIT.fullmatch, entries))
    if has_words_above and is_binary and (len(first) > 3 or len(rest) > 1):
        return True
    # An empty corner also stands above the index that pandas and R put before an edge list.
    is_indexed_edge_list = len(first) < 5 and _counts_up([row[0] for row in rest])
    return has_empty_corner and not is_indexed_edge_list


def _collect_entries(rows: Sample) -> list[str]:
    """Return the cells within the margins in lower case, without gaps and any totals."""
    first, *rest = rows
    if len(rest) > 2 and names_a_total(rest[-1][0]):
        rest = rest[:-1]
    end = len(first) - 1 if len(first) > 3 and names_a_total(first[-1]) else None
    body = [[cell.lower() for cell in row[1:end]] for row in rest]
    entries = [cell for row in body for cell in row if cell not in NO_ENTRY]
    # The diagonal may have a mark of its own, such as Inf.
    marks = _collect_diagonal(body)
    if len(body) > 1 and marks <= DIAGONAL_MARKS and not set(entries) <= marks:
        return [entry for entry in entries if entry not in marks]
    return entries


def _is_symmetric_body(table: Table, rows: Sample) -> bool:
    """Return whether a symmetric matrix stands below the header, beside any ids of its rows."""
    first, *rest = rows
    n = len(table) - 1
    if table.widths[0] == n + 1 and is_strict_triangle(table, first_row=1):
        return True  # pandas, without its index, and with the one row of blanks passed over
    if table.widths[0] == n + 1 or (table.widths[0] == n and table.widths.max() > n):
        body = [row[1:] for row in rest]  # R leaves out the corner, and may write V1, V2 and so on
    elif table.widths[0] == n and all(is_entry(row[0]) for row in rest):
        body = rest  # pandas, without its index
    else:
        return False
    # Three edges can be symmetric by chance.
    is_large = n > 3 or (n == 3 and len(_collect_diagonal(body)) == 1 and not names_a_value(first))
    return is_large and _is_symmetric(body)


def is_strict_triangle(table: Table, first_row: int) -> bool:
    """Return whether the rows from this one on fill only the places below or above a diagonal."""
    n_rows = len(table) - first_row
    if n_rows < 2:
        return False
    if (table.widths[first_row:] == np.arange(1, n_rows + 1)).all():
        return all(is_number(table.text(cell)) for cell in table.first_cells[first_row:])
    return not any(any(table.row(first_row + i, i + 1)) for i in range(n_rows))


def _counts_up(cells: list[str]) -> bool:
    """Return whether the cells are 0, 1, 2 and so on, or 1, 2, 3."""
    start = 1 if cells[0] == "1" else 0
    return cells == [str(start + i) for i in range(len(cells))]


def _collect_diagonal(rows: Sample) -> set[str]:
    """Return the distinct texts on the diagonal."""
    return {_entry_at(rows, i, i) for i in range(min(len(rows), _COMPARED))}


def _entry_at(rows: Sample, i: int, j: int) -> str:
    """Return the text at a place, which is empty for a gap of any kind."""
    text = rows[i][j] if j < len(rows[i]) else ""
    return "" if text.lower() in NO_ENTRY else text


def _is_symmetric(rows: Sample) -> bool:
    """Return whether the top left of the table is the same as its transpose, or is one triangle."""
    size = min(len(rows), _COMPARED)
    mirrored = [
        (_entry_at(rows, i, j), _entry_at(rows, j, i)) for i in range(size) for j in range(i)
    ]
    if not any(lower for lower, _ in mirrored) or not any(upper for _, upper in mirrored):
        return True
    return all(_are_alike(lower, upper) for lower, upper in mirrored)


def _are_alike(one: str, other: str) -> bool:
    """Return whether two cells are the same text, or the same fraction but for rounding."""
    if one == other:
        return True
    if not (NUMBER.fullmatch(one) and NUMBER.fullmatch(other) and FRACTION.search(one)):
        return False
    return math.isclose(float(one), float(other), rel_tol=1e-6, abs_tol=1e-6)


def _is_bare_incidence(table: Table, rows: Sample, kind: Kind | None) -> bool:
    """Guess whether the table is a matrix of 0 and 1 without ids, which are hardly two nodes."""
    width = int(table.widths[0])
    is_two_sided = kind in ("bipartite", "hypergraph")
    if len(table) < 2 or width < 2 or (table.widths != width).any():
        return False
    # A few rows of two or three cells can be edges between the nodes 0 and 1.
    is_too_large = width > 3 or (width == 3 and len(table) > 4)
    if not is_too_large and not (is_two_sided and len(table) * width > 8):
        return False
    if not all(_BIT.fullmatch(cell) for row in rows for cell in row):
        return False
    last = len(table) - 1  # a sorted list of edges may begin with many between 0 and 1
    if not all(_BIT.fullmatch(cell) for row in (last // 2, last) for cell in table.row(row, 3)):
        return False
    if len(table) != width and kind != "hypergraph":
        note(f"{table.path} holds only 0 and 1, so it is read as a matrix; see format=")
    return True


def _is_bare_triangle(table: Table, rows: Sample) -> bool:
    """Guess whether each row has one entry more, or one fewer, than the last."""
    if len(table) < 3 or sorted(table.widths[[0, -1]]) != [1, len(table)]:
        return False
    if (abs(np.diff(table.widths)) != 1).any():
        return False
    cells = [cell for row in rows for cell in row]
    if not all(map(is_entry, cells)):
        return False
    # Hyperedges too can have such lengths, but their nodes are no fractions, and do not repeat.
    has_repeats = any(len(set(row)) < len(row) for row in rows)
    return has_repeats or any(map(FRACTION.search, cells))


def _is_bare_matrix(table: Table, rows: Sample) -> bool:
    """Guess whether the table is a square matrix without ids."""
    if len(table) < 3 or table.widths.max() != len(table):
        return False
    if not all(map(is_entry, (cell for row in rows for cell in row))):
        return False
    if (table.widths != len(table)).any() or not all(
        is_number(cell) for row in rows for cell in row
    ):
        # Gaps are believed only where they leave a matrix with an even diagonal.
        has_blanks = table.separator is not None or (table.widths == len(table)).all()
        return has_blanks and len(_collect_diagonal(rows)) == 1 and _is_symmetric(rows)
    if len(table) > 3:
        # A few edges with their weights and times can be square too.
        columns = columns_of(range(len(rows[0])), rows[:_COMPARED])
        return columns[0].holds_times or not columns[-1].holds_times
    # Three rows of three numbers are also three weighted edges.
    if any(FRACTION.search(cell) for row in rows for cell in row[:2]):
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
