"""Tables in text: settling whether one lists edges or hyperedges or is a matrix, and reading it."""

import numpy as np

from paramcc_lab._util.arguments import flag, integer
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Hypergraph
from paramcc_lab.graphs.columns import ColumnChoice, find_columns, named_ends
from paramcc_lab.graphs.tables import from_incidences
from paramcc_lab.io import headers
from paramcc_lab.io.edge_table import doubt_first_edge, read_edges
from paramcc_lab.io.formats import AnyGraph, DecimalMark, Kind, Shape
from paramcc_lab.io.layout import SAMPLE_SIZE, Sample, open_table, take_sample
from paramcc_lab.io.matrix_table import read_matrix
from paramcc_lab.io.shapes import guess_shape
from paramcc_lab.io.source import Source
from paramcc_lab.io.table import Table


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
    directed: bool = False,
    source: ColumnChoice = True,
    target: ColumnChoice = True,
    weight: ColumnChoice = True,
    color: ColumnChoice = True,
    node: ColumnChoice = None,
    hyperedge: ColumnChoice = None,
) -> AnyGraph:
    """Read a table of this `shape`, or of the one that it seems to have. `read` has the options."""
    table, isolated = open_table(file, sep, comment, integer("skip", skip))
    if header is None or flag("header", header):
        headers.drop_title(table)
    rows = take_sample(table)

    lists_memberships = node is not None or hyperedge is not None
    if lists_memberships:
        if node is None or hyperedge is None or source is not True or target is not True:
            raise InputError("node= and hyperedge= go together, in place of source= and target=")
        source, target = node, hyperedge
    roles = {"source": source, "target": target, "weight": weight, "color": color}
    chosen = [column for column in roles.values() if not isinstance(column, bool | None)]
    if header is None and any(isinstance(column, str) for column in chosen):
        header = True
    if shape is None:
        shape = "edgelist" if chosen else guess_shape(table, rows, kind, header)

    if shape == "matrix":
        weighted = weight is not None and weight is not False
        return read_matrix(table, "graph" if kind == "colored" else kind, decimal, weighted)
    if shape == "hyperedges":
        return _read_hyperedges(table, rows, header)

    names, body = _take_column_names(table, rows, header)
    columns = find_columns(
        names, lambda place: headers.is_numeric_column(body, place), kind == "colored", **roles
    )
    if lists_memberships:
        columns = columns._replace(kind="hypergraph")
    elif kind == "hypergraph" and rows and not named_ends(names):
        _note_pairs(table)
    directed = flag("directed", directed)
    data = read_edges(table, columns, len(names), kind, decimal, directed, isolated)
    if header is None and rows and len(body) == len(rows):
        doubt_first_edge(table, data, rows[0])
    return data


def _take_column_names(
    table: Table, rows: Sample, header: bool | None
) -> tuple[list[str] | list[int], Sample]:
    """Take any header off an edge list. Return the columns' names, and the sample's other rows.

    Without a header, the columns are named by their positions.
    """
    is_guessed = header is None
    if rows and (headers.has_header(rows) if is_guessed else header):
        names = table.row(0)
        if is_guessed:
            headers.doubt_header(table, rows)
        table.drop_first_row()
        return names, rows[1:]
    rows_by_width = np.bincount(table.widths[:SAMPLE_SIZE], minlength=1)
    commonest_widths = np.flatnonzero(rows_by_width == rows_by_width.max())
    return list(range(max(commonest_widths[-1], 2))), rows


def _read_hyperedges(table: Table, rows: Sample, header: bool | None) -> Hypergraph:
    """Read a table in which each row lists the nodes of one hyperedge."""
    if header is None and headers.has_hyperedge_header(rows):
        headers.note_header(table, rows[0])
        header = True
    if header:
        table.drop_first_row()
    if len(table) > 2 and (table.widths == 2).all():
        _note_pairs(table)
    cells, indptr = table.cells()
    hyperedge_of_cell = np.repeat(np.arange(len(table)), np.diff(indptr))
    filled = table.is_filled(cells)
    nodes, members = table.read_ids(cells[filled])
    return from_incidences(nodes, members, hyperedge_of_cell[filled], len(table), None)


def _note_pairs(table: Table) -> None:
    """Tell a user who wants a hypergraph of the other way to read two columns."""
    note(
        f"{table.path}: each row is read as a hyperedge of two nodes; if it is a node and its "
        "hyperedge, name their columns with node= and hyperedge="
    )
