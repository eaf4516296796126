"""Hyperedge lists: a line holds the integer ids of one hyperedge's nodes."""

from pathlib import Path

from paramcc_lab.errors import InputError
from paramcc_lab.io import text
from paramcc_lab.io.source import bad_line


def read_hyperedges(path: Path) -> list[list[int]]:
    """Read a file in which white space divides the ids."""
    return [text.integers(path, line, fields) for line, fields in text.rows(path)]


def read_column(path: Path, column: str) -> list[list[int]]:
    """Read one column of a tab-separated table with a header. Commas divide a cell's ids."""
    table = text.rows(path, "\t")
    header = next(table, (0, list[str]()))[1]
    if column not in header:
        raise InputError(f"{path} has no column {column!r}; its header is {header}")
    index, cells = header.index(column), []
    for line, fields in table:
        if len(fields) != len(header):
            raise bad_line(path, line, f"expected {len(header)} fields, found {len(fields)}")
        cells.append(text.integers(path, line, fields[index].split(",")))
    return cells
