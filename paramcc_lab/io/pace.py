"""The PACE 2021 format: ``p cep n m``, then m edges between nodes numbered from 1."""

from array import array
from pathlib import Path

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph
from paramcc_lab.io import text


def read_pace(path: Path) -> Graph:
    """Read a graph on the nodes 1 to n. Lines that start with ``c`` are comments."""
    rows = ((line, fields) for line, fields in text.rows(path) if fields[0][0] != "c")
    line, header = next(rows, (1, list[str]()))
    if len(header) != 4 or header[:2] != ["p", "cep"]:
        raise text.bad_line(path, line, "expected the header 'p cep NODES EDGES'")
    n, m = text.integers(path, line, header[2:])
    if min(n, m) < 0:
        raise text.bad_line(path, line, "the numbers of nodes and edges must not be negative")
    ends = array("q")
    for line, fields in rows:
        pair = text.integers(path, line, fields)
        if len(pair) != 2 or not (1 <= pair[0] <= n and 1 <= pair[1] <= n):
            raise text.bad_line(path, line, f"expected two nodes from 1 to {n}, found {pair}")
        ends.extend(pair)
    if len(ends) != 2 * m:
        raise InputError(f"{path} announces {m:,} edges and holds {len(ends) // 2:,}")
    return Graph.from_edges(np.array(ends).reshape(-1, 2), nodes=range(1, n + 1))
