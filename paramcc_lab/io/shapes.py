"""Telling from its first rows whether a table lists edges or hyperedges, or is a matrix."""

import re

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import named_ends, names_a_value
from paramcc_lab.io.cells import PLAIN_INTEGER
from paramcc_lab.io.layout import Rows, has_header, is_number
from paramcc_lab.io.table import Table

SHAPES = ("edgelist", "matrix", "hyperedges")
_MARKS = {"0", "1", "0.0", "1.0", "true", "false"}


def shape_of(table: Table, rows: Rows, kind: str | None, header: bool | None) -> str:
    """Return the one of the `SHAPES` that the table seems to have."""
    if not rows or (named_ends(rows[0]) and has_header(rows) and not _mirrored(table, rows)):
        return "edgelist"
    if header is not False and _is_labelled_matrix(table, rows):
        return "matrix"
    if kind == "hypergraph":
        return "edgelist" if _are_weighted_pairs(table, rows) else "hyperedges"
    if _is_bare_matrix(table, rows):
        return "matrix"
    counts = np.bincount(table.widths)
    ragged = np.count_nonzero(counts) > 2 and counts.max() < 0.8 * len(table)
    if kind is None and ragged and not (header or has_header(rows)):
        note(f"{table.path} has lines of many lengths, so each is read as a hyperedge; see kind=")
        return "hyperedges"
    return "edgelist"


def _mirrored(table: Table, rows: Rows) -> bool:
    """Whether the first row names the later ones. R leaves out the corner cell."""
    names, labels = [name.casefold() for name in rows[0]], [row[0].casefold() for row in rows[1:]]
    if len(table) < 3 or (table.widths[1:] != len(table)).any():
        return False
    if table.widths[0] == len(table) - 1:
        return names[:150] == labels[:150]
    return table.widths[0] == len(table) and set(names[1:]) == set(labels)


def _is_labelled_matrix(table: Table, rows: Rows) -> bool:
    first, labels = rows[0], [row[0] for row in rows[1:]]
    body = [cell.lower() for row in rows[1:] for cell in row[1:] if cell]
    if not body or 10 * sum(is_number(c) or c in _MARKS for c in body) < 8 * len(body):
        return not first[0] and set(body) == {"x"}
    if _mirrored(table, rows) and (len(first) < len(rows[1]) or not all(map(is_number, first))):
        return True
    if names_a_value(first[1:]):
        return False
    named = not any(map(is_number, first))
    if named and len(first) > 2 and set(body) <= _MARKS and (len(first) > 3 or len(labels) > 1):
        return True
    if named and len(table) - 1 == len(first) > 2 and all(map(is_number, labels)):
        # pandas, without its index. Three edges can be symmetric by chance.
        diagonal = {cell for i, row in enumerate(rows[1:]) for cell in row[i : i + 1]}
        return (len(first) > 3 or len(diagonal) == 1) and _symmetric(rows[1:])
    counted = [str(i + (labels[0] == "1")) for i in range(len(labels))]
    return not (first[0] or (len(first) < 5 and labels == counted))


def _symmetric(rows: Rows) -> bool:
    corner = [row[:150] for row in rows[:150]]
    return corner == [list(column) for column in zip(*corner, strict=False)]


def _is_bare_matrix(table: Table, rows: Rows) -> bool:
    square = len(table) > 2 and (table.widths == len(table)).all()
    if not (square and all(is_number(cell) for row in rows for cell in row)):
        return False
    if len(table) > 3 or any(re.search(r"[.,]\d*[1-9]", cell) for row in rows for cell in row[:2]):
        return True
    diagonal = {row[i] for i, row in enumerate(rows)}
    if diagonal == {"0"} or (len(diagonal) == 1 and _symmetric(rows)):
        raise InputError(
            "this could be a 3 × 3 matrix or three edges: pass format='matrix' or 'edgelist'"
        )
    return False


def _are_weighted_pairs(table: Table, rows: Rows) -> bool:
    """Whether each row ends in a number that is unlike the two ids before it."""
    body = rows[has_header(rows) :]
    if not body or (table.widths != 3).any() or not all(is_number(row[2]) for row in body):
        return False
    ids = [cell for row in body for cell in row[:2]]
    whole = [all(map(PLAIN_INTEGER.fullmatch, cells)) for cells in (ids, [r[2] for r in body])]
    return names_a_value(rows[0][2:]) or not any(map(is_number, ids)) or whole == [True, False]
