"""What the text formats share: decoding, splitting into fields, and errors that name the line."""

import codecs
import math
from collections.abc import Iterator
from pathlib import Path

from paramcc_lab.errors import InputError


def bad_line(path: Path, line: int, cause: str) -> InputError:
    """Return the error for a fault at one line of a file."""
    return InputError(f"{path}, line {line}: {cause}")


def lines(path: Path) -> Iterator[tuple[int, str]]:
    """Yield each line's number and trimmed text, skipping blank lines.

    The file is UTF-8, or UTF-16 with a byte-order mark.
    """
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise bad_line(path, line, "the text is not UTF-8; save the file as UTF-8") from None
    for line, raw in enumerate(text.splitlines(), 1):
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
