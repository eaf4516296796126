"""The CP-Lib format: n, then the signed weights of the upper triangle, row by row."""

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph
from paramcc_lab.io import numbered
from paramcc_lab.io.source import Source
from paramcc_lab.io.table import Table


def read_cplib(source: Source) -> Graph:
    """Read a signed graph on the nodes 1 to n. A pair of weight 0 has no edge."""
    table = Table(source)
    table.keep(~table.starts_with("#%"))
    cells, _ = table.cells()
    values = table.read_reals(cells)
    if not values.size or values[0] < 0 or not values[0].is_integer():
        raise InputError(f"{source.path} must begin with the number of nodes")
    n = int(values[0])
    weights = values[1:]
    n_pairs = n * (n - 1) // 2
    if weights.size != n_pairs:
        raise InputError(
            f"{source.path} holds {weights.size:,} weights, and {n:,} nodes need {n_pairs:,}"
        )
    pairs = np.column_stack(np.triu_indices(n, 1))
    is_edge = weights != 0
    return Graph.from_sorted_edges(numbered.number_nodes(n), pairs[is_edge], weights[is_edge])
