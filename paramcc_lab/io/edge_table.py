"""A table with a row for each edge, or for each membership, once its layout is known."""

from collections.abc import Hashable
from concurrent.futures import Future

import numpy as np

from paramcc_lab._util.budget import in_thread
from paramcc_lab._util.numerals import is_number, sign_of
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph
from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.graphs.layout import Layout, Role, first_clash
from paramcc_lab.graphs.tables import from_incidences
from paramcc_lab.io.cells import parse_ids
from paramcc_lab.io.decimals import NumberStyle, choose_number_style
from paramcc_lab.io.formats import AnyGraph, DecimalMark, Kind
from paramcc_lab.io.headers import numbers_the_columns
from paramcc_lab.io.table import Table, advice_on_missing

#: In a table of up to this many rows, it is no surprise that a node stands only once.
_FEW_ROWS = 8


def check_rows(table: Table, layout: Layout, skips_missing: bool) -> None:
    """Refuse a row that is too wide. Refuse one that lacks a cell which is read, or skip it."""
    width = len(layout.names)
    needed = 1 + max(layout.places.values())
    if skips_missing:
        _skip_missing(table, layout, needed)
    is_wrong = table.widths < needed
    if not _ends_in_colors(layout):
        is_wrong |= table.widths > width
    if not is_wrong.any():
        return
    row = int(np.argmax(is_wrong))
    found = table.widths[row]
    cause = "a cell is missing" if found < needed else "a cell is left over"
    has_header = isinstance(layout.names[0], str)
    if found < needed and (has_header or (found > 1 and table.ends_in_separator(row))):
        place = min(place for place in layout.places.values() if place >= found)
        raise _missing_error(table, layout, row, place)
    if found == 1 and (table.widths == 1).all():
        raise table.row_error(row, "a cell is missing: no line is split in two. See sep= and kind=")
    if has_header and (table.widths == width + 1).all():
        advice = (
            "Every row is longer than the header. If it starts with a row name, as R writes it, "
            f"pass header=False, skip={table.lines[0] - 1}, source=1 and target=2"
        )
    elif row == 0:
        advice = "See sep=, skip= and kind="
    else:
        advice = "If each line is a hyperedge, pass kind='hypergraph'"
    if found < needed:
        advice += "; missing='skip' skips such rows"
    elif any(cell[:1] in ("#", "%") for cell in table.row(row)[width:]):
        advice = "If the row ends in a comment, pass its mark as comment="
    raise table.row_error(row, f"{cause}: expected {width}, found {found}. {advice}")


def _ends_in_colors(layout: Layout) -> bool:
    """Return whether the last column has colours. Further cells are then further colours."""
    return layout.places.get("color") == len(layout.names) - 1


def _skip_missing(table: Table, layout: Layout, needed: int) -> None:
    """Drop the rows with fewer cells than are `needed`, or with no value in one that is read."""
    is_kept = table.widths >= needed
    first_cells = table.first_cells[is_kept]
    is_complete = np.ones(first_cells.size, bool)
    for role, place in layout.places.items():
        is_complete &= ~table.is_missing(first_cells + place, role in ("weight", "sign"))
    is_kept[is_kept] = is_complete
    if not is_kept.all():
        note(
            f"{table.path}: rows skipped for a missing cell: {np.count_nonzero(~is_kept):,}, from "
            f"line {table.lines[is_kept.argmin()]}"
        )
        table.keep(is_kept)
        table.had_gaps = True


def _missing_error(table: Table, layout: Layout, row: int, place: int) -> InputError:
    """Return the error for a row that has nothing in a column which is read."""
    return table.row_error(
        row,
        f"a cell is missing: the {layout.role_at(place)} is empty, in the column "
        f"{layout.names[place]!r}. Fill it in, or pass missing='skip' to skip such rows",
    )


def read_edges(
    table: Table,
    layout: Layout,
    kind: Kind | None,
    decimal: DecimalMark | None,
    directed: bool,
    isolated: list[int | str],
) -> AnyGraph:
    """Read rows that `check_rows` has passed, and add the `isolated` nodes."""
    places = layout.places
    style = NumberStyle(".", False)
    if "weight" in places:
        style = choose_number_style(table, table.column(places["weight"]), decimal)
    # The weights are read beside the ids, which take as long.
    weights = in_thread(lambda: _read_weights(table, layout, style))
    wanted = kind or layout.kind
    lists_memberships = wanted == "hypergraph" and layout.kind == "hypergraph"
    if wanted == "bipartite" or lists_memberships:
        return _read_two_sides(table, layout, weights, isolated, lists_memberships)

    end_cells = table.columns(places["source"], places["target"])
    nodes, ends = table.read_ids(end_cells.ravel())
    del end_cells  # building the graph needs the memory
    nodes = _with_isolated(nodes, isolated)
    ends = ends.reshape(-1, 2)
    if "color" not in places:
        return Graph.from_positions(nodes, ends, weights.result(), directed=directed)
    palette, codes = _read_colors(table, places["color"], _ends_in_colors(layout))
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


