"""The text of one cell: whether it is a number, and how an id in it stays as it was typed."""

import re
from collections.abc import Hashable, Iterable, Sequence
from itertools import filterfalse, islice

from paramcc_lab.errors import InputError

#: An integer that spells its own value: no plus sign, no leading zero, and not too long for `int`.
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
#: A number with a point as its decimal mark, and perhaps an exponent.
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
#: The minus sign of typesetting, which some programs write in place of a hyphen.
UNICODE_MINUS = "\u2212"
#: A mark of decimals or of thousands, between two digits.
_DIGIT_MARK = re.compile(r"(?<=\d)[,.' \xa0](?=\d)")
#: What a spreadsheet would run as a formula, after any apostrophes that already guard it.
_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")
#: What a reader could take for a separator, a quote, a comment or a byte-order mark.
_NEEDS_QUOTES = re.compile(r'[\s",;|]|^[#%\ufeff]')
#: What programs write for a missing value, in lower case.
_MISSING = {"na", "nan", "null", "none", "n/a", "#n/a", "<na>"}


def is_number(text: str) -> bool:
    """Return whether a cell is a number with either decimal mark, or is meant as one."""
    digits = _DIGIT_MARK.sub("", text.strip().replace(UNICODE_MINUS, "-"))
    return bool(NUMBER.fullmatch(digits))


def are_plain_integers(texts: Iterable[str]) -> bool:
    """Return whether every text is a `PLAIN_INTEGER`."""
    return all(map(PLAIN_INTEGER.fullmatch, texts))


def parse_ids(texts: list[str]) -> Sequence[int | str]:
    """Return the ids as ints if all are plain integers, and otherwise as they are."""
    if are_plain_integers(texts):
        return list(map(int, texts))
    return texts


def doubt_ids(texts: list[str]) -> str | None:
    """Say why these distinct ids, kept as they were typed, may not be what was meant."""
    also_as_float = {text.removesuffix(".0") for text in texts if text.endswith(".0")}
    if also_as_float:
        for text in texts:
            if text in also_as_float and PLAIN_INTEGER.fullmatch(text):
                return f"{text!r} and '{text}.0' are two nodes, since ids stay as typed"
    words = list(islice(filterfalse(PLAIN_INTEGER.fullmatch, texts), 2))
    one_word_among_integers = len(words) == 1 and len(texts) > 1
    if one_word_among_integers and words[0].lower() in _MISSING:
        return f"{words[0]!r} is read as a node; if it marks a missing value, remove those rows"
    return None


def quote(text: str) -> str:
    """Put a cell in quotes, and double those inside it."""
    return '"' + text.replace('"', '""') + '"'


def strip_formula_guard(text: str) -> str:
    """Take off the apostrophe that `spell_ids` puts before a formula."""
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    return text


def spell_ids(ids: Iterable[Hashable], separator: str = ",") -> list[str]:
    """Return a cell for each of these distinct ids: quoted where needed, and never a formula."""
    id_in: dict[str, Hashable] = {}
    for value in ids:
        text = str(value)
        is_unicode = text.encode(errors="replace").decode() == text  # no lone surrogate
        if not text or "\0" in text or not is_unicode:
            raise InputError(f"the id {value!r} cannot stand in a cell; JSON can hold it")
        if _FORMULA.match(text) and not NUMBER.fullmatch(text):
            text = f"'{text}"
        if _NEEDS_QUOTES.search(text) or separator in text:
            text = quote(text)
        if id_in.setdefault(text, value) is not value:
            raise InputError(f"the ids {id_in[text]!r} and {value!r} would be the same in a cell")
    return list(id_in)
