"""Known classes: a table with a column of nodes and a column of classes."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

import numpy as np

from paramcc_lab._util.files import FilePath
from paramcc_lab.errors import note
from paramcc_lab.io.cells import strip_formula_guard
from paramcc_lab.io.source import Source
from paramcc_lab.io.workbook import sheet_as_text

#: The type of the user's node ids.
Node = TypeVar("Node", bound=Hashable)


def read_labels(path: FilePath, nodes: Iterable[Node]) -> dict[Node, str]:
    r"""Read the known classes of nodes, to compare a clustering with.

    A first row that names no node is a header. Other rows that name none are counted in an
    `InputNote`.

    Parameters
    ----------
    path : str or Path
        A text table or a workbook, with nodes in its first column and classes in its second.
    nodes : iterable
        The ids to look for, such as ``graph.nodes``. A cell names the id that it spells.

    Returns
    -------
    dict
        The class, as text, of each of the `nodes` that has one in the file.

    Raises
    ------
    InputError
        If the table has only one column, or gives a node two classes.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "classes.csv")
    ...     _ = path.write_text("node,class\n1,red\n2,blue\n")
    ...     read_labels(path, [1, 2, 3])
    {1: 'red', 2: 'blue'}
    """
    from paramcc_lab.io.layout import open_table  # which loads Numba

    source = Source.open(path)
    node_named = {str(node): node for node in nodes}
    if source.is_zip:
        source = sheet_as_text(source, None)
    table, _ = open_table(source)
    has_class = table.widths > 1
    if len(table) and not has_class.any():
        raise table.row_error(0, "expected a node and its class")

    classes: dict[Node, str] = {}
    n_unknown = 0
    for row in np.flatnonzero(has_class).tolist():
        name, label = map(strip_formula_guard, table.row(row, limit=2))
        if name not in node_named:
            if row > 0:
                n_unknown += 1
        elif label:
            earlier = classes.setdefault(node_named[name], label)
            if earlier != label:
                raise table.row_error(row, f"the node {name!r} has a second class")
    if n_unknown:
        note(f"{path}: rows that name no node of the graph: {n_unknown:,}; they are not used")
    return classes
