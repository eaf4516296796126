"""What the formats with a header of counts, and nodes numbered from 1, have in common."""

from typing import Any

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.io.cells import PLAIN_INTEGER
from paramcc_lab.io.source import Source, bad_line
from paramcc_lab.io.table import Table


def headed(
    source: Source, comment: str, expected: str, *, blank: bool = False
) -> tuple[list[str], Table]:
    """Return the header's fields, and the rows after it. Blank rows stay only if asked for."""
    table = Table(source)
    table.keep(~table.starts_with(comment))
    if not table.widths.any():
        raise bad_line(source.path, 1, f"expected the header {expected!r}")
    top = int(np.argmax(table.widths > 0))
    header, table.header_line = table.row(top, 8), int(table.lines[top])
    table.keep((np.arange(len(table)) > top) & ((table.widths > 0) | blank))
    return header, table


def counts(table: Table, fields: list[str], lengths: tuple[int, ...], expected: str) -> list[int]:
    """Return a header's whole numbers."""
    digits = [field.lstrip("0") or "0" for field in fields]
    if len(fields) not in lengths or not all(map(PLAIN_INTEGER.fullmatch, digits)):
        raise bad_line(table.path, table.header_line, f"expected the header {expected!r}")
    if any(field.startswith("-") for field in digits):
        raise bad_line(table.path, table.header_line, "the header's counts must not be negative")
    return list(map(int, digits))


def require_rows(table: Table, found: int, announced: int, things: str) -> None:
    """Refuse a count that contradicts the header."""
    if found != announced:
        raise InputError(f"{table.path} announces {announced:,} {things} and holds {found:,}")


def node_positions(table: Table, cells: np.ndarray, n: int, what: str = "nodes") -> np.ndarray:
    """Return numbers from 1 to n as positions."""
    values = table.integers(cells)
    for i in np.flatnonzero((values < 1) | (values > n))[:1]:
        raise table.fault(cells[i], f"expected {what} from 1 to {n}, found {values[i]}")
    return (values - 1).astype(np.int32)


def note_numbering(data: Any, name: str) -> None:
    """Tell a user whose ids the format cannot hold."""
    if data.nodes != tuple(range(1, data.n_nodes + 1)):
        note(f"{name} has no ids: the nodes are numbered from 1, in the order of .nodes")


def whole_weights(weights: np.ndarray, name: str) -> list[str]:
    """Return the weights as the positive whole numbers that the format takes."""
    for weight in weights[(weights != np.rint(weights)) | (weights < 1) | (weights > 2**53)][:1]:
        raise InputError(
            f"{name} takes positive whole weights, not {weight:g}; an edge list takes any"
        )
    return list(map(str, weights.astype(np.int64).tolist()))


def plain_graph(data: Any, name: str) -> Any:
    """Return the undirected graph without colours that the format takes."""
    graph = getattr(data, "graph", data)
    if getattr(graph, "directed", True) or graph.colors is not None:
        raise InputError(
            f"{name} takes an undirected graph without colours, not {data!r}; an edge list takes it"
        )
    note_numbering(graph, name)
    return graph
