"""Telling a table's title and its header from its rows of data."""

import re

from paramcc_lab.errors import note
from paramcc_lab.graphs.columns import named_ends, names_a_value, plain
from paramcc_lab.io.cells import are_plain_integers, is_number
from paramcc_lab.io.layout import Sample, take_sample
from paramcc_lab.io.table import Table

#: A header below a title is looked for among this many rows.
_TOP_ROWS = 12
#: A cell that says nothing of its column's type: empty, missing, infinite or a spreadsheet's error.
_NO_VALUE = re.compile(r"[+-]?(nan|inf|infinity|na|n/a|null|none|#.*|)", re.IGNORECASE)


def drop_title(table: Table) -> None:
    """Skip the rows above a header of known names, or single cells above any header."""
    rows = take_sample(table)
    for row, cells in enumerate(rows[:_TOP_ROWS]):
        if row > 0 and _follows_a_title(rows, row):
            note(
                f"{table.path}: the {row} line(s) above the header on line {table.lines[row]} "
                "are skipped; header=False reads them"
            )
            table.keep(slice(row, None))
            return
        if named_ends(cells):
            return


def _follows_a_title(rows: Sample, row: int) -> bool:
    """Guess whether this row is a header, and all those above it a title."""
    above = rows[:row]
    cells = rows[row]
    below = rows[row + 1 :]
    if named_ends(cells):
        if len("".join(cells)) <= 2:  # u and v may well be nodes
            return False
        fits_below = not below or len(below[0]) == len(cells) or names_a_value(cells)
        later_ids = _collect_ids(below)
        edges_above = any(len(each) == len(cells) and later_ids & set(each[:2]) for each in above)
        return fits_below and not edges_above
    if len(cells) < 2 or not below or any(len(each) != 1 for each in above):
        return False
    return not cells[0] or has_header(rows[row:_TOP_ROWS])


def _collect_ids(rows: Sample) -> set[str]:
    """Return the texts in the first two columns, where an edge list has its nodes."""
    return {cell for row in rows for cell in row[:2]}


def _first_row_recurs(rows: Sample) -> bool:
    """Return whether one of the first row's first two cells is an id in a later row."""
    return bool((_collect_ids(rows[:1]) - {""}) & _collect_ids(rows[1:]))


def _take_column(rows: Sample, place: int) -> list[str]:
    """Return the cell at this place in each row that is wide enough."""
    return [row[place] for row in rows if len(row) > place]


def is_numeric_column(rows: Sample, place: int) -> bool:
    """Return whether most of a column's cells that say anything are numbers."""
    cells = _take_column(rows, place)
    values = [cell for cell in cells if not _NO_VALUE.fullmatch(cell)]
    return bool(cells) and 2 * sum(map(is_number, values)) >= len(values)


def has_header(rows: Sample) -> bool:
    """Guess from the first rows of an edge list whether the very first names the columns."""
    first, *rest = rows
    if len(first) > 2 and not first[0]:
        return True  # above the index that pandas and R write
    if len(first) < 2 or _first_row_recurs(rows):
        # It looks like an edge, so only known names count, and not ones as short as u and v.
        return bool(named_ends(first)) and len("".join(first)) > 3
    if named_ends(first) or names_a_value(first[2:]):
        return True
    if not rest or any(map(is_number, first)):
        return False
    return _has_word_above_numbers(first, rest) or _shares_a_stem(first, rest)


def _has_word_above_numbers(words: list[str], rest: Sample) -> bool:
    """Return whether one of the `words` stands above integer ids, or above weights."""
    for place in (0, 1):
        ids = _take_column(rest, place)
        if ids and are_plain_integers(ids):
            return True
    return any(
        is_numeric_column(rest, place) and not _NO_VALUE.fullmatch(words[place])
        for place in range(2, len(words))
    )


def _shares_a_stem(words: list[str], rest: Sample) -> bool:
    """Return whether two names such as gene_a and gene_b share a stem that the ids lack."""
    stem = plain(words[0])
    while not plain(words[1]).startswith(stem):
        stem = stem[:-1]
    return len(stem) > 2 and not any(plain(cell).startswith(stem) for cell in _collect_ids(rest))


def has_hyperedge_header(rows: Sample) -> bool:
    """Guess whether hyperedges have a header: words above integers, or item1, item2 and so on."""
    later_ids = {cell for row in rows[1:] for cell in row}
    if not later_ids:
        return False
    first, *rest = rows
    if later_ids & set(first) or any(map(is_number, first)):
        return False
    names = [plain(name) for name in first]
    stem = names[0].removesuffix("1")
    if names == [f"{stem}{i + 1}" for i in range(len(names))]:
        return not any(re.fullmatch(rf"{stem}\d+", plain(cell)) for cell in later_ids)
    return are_plain_integers(row[0] for row in rest)


def doubt_header(table: Table, rows: Sample) -> None:
    """Refuse a guessed header that stands twice, and tell of one whose names are ids too."""
    repeat = table.find_repeat(0)
    if repeat is not None:
        cause = "the header stands again: remove it, or pass header=True to read it as an edge"
        raise table.row_error(repeat, cause)
    if _first_row_recurs(rows):
        note_header(table, rows[0])


def note_header(table: Table, cells: list[str]) -> None:
    """Tell the user that a row which could be data is taken for the header."""
    note(f"{table.path}: the row {cells[:3]} is read as a header; see header=")
