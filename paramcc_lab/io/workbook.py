"""A sheet of an xlsx workbook, as the text of a table."""

import io
import re
import warnings
import zipfile
from typing import Any

from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError, note
from paramcc_lab.io.source import Source

_UNSAVED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")


def sheet_as_text(source: Source, sheet: str | None) -> Source:
    """Return the named sheet, or the only one with anything in it, with tabs between its cells."""
    import openpyxl

    with source.library("an xlsx workbook"), warnings.catch_warnings(action="ignore"):
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            source.require_growth(
                len(source.content), sum(part.file_size for part in archive.infolist())
            )
            pages = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
            unsaved = any(_UNSAVED.search(archive.read(name)) for name in pages)
        book = openpyxl.load_workbook(io.BytesIO(source.content), read_only=True, data_only=True)
        texts = {
            page.title: _text(source, page)
            for page in book.worksheets
            if sheet in (None, page.title)
        }
    if unsaved:
        note(f"{source.path} has formulas that were saved without values, and are read as empty")
    if not texts:
        raise InputError(
            f"{source.path} has no sheet {sheet!r}{suggestion(str(sheet), book.sheetnames)}"
        )
    used = [name for name, text in texts.items() if text.strip()] or list(texts)[:1]
    if len(used) > 1:
        raise InputError(
            f"{source.path} has the sheets {', '.join(map(repr, used))}: name one with sheet="
        )
    return Source(source.path, texts[used[0]].encode(errors="replace"))


def _text(source: Source, page: Any) -> str:
    page.reset_dimensions()  # a stated size may be wrong
    lines, cells = [], 0
    for row in page.iter_rows(values_only=True):
        source.require_count(cells := cells + len(row) + 1, "cells")
        lines.append("\t".join(map(_cell, row)))
    # Columns that are empty all the way down, left of the table, are a margin.
    margin = min((len(line) - len(line.lstrip("\t")) for line in lines if line.strip()), default=0)
    return "\n".join(line[margin:] for line in lines)


def _cell(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    text = "" if value is None else str(value).strip()
    return (
        '"{}"'.format(text.replace('"', '""')) if any(mark in text for mark in '"\t\r\n') else text
    )
