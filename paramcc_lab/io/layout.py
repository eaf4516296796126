"""Telling how a table was saved: its separator, its comments and its decimal mark."""

import json
import re
from typing import get_args

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import named_ends
from paramcc_lab.io.attribute_dicts import replace_attribute_dicts
from paramcc_lab.io.formats import ISOLATED_COMMENT, DecimalMark
from paramcc_lab.io.source import Source
from paramcc_lab.io.table import Table

#: The texts of a table's first rows, which guesses go by.
Sample = list[list[str]]

#: A guess looks at this many rows, and at this many cells of each.
SAMPLE_SIZE = 200
#: The separator is guessed from this many bytes at the start of the file.
_HEAD_BYTES = 100_000
#: The decimal mark is guessed from about this many cells, spread over the whole column.
_DECIMAL_SAMPLE_SIZE = 2_000
#: The separators that can be guessed, in order of preference. A comma is often inside a cell.
_SEPARATORS = "\t;,|"
#: A preferred separator wins if it is in this share of as many lines as the commonest is.
_NEARLY_AS_COMMON = 0.8
#: The characters that start a comment, unless the user names others.
_COMMENT_MARKS = "#%"
#: The first line by which Excel is told the separator.
_STATED_SEPARATOR = re.compile(r'"?sep=(.)"?[\r\n]')
#: A quoted cell, and what stands before it.
_QUOTED_CELL = re.compile(r'(?m)(^|[\s,;|])"([^"]|"")*"')
#: A line such as "a b 0,5", in which the comma is a decimal mark.
_ENDS_IN_DECIMAL_COMMA = re.compile(r"([^\s,;]+ +){2,}-?\d+,\d+")
#: A number such as 1,234, whose commas could mark thousands.
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+")
#: A comment mark with no blank after it, as in "#python", which may be an id.
_HASHTAG = re.compile(r"[#%][^\s#%]")


def open_table(
    source: Source, sep: str | None = None, comment: str | None = None, skip: int = 0
) -> tuple[Table, list[int | str]]:
    """Return the rows that are not blank, skipped or comments, and any isolated nodes named.

    `sep`, `comment` and `skip` are the user's options. None leaves one to be guessed.
    """
    if sep is not None and not _can_separate(sep):
        raise InputError(f"sep must be one character, or ' ' for any blanks, not {sep!r}")
    if comment is not None and not (isinstance(comment, str) and comment.isascii()):
        raise InputError(f"comment must be the characters that start one, not {comment!r}")
    comment_marks = _COMMENT_MARKS if comment is None else comment
    source = replace_attribute_dicts(source)
    if sep is None:
        sep = _guess_separator(source, comment_marks)
    elif sep == " ":
        sep = None
    table = Table(source, sep, quotes=True)
    if source.utf8.startswith((b"sep=", b'"sep=')):
        skip = max(skip, 1)
    table.keep((table.widths > 0) & (table.lines > skip))
    isolated = _drop_comments(table, comment_marks, are_guessed=comment is None)
    return table, isolated


def take_sample(table: Table) -> Sample:
    """Return the first cells of the first rows."""
    return [table.row(row, SAMPLE_SIZE) for row in range(min(len(table), SAMPLE_SIZE))]


def _can_separate(sep: object) -> bool:
    """Return whether `sep` is one byte that has no other meaning in a table."""
    return isinstance(sep, str) and len(sep) == 1 and sep.isascii() and sep not in '"\r\n\0'


def _guess_separator(source: Source, comment_marks: str) -> str | None:
    """Return the separator that most lines have, or None for blanks."""
    head = source.utf8[:_HEAD_BYTES].decode(errors="ignore")
    if stated := _STATED_SEPARATOR.match(head):
        return stated[1]
    lines = _sample_lines(head, comment_marks)
    counts = {mark: sum(mark in line for line in lines) for mark in _SEPARATORS}
    if all(_ENDS_IN_DECIMAL_COMMA.fullmatch(line) for line in lines if "," in line):
        counts[","] = 0
    enough = _NEARLY_AS_COMMON * max(counts.values())
    best = next(mark for mark in _SEPARATORS if counts[mark] >= enough)
    if not counts[best]:
        return None
    n_with_blanks = sum(len(line.split()) > 1 for line in lines)
    if n_with_blanks <= 2 * counts[best]:
        return best
    if best != "\t" and any(best in line for line in lines[1:]):
        note(f"{source.path} is split at blanks, though some lines have {best!r}; see sep=")
    return None


