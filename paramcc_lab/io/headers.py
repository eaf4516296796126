"""Telling a table's title and its header from its rows of data."""

import re
from collections.abc import Hashable
from itertools import pairwise

import numpy as np

from paramcc_lab._util.decisions import AS_ASKED, record
from paramcc_lab._util.numerals import is_number
from paramcc_lab.errors import note
from paramcc_lab.graphs.columns import are_twins, named_ends, names_a_value, plain
from paramcc_lab.graphs.evidence import NO_VALUE, SAMPLE_SIZE, Column, columns_of
from paramcc_lab.io.cells import are_plain_integers
from paramcc_lab.io.dialect import Sample, take_sample
from paramcc_lab.io.table import Table

#: A header below a title is looked for among this many rows.
_TOP_ROWS = 12
#: What so many rows all have in common is no accident.
_MANY_ROWS = 8
#: The reason for a header that is known only by that.
_ABOVE_CODES = "the ids below all have digits or capitals, and it has none"
#: What ids such as TP53 and Q42 have in them, and the names of columns often lack.
_MARKS_OF_CODES = (re.compile(r"\d"), re.compile(r"[A-Z]"))


def drop_title(table: Table) -> None:
    """Skip the rows above a header of known names, or single cells above any header."""
    rows = take_sample(table)
    for row, cells in enumerate(rows[:_TOP_ROWS]):
        if row > 0 and _follows_a_title(rows, row):
            note(
                f"{table.path}: the {row} line(s) above the header on line {table.lines[row]} "
                "are skipped; header=False reads them"
            )
            record("skip", int(table.lines[row]) - 1, "a title stands above the header")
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
    if len(cells) < 2 or not below:
        return False
    if row == 1 and "" in above[0][1:] and above[0][0] and all(cells):  # it heads groups of columns
        return not any(map(is_number, above[0])) and has_header(rows[row:_TOP_ROWS])
    if any(len(each) != 1 for each in above):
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


def take_header(table: Table, rows: Sample, header: bool | None) -> list[Column] | None:
    """Take any header off an edge list, and return its columns. Without a header, return None."""
    if not rows:
        return None
    reason = AS_ASKED if header else None
    if header is None:
        reason = _why_header(rows) or _why_row_names(table, rows)
    if reason is None:
        record("header", False, "the first row looks like the rest" if header is None else AS_ASKED)
        return None
    record("header", True, reason)
    if header is None:
        _doubt_header(table, rows)
    return columns_below_header(table, rows)


def columns_below_header(table: Table, rows: Sample) -> list[Column]:
    """Drop the first row, and return the columns that it names."""
    names = table.row(0)
    if _why_row_names(table, rows):
        names.insert(0, "")
    table.drop_first_row()
    body = rows[1:]
    if len(names) > SAMPLE_SIZE:  # the sample has only the first cells of each row
        body = [table.row(row) for row in range(min(len(table), _TOP_ROWS))]
    return columns_of(names, body)


def columns_without_header(table: Table, rows: Sample) -> list[Column]:
    """Return as many columns as most rows have, named by a comment or else by their positions."""
    rows_by_width = np.bincount(table.widths[:SAMPLE_SIZE], minlength=1)
    commonest_widths = np.flatnonzero(rows_by_width == rows_by_width.max())
    names: list[Hashable] = list(range(max(commonest_widths[-1], 2)))
    return columns_of(table.comment_names or names, rows)


def has_row_names(table: Table, rows: Sample) -> bool:
    """Return whether the header leaves the first column unnamed, as pandas and R do."""
    return not rows[0][0] or _why_row_names(table, rows) is not None


def _why_row_names(table: Table, rows: Sample) -> str | None:
    """Say why the first row is a header that leaves out a column of row names, as R's do."""
    width = len(rows[0]) + 1
    if len(rows) < 2 or max(map(len, rows[1:])) != width or min(map(len, rows[1:])) < width - 1:
        return None
    first, *others = columns_of(range(width), rows[1:])
    if not first.is_unique or any(map(is_number, rows[0])) or len(set(map(len, rows[1:]))) > 1:
        return None
    is_quoted = all(table.is_quoted(cell) for cell in table.first_cells[: len(rows)])
    # Without R's quotes, it could as well be the last name that is missing.
    stands_apart = (
        first.content == "whole numbers"
        and first.numbers == sorted(first.numbers)
        and (others[0].content == "text" or (len(others) > 1 and _is_counter(first, *others[:2])))
    )
    stands_apart = stands_apart or (len(others) > 1 and _precedes_the_ends(first, *others[:2]))
    if (is_quoted and not _first_row_recurs(rows)) or stands_apart:
        return "it has a name for each column but the first, as R writes it"
    return None


def _precedes_the_ends(first: Column, second: Column, third: Column) -> bool:
    """Return whether the second column has ids that recur, in the third and not in the first."""
    if second.content != third.content or second.is_unique:
        return False
    return second.shares_ids_with(third) and not first.shares_ids_with(second)


def _is_counter(first: Column, second: Column, third: Column) -> bool:
    """Return whether the first column runs from 1, and the next two look like the ends."""
    counts_from_one = first.numbers == list(range(1, len(first.numbers) + 1))
    if not counts_from_one or second.content != third.content or len(first.numbers) < 3:
        return False
    return second.shares_ids_with(third) and (first.counts_up or not second.is_unique)


def has_header(rows: Sample) -> bool:
    """Guess from the first rows of an edge list whether the very first names the columns."""
    return _why_header(rows) is not None


