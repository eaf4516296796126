"""Edge lists: a line holds two integer node ids, then a weight or the edge's colours."""

from collections.abc import Iterator
from pathlib import Path

from paramcc_lab.io import text
from paramcc_lab.io.source import line_error


def read_pairs(path: Path) -> Iterator[list[int]]:
    """Yield the two ends of each line. Further fields are not read."""
    for line, fields in text.read_rows(path):
        if len(fields) < 2:
            raise line_error(path, line, f"expected two nodes, found only {fields[0]!r}")
        yield text.parse_integers(path, line, fields[:2])


def read_colored(path: Path, separator: str | None) -> Iterator[list[int]]:
    """Yield ``[u, v, colour, further colours...]``. A header that starts ``u, v`` is skipped."""
    for index, (line, fields) in enumerate(text.read_rows(path, separator)):
        if index == 0 and [field.strip().lower() for field in fields[:2]] == ["u", "v"]:
            continue
        while fields and not fields[-1].strip():  # spreadsheets pad short rows
            fields.pop()
        if len(fields) >= 3:
            yield text.parse_integers(path, line, fields)
        elif fields:
            raise line_error(path, line, f"expected two nodes and a colour, found {fields}")
