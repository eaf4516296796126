"""Telling how a table was saved: its separator, comments, title, header and decimal mark."""

import json
import re
from itertools import takewhile
from typing import Any

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import named_ends, names_a_value, plain
from paramcc_lab.io.attribute_dicts import without_attribute_dicts
from paramcc_lab.io.cells import NUMBER, PLAIN_INTEGER
from paramcc_lab.io.source import Source, bad_line
from paramcc_lab.io.table import Table

#: The comment in which an edge list names its nodes that have no edge.
ISOLATED = "# isolated nodes: "
#: The rows that a guess looks at, and those among which a header may stand.
SAMPLE, _TOP = 200, 12
Rows = list[list[str]]
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity|na|n/a|null|none|#.*|)", re.IGNORECASE)


def separator_of(source: Source, comment: str) -> str | None:
    """Return the separator that most lines have, or None for blanks."""
    head = source.utf8[:100_000].decode(errors="ignore")
    if stated := re.match(r'"?sep=(.)"?[\r\n]', head):
        return stated[1]
    unquoted = re.sub(
        r'(?m)(^|[\s,;|])"([^"]|"")*"', r"\1x", re.sub(r"(?m)^([#%].*)", _without_quotes, head)
    )
    lines = [line for line in map(str.strip, re.split(r"[\r\n]", unquoted)) if line]
    lines = ([line for line in lines if line[0] not in comment] or lines)[:SAMPLE]
    # In "a b 0,5" the comma is a decimal mark.
    decimal = re.compile(r"([^\s,;]+ +){2,}-?\d+,\d+")
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    counts[","] *= not all(decimal.fullmatch(line) for line in lines if "," in line)
    # A comma is often inside a cell, so the others go first if they are nearly as common.
    best = next(mark for mark in counts if counts[mark] >= 0.8 * max(counts.values()))
    spaced = sum(len(line.split()) > 1 for line in lines)
    if counts[best] and 2 * counts[best] < spaced:
        if best != "\t" and any(best in line for line in lines[1:]):
            note(f"{source.path} is split at blanks, though some lines have {best!r}; see sep=")
        return None
    return best if counts[best] else None


def _without_quotes(remark: re.Match[str]) -> str:
    return remark[0].replace('"', "")


def open_table(source: Source, sep: Any, comment: Any, skip: int) -> tuple[Table, list[Any]]:
    """Return the rows that are not blank, comments or a title, and any isolated nodes named."""
    if sep is not None and not (
        isinstance(sep, str) and len(sep) == 1 and sep.isascii() and sep not in '"\r\n\0'
    ):
        raise InputError(f"sep must be one character, or ' ' for any blanks, not {sep!r}")
    if comment is not None and not (isinstance(comment, str) and comment.isascii()):
        raise InputError(f"comment must be the characters that start one, not {comment!r}")
    marks = "#%" if comment is None else comment
    source = without_attribute_dicts(source)
    sep = separator_of(source, marks) if sep is None else sep.strip(" ") or None
    table = Table(source, sep, quotes=True)
    stated = source.utf8[:5].lstrip(b'"')[:4] == b"sep="
    table.keep((table.widths > 0) & (table.lines > max(skip, stated)))
    return table, _drop_comments(table, table.starts_with(marks), comment is None)


def _drop_comments(table: Table, marked: np.ndarray, guessed: bool) -> list[Any]:
    """Drop the `marked` rows, unless one may be data. Return the isolated nodes that they name."""
    if not marked.any():
        return []
    usual, top = set(table.widths[~marked][:SAMPLE].tolist()), int(np.argmin(marked))
    isolated, doubtful = [], []
    for row in np.flatnonzero(marked):
        text, width = table.raw(row), table.widths[row]
        tight, fits = re.match(r"[#%][^\s#%]", text), width in usual or len(usual) != 1
        if text.startswith(ISOLATED):
            isolated += _listed(table, row, text.removeprefix(ISOLATED))
        elif not guessed or width < 2:
            continue
        elif tight and row < top and width in usual and named_ends(table.row(row, SAMPLE)):
            marked[row] = False  # a header, as NumPy writes one
        elif tight and fits:
            cause = f"could be a comment or a row: pass comment={text[0]!r} or comment=''"
            raise bad_line(table.path, table.lines[row], f"{text[:30]!r} {cause}")
        elif tight or (row > top and fits and usual):
            doubtful.append(table.lines[row])
    if doubtful:
        note(
            f"{table.path}: lines skipped as comments: {len(doubtful):,}, from line {doubtful[0]}; "
            "comment='' reads them"
        )
    table.keep(~marked)
    return isolated


def _listed(table: Table, row: Any, text: str) -> list[Any]:
    try:
        ids = json.loads(text)
    except (ValueError, RecursionError):
        ids = None
    if not (isinstance(ids, list) and all(type(node) in (int, str) for node in ids)):
        raise bad_line(table.path, table.lines[row], "expected a JSON list of ids")
    return ids


