"""The PACE 2021 format: ``p cep n m``, then m edges between nodes numbered from 1."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph
from paramcc_lab.io import numbered
from paramcc_lab.io.source import Source, bad_line

_HEADER = "p cep NODES EDGES"


def read_pace(source: Source) -> Graph:
    """Read a graph on the nodes 1 to n. Lines that start with ``c`` are comments."""
    header, table = numbered.headed(source, "c#%", _HEADER)
    named = [field.lower() for field in header[:2]] == ["p", "cep"]
    n, m = numbered.counts(table, header[2:] * named, (2,), _HEADER)
    source.require_count(n, "nodes")
    for row in np.flatnonzero(table.widths != 2)[:1]:
        raise bad_line(
            source.path, table.lines[row], f"expected two nodes, found {table.row(row, 5)}"
        )
    ends = numbered.node_positions(table, table.cells()[0], n, "two nodes").reshape(-1, 2)
    numbered.require_rows(table, len(ends), m, "edges")
    return Graph.from_positions(tuple(range(1, n + 1)), ends, None, None, False)


def pace_lines(data: Any) -> Iterator[str]:
    """Yield the file's lines."""
    graph = numbered.plain_graph(data, "PACE")
    if graph.weighted:
        raise InputError("PACE has no weights: write graph.unweighted(), or an edge list")
    yield f"p cep {graph.n_nodes} {graph.n_edges}"
    yield from (f"{u} {v}" for u, v in (graph.edges + 1).tolist())
