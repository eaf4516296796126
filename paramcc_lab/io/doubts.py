"""Ids that are kept as they were typed, but look like an accident."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator
from decimal import Decimal
from itertools import filterfalse, islice

from paramcc_lab._util.numerals import MISSING_MARKERS
from paramcc_lab.io.cells import PLAIN_INTEGER

# These patterns search all the ids at once, in a text that has a null before and after each.
#: A number that is not a plain integer, such as 2.0, 007 or 1E+05.
_SPELT_NUMBER = re.compile(
    r"\0(?![1-9]\d*\0|0\0)([+-]?\d{1,30}(?:\.\d{0,30})?(?:[eE][+-]?\d{1,3})?)(?=\0)"
)
#: A long number as a spreadsheet shortens it.
_SHORTENED = re.compile(r"\0(\d[.,]\d+E\+\d\d)(?=\0)")
#: An id that opens a bracket and closes none.
_OPEN_BRACKET = re.compile(r"\0([(\[{][^\0)\]}]*)(?=\0)")
#: An id with what may be a comment in it.
_WITH_COMMENT = re.compile(r"\0([^\0#]*[ \t]# [^\0]*)")
#: Characters that take no room: the soft hyphen, spaces of no width, and the byte-order mark.
_INVISIBLE = re.compile("[\xad\u200b\u2060\ufeff]")


def doubt_ids(texts: list[str], thing: str, bare_markers: set[str]) -> Iterator[str]:
    """Say why these distinct ids, each of a `thing` such as a node, may not be what was meant.

    The `bare_markers` are words for a missing value that lack the quotes which other ids have.
    """
    joined = "\0" + "\0".join(texts) + "\0"
    yield from doubt_spellings(texts, f"{thing}s")
    if marker := _missing_marker(texts, bare_markers):
        yield (f"{marker!r} is read as a {thing}; if it marks a missing value, pass missing='skip'")
    elif word := _only_word(texts):
        yield f"{word!r} is the only {thing} that is not a whole number, so all are read as text"
    if "E+" in joined and (found := _SHORTENED.search(joined)):
        yield f"{found[1]!r} looks like an id that a spreadsheet has rounded; save the ids as text"
    if any(bracket in joined for bracket in "([{") and (found := _OPEN_BRACKET.search(joined)):
        yield f"the {thing} {found[1]!r} keeps its bracket; if that is no part of it, see sep="
    if "# " in joined and (found := _WITH_COMMENT.search(joined)):
        yield f"{found[1]!r} is read as one {thing}; if it ends in a comment, pass comment='#'"


def doubt_spellings(texts: list[str], things: str) -> Iterator[str]:
    """Say so if two of these distinct names of `things` look like spellings of one."""
    joined = "\0" + "\0".join(texts) + "\0"
    if pair := _same_number(texts, joined) or _same_text(texts, joined):
        # Two spellings that print alike are shown by their characters' codes.
        look_alike = len({unicodedata.normalize("NFC", text) for text in pair}) == 1
        one, other = map(ascii if look_alike else repr, pair)
        yield f"{one} and {other} are two {things}, since they stay as typed"


def _only_word(texts: list[str]) -> str | None:
    """Return the one id that is no whole number, if several others are plain integers."""
    words = list(islice(filterfalse(PLAIN_INTEGER.fullmatch, texts), 2))
    return words[0] if len(words) == 1 and len(texts) > 3 and not words[0].isdigit() else None


def _same_number(texts: list[str], joined: str) -> tuple[str, str] | None:
    """Return two ids that spell one number, as 2 and 2.0 do."""
    spelt = _SPELT_NUMBER.findall(joined)
    if not spelt:
        return None
    integers = [text for text in texts if len(text) < 40 and PLAIN_INTEGER.fullmatch(text)]
    return _first_clash(dict.fromkeys([*integers, *spelt]), Decimal)


def _same_text(texts: list[str], joined: str) -> tuple[str, str] | None:
    """Return two ids that differ only in case, blanks, a last full stop, or an accent's code."""
    folded = _fold(joined)
    if folded == joined or len(set(folded.split("\0")[1:-1])) == len(texts):
        return None
    return _first_clash(texts, lambda text: _fold(f"\0{text}\0"))


def _fold(joined: str) -> str:
    if not joined.isascii():
        joined = _INVISIBLE.sub("", unicodedata.normalize("NFKC", joined))
    if " " in joined:
        joined = re.sub(" +", " ", joined).replace(" \0", "\0").replace("\0 ", "\0")
    return joined.replace(".\0", "\0").casefold()


def _first_clash(texts: Iterable[str], key: Callable[[str], Hashable]) -> tuple[str, str] | None:
    """Return the first two texts that have the same key."""
    first_with: dict[Hashable, str] = {}
    for text in texts:
        first = first_with.setdefault(key(text), text)
        if first != text:
            return first, text
    return None


def _missing_marker(texts: list[str], bare_markers: set[str]) -> str | None:
    """Return an id that programs write for a missing value, unless it is at home among the rest."""
    words = list(islice(filterfalse(PLAIN_INTEGER.fullmatch, texts), 2))
    is_alone = len(words) == 1 and len(texts) > 1
    if is_alone and words[0].lower() in {"?", "-", ".", *map(str.lower, MISSING_MARKERS)}:
        return words[0]
    markers = set(MISSING_MARKERS.intersection(texts))
    if "NA" in markers - bare_markers and all(re.fullmatch("[A-Z]{2}", text) for text in texts):
        markers.remove("NA")  # among the codes of countries, it is Namibia
    return min(markers, default=None)
