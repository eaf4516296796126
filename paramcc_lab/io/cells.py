"""The text of one cell: how an id in it stays as it was typed."""

import re
from collections.abc import Hashable, Iterable, Sequence
from itertools import filterfalse

from paramcc_lab._util.numerals import NUMBER
from paramcc_lab.errors import InputError

#: An integer that spells its own value: no plus sign, no leading zero, and not too long for `int`.
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
#: A round number as R writes it, such as 1e+05.
_R_INTEGER = re.compile(r"-?[1-9](\.[0-9]+)?e\+(0[5-9]|1[0-4])")
#: A number as ``numpy.savetxt`` writes it, if it is small enough for a float to be exact.
_NUMPY_INTEGER = re.compile(r"-?[0-9]\.[0-9]{18}e\+(0[0-9]|1[0-4])")
#: A whole number as pandas writes it in a column that has a gap.
_PANDAS_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,14})\.0")
#: What a spreadsheet would run as a formula, after any apostrophes that already guard it.
_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")
#: What a reader could take for a separator, a quote, a comment or a byte-order mark.
_NEEDS_QUOTES = re.compile(r'[\s",;|]|^[#%\ufeff]')


def are_plain_integers(texts: Iterable[str]) -> bool:
    """Return whether every text is a `PLAIN_INTEGER`."""
    return all(map(PLAIN_INTEGER.fullmatch, texts))


def parse_ids(texts: list[str]) -> Sequence[int | str]:
    """Return the ids as ints if all are plain integers, and otherwise as they are."""
    if are_plain_integers(texts):
        return list(map(int, texts))
    return texts


def spell_out_integers(texts: list[str], had_gaps: bool = False) -> list[str] | None:
    """Write 1e+05 as 100000, if all ids are then plain integers. Otherwise return None.

    If their columns `had_gaps`, the same goes for 7.0.
    """
    spellings = [_R_INTEGER, _NUMPY_INTEGER, *([_PANDAS_INTEGER] if had_gaps else [])]
    spelt_out = {}
    for text in filterfalse(PLAIN_INTEGER.fullmatch, texts):
        if not (any(each.fullmatch(text) for each in spellings) and float(text).is_integer()):
            return None
        spelt_out[text] = str(int(float(text)))
    return [spelt_out.get(text, text) for text in texts] if spelt_out else None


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
