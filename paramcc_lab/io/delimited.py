"""Tables in text: edge lists, labelled matrices, and one hyperedge a line."""

from typing import Any

import numpy as np

from paramcc_lab.arguments import flag, integer
from paramcc_lab.budget import in_thread
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.graphs.columns import Columns, find_columns, named_ends, names_a_value
from paramcc_lab.graphs.foreign import from_incidences, from_table
from paramcc_lab.graphs.ids import positions
from paramcc_lab.io import layout
from paramcc_lab.io.cells import typed, unguarded
from paramcc_lab.io.source import Source, bad_line
from paramcc_lab.io.table import Table

SHAPES = ("edgelist", "matrix", "hyperedges")


def read_table(
    file: Source,
    *,
    kind: str | None = None,
    shape: str | None = None,
    sep: str | None = None,
    header: bool | None = None,
    comment: str | None = None,
    skip: int = 0,
    decimal: str | None = None,
    directed: bool = False,
    source: Any = True,
    target: Any = True,
    weight: Any = True,
    color: Any = True,
) -> Any:
    """Read a table of one of the `SHAPES`, by default the one that it seems to have."""
    table, isolated = layout.open_table(file, sep, comment, integer("skip", skip))
    if header is None or flag("header", header):
        layout.drop_title(table)
    rows = [table.row(row, layout.SAMPLE) for row in range(min(len(table), layout.SAMPLE))]
    given = {"source": source, "target": target, "weight": weight, "color": color}
    if header is None and any(isinstance(name, str) for name in given.values()):
        header = True
    if shape is None:
        chosen = any(name is not True for name in given.values())
        shape = "edgelist" if chosen else _shape(table, rows, kind, header)
    if shape == "matrix":
        return _matrix(table, rows, "graph" if kind == "colored" else kind, decimal)
    if shape == "hyperedges":
        table.keep(slice(bool(header), None))
        cells, indptr = table.cells()
        filled, edge = table.filled(cells), np.repeat(np.arange(len(table)), np.diff(indptr))
        return from_incidences(*table.ids(cells[filled]), edge[filled], len(table), None)
    guessed = header is None
    header = bool(rows) and (layout.has_header(rows) if guessed else header)
    counts = np.bincount(table.widths[: layout.SAMPLE], minlength=1)
    width = int(np.flatnonzero(counts == counts.max())[-1])  # the commonest, or the wider of two
    names: list[Any] = table.row(0) if header else list(range(max(width, 2)))
    if header and not names[0] and len(names) > 2 and source is True and not named_ends(names):
        given["source"] = 1  # after the index that pandas and R write
    table.keep(slice(bool(header), None))
    columns = find_columns(
        names, lambda i: layout.numeric_column(rows[header:], i), kind == "colored", **given
    )
    data = _edges(table, columns, len(names), kind, decimal, flag("directed", directed), isolated)
    if guessed and not header and len(table) > 8 and isinstance(data, Graph | Bipartite):
        _doubt_first_row(table, data, rows[0])
    return data


def _shape(table: Table, rows: list[list[str]], kind: str | None, header: bool | None) -> str:
    if not rows:
        return "edgelist"
    first, widths = rows[0], table.widths
    if named_ends(first) and layout.has_header(rows):
        return "edgelist"
    body, labels = (
        [cell for row in rows[1:] for cell in row[1:] if cell],
        [row[0] for row in rows[1:]],
    )
    numbers = bool(body) and 10 * sum(map(layout.is_number, body)) >= 8 * len(body)
    # R leaves out the corner cell, and pandas leaves it empty.
    if (
        numbers
        and len(first) + 1 == widths[1:].min() == widths[1:].max()
        and first[:150] == labels[:150]
    ):
        return "matrix"
    if numbers and header is not False and not names_a_value(first[1:]):
        named = not all(map(layout.is_number, first))
        mirrored = len(table) == widths[0] > 2 and set(first[1:]) == set(labels)
        binary = (
            len(first) > 3 and set(body) <= {"0", "1"} and not any(map(layout.is_number, first))
        )
        indexed = len(first) < 5 and labels == [
            str(i + (labels[0] == "1")) for i in range(len(labels))
        ]
        if (mirrored and named) or binary or not (first[0] or indexed):
            return "matrix"
    if kind == "hypergraph":
        return "hyperedges"
    if (
        len(table) > 2
        and (widths == len(table)).all()
        and all(map(layout.is_number, first + labels + body))
    ):
        if len(table) > 3:
            return "matrix"
        if all(row[i] == "0" for i, row in enumerate(rows)):
            raise InputError(
                "this could be a 3 × 3 matrix or three edges: pass format='matrix' or 'edgelist'"
            )
    counts = np.bincount(widths)
    if (
        kind is None
        and np.count_nonzero(counts) > 2
        and counts.max() < 0.8 * len(table)
        and not (header or layout.has_header(rows))
    ):
        note(f"{table.path} has lines of many lengths, so each is read as a hyperedge; see kind=")
        return "hyperedges"
    return "edgelist"


