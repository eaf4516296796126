"""Known classes: a table with a column of nodes and a column of classes."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from paramcc_lab.errors import note
from paramcc_lab.io.cells import unguarded
from paramcc_lab.io.source import Source, bad_line


def read_labels(path: Any, nodes: Iterable[Hashable]) -> dict[Hashable, str]:
    """Return the class of each of the `nodes` that has one in the file, a text table or a workbook.

    A first row that names no node is a header. Rows that name none are counted in a note.
    """
    from paramcc_lab.io import layout  # which loads Numba

    source, ids = Source.open(path), {str(node): node for node in nodes}
    if source.is_zip:
        from paramcc_lab.io.workbook import sheet_as_text

        source = sheet_as_text(source, None)
    table, _ = layout.open_table(source, None, None, 0)
    if len(table) and not np.any(table.widths > 1):
        raise bad_line(path, table.lines[0], "expected a node and its class")
    found: dict[Hashable, str] = {}
    strays = 0
    for row in np.flatnonzero(table.widths > 1):
        name, label = map(unguarded, table.row(row, 2))
        if name not in ids:
            strays += bool(row)
        elif label and found.setdefault(ids[name], label) != label:
            raise bad_line(path, table.lines[row], f"the node {name!r} has a second class")
    if strays:
        note(f"{path}: rows that name no node of the graph: {strays:,}; they are not used")
    return found
