"""The format of multicut solvers: a line ``MULTICUT``, then ``u v weight`` with nodes from 0."""

import numpy as np

from paramcc_lab.graphs import Graph
from paramcc_lab.io import numbered
from paramcc_lab.io.source import Source


def read_multicut(source: Source) -> Graph:
    """Read a signed graph on the nodes from 0 to the largest that is named.

    Each line is a term of the cost, so the weights of a pair add up in whichever order it is given.
    """
    header, table = numbered.split_header(source, "c#%", "MULTICUT")
    if [field.upper() for field in header.fields] != ["MULTICUT"]:
        raise header.mismatch()
    wrong = np.flatnonzero(table.widths != 3)
    if wrong.size:
        found = table.row(wrong[0], limit=5)
        raise table.row_error(wrong[0], f"expected two nodes and a weight, found {found}")
    ends = np.sort(np.column_stack([table.read_integers(table.column(j)) for j in (0, 1)]))
    negative = np.flatnonzero(ends[:, 0] < 0)
    if negative.size:
        raise table.row_error(negative[0], "nodes are numbered from 0, and this one is negative")
    n = int(ends.max(initial=-1)) + 1
    source.check_count(n, "nodes")
    weights = table.read_reals(table.column(2))
    return Graph.from_positions(tuple(range(n)), ends.astype(np.int32), weights)