def _edges(
    table: Table,
    columns: Columns,
    width: int,
    kind: Any,
    decimal: Any,
    directed: bool,
    isolated: list[Any],
) -> Any:
    needed = 1 + max(place for place in columns[:4] if place is not None)
    colored = columns.color == width - 1  # further colours may follow the first
    for row in np.flatnonzero((table.widths < needed) | ((table.widths > width) & (not colored)))[
        :1
    ]:
        found = table.widths[row]
        cause = "a cell is missing" if found < needed else "a cell is left over"
        advice = (
            "If each line is a hyperedge, pass kind='hypergraph'"
            if row
            else "See sep=, skip= and kind="
        )
        raise bad_line(
            table.path, table.lines[row], f"{cause}: expected {width}, found {found}. {advice}"
        )

    def read_weights() -> np.ndarray | None:
        if columns.weight is None:
            return None
        cells = table.first + columns.weight
        return table.reals(cells, layout.decimal_of(table, cells, decimal))

    weights = in_thread(read_weights)  # beside the ids, which take as long
    kind = kind or columns.kind
    if kind == "bipartite" or kind == columns.kind == "hypergraph":
        (left, rows), (right, others) = (table.ids(table.first + place) for place in columns[:2])
        left += tuple(isolated)
        if columns.color is not None:
            note(f"{table.path}: its colours are not read, since only a graph has any")
        if kind == "hypergraph":
            return from_incidences(
                positions(left, None)[0], rows, others, len(right), weights.result()
            )
        return Bipartite._from_positions(
            positions(left, None)[0], right, np.column_stack([rows, others]), weights.result()
        )
    nodes, ends = table.ids(np.stack([table.first + place for place in columns[:2]], 1).ravel())
    if isolated:
        nodes = tuple(dict.fromkeys(typed([str(node) for node in (*nodes, *isolated)])))
    colors: Any = None
    if columns.color is not None:
        cells, indptr = table.first + columns.color, np.arange(len(table) + 1)
        if colored:
            cells, indptr = table.cells(columns.color)
        palette: Any
        palette, codes = table.ids(cells)
        colors = (
            codes
            if codes.size == len(table)
            else [part.tolist() for part in np.split(codes, indptr[1:-1])]
        )
    graph = Graph._from_positions(nodes, ends.reshape(-1, 2), weights.result(), colors, directed)
    if graph.colors is not None:
        graph._set(
            colors=graph.colors._replace(palette=tuple(palette[c] for c in graph.colors.palette))
        )
    return graph


def _doubt_first_row(table: Table, data: Graph | Bipartite, first: list[str]) -> None:
    """Two names that are never seen again may be a header that nothing else gives away."""
    degrees = np.bincount(data.edges.ravel(), minlength=data.n_nodes)
    lone = (
        {data.nodes[i] for i in np.flatnonzero(degrees == 1)}
        if isinstance(data.nodes[0], str)
        else set()
    )
    if set(first[:2]) <= lone and len(lone) < data.n_nodes:
        note(
            f"{table.path}: the row {first[:3]} is read as an edge; if it is a header, pass "
            "header=True"
        )


def _matrix(table: Table, rows: list[list[str]], kind: str | None, decimal: Any) -> Any:
    if not rows:
        return from_table(np.zeros((0, 0)), None, None, kind)
    first, columns, labels = table.row(0), None, None
    mirrored = len(table) == len(first) > 1 and first[1:] == [
        table.text(c) for c in table.first[1:]
    ]
    bare = all(map(layout.is_number, first)) and (table.widths == len(first)).all()
    if not bare or (mirrored and len(set(first[1:])) == len(first) - 1 > 2):
        table.keep(slice(1, None))
        names = first if table.widths.max(initial=0) > len(first) else first[1:]
        columns, (labels, codes) = typed(list(map(unguarded, names))), table.ids(table.first)
        if len(labels) < len(table):
            row = int(np.argmax(codes != np.arange(len(table))))
            raise bad_line(
                table.path, table.lines[row], f"the row {labels[codes[row]]!r} is repeated"
            )
    width = len(first) if columns is None else len(columns) + 1
    for row in np.flatnonzero(table.widths != width)[:1]:
        raise bad_line(
            table.path, table.lines[row], f"expected {width} cells, found {table.widths[row]}"
        )
    cells = table.cells(columns is not None)[0]
    values = table.reals(cells, layout.decimal_of(table, cells, decimal))
    return from_table(
        values.reshape(len(table), width - (columns is not None)), labels, columns, kind
    )
