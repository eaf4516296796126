"""Telling what separates the cells of a table."""

import re

from paramcc_lab._util.decisions import AS_ASKED, record
from paramcc_lab._util.numerals import is_number
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.evidence import SAMPLE_SIZE
from paramcc_lab.io.source import Source
from paramcc_lab.io.tidying import HEAD_BYTES

#: The separators that can be guessed, in order of preference. A comma is often inside a cell.
_SEPARATORS = "\t;,|"
#: A preferred separator wins if it is in this share of as many lines as the commonest is.
_NEARLY_AS_COMMON = 0.8
#: The first line by which Excel is told the separator.
_STATED_SEPARATOR = re.compile(r'"?sep=(.)"?[\r\n]')
#: A quoted cell, and what stands before it.
_QUOTED_CELL = re.compile(r'(?m)(^|[\s,;|])"([^"]|"")*"')
#: A line such as "a b 0,5" or "a b 1,250.5", in which the comma is part of a number.
_ENDS_IN_COMMA_NUMBER = re.compile(r"([^\s,;]+ +){2,}-?(\d+,\d+|\d{1,3}([,.]\d{3})+[,.]\d+)")
#: The start of a comment after a row, whose words say nothing of the separator.
_TRAILING_COMMENT = re.compile(r"[ \t]#[ \t]")
#: A number with blanks between its thousands.
_SPACED_THOUSANDS = re.compile(r"-?\d{1,3}( \d{3})+([.,]\d+)?")


def choose_separator(
    source: Source, sep: str | None, comment_marks: str, lists_edges: bool
) -> str | None:
    """Return the user's `sep`, or the separator that most lines have. None stands for blanks.

    If the table `lists_edges`, ids that recur can show that spaces and tabs both separate.
    """
    if sep is None:
        sep, reason = _guess_separator(source, comment_marks, lists_edges)
    elif isinstance(sep, str) and len(sep) == 1 and sep.isascii() and sep not in '"\r\n\0':
        reason = AS_ASKED
    else:
        advice = ""
        if isinstance(sep, str) and len(sep) > 1 and len(set(sep)) == 1:  # as MovieLens has "::"
            advice = f"; pass sep={sep[0]!r}, and the empty columns between are passed over"
        raise InputError(f"sep must be one character, or ' ' for any blanks, not {sep!r}{advice}")
    record("sep", sep, reason)
    return None if sep == " " else sep


def _guess_separator(source: Source, comment_marks: str, lists_edges: bool) -> tuple[str, str]:
    """Return the separator, which is a space for any blanks, and the reason."""
    head = source.utf8[:HEAD_BYTES].decode(errors="ignore")
    if stated := _STATED_SEPARATOR.match(head):
        return stated[1], "the first line says so"
    lines = _sample_lines(head, comment_marks)
    counts = {mark: sum(mark in line for line in lines) for mark in _SEPARATORS}
    if all(_ENDS_IN_COMMA_NUMBER.fullmatch(line) for line in lines if "," in line):
        counts[","] = 0
    enough = _NEARLY_AS_COMMON * max(counts.values())
    best = next(mark for mark in _SEPARATORS if counts[mark] >= enough)
    if not counts[best]:
        return " ", "the lines have no tab, semicolon, comma or bar between their cells"
    if best == "\t" and _spaces_separate_too(lines, lists_edges):
        if not all(is_number(word) for line in lines[1:] for word in line.split()):
            note(f"{source.path} is split at spaces as well as at tabs; see sep=")
        return " ", "spaces and tabs both stand between the cells"
    n_with_blanks = sum(len(line.split()) > 1 for line in lines)
    if n_with_blanks <= 2 * counts[best]:
        return best, "most lines have it"
    if best != "\t" and any(best in line for line in lines[1:]):
        note(f"{source.path} is split at blanks, though some lines have {best!r}; see sep=")
    return " ", "most lines have only blanks between their cells"


def _sample_lines(head: str, comment_marks: str) -> list[str]:
    """Return the first lines with an x for each quoted cell, and no comments unless all are."""
    # A quote in a comment opens no cell.
    head = re.sub(r"(?m)^[#%].*", lambda comment: comment[0].replace('"', ""), head)
    head = _QUOTED_CELL.sub(r"\1x", head)
    lines = [line for line in map(str.strip, re.split(r"[\r\n]", head)) if line]
    lines = ([line for line in lines if line[0] not in comment_marks] or lines)[:SAMPLE_SIZE]
    if "#" not in comment_marks:
        return lines
    return list(map(_without_comment, lines))


def _without_comment(line: str) -> str:
    """Cut off what may be a comment, if two cells stand before it."""
    before = _TRAILING_COMMENT.split(line, maxsplit=1)[0].rstrip()
    return before if re.search(r"[\s,;|]", before) else line


def _spaces_separate_too(lines: list[str], lists_edges: bool) -> bool:
    """Return whether the spaces within a table's tab-separated cells stand between cells too."""
    has_words_on_top = len(lines) > 1 and not all(map(is_number, lines[0].split()))
    body = lines[1:] if has_words_on_top else lines
    by_tabs = [[cell.strip(" ") for cell in line.split("\t")] for line in body]
    spaced = [(place, cell) for row in by_tabs for place, cell in enumerate(row) if " " in cell]
    by_blanks = [line.split() for line in body]
    if all(is_number(word) for row in by_blanks for word in row):
        return not all(place > 1 and _SPACED_THOUSANDS.fullmatch(cell) for place, cell in spaced)

    # Names may have spaces in them, so the ids must show it: they recur only once they are split.
    is_regular = len({len(line.split()) for line in lines}) == 1
    ends_in_numbers = all(is_number(word) for row in by_blanks for word in row[2:])
    if not (lists_edges and is_regular and ends_in_numbers):
        return False
    if len({len(line.split("\t")) for line in lines}) > 1:
        return True
    by_tabs = [line.split("\t") for line in lines]
    return _ends_recur([line.split() for line in lines]) and not _ends_recur(by_tabs)


def _ends_recur(rows: list[list[str]]) -> bool:
    """Return whether an id in the first column is in the second too."""
    return bool({row[0] for row in rows} & {row[1] for row in rows if len(row) > 1})
