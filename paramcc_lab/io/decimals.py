"""Telling how a column spells its numbers: which mark is for decimals, and which for thousands."""

import re
from typing import NamedTuple, get_args

import numpy as np

from paramcc_lab._util.decisions import AS_ASKED, record
from paramcc_lab.errors import InputError, note
from paramcc_lab.io.formats import DecimalMark
from paramcc_lab.io.table import Table

#: The marks are guessed from about this many cells, spread over the whole column.
_SAMPLE_SIZE = 2_000
#: A number such as 1,234, whose one mark could be for decimals or for thousands.
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


class NumberStyle(NamedTuple):
    """The `decimal` mark, and whether it `is_sure`, so that the other mark is for thousands."""

    decimal: DecimalMark
    is_sure: bool


def read_numbers(table: Table, cells: np.ndarray, decimal: DecimalMark | None) -> np.ndarray:
    """Return the cells as finite numbers, with the user's decimal mark or the one they have."""
    return table.read_reals(cells, *choose_number_style(table, cells, decimal))


def choose_number_style(
    table: Table, cells: np.ndarray, decimal: DecimalMark | None
) -> NumberStyle:
    """Take the user's decimal mark, or the one that most cells show. Ask if none can show it."""
    if decimal is not None and decimal not in get_args(DecimalMark):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    cell_with = {table.text(cell): cell for cell in cells[:: 1 + cells.size // _SAMPLE_SIZE]}
    shown = [mark for mark in map(_decimal_mark_of, cell_with) if mark]
    with_comma = [text for text in cell_with if "," in text]
    if decimal is not None:
        style, reason = NumberStyle(decimal, True), AS_ASKED
    elif shown:
        mark: DecimalMark = "," if shown.count(",") > shown.count(".") else "."
        style, reason = NumberStyle(mark, True), "the numbers show it"
    elif not with_comma:
        return NumberStyle(".", False)
    elif table.separator == ";":  # which is used in just those countries with a decimal comma
        style, reason = NumberStyle(",", False), "semicolons separate the cells"
    else:
        cause = (
            f"the comma in {with_comma[0]!r} could mark decimals or thousands: pass "
            "decimal=',' or decimal='.'"
        )
        raise table.cell_error(cell_with[with_comma[0]], cause)

    record("decimal", style.decimal, reason)
    doubtful = [t for t in cell_with if style.decimal not in t and _EITHER_WAY.fullmatch(t)]
    if doubtful and style.is_sure:
        whole = re.sub("[.,]", "", doubtful[0])
        note(
            f"{table.path}: {doubtful[0]!r} is read as {whole}, since {style.decimal!r} marks "
            "decimals; see decimal="
        )
    return style


def _decimal_mark_of(text: str) -> str | None:
    """Return the decimal mark that one number shows, if it shows one."""
    marks = re.findall("[.,]", text)
    if not marks or _EITHER_WAY.fullmatch(text):
        return None
    if marks.count(marks[-1]) == 1:
        return str(marks[-1])
    return "." if marks[-1] == "," else ","  # a mark that stands twice is for thousands