def _read_weights(table: Table, layout: Layout, style: NumberStyle) -> np.ndarray | None:
    """Return the weights, if there are any, with the signs that another column gives them."""
    weights = None
    if "weight" in layout.places and len(table):
        cells = table.column(layout.places["weight"])
        first = table.text(cells[0])
        if is_number(first) or sign_of(first) is None:
            weights = table.read_reals(cells, *style)
        else:
            weights = _read_signs(table, layout, "weight")
    if "sign" not in layout.places:
        return weights
    signs = _read_signs(table, layout, "sign")
    if weights is None:
        return signs
    if (row := first_clash(weights, signs)) is not None:
        raise table.row_error(row, "the weight is negative and its sign positive; see sign=")
    return np.abs(weights) * signs


def _read_signs(table: Table, layout: Layout, role: Role) -> np.ndarray:
    """Return 1, -1 or 0 for each cell of a column of signs, such as + and - or words for them."""
    place = layout.places[role]
    texts, codes = table.distinct_texts(table.column(place))
    signs = [sign_of(text) for text in texts]
    if None in signs:
        code = signs.index(None)
        row = int(np.argmax(codes == code))
        if not texts[code]:
            raise _missing_error(table, layout, row, place)
        cause = f"{texts[code][:40]!r} is not a sign, such as +, -, 1, -1, positive or negative"
        raise table.row_error(row, cause + advice_on_missing(texts[code]))
    return np.array(signs, np.float64)[codes]


def _read_two_sides(
    table: Table,
    layout: Layout,
    weights: Future[np.ndarray | None],
    isolated: list[int | str],
    as_hypergraph: bool,
) -> Bipartite | Hypergraph:
    """Read two columns whose ids are different things: left and right, or nodes and hyperedges."""
    left, left_ends = table.read_ids(table.column(layout.places["source"]))
    right, right_ends = table.read_ids(table.column(layout.places["target"]))
    if "color" in layout.places:
        note(f"{table.path}: its colours are not read, since only a graph has any")
    left = _with_isolated(left, isolated)
    if as_hypergraph:
        if len(right) == len(table) > 2:
            note(f"{table.path}: no hyperedge has two nodes; see node= and hyperedge=")
        return from_incidences(left, left_ends, right_ends, len(right), weights.result())
    ends = np.column_stack([left_ends, right_ends])
    return Bipartite.from_positions(left, right, ends, weights.result())


def _read_colors(
    table: Table, place: int, may_run_on: bool
) -> tuple[Nodes, np.ndarray | list[list[int]]]:
    """Return the distinct colours, and each row's position in them, or its several positions."""
    if not may_run_on:
        return table.read_ids(table.column(place), "colour")
    cells, indptr = table.cells(skip=place)
    palette, codes = table.read_ids(cells, "colour")
    if codes.size == len(table):
        return palette, codes
    return palette, [own.tolist() for own in np.split(codes, indptr[1:-1])]


def doubt_first_edge(table: Table, layout: Layout, data: AnyGraph, cells: list[str]) -> None:
    """Tell of a first row whose names are never seen again: it may be a header after all."""
    if len(table) <= 2 or isinstance(data, Hypergraph) or not data.nodes or table.is_partial:
        return
    if table.row(0, len(cells)) != cells:  # it was skipped for a missing cell
        return
    numbers_columns = table.separator is not None and numbers_the_columns(cells)
    if not (isinstance(data.nodes[0], str) or numbers_columns):
        return
    degrees = np.bincount(data.edges.ravel(), minlength=data.n_nodes)
    seen_once = {str(data.nodes[node]) for node in np.flatnonzero(degrees == 1)}
    # The names stand out only if other nodes do recur: in a short table, all or most others.
    max_seen_once = data.n_nodes - 1 if len(table) > _FEW_ROWS else max(2, data.n_nodes // 2)
    ends = {cell for at, cell in enumerate(cells) if layout.role_at(at) in ("source", "target")}
    is_apart = ends <= seen_once and len(seen_once) <= max_seen_once
    # Above ids that start from 1, pandas' header 0,1 adds a node with just that edge.
    adds_a_leaf = (
        numbers_columns and "0" in seen_once and 10 * len(seen_once) <= max(10, len(degrees))
    )
    if is_apart or adds_a_leaf:
        note(
            f"{table.path}: the row {cells[:3]} is read as an edge; if it is a header, pass "
            "header=True"
        )
