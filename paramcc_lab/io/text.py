"""Lines and fields, for the fixed layouts of the named datasets."""

from collections.abc import Iterator
from pathlib import Path

from paramcc_lab.io.source import Source, line_error


def read_lines(path: Path) -> Iterator[tuple[int, str]]:
    """Yield each line's number and trimmed text, skipping blank lines."""
    content = Source.open(path).utf8.decode()
    for line, raw in enumerate(content.splitlines(), 1):
        if trimmed := raw.strip():
            yield line, trimmed


def read_rows(path: Path, separator: str | None = None) -> Iterator[tuple[int, list[str]]]:
    """Yield each line's number and fields. Without a separator, white space divides them.

    Only then does ``#`` or ``%`` start a comment line: in a table, ``#N/A`` is a cell.
    """
    for line, text in read_lines(path):
        if separator or text[0] not in "#%":
            yield line, text.split(separator)


def parse_integers(path: Path, line: int, fields: list[str]) -> list[int]:
    """Return the fields as whole numbers. `path` and `line` say where they stand, for errors."""
    values = []
    for field in fields:
        try:
            values.append(int(field))
        except ValueError:
            raise line_error(path, line, f"{field!r} is not a whole number") from None
    return values
