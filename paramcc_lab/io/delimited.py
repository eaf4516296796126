"""Tables in text: settling whether one lists edges or hyperedges or is a matrix, and reading it."""

from typing import get_args

import numpy as np

from paramcc_lab._util.arguments import choice, flag, integer
from paramcc_lab._util.decisions import AS_ASKED, record
from paramcc_lab._util.numerals import is_number
from paramcc_lab.errors import note
from paramcc_lab.graphs import Hypergraph
from paramcc_lab.graphs.columns import ColumnChoice, Missing, is_chosen, named_ends, with_members
from paramcc_lab.graphs.edge_layout import choose_edge_columns
from paramcc_lab.graphs.ends import lists_edges_beside_index
from paramcc_lab.graphs.evidence import SAMPLE_SIZE, Column, columns_of
from paramcc_lab.graphs.tables import from_incidences
from paramcc_lab.io import headers
from paramcc_lab.io.counts import drop_count_line
from paramcc_lab.io.dialect import Sample, open_table, take_sample
from paramcc_lab.io.edge_table import check_rows, doubt_first_edge, read_edges
from paramcc_lab.io.formats import AnyGraph, DecimalMark, Kind, Shape
from paramcc_lab.io.matrix_table import read_matrix
from paramcc_lab.io.shapes import guess_shape
from paramcc_lab.io.source import Source
from paramcc_lab.io.table import Table

#: An edge list with a column of row numbers and one of weights has this many columns.
_INDEXED_EDGE_WIDTH = 4
#: A preview of a large matrix has this many of its rows and columns.
_CORNER = 50
#: What the rows of each shape are, as the reason for it.
_SHAPE_REASONS = {
    "edgelist": "it is a table whose rows look like edges",
    "matrix": "it is a table whose cells look like the entries of a matrix",
    "hyperedges": "it is a table whose rows look like lists of nodes",
}


def read_table(
    file: Source,
    *,
    kind: Kind | None = None,
    shape: Shape | None = None,
    sep: str | None = None,
    header: bool | None = None,
    comment: str | None = None,
    skip: int = 0,
    decimal: DecimalMark | None = None,
    missing: Missing = "error",
    directed: bool = False,
    source: ColumnChoice = True,
    target: ColumnChoice = True,
    weight: ColumnChoice = True,
    sign: ColumnChoice = True,
    color: ColumnChoice = True,
    node: ColumnChoice = None,
    hyperedge: ColumnChoice = None,
) -> AnyGraph:
    """Read a table of this `shape`, or of the one that it seems to have. `read` has the options."""
    skips_missing = choice("missing", missing, get_args(Missing)) == "skip"
    roles = {"source": source, "target": target, "weight": weight, "sign": sign, "color": color}
    roles = with_members(roles, node, hyperedge)
    chosen = [column for column in roles.values() if is_chosen(column)]
    table, isolated = open_table(file, sep, comment, integer("skip", skip))
    if header is None or flag("header", header):
        headers.drop_title(table)
    if header is None and kind != "hypergraph" and shape != "hyperedges":
        drop_count_line(table)
    if table.is_partial and not chosen:
        _crop_wide_matrix(table)
    rows = take_sample(table)
    if header is None and not table.comment_names and any(isinstance(c, str) for c in chosen):
        header = True

    if shape is None:
        shape = "edgelist" if chosen else _choose_shape(table, rows, kind, header)
        record("format", shape, "a column is named" if chosen else _SHAPE_REASONS[shape])
    if shape == "matrix":
        weighted = weight is not None and weight is not False
        return read_matrix(table, "graph" if kind == "colored" else kind, decimal, weighted)
    if shape == "hyperedges":
        return _read_hyperedges(table, rows, header, skips_missing)

    named_columns = headers.take_header(table, rows, header)
    columns = named_columns or headers.columns_without_header(table, rows)
    layout = choose_edge_columns(columns, kind if node is None else "bipartite", roles)
    if node is not None:
        layout.kind = "hypergraph"
    elif kind == "hypergraph" and rows and not named_ends(layout.names):
        _note_pairs(table)
    check_rows(table, layout, skips_missing)
    data = read_edges(table, layout, kind, decimal, flag("directed", directed), isolated)
    if header is None and rows and named_columns is None:
        doubt_first_edge(table, layout, data, rows[0])
    return data