def sample(table: Table) -> Rows:
    """Return the first cells of the first rows, which guesses go by."""
    return [table.row(row, SAMPLE) for row in range(min(len(table), SAMPLE))]


def drop_title(table: Table) -> None:
    """Skip the rows above a header of known names, or single cells above any header."""
    rows = sample(table)
    for row, cells in enumerate(rows[:_TOP]):
        above, below = rows[:row], rows[row + 1 :]
        if named_ends(cells):
            later = {cell for each in below for cell in each[:2]}
            title = (
                len("".join(cells)) > 2
                and (not below or len(below[0]) == len(cells) or names_a_value(cells))
                and not any(len(each) == len(cells) and later & set(each[:2]) for each in above)
            )
        else:
            lone = len(cells) > 1 and all(len(each) == 1 for each in above)
            title = lone and bool(below) and (not cells[0] or has_header(rows[row:_TOP]))
        if row and title:
            note(
                f"{table.path}: the {row} line(s) above the header on line {table.lines[row]} "
                "are skipped; header=False reads them"
            )
            table.keep(slice(row, None))
        if (row and title) or named_ends(cells):
            return


def is_number(text: str) -> bool:
    """Return whether a cell is a number with either decimal mark, or is meant as one."""
    text = re.sub(r"(?<=\d)[,.' \xa0](?=\d)", "", text.strip().replace("\u2212", "-"))
    return bool(NUMBER.fullmatch(text))


def numeric_column(rows: Rows, place: int) -> bool:
    """Return whether most of a column's cells that say anything are numbers."""
    cells = [row[place] for row in rows if len(row) > place]
    said = [cell for cell in cells if not _NOT_FINITE.fullmatch(cell)]
    return 2 * sum(map(is_number, said)) >= len(said) and bool(cells)


def has_header(rows: Rows) -> bool:
    """Guess from the first rows whether the very first names the columns."""
    first, rest = rows[0], rows[1:]
    if len(first) > 2 and not first[0]:
        return True  # above the index that pandas and R write
    later = {cell for row in rest for cell in row[:2]}
    if len(first) < 2 or later & set(first[:2]) - {""}:
        return bool(named_ends(first)) and len("".join(first)) > 3
    if named_ends(first) or names_a_value(first[2:]):
        return True
    if not rest or any(map(is_number, first)):
        return False
    for place, cell in enumerate(first):
        column = [row[place] for row in rest if len(row) > place]
        if place < 2 and column and all(map(PLAIN_INTEGER.fullmatch, column)):
            return True
        if place > 1 and numeric_column(rest, place) and not _NOT_FINITE.fullmatch(cell):
            return True
    # Names such as gene_a and gene_b share a stem that the ids lack.
    letters = zip(*map(plain, first[:2]), strict=False)
    stem = "".join(a for a, _ in takewhile(lambda pair: pair[0] == pair[1], letters))
    return len(stem) > 2 and not any(plain(cell).startswith(stem) for cell in later)


def heads_hyperedges(rows: Rows) -> bool:
    """Guess whether the first row is a header: words above integers, or item1, item2 and so on."""
    later = {cell for row in rows[1:] for cell in row}
    if not later or later & set(rows[0]) or any(map(is_number, rows[0])):
        return False
    stem = plain(rows[0][0]).removesuffix("1")
    if [plain(name) for name in rows[0]] == [f"{stem}{i + 1}" for i in range(len(rows[0]))]:
        return not any(re.fullmatch(rf"{stem}\d+", plain(cell)) for cell in later)
    return all(PLAIN_INTEGER.fullmatch(row[0]) for row in rows[1:])


def doubt_header(table: Table, rows: Rows) -> None:
    """Refuse a guessed header that stands twice, and tell of one whose names are ids too."""
    if (line := table.repeat_of(0)) is not None:
        cause = "the header stands again: remove it, or pass header=True to read it as an edge"
        raise bad_line(table.path, line, cause)
    if {cell for row in rows[1:] for cell in row[:2]} & set(rows[0][:2]) - {""}:
        note(f"{table.path}: the row {rows[0][:3]} is read as a header; see header=")


def decimal_of(table: Table, cells: np.ndarray, given: Any) -> str:
    """Return the decimal mark of these cells."""
    if given is not None:
        if given not in (".", ","):
            raise InputError(f"decimal must be '.' or ',', not {given!r}")
        return given
    texts = {table.text(cell): cell for cell in cells[:: 1 + cells.size // 2_000]}
    with_comma = [text for text in texts if "," in text]
    if (
        with_comma
        and table.separator != ";"
        and all(re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", t) for t in with_comma)
    ):
        cause = (
            f"the comma in {with_comma[0]!r} could mark decimals or thousands: pass "
            "decimal=',', or remove it"
        )
        raise table.fault(texts[with_comma[0]], cause)
    return "," if with_comma else "."
