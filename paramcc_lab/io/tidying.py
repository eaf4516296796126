"""Taking out of a table's text what is no part of its cells: brackets, and comments after a row."""

import ast
import re
from collections import Counter

from paramcc_lab._util.numerals import is_number
from paramcc_lab.errors import note
from paramcc_lab.io.cells import quote
from paramcc_lab.io.source import Source

#: The rows are judged from this many bytes at the start of the file.
HEAD_BYTES = 100_000
#: Of a row that ends in a comment, this many characters are looked at.
_LONGEST_ROW = 10_000

#: A string as Python prints it.
_STRING = r"""(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")"""
#: A value as Python prints it: a string, or a number or word without brackets.
_VALUE = rf"(?:{_STRING}|[^\s,()\[\]{{}}'\"]+)"
#: A printed tuple, list or set of such values, which may end in networkx's dict of attributes.
_PRINTED_ROW = re.compile(
    rf"(?:frozenset\()?[(\[{{] *(?P<values>{_VALUE}(?:(?:, *| +){_VALUE})*+)"
    r"(?:, *(?P<attributes>\{[^{}\n]*\}))?,? *[)\]}]\)?"
)
#: The wrapper in which NumPy prints a scalar, as in ``np.int64(3)``.
_NUMPY_SCALAR = re.compile(rf"np\.\w+\(({_VALUE})\)")
#: Printed rows, with a null for each: one on a line, or all in one list.
_ONLY_ROWS = re.compile(r"(?:[ \t]*(?:\0[ \t,]*)?\n)*+|\s*\[[\s,\0]*\]\s*")
#: A comment mark after a blank, with the rest of its line.
_AFTER_A_BLANK = r"(?<![ \t])(?P<blanks>[ \t]++)(?P<mark>[{marks}]+)(?P<words>[^\r\n]*)"


def with_text(source: Source, text: bytes) -> Source:
    """Return the same file with another text, which is in UTF-8."""
    tidied = Source(source.path, text)
    tidied.is_partial = source.is_partial
    tidied.utf8 = text  # so that its encoding is not guessed again
    return tidied


def unwrap_printed_rows(source: Source) -> Source:
    """If the rows are printed tuples, lists or sets, such as ``(1, 'a')``, make a table of them."""
    head = re.sub(rb"(?m)^#.*", b"", source.utf8[:HEAD_BYTES]).lstrip()
    if not head.startswith((b"(", b"[", b"{", b"frozenset(")):
        return source
    lines = []
    around_rows = []
    for line in _NUMPY_SCALAR.sub(r"\1", source.utf8.decode()).splitlines():
        if line.startswith("#"):
            lines.append(line)
        else:
            around_rows.append(_PRINTED_ROW.sub("\0", line) + "\n")
            lines += [_as_cells(row) for row in _PRINTED_ROW.finditer(line)] or [""]
    # Any other brackets are part of the ids, as where the nodes of a grid are pairs.
    if not _ONLY_ROWS.fullmatch("".join(around_rows)):
        return source
    note(f"{source.path}: each printed tuple, list or set is read as a row, without its brackets")
    return with_text(source, "\n".join(lines).encode(errors="replace"))


def _as_cells(row: re.Match[str]) -> str:
    """Return a printed row with commas between its cells, and CSV's quotes around its strings."""
    cells = []
    has_commas = "," in re.sub(_STRING, "", row["values"])  # and then a name may have blanks
    for value in re.findall(rf"{_STRING}|[^\s,][^,]*" if has_commas else _VALUE, row["values"]):
        if value[0] in "'\"":
            try:
                text = ast.literal_eval(value) if "\\" in value else value[1:-1]
            except (ValueError, SyntaxError):
                text = value[1:-1]
            cells.append(quote(text))
        else:
            cells.append(value)
    return ",".join([*cells, row["attributes"]] if row["attributes"] else cells)


def drop_trailing_comments(
    source: Source, separator: str | None, marks: str, are_guessed: bool
) -> Source:
    """Cut off the comments that follow the cells of a row, as in ``2 3  # added later``.

    If the `marks` `are_guessed`, only ``#`` counts, and the comments are counted in a note.
    """
    marks = "#" if are_guessed else marks
    text = source.utf8
    if not any(
        mark in text and (b" %c" % mark in text or b"\t%c" % mark in text)
        for mark in marks.encode()
    ):
        return source
    pattern = re.compile(_AFTER_A_BLANK.format(marks=re.escape(marks)))
    whole = text.decode()
    judge = _CommentJudge(whole[:HEAD_BYTES], pattern, separator, marks, are_guessed)
    tidied = pattern.sub(judge.replace, whole)
    if not judge.n_comments:
        return source
    if are_guessed:
        note(
            f"{source.path}: comments after the cells of a row: {judge.n_comments:,}; "
            "comment='' reads them as cells"
        )
    return with_text(source, tidied.encode())


class _CommentJudge:
    """Tells a comment from a cell such as "Room # 5" or "#ff0000", by the rows without a mark."""

    def __init__(
        self,
        head: str,
        pattern: re.Pattern[str],
        separator: str | None,
        marks: str,
        are_guessed: bool,
    ) -> None:
        self.separator = separator
        self.marks = marks
        self.are_guessed = are_guessed
        self.n_comments = 0
        lines = [line for line in head.splitlines() if line.strip() and line[0] not in marks]
        rows = [self._split(line) for line in lines if not pattern.search(line)]
        self.known_cells = {cell for row in rows for cell in row}
        widths = Counter(map(len, rows))
        self.usual_width = widths.most_common(1)[0][0] if widths else None

    def _split(self, line: str) -> list[str]:
        without_quoted = re.sub(r'"[^"]*"', '""', line)
        return [cell.strip() for cell in without_quoted.split(self.separator)]

    def replace(self, found: re.Match[str]) -> str:
        """Return nothing in place of a comment, and any other text as it is."""
        text = found.string
        nearby = text[max(found.start() - _LONGEST_ROW, 0) : found.start()]
        before = nearby.rpartition("\n")[2].rpartition("\r")[2]
        if not self._is_comment(before, found):
            return found[0]
        self.n_comments += 1
        return ""

    def _is_comment(self, before: str, found: re.Match[str]) -> bool:
        cells = self._split(before)
        is_in_quotes = before.count('"') % 2 == 1
        if len(cells) < 2 or not cells[-1] or is_in_quotes or before.lstrip()[:1] in self.marks:
            return False
        is_complete = len(cells) == self.usual_width
        starts_a_cell = self.separator is None or self.separator in found["blanks"]
        ends_a_cell = is_number(cells[-1]) or cells[-1] == '""' or len(found["blanks"]) > 1
        if found["words"][:1].strip():  # a word follows the mark at once, as in a hashtag
            return is_complete and (is_number(cells[-1]) or not self.are_guessed)
        if starts_a_cell:
            return self.separator is None or is_complete or self.usual_width is None
        return ends_a_cell or cells[-1] in self.known_cells or not self.are_guessed
