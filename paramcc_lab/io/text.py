"""Lines and fields, for the fixed layouts of the named datasets."""

import math
from collections.abc import Iterator
from pathlib import Path

from paramcc_lab.io.source import Source, bad_line


def lines(path: Path) -> Iterator[tuple[int, str]]:
    """Yield each line's number and trimmed text, skipping blank lines."""
    for line, raw in enumerate(Source.open(path).utf8.decode().splitlines(), 1):
        if trimmed := raw.strip():
            yield line, trimmed


def rows(path: Path, separator: str | None = None) -> Iterator[tuple[int, list[str]]]:
    """Yield each line's number and fields. Without a separator, white space divides them.

    Only then does ``#`` or ``%`` start a comment line: in a table, ``#N/A`` is a cell.
    """
    for line, text in lines(path):
        if separator or text[0] not in "#%":
            yield line, text.split(separator)


def integers(path: Path, line: int, fields: list[str]) -> list[int]:
    """Return the fields as whole numbers."""
    values = []
    for field in fields:
        try:
            values.append(int(field))
        except ValueError:
            raise bad_line(path, line, f"{field!r} is not a whole number") from None
    return values


def reals(path: Path, line: int, fields: list[str]) -> list[float]:
    """Return the fields as finite numbers."""
    values = []
    for field in fields:
        try:
            values.append(float(field))
        except ValueError:
            values.append(math.nan)
        if not math.isfinite(values[-1]):
            raise bad_line(path, line, f"{field!r} is not a finite number")
    return values
