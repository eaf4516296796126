"""A table with a row for each edge, or for each membership, once its columns are known."""

from collections.abc import Hashable
from concurrent.futures import Future

import numpy as np

from paramcc_lab._util.budget import in_thread
from paramcc_lab.errors import note
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph
from paramcc_lab.graphs.columns import Columns
from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.graphs.tables import from_incidences
from paramcc_lab.io.cells import parse_ids
from paramcc_lab.io.formats import AnyGraph, DecimalMark, Kind
from paramcc_lab.io.layout import read_numbers
from paramcc_lab.io.table import Table

#: In a table of up to this many rows, it is no surprise that a node stands only once.
_FEW_ROWS = 8


def read_edges(
    table: Table,
    columns: Columns,
    width: int,
    kind: Kind | None,
    decimal: DecimalMark | None,
    directed: bool,
    isolated: list[int | str],
) -> AnyGraph:
    """Read the rows of a table with `width` columns, and add the `isolated` nodes."""
    # After a last column of colours, further cells are further colours.
    ends_in_colors = columns.color == width - 1
    _check_widths(table, columns, width, ends_in_colors)
    # The weights are read beside the ids, which take as long.
    weights = in_thread(lambda: _read_weights(table, columns.weight, decimal))
    wanted = kind or columns.kind
    lists_memberships = wanted == "hypergraph" and columns.kind == "hypergraph"
    if wanted == "bipartite" or lists_memberships:
        return _read_two_sides(table, columns, weights, isolated, lists_memberships)

    end_cells = np.column_stack([table.column(columns.source), table.column(columns.target)])
    nodes, ends = table.read_ids(end_cells.ravel())
    del end_cells  # building the graph needs the memory
    nodes = _with_isolated(nodes, isolated)
    ends = ends.reshape(-1, 2)
    if columns.color is None:
        return Graph.from_positions(nodes, ends, weights.result(), directed=directed)
    palette, codes = _read_colors(table, columns.color, ends_in_colors)
    graph = Graph.from_positions(nodes, ends, weights.result(), codes, directed)
    assert graph.colors is not None
    # So far the graph's colours are positions in the palette.
    name_of: dict[Hashable, Hashable] = dict(enumerate(palette))
    return graph.with_palette(name_of[code] for code in graph.colors.palette)


def _with_isolated(nodes: Nodes, isolated: list[int | str]) -> Nodes:
    """Add the isolated nodes. The ids stay numbers only if all of them together are numbers."""
    if not isolated:
        return nodes
    texts = [str(node) for node in (*nodes, *isolated)]
    return tuple(dict.fromkeys(parse_ids(texts)))


def _check_widths(table: Table, columns: Columns, width: int, may_run_on: bool) -> None:
    """Refuse a row that lacks a column which is read, or is too wide unless it `may_run_on`."""
    places = (columns.source, columns.target, columns.weight, columns.color)
    needed = 1 + max(place for place in places if place is not None)
    is_wrong = table.widths < needed
    if not may_run_on:
        is_wrong |= table.widths > width
    if not is_wrong.any():
        return
    row = int(np.argmax(is_wrong))
    found = table.widths[row]
    cause = "a cell is missing" if found < needed else "a cell is left over"
    if row == 0:
        advice = "See sep=, skip= and kind="
    else:
        advice = "If each line is a hyperedge, pass kind='hypergraph'"
    raise table.row_error(row, f"{cause}: expected {width}, found {found}. {advice}")


def _read_weights(
    table: Table, place: int | None, decimal: DecimalMark | None
) -> np.ndarray | None:
    """Return the column of weights, if there is one."""
    if place is None:
        return None
    return read_numbers(table, table.column(place), decimal)


def _read_two_sides(
    table: Table,
    columns: Columns,
    weights: Future[np.ndarray | None],
    isolated: list[int | str],
    as_hypergraph: bool,
) -> Bipartite | Hypergraph:
    """Read two columns whose ids are different things: left and right, or nodes and hyperedges."""
    left, left_ends = table.read_ids(table.column(columns.source))
    right, right_ends = table.read_ids(table.column(columns.target))
    if columns.color is not None:
        note(f"{table.path}: its colours are not read, since only a graph has any")
    left = _with_isolated(left, isolated)
    if as_hypergraph:
        return from_incidences(left, left_ends, right_ends, len(right), weights.result())
    ends = np.column_stack([left_ends, right_ends])
    return Bipartite.from_positions(left, right, ends, weights.result())


def _read_colors(
    table: Table, place: int, may_run_on: bool
) -> tuple[Nodes, np.ndarray | list[list[int]]]:
    """Return the distinct colours, and each row's position in them, or its several positions."""
    if not may_run_on:
        return table.read_ids(table.column(place))
    cells, indptr = table.cells(skip=place)
    palette, codes = table.read_ids(cells)
    if codes.size == len(table):
        return palette, codes
    return palette, [own.tolist() for own in np.split(codes, indptr[1:-1])]


def doubt_first_edge(table: Table, data: AnyGraph, cells: list[str]) -> None:
    """Tell of a first row whose two names are never seen again: it may be a header after all."""
    if len(table) <= 2 or isinstance(data, Hypergraph) or not isinstance(data.nodes[0], str):
        return
    degrees = np.bincount(data.edges.ravel(), minlength=data.n_nodes)
    seen_once = {data.nodes[node] for node in np.flatnonzero(degrees == 1)}
    # The two stand out only if other nodes do recur: in a short table, all the others.
    max_seen_once = data.n_nodes - 1 if len(table) > _FEW_ROWS else 2
    if set(cells[:2]) <= seen_once and len(seen_once) <= max_seen_once:
        note(
            f"{table.path}: the row {cells[:3]} is read as an edge; if it is a header, pass "
            "header=True"
        )