def _why_header(rows: Sample) -> str | None:
    """Say why the first row names the columns, if it does."""
    first, *rest = rows
    if len(first) > 2 and not first[0] and not lacks_first_id(rows):
        return "its first cell is empty, as above the row names of pandas and R"
    if is_numbered_header(rows):
        return "it numbers the columns, as pandas does where they have no names"
    if len(first) < 2 or _first_row_recurs(rows):
        # It looks like an edge, so only known names count, and not ones as short as u and v.
        is_named = named_ends(first) and len("".join(first)) > 3
        return "it has the usual names of columns" if is_named else None
    if named_ends(first) or names_a_value(first[2:]):
        return "it has the usual names of columns"
    if not rest or any(map(is_number, first)):
        return None
    if len(first) > 2 and len(first[0]) > 1 and columns_of(first[:1], rest)[0].names_rows:
        return "it starts with a name for the rows' numbers"
    if _has_word_above_numbers(first, rest):
        return "it has words above numbers"
    if _shares_a_stem(first, rest) or _has_twin_names(first, rest):
        return "its names make a pair, and are unlike the ids below"
    if _has_words_above_codes(first, rest):
        return _ABOVE_CODES
    return None


def numbers_the_columns(cells: list[str]) -> bool:
    """Return whether a row is 0, 1, 2 and so on, as pandas names columns that have no names."""
    return cells == [str(place) for place in range(len(cells))]


def lacks_first_id(rows: Sample) -> bool:
    """Return whether an empty first cell is a missing id, and not the corner of a header."""
    first, *rest = rows
    has_numbers = all(map(is_number, first[1:])) and first[1:2] != ["0"]
    return not first[0] and has_numbers and not columns_of([0], rest)[0].is_unique


def is_numbered_header(rows: Sample) -> bool:
    """Return whether the first row is 0, 1, 2 and so on, above cells that show it is no edge."""
    first, *rest = rows
    if len(first) < 2 or not rest or not numbers_the_columns(first):
        return False
    if len(first) == 3 and all(len(row) == 3 and "." in row[2] for row in rest):
        # Whoever wrote those weights would have written this one as 2.0.
        is_sure = any(row[:2] == ["0", "1"] or row[2].endswith(".0") for row in rest)
        if is_sure or len(rest) >= _MANY_ROWS:
            return True
    columns = [_take_column(rest, place) for place in range(len(first))]
    return any(cells and not any(map(is_number, cells)) for cells in columns[:2]) or (
        len(rest) > 1
        and Column(2, columns[-1]).content == "text"
        and len(first) > 2
        and not any(map(is_number, columns[-1]))
    )


def _has_word_above_numbers(words: list[str], rest: Sample) -> bool:
    """Return whether one of the `words` stands above ids that are numbers, or above weights."""
    columns = columns_of(words, rest)
    for place in (0, 1):
        ids = _take_column(rest, place)
        if ids and are_plain_integers(ids):
            return True
        is_plain = columns[place].content in ("whole numbers", "fractions", "dates")
        if is_plain and not NO_VALUE.fullmatch(words[place]) and not _is_date(words[place]):
            return True
    return any(
        (column.is_numeric or column.content == "dates")
        and not NO_VALUE.fullmatch(word)
        and Column(word, [word]).content == "text"
        for word, column in zip(words[2:], columns[2:], strict=True)
    )


def _has_words_above_codes(words: list[str], rest: Sample) -> bool:
    """Return whether all of many ids have a digit, or all a capital, and the `words` have none."""
    ids = _collect_ids(rest)
    return len(ids) >= 2 * _MANY_ROWS and any(
        all(map(mark.search, ids)) and not any(map(mark.search, words[:2]))
        for mark in _MARKS_OF_CODES
    )


def _is_date(cell: str) -> bool:
    return Column("", [cell]).content == "dates"


def _has_twin_names(words: list[str], rest: Sample) -> bool:
    """Return whether two names such as V1 and V2 make a pair, and no cell below is like them."""
    for one, other in pairwise(words):
        if are_twins(one, other) and len(one) > 1:
            stem = plain(one)[:-1] if plain(one)[:-1] == plain(other)[:-1] else plain(one)
            alike = re.compile(rf"{stem}(\d+|.?)")
            if not any(alike.fullmatch(plain(cell)) for row in rest for cell in row):
                return len(stem) > 2 or one in ("V1", "X1") or words.index(one) > 0
    return False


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
    if not first[0] or (is_numbered_header(rows) and not any(map(is_number, later_ids))):
        return not first[0] or not later_ids & set(first)
    if later_ids & set(first) or any(map(is_number, first)):
        return False
    names = [plain(name) for name in first]
    stem = names[0].removesuffix("1")
    if names == [f"{stem}{i + 1}" for i in range(len(names))]:
        return not any(re.fullmatch(rf"{stem}\d+", plain(cell)) for cell in later_ids)
    return are_plain_integers(row[0] for row in rest)


def _doubt_header(table: Table, rows: Sample) -> None:
    """Refuse a guessed header that stands twice, and tell of one whose names are ids too."""
    repeat = table.find_repeat(0)
    if is_numbered_header(rows):
        note_header(table, rows[0])
        return
    if repeat is not None:
        cause = "the header stands again: remove it, or pass header=True to read it as an edge"
        raise table.row_error(repeat, cause)
    if _first_row_recurs(rows) or _why_row_names(table, rows) or _why_header(rows) == _ABOVE_CODES:
        note_header(table, rows[0])


def note_header(table: Table, cells: list[str]) -> None:
    """Tell the user that a row which could be data is taken for the header."""
    note(f"{table.path}: the row {cells[:3]} is read as a header; see header=")
