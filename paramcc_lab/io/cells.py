"""How an id is spelt in a cell, so that it stays as it was typed."""

import re
from collections.abc import Hashable, Iterable
from itertools import filterfalse, islice
from typing import Any

from paramcc_lab.errors import InputError

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
#: What a spreadsheet would run as a formula, after any apostrophes that already guard it.
_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")
_MISSING = {"na", "nan", "null", "none", "n/a", "#n/a", "<na>"}


def typed(texts: list[str]) -> list[Any]:
    """Return the ids as ints if all are plain integers, and otherwise as they are."""
    return list(map(int, texts)) if all(map(PLAIN_INTEGER.fullmatch, texts)) else texts


def doubt_about(texts: list[str]) -> str | None:
    """Say why these distinct ids, kept as they were typed, may not be what was meant."""
    if stems := {text[:-2] for text in texts if text.endswith(".0")}:
        for text in (text for text in texts if text in stems and PLAIN_INTEGER.fullmatch(text)):
            return f"{text!r} and '{text}.0' are two nodes, since ids stay as typed"
    odd = list(islice(filterfalse(PLAIN_INTEGER.fullmatch, texts), 2))
    if len(odd) == 1 < len(texts) and odd[0].lower() in _MISSING:
        return f"{odd[0]!r} is read as a node; if it marks a missing value, remove those rows"
    return None


def unguarded(text: str) -> str:
    """Undo the apostrophe that `spelt` puts before a formula."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def spelt(values: Iterable[Hashable], separator: str = ",") -> list[str]:
    """Return a cell for each of these distinct ids: quoted where needed, and never a formula."""
    cells: dict[str, Hashable] = {}
    for value in values:
        text = str(value)
        if not text or "\0" in text or text.encode(errors="replace").decode() != text:
            raise InputError(f"the id {value!r} cannot stand in a cell; JSON can hold it")
        if _FORMULA.match(text) and not NUMBER.fullmatch(text):
            text = f"'{text}"
        if re.search(r'[\s",;|]|^[#%\ufeff]', text) or separator in text:
            text = '"{}"'.format(text.replace('"', '""'))
        if cells.setdefault(text, value) is not value:
            raise InputError(f"the ids {cells[text]!r} and {value!r} would be the same in a cell")
    return list(cells)
