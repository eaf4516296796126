"""Tables in text: edge lists, labelled matrices, and one hyperedge a line."""

from typing import Any

import numpy as np

from paramcc_lab._util.arguments import flag, integer
from paramcc_lab._util.budget import in_thread
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.graphs.columns import Columns, find_columns, named_ends
from paramcc_lab.graphs.ids import positions
from paramcc_lab.graphs.tables import from_incidences
from paramcc_lab.io import layout
from paramcc_lab.io.cells import typed
from paramcc_lab.io.matrix_table import read_matrix
from paramcc_lab.io.shapes import shape_of
from paramcc_lab.io.source import Source, bad_line
from paramcc_lab.io.table import Table

_PAIRS = (
    "each row is read as a hyperedge of two nodes; if it is a node and its hyperedge, name their "
    "columns with node= and hyperedge="
)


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
    node: Any = None,
    hyperedge: Any = None,
) -> Any:
    """Read a table of one of the three shapes, by default the one that it seems to have."""
    table, isolated = layout.open_table(file, sep, comment, integer("skip", skip))
    if header is None or flag("header", header):
        layout.drop_title(table)
    rows = layout.sample(table)
    given = {"source": source, "target": target, "weight": weight, "color": color}
    if memberships := node is not None or hyperedge is not None:
        if None in (node, hyperedge) or not source is target is True:
            raise InputError("node= and hyperedge= go together, in place of source= and target=")
        given |= {"source": node, "target": hyperedge}
    if header is None and any(isinstance(name, str) for name in given.values()):
        header = True
    if shape is None:
        chosen = any(not (name is None or isinstance(name, bool)) for name in given.values())
        shape = "edgelist" if chosen else shape_of(table, rows, kind, header)
    if shape == "matrix":
        weighted = weight is not None and weight is not False
        return read_matrix(table, "graph" if kind == "colored" else kind, decimal, weighted)
    if shape == "hyperedges":
        return _hyperedges(table, rows, header)
    guessed = header is None
    header = bool(rows) and (layout.has_header(rows) if guessed else header)
    counts = np.bincount(table.widths[: layout.SAMPLE], minlength=1)
    width = int(np.flatnonzero(counts == counts.max())[-1])  # the commonest, or the wider of two
    names: list[Any] = table.row(0) if header else list(range(max(width, 2)))
    if header and guessed:
        layout.doubt_header(table, rows)
    table.keep(slice(bool(header), None))
    columns = find_columns(
        names, lambda i: layout.numeric_column(rows[header:], i), kind == "colored", **given
    )
    if memberships:
        columns = columns._replace(kind="hypergraph")
    elif kind == "hypergraph" and rows and not named_ends(names):
        note(f"{table.path}: {_PAIRS}")
    data = _edges(table, columns, len(names), kind, decimal, flag("directed", directed), isolated)
    if guessed and not header and len(table) > 2 and isinstance(data, Graph | Bipartite):
        _doubt_first_row(table, data, rows[0])
    return data


def _hyperedges(table: Table, rows: layout.Rows, header: bool | None) -> Any:
    if header is None and (header := layout.heads_hyperedges(rows)):
        note(f"{table.path}: the row {rows[0][:3]} is read as a header; see header=")
    table.keep(slice(bool(header), None))
    if len(table) > 2 and (table.widths == 2).all():
        note(f"{table.path}: {_PAIRS}")
    cells, indptr = table.cells()
    filled, edge = table.filled(cells), np.repeat(np.arange(len(table)), np.diff(indptr))
    return from_incidences(*table.ids(cells[filled]), edge[filled], len(table), None)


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
        return Bipartite.from_positions(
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
    graph = Graph.from_positions(nodes, ends.reshape(-1, 2), weights.result(), colors, directed)
    if graph.colors is not None:
        return graph.with_palette(palette[c] for c in graph.colors.palette)
    return graph


def _doubt_first_row(table: Table, data: Graph | Bipartite, first: list[str]) -> None:
    """Two names that are never seen again may be a header that nothing else gives away."""
    degrees = np.bincount(data.edges.ravel(), minlength=data.n_nodes)
    lone = (
        {data.nodes[i] for i in np.flatnonzero(degrees == 1)}
        if isinstance(data.nodes[0], str)
        else set()
    )
    few = data.n_nodes - 1 if len(table) > 8 else 2
    if set(first[:2]) <= lone and len(lone) <= few:
        note(
            f"{table.path}: the row {first[:3]} is read as an edge; if it is a header, pass "
            "header=True"
        )