def _sample_lines(head: str, comment_marks: str) -> list[str]:
    """Return the first lines with an x for each quoted cell, and no comments unless all are."""
    # A quote in a comment opens no cell.
    head = re.sub(r"(?m)^[#%].*", lambda comment: comment[0].replace('"', ""), head)
    head = _QUOTED_CELL.sub(r"\1x", head)
    lines = [line for line in map(str.strip, re.split(r"[\r\n]", head)) if line]
    without_comments = [line for line in lines if line[0] not in comment_marks]
    return (without_comments or lines)[:SAMPLE_SIZE]


def _drop_comments(table: Table, comment_marks: str, are_guessed: bool) -> list[int | str]:
    """Drop the rows that start with a comment mark. Return the isolated nodes that they name.

    If the marks `are_guessed`, a row that may be data gets a note or, if it is likely, an error.
    """
    is_comment = table.starts_with(comment_marks)
    if not is_comment.any():
        return []
    data_widths = set(table.widths[~is_comment][:SAMPLE_SIZE].tolist())
    first_data_row = int(np.argmin(is_comment))
    isolated: list[int | str] = []
    doubtful_lines = []
    for row in np.flatnonzero(is_comment).tolist():
        text = table.raw_row(row)
        width = table.widths[row]
        if text.startswith(ISOLATED_COMMENT):
            isolated += _parse_isolated(table, row, text.removeprefix(ISOLATED_COMMENT))
            continue
        if not are_guessed or width < 2:
            continue
        could_fit = width in data_widths or len(data_widths) != 1
        if not _HASHTAG.match(text):
            if row > first_data_row and could_fit and data_widths:
                doubtful_lines.append(table.lines[row])
        elif (
            row < first_data_row
            and width in data_widths
            and named_ends(table.row(row, SAMPLE_SIZE))
        ):
            is_comment[row] = False  # a header, as NumPy writes one
        elif could_fit:
            advice = f"pass comment={text[0]!r} or comment=''"
            raise table.row_error(row, f"{text[:30]!r} could be a comment or a row: {advice}")
        else:
            doubtful_lines.append(table.lines[row])
    if doubtful_lines:
        note(
            f"{table.path}: lines skipped as comments: {len(doubtful_lines):,}, from line "
            f"{doubtful_lines[0]}; comment='' reads them"
        )
    table.keep(~is_comment)
    return isolated


def _parse_isolated(table: Table, row: int, text: str) -> list[int | str]:
    """Return the ids that a comment on isolated nodes lists."""
    try:
        ids = json.loads(text)
    except (ValueError, RecursionError):
        ids = None
    if not (isinstance(ids, list) and all(type(node) in (int, str) for node in ids)):
        raise table.row_error(row, "expected a JSON list of ids")
    return ids


def read_numbers(table: Table, cells: np.ndarray, decimal: DecimalMark | None) -> np.ndarray:
    """Return the cells as finite numbers, with the user's decimal mark or the one they have."""
    if decimal is None:
        decimal = _guess_decimal_mark(table, cells)
    elif decimal not in get_args(DecimalMark):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    return table.read_reals(cells, decimal)


def _guess_decimal_mark(table: Table, cells: np.ndarray) -> DecimalMark:
    """Take a comma for the decimal mark if one appears, unless all of them could mark thousands."""
    step = 1 + cells.size // _DECIMAL_SAMPLE_SIZE
    cell_with = {table.text(cell): cell for cell in cells[::step]}
    with_comma = [text for text in cell_with if "," in text]
    if not with_comma:
        return "."
    # Semicolons separate the cells in just those countries that have a decimal comma.
    if table.separator != ";" and all(map(_THOUSANDS.fullmatch, with_comma)):
        cause = (
            f"the comma in {with_comma[0]!r} could mark decimals or thousands: pass "
            "decimal=',', or remove it"
        )
        raise table.cell_error(cell_with[with_comma[0]], cause)
    return ","
