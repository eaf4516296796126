"""The CP-Lib format: n, then the signed weights of the upper triangle, row by row."""

from pathlib import Path

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph
from paramcc_lab.io import text


def read_cplib(path: Path) -> Graph:
    """Read a signed graph on the nodes 1 to n. A pair of weight 0 has no edge."""
    values: list[float] = []
    for line, fields in text.read_rows(path):
        values += text.parse_reals(path, line, fields)
    if not values or values[0] < 0 or not values[0].is_integer():
        raise InputError(f"{path} must begin with the number of nodes")
    n = int(values[0])
    weights = np.array(values[1:])
    n_pairs = n * (n - 1) // 2
    if weights.size != n_pairs:
        raise InputError(f"{path} holds {weights.size:,} weights, and {n:,} nodes need {n_pairs:,}")
    pairs = np.column_stack(np.triu_indices(n, 1)) + 1
    is_edge = weights != 0
    return Graph.from_edges(pairs[is_edge], weights=weights[is_edge], nodes=range(1, n + 1))
