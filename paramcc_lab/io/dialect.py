"""Opening a table as it was saved: with its separator, and without its comments."""

import json
import re
from itertools import pairwise

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import are_twins, named_ends
from paramcc_lab.graphs.evidence import SAMPLE_SIZE
from paramcc_lab.io.attribute_dicts import replace_attribute_dicts
from paramcc_lab.io.formats import ISOLATED_COMMENT
from paramcc_lab.io.separators import choose_separator
from paramcc_lab.io.source import Source
from paramcc_lab.io.table import Table
from paramcc_lab.io.tidying import drop_trailing_comments, unwrap_printed_rows

#: The texts of a table's first rows, which guesses go by.
Sample = list[list[str]]

#: The characters that start a comment, unless the user names others.
_COMMENT_MARKS = "#%"
#: A comment mark with no blank after it, as in "#python", which may be an id.
_HASHTAG = re.compile(r"[#%][^\s#%]")


def open_table(
    source: Source,
    sep: str | None = None,
    comment: str | None = None,
    skip: int = 0,
    lists_edges: bool = True,
) -> tuple[Table, list[int | str]]:
    """Return the rows that are not blank, skipped or comments, and any isolated nodes named.

    `sep`, `comment` and `skip` are the user's options. None leaves one to be guessed.
    """
    if comment is not None and not (isinstance(comment, str) and comment.isascii()):
        raise InputError(f"comment must be the characters that start one, not {comment!r}")
    comment_marks = _COMMENT_MARKS if comment is None else comment
    if sep in (None, ","):
        source = unwrap_printed_rows(source)
    source = replace_attribute_dicts(source)
    separator = choose_separator(source, sep, comment_marks, lists_edges)
    source = drop_trailing_comments(source, separator, comment_marks, comment is None)
    table = Table(source, separator, quotes=True)
    if source.utf8.startswith((b"sep=", b'"sep=')):
        skip = max(skip, 1)
    table.keep((table.widths > 0) & (table.lines > skip))
    isolated = _drop_comments(table, comment_marks, are_guessed=comment is None)
    return table, isolated


def take_sample(table: Table) -> Sample:
    """Return the first cells of the first rows."""
    return [table.row(row, SAMPLE_SIZE) for row in range(min(len(table), SAMPLE_SIZE))]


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
        elif row < first_data_row and width in data_widths and _names_ends(table, row):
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
    if first_data_row > 0 and is_comment[first_data_row - 1]:
        table.comment_names = _names_in_comment(table, first_data_row - 1)
    table.keep(~is_comment)
    return isolated


def _names_ends(table: Table, row: int) -> bool:
    """Return whether a row such as "#source,target" has names for the ends, and not hashtags."""
    cells = table.row(row, SAMPLE_SIZE)
    if named_ends(cells):
        return True
    pairs = pairwise(cells)
    return any(are_twins(*pair) and pair[1][0] not in _COMMENT_MARKS for pair in pairs)


def _names_in_comment(table: Table, row: int) -> list[str]:
    """Return the names in a comment such as "# weight source target", if they fit the next row."""
    first, *rest = table.row(row, SAMPLE_SIZE)
    first = first.lstrip(_COMMENT_MARKS).strip()
    names = [first, *rest] if first else rest
    ends = named_ends(names)
    # A comment is too weak a reason to read the table as bipartite, or as a hypergraph.
    fits = ends is not None and ends[2] is None and len(names) == table.widths[row + 1]
    return names if fits else []


def _parse_isolated(table: Table, row: int, text: str) -> list[int | str]:
    """Return the ids that a comment on isolated nodes lists."""
    try:
        ids = json.loads(text)
    except (ValueError, RecursionError):
        ids = None
    if not (isinstance(ids, list) and all(type(node) in (int, str) for node in ids)):
        raise table.row_error(row, "expected a JSON list of ids")
    return ids
