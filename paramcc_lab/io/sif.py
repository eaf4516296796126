"""Cytoscape's SIF: a node, a relation, and the nodes that it has that relation to."""

import re

import numpy as np

from paramcc_lab._util.arguments import flag
from paramcc_lab.errors import note
from paramcc_lab.graphs import Graph
from paramcc_lab.graphs.columns import named_ends, plain
from paramcc_lab.io.dialect import open_table
from paramcc_lab.io.source import Source
from paramcc_lab.io.table import Table

#: What a header calls the middle column. SIF has none, but some databases write one.
_RELATION_NAMES = ("interaction", "interactiontype", "relation", "relationship", "type", "edgetype")
#: A line that a spreadsheet has saved with commas or semicolons between three cells.
_SAVED_AS_CSV = re.compile(rb"[^,;\r\n]+([,;])[^,;\s]+\1[^,;\r\n]")


def read_sif(source: Source, *, directed: bool = False, color: bool | None = True) -> Graph:
    """Read a graph whose colours are the relations. A node alone on its line has no edge there.

    If the file has any tab, tabs separate the names, which may then hold blanks.
    """
    table, _ = open_table(source, _choose_separator(source))
    if len(table):
        _take_off_top(table)
    has_edges = table.widths > 1
    is_broken = table.widths == 2
    is_broken[has_edges] |= ~table.is_filled(table.column(1)[has_edges])
    if is_broken.any():
        row = int(np.argmax(is_broken))
        cause = f"expected a node, a relation and further nodes, found {table.row(row, 4)!s:.80}"
        raise table.row_error(row, cause)

    cells, indptr = table.cells()
    rows = np.repeat(np.arange(len(table)), np.diff(indptr))
    places = cells - table.first_cells[rows]
    is_node = (places == 0) | ((places > 1) & table.is_filled(cells))
    nodes, positions = table.read_ids(cells[is_node])
    is_target = places[is_node] > 0
    edge_rows = rows[is_node][is_target]
    ends = np.column_stack([positions[~is_target][edge_rows], positions[is_target]])
    colors = None
    if color is not None and flag("color", color):
        relations, codes = table.read_ids(table.column(1)[edge_rows])
        colors = [relations[code] for code in codes.tolist()]
    return Graph.from_positions(nodes, ends, None, colors, directed)


def _choose_separator(source: Source) -> str:
    """Return a tab if there is any between two cells, and otherwise a blank or a CSV's mark."""
    if re.search(rb"\S *\t[ \t]*\S", source.utf8):
        return "\t"
    saved = _SAVED_AS_CSV.match(source.utf8)
    return saved[1].decode() if saved else " "


def _take_off_top(table: Table) -> None:
    """Drop a header, and tell of the lines that are read as lone nodes but may be none."""
    first = table.row(0, 4)
    names_columns = len(first) == 3 and (plain(first[1]) in _RELATION_NAMES or named_ends(first))
    # A word that is a node or a relation further down is data here too.
    later = {cell for row in range(1, min(len(table), 200)) for cell in table.row(row, 3)}
    if names_columns and len(table) > 1 and not later & set(first):
        note(f"{table.path}: the row {first} is read as a header")
        table.drop_first_row()
    for row in np.flatnonzero(table.widths == 1).tolist():
        text = table.text(table.first_cells[row])
        if row == 0 or len(text.split()) > 2:
            note(f"{table.path}, line {table.lines[row]}: {text!r:.40} is read as one lone node")
            return
