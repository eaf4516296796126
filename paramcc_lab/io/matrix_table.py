"""A table that is a matrix, with ids on both sides, above it, or nowhere."""

from typing import Any

import numpy as np

from paramcc_lab.errors import note
from paramcc_lab.graphs.tables import from_table
from paramcc_lab.io import layout
from paramcc_lab.io.cells import typed, unguarded
from paramcc_lab.io.source import bad_line
from paramcc_lab.io.table import Table

_TRUTHS = {"true": 1.0, "false": 0.0}


def read_matrix(table: Table, kind: str | None, decimal: Any, weighted: bool) -> Any:
    """Read it as `from_table` does. Unless `weighted`, every entry but 0 counts as 1."""
    if not len(table):
        return from_table(np.zeros((0, 0)), None, None, kind)
    labels, columns, margin = _margins(table)
    width = margin + (table.widths[0] if columns is None else len(columns))
    for row in np.flatnonzero(table.widths != width)[:1]:
        cause = f"expected {width} cells, found {table.widths[row]}; a matrix has no empty ones"
        raise bad_line(table.path, table.lines[row], cause)
    values = _values(table, table.cells(margin)[0], decimal).reshape(len(table), width - margin)
    return from_table(values if weighted else values != 0, labels, columns, kind)


def _margins(table: Table) -> tuple[Any, Any, int]:
    """Take off the header. Return the rows' ids, the columns', and the cells before each row."""
    first, below = table.row(0), [table.text(cell) for cell in table.first[1:]]
    mirrored = first[1:] == below and len(set(below)) == len(below) > 2
    if all(map(layout.is_number, first)) and (table.widths == len(first)).all() and not mirrored:
        return None, None, 0
    table.keep(slice(1, None))
    cornered = bool(table.widths.max(initial=0) <= len(first))
    if cornered and first[0] and below and all(map(layout.is_number, below)):
        columns, repeats = typed(list(map(unguarded, first))), len(set(below)) < len(below)
        if len(table) == len(first) and (repeats or table.row(0) == below):
            return columns, columns, 0
        if repeats and {text.removesuffix(".0") for text in below} <= {"0", "1"}:
            note(f"{table.path} has no column of ids, so its rows are numbered from 1")
            return range(1, len(table) + 1), columns, 0
    columns, (labels, codes) = typed(list(map(unguarded, first[cornered:]))), table.ids(table.first)
    if len(labels) < len(table):
        row = int(np.argmax(codes != np.arange(len(table))))
        raise bad_line(table.path, table.lines[row], f"the row {labels[codes[row]]!r} is repeated")
    spelling = {str(label).casefold(): label for label in labels}
    respelt = [spelling.get(str(name).casefold()) for name in columns]
    if set(columns) != set(labels) == set(respelt) and len(columns) == len(labels):
        note(f"{table.path}: the columns are taken for the rows, whose ids differ only in case")
        columns = respelt
    return labels, columns, 1


def _values(table: Table, cells: np.ndarray, decimal: Any) -> np.ndarray:
    if cells.size and table.text(cells[0]).lower() in _TRUTHS:
        words, codes = table.ids(cells)
        if all(str(word).lower() in _TRUTHS for word in words):
            return np.array([_TRUTHS[str(word).lower()] for word in words])[codes]
    return table.reals(cells, layout.decimal_of(table, cells, decimal))