def _crop_wide_matrix(table: Table) -> None:
    """Cut the first rows of a large matrix down to its top left corner, which is a matrix too."""
    n_rows = min(len(table), _CORNER)
    if n_rows < 2 or table.widths[1] <= max(len(table), _CORNER):
        return
    is_even = (table.widths[1:] >= table.widths[1] - 1).all()
    numbers = [is_number(cell) for cell in table.row(1, SAMPLE_SIZE)[1:]]
    if is_even and 2 * sum(numbers) > len(numbers) and not named_ends(table.row(0)):
        lacks_corner = table.widths[0] < table.widths[1]  # as in R's header
        n_columns = n_rows - (not lacks_corner and _has_ids_only_above(table, n_rows))
        table.keep(slice(n_rows))
        table.widths = np.minimum(table.widths, n_columns)
        table.widths[0] -= lacks_corner


def _has_ids_only_above(table: Table, n_rows: int) -> bool:
    """Return whether a matrix has a header, and its first column is entries like the others."""
    top = table.row(0, SAMPLE_SIZE)
    is_header = headers.numbers_the_columns(top) or not any(map(is_number, top))
    left = Column(0, [table.text(cell) for cell in table.first_cells[1:n_rows]])
    are_entries = left.is_numeric and (left.content == "fractions" or not left.is_unique)
    return bool(top[0]) and is_header and are_entries


def _choose_shape(table: Table, rows: Sample, kind: Kind | None, header: bool | None) -> Shape:
    """Guess the shape. Numbers beside an unnamed first column may be ids, and not a matrix."""
    shape = guess_shape(table, rows, kind, header)
    if shape != "matrix" or rows[0][0] or kind == "hypergraph":
        return shape
    if headers.lacks_first_id(rows):
        return "edgelist"
    columns = columns_of(rows[0], rows[1:])
    if not lists_edges_beside_index(columns, kind == "bipartite"):
        is_narrow = 2 < len(columns) <= _INDEXED_EDGE_WIDTH and len(table) > len(columns)
        are_whole = all(column.content == "whole numbers" for column in columns[:3])
        if is_narrow and are_whole and len(columns[1].distinct | columns[2].distinct) > 2:
            note(
                f"{table.path} is read as a matrix; if each row is an edge, pass format='edgelist'"
            )
        return shape
    note(
        f"{table.path} is read as a list of edges with numbered rows; if it is a matrix, pass "
        "format='matrix'"
    )
    return "edgelist"


def _read_hyperedges(
    table: Table, rows: Sample, header: bool | None, skips_missing: bool
) -> Hypergraph:
    """Read a table in which each row lists the nodes of one hyperedge."""
    reason = AS_ASKED
    if header is None:
        header = headers.has_hyperedge_header(rows)
        reason = f"the first row is {'unlike' if header else 'like'} the rest"
        if header:
            headers.note_header(table, rows[0])
    record("header", header, reason)
    has_row_names = bool(header and rows and headers.has_row_names(table, rows))
    if header:
        table.drop_first_row()
    if len(table) > 2 and (table.widths == 2 + has_row_names).all():
        _note_pairs(table)

    cells, indptr = table.cells(skip=int(has_row_names))
    hyperedge_of_cell = np.repeat(np.arange(len(table)), np.diff(indptr))
    filled = table.is_filled(cells)
    if skips_missing and (n_markers := np.count_nonzero(filled & table.is_missing(cells))):
        note(f"{table.path}: cells skipped as missing: {n_markers:,}")
        filled = ~table.is_missing(cells)
    nodes, members = table.read_ids(cells[filled])
    hypergraph = from_incidences(nodes, members, hyperedge_of_cell[filled], len(table), None)
    if len(table) > 1 and hypergraph.sizes.max() == 1:
        note(
            f"{table.path}: no hyperedge has two nodes, so nothing joins them. A line should "
            "list all the nodes of a hyperedge: see sep=. If another file has the hyperedges' "
            "sizes, the two must be named NAME-nverts.txt and NAME-simplices.txt"
        )
    elif set(nodes) == {0, 1} and members.size > 2 * len(table):
        note(f"{table.path}: its only nodes are 0 and 1; for a matrix, pass format='matrix'")
    return hypergraph


def _note_pairs(table: Table) -> None:
    """Tell a user who wants a hypergraph of the other way to read two columns."""
    note(
        f"{table.path}: each row is read as a hyperedge of two nodes; if it is a node and its "
        "hyperedge, name their columns with node= and hyperedge="
    )
