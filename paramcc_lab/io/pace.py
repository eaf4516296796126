"""The PACE 2021 format: ``p cep n m``, then m edges between nodes numbered from 1."""

from collections.abc import Iterator

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph
from paramcc_lab.io import numbered
from paramcc_lab.io.formats import AnyGraph
from paramcc_lab.io.source import Source


def read_pace(source: Source) -> Graph:
    """Read a graph on the nodes 1 to n. Lines that start with ``c`` are comments."""
    header, table = numbered.split_header(source, "c#%", "p cep NODES EDGES")
    if [field.lower() for field in header.fields[:2]] != ["p", "cep"]:
        raise header.mismatch()
    n, m = header.read_counts(lengths=[2], skip=2)
    source.check_count(n, "nodes")
    wrong = np.flatnonzero(table.widths != 2)
    if wrong.size:
        raise table.row_error(wrong[0], f"expected two nodes, found {table.row(wrong[0], limit=5)}")
    ends = numbered.read_positions(table, table.cells()[0], n, "two nodes").reshape(-1, 2)
    numbered.check_announced(table, len(ends), m, "edges")
    return Graph.from_positions(numbered.number_nodes(n), ends)


def pace_lines(data: AnyGraph) -> Iterator[str]:
    """Yield the header, and a line for each edge."""
    graph = numbered.as_plain_graph(data, "PACE")
    if graph.weighted:
        raise InputError("PACE has no weights: write graph.unweighted(), or an edge list")
    yield f"p cep {graph.n_nodes} {graph.n_edges}"
    for u, v in (graph.edges + 1).tolist():
        yield f"{u} {v}"
