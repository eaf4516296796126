"""Known classes: a table with a column of nodes and a column of classes."""

from __future__ import annotations

import unicodedata
from collections.abc import Container, Hashable, Iterable
from typing import TYPE_CHECKING, Generic, TypeVar

from paramcc_lab._util.arguments import flag, integer
from paramcc_lab._util.files import FilePath
from paramcc_lab.errors import note
from paramcc_lab.graphs.columns import plain
from paramcc_lab.graphs.evidence import Column, columns_of
from paramcc_lab.graphs.label_layout import choose_label_columns, names_label_columns
from paramcc_lab.io.cells import PLAIN_INTEGER, spell_out_integers, strip_formula_guard
from paramcc_lab.io.doubts import doubt_spellings
from paramcc_lab.io.source import Source
from paramcc_lab.io.workbook import sheet_as_text

if TYPE_CHECKING:
    from paramcc_lab.io.table import Table

#: The type of the user's node ids.
Node = TypeVar("Node", bound=Hashable)


def read_labels(
    path: FilePath,
    nodes: Iterable[Node],
    *,
    node: str | int | None = None,
    label: str | int | None = None,
    header: bool | None = None,
    sep: str | None = None,
    comment: str | None = None,
    skip: int = 0,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> dict[Node, str]:
    r"""Read the known classes of nodes, to compare a clustering with.

    The two columns are found by their names, such as "node" and "class", and by which one names
    the `nodes`. Rows that name none of them are counted in an `InputNote`.

    Parameters
    ----------
    path : str or Path
        A text table or a workbook, with a column of nodes and a column of classes.
    nodes : iterable
        The ids to look for, such as ``graph.nodes``. A cell names the id that it spells.
    node, label : str or int, optional
        The column of the nodes and that of their classes, each a name or a position from 0.
    header : bool, optional
        Whether the first row names the columns. By default it does if it names no node.
    sep, comment, skip, encoding, sheet : optional
        As in `read`.

    Returns
    -------
    dict
        The class, as text, of each of the `nodes` that has one in the file.

    Raises
    ------
    InputError
        If the table has only one column, leaves open which has the classes, or gives a node two.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "classes.csv")
    ...     _ = path.write_text("node,class\n1,red\n2,blue\n")
    ...     read_labels(path, [1, 2, 3])
    {1: 'red', 2: 'blue'}
    """
    from paramcc_lab.io.dialect import open_table  # which loads Numba

    source = Source.open(path, encoding)
    ids = _Ids(nodes)
    if source.is_zip:
        source, sep = sheet_as_text(source, sheet), "\t"
    table, _ = open_table(source, sep, comment, integer("skip", skip), lists_edges=False)
    if not len(table):
        return {}
    if table.widths.max() < 2:
        cause = "expected a node and its class; a list of classes alone needs a column of nodes"
        raise table.row_error(0, cause)
    if header is None and (isinstance(node, str) or isinstance(label, str)):
        header = True

    with source.naming_errors():
        columns = _take_columns(table, ids, header)
        layout = choose_label_columns(columns, ids, node, label)
    sides = [place for place in layout.unread if plain(layout.names[place]) == "side"]
    return _read_classes(table, ids, layout.places["node"], layout.places["label"], sides)


def _take_columns(table: Table, ids: Container[str], header: bool | None) -> list[Column]:
    """Take any title and header off the table, and return its columns."""
    from paramcc_lab.io import headers
    from paramcc_lab.io.dialect import take_sample

    if header is None or flag("header", header):
        while table.widths[0] == 1 and _is_title(table, ids):
            table.drop_first_row()
    rows = take_sample(table)
    if header is None:
        header = _has_header(rows, ids) or headers.has_row_names(table, rows)
    if header and len(rows[0]) == 1:  # as R writes a named vector
        table.drop_first_row()
        return columns_of(["", *rows[0]], rows[1:])
    if header:
        return headers.columns_below_header(table, rows)
    return columns_of(range(max(2, *map(len, rows))), rows)


def _is_title(table: Table, ids: Container[str]) -> bool:
    """Return whether a first row of one cell names neither a node nor the column of classes."""
    text = table.row(0)[0]
    return text not in ids and not names_label_columns([text])


def _has_header(rows: list[list[str]], ids: Container[str]) -> bool:
    """Return whether the first row has the usual names, or names no node where later rows do."""
    first, *rest = rows
    first = [strip_formula_guard(cell) for cell in first]
    if first == [str(place) for place in range(len(first))]:
        # This is pandas' header for columns without names, unless it fits in as a row.
        columns = columns_of(first, rest)
        recurs = "0" in columns[0].distinct
        return "0" not in ids or recurs or (len(first) > 1 and columns[1].content == "text")
    if first[0] in ids:
        return False
    if names_label_columns(first) or not first[0]:
        return True
    return not any(cell in ids for cell in first) or not any(
        cell in ids and column.is_unique
        for cell, column in zip(first, columns_of(first, rows), strict=True)
    )


def _read_classes(
    table: Table, ids: _Ids[Node], node: int, label: int, sides: list[int]
) -> dict[Node, str]:
    """Return the class of each node. A column of `sides` tells left ids from equal right ones."""
    classes: dict[Node, str] = {}
    n_unknown = 0
    needed = 1 + max(node, label)
    for row in range(len(table)):
        if table.widths[row] < needed:
            continue
        cells = table.row(row, limit=max([needed, *(side + 1 for side in sides)]))
        name, own_class = strip_formula_guard(cells[node]), strip_formula_guard(cells[label])
        side = cells[sides[0]] if sides and sides[0] < len(cells) else None
        spelt = ids.spelling_of(name, side)
        if spelt is None:
            n_unknown += 1
        elif own_class and classes.setdefault(ids.node_named[spelt], own_class) != own_class:
            raise table.row_error(row, f"the node {name!r} has a second class")
    if n_unknown:
        note(f"{table.path}: rows that name no node of the graph: {n_unknown:,}; they are not used")
    for doubt in doubt_spellings(list(dict.fromkeys(classes.values())), "classes"):
        note(f"{table.path}: {doubt}")
    return classes


class _Ids(Generic[Node]):
    """The graph's nodes by their text. A cell is `in` this if it spells one of them."""

    def __init__(self, nodes: Iterable[Node]) -> None:
        self.node_named: dict[str, Node] = {}
        #: Texts that spell two nodes, such as 1 and "1". A bipartite graph has its left one first.
        self.on_both_sides: set[str] = set()
        for node in nodes:
            text = str(node)
            if self.node_named.get(text, node) != node:
                self.on_both_sides.add(text)
                self.node_named[str(("left", text))] = self.node_named[text]
                self.node_named[str(("right", text))] = node
            self.node_named[text] = node

    def __contains__(self, cell: object) -> bool:
        return self.spelling_of(str(cell)) is not None

    def spelling_of(self, cell: str, side: str | None = None) -> str | None:
        """Return the graph's own spelling of an id: as a number, in accents, or with its `side`."""
        if cell in self.on_both_sides and side in ("left", "right"):
            return str((side, cell))
        if cell in self.node_named:
            return cell
        spellings = spell_out_integers([cell]) or []
        spellings += [unicodedata.normalize("NFC", cell), unicodedata.normalize("NFD", cell)]
        if PLAIN_INTEGER.fullmatch(whole := cell.removesuffix(".0")):
            spellings += [whole, f"{whole}.0"]
        if side is not None:
            spellings += [f"({side!r}, {cell})", str((side, cell))]
        return next((text for text in spellings if text in self.node_named), None)
