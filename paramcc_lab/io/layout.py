"""Telling how a table was saved: its separator, comments, title, header and decimal mark."""

import json
import re
from itertools import takewhile
from typing import Any

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import named_ends, names_a_value, plain
from paramcc_lab.io.cells import NUMBER, PLAIN_INTEGER
from paramcc_lab.io.source import Source, bad_line
from paramcc_lab.io.table import Table

#: The comment in which an edge list names its nodes that have no edge.
ISOLATED = "# isolated nodes: "
#: The rows that a guess looks at, and those among which a header may stand.
SAMPLE, _TOP = 200, 12
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity|na|n/a|null|none|#.*|)", re.IGNORECASE)


def separator_of(source: Source) -> str | None:
    """Return the separator that most lines have, or None for blanks."""
    head = source.utf8[:100_000].decode(errors="ignore")
    if stated := re.match(r'"?sep=(.)"?[\r\n]', head):
        return stated[1]
    unquoted = re.sub(r'(?m)(^|[\s,;|])"([^"]|"")*"', r"\1x", re.sub(r"(?m)^[#%].*", "", head))
    lines = [line for line in map(str.strip, re.split(r"[\r\n]", unquoted)) if line][:SAMPLE]
    # In "a b 0,5" the comma is a decimal mark.
    decimal = re.compile(r"([^\s,;]+ +){2,}-?\d+,\d+")
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    counts[","] *= not all(decimal.fullmatch(line) for line in lines if "," in line)
    # A comma is often inside a cell, so the others go first if they are nearly as common.
    best = next(mark for mark in counts if counts[mark] >= 0.8 * max(counts.values()))
    spaced = sum(len(line.split()) > 1 for line in lines)
    return best if counts[best] and 2 * counts[best] >= spaced else None


def open_table(source: Source, sep: Any, comment: Any, skip: int) -> tuple[Table, list[Any]]:
    """Return the rows that are not blank, comments or a title, and any isolated nodes named."""
    if sep is not None and not (
        isinstance(sep, str) and len(sep) == 1 and sep.isascii() and sep not in '"\r\n\0'
    ):
        raise InputError(f"sep must be one character, or ' ' for any blanks, not {sep!r}")
    if comment is not None and not (isinstance(comment, str) and comment.isascii()):
        raise InputError(f"comment must be the characters that start one, not {comment!r}")
    table = Table(
        source, separator_of(source) if sep is None else sep.strip(" ") or None, quotes=True
    )
    table.keep(
        (table.widths > 0) & (table.lines > max(skip, source.utf8[:5].lstrip(b'"')[:4] == b"sep="))
    )
    marked, isolated = table.starts_with("#%" if comment is None else comment), []
    if marked.any():
        usual = table.widths[~marked][:SAMPLE]
        for row in np.flatnonzero(marked):
            text = table.raw(row)
            if text.startswith(ISOLATED):
                isolated += _listed(table, row, text.removeprefix(ISOLATED))
            elif comment is None and re.match(r"[#%][^\s#%]", text) and table.widths[row] > 1:
                cells = table.row(row, SAMPLE)
                if named_ends(cells) and marked[:row].all() and table.widths[row] in usual:
                    marked[row] = False  # a header, as NumPy writes one
                elif not usual.size or table.widths[row] == np.bincount(usual).argmax():
                    cause = (
                        f"{text[:30]!r} could be a comment or a row: pass comment={text[0]!r} "
                        "or comment=''"
                    )
                    raise bad_line(table.path, table.lines[row], cause)
        table.keep(~marked)
    return table, isolated


def _listed(table: Table, row: Any, text: str) -> list[Any]:
    try:
        ids = json.loads(text)
    except (ValueError, RecursionError):
        ids = None
    if not (isinstance(ids, list) and all(type(node) in (int, str) for node in ids)):
        raise bad_line(table.path, table.lines[row], "expected a JSON list of ids")
    return ids


def drop_title(table: Table) -> None:
    """Skip the rows above a header of known names, or single cells above any header."""
    top = [table.row(row, SAMPLE) for row in range(min(len(table), _TOP))]
    for row, cells in enumerate(top):
        lone = all(len(above) == 1 for above in top[:row]) and len(cells) > 1 and row + 1 < len(top)
        known = named_ends(cells) and all(
            len(above) != len(cells) or not table.separator for above in top[:row]
        )
        if row and (
            (known and len("".join(cells)) > 2)
            or (lone and (not cells[0] or has_header(top[row:])))
        ):
            note(
                f"{table.path}: the {row} line(s) above the header on line {table.lines[row]} "
                "are skipped"
            )
            table.keep(slice(row, None))
            return
        if named_ends(cells):
            return


def is_number(text: str) -> bool:
    """Return whether a cell is a number with either decimal mark, or is meant as one."""
    text = re.sub(r"(?<=\d)[,.' \xa0](?=\d)", "", text.strip().replace("\u2212", "-"))
    return bool(NUMBER.fullmatch(text))


def numeric_column(rows: list[list[str]], place: int) -> bool:
    """Return whether most of a column's cells that say anything are numbers."""
    cells = [row[place] for row in rows if len(row) > place]
    said = [cell for cell in cells if not _NOT_FINITE.fullmatch(cell)]
    return 2 * sum(map(is_number, said)) >= len(said) and bool(cells)


def has_header(rows: list[list[str]]) -> bool:
    """Guess from the first rows whether the very first names the columns."""
    first, rest = rows[0], rows[1:]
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
