"""The formats of METIS, with a line for each node, and of hMETIS, with one for each hyperedge."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Graph, Hypergraph, as_hypergraph
from paramcc_lab.graphs.tables import from_incidences
from paramcc_lab.io import numbered
from paramcc_lab.io.source import Source, bad_line

_METIS, _HMETIS = "NODES EDGES [FORMAT [WEIGHTS]]", "HYPEREDGES NODES [FORMAT]"


def read_metis(source: Source) -> Graph:
    """Read a graph on the nodes 1 to n. A blank line is a node without neighbours."""
    header, table = numbered.headed(source, "%", _METIS, blank=True)
    n, m, code, several = [*numbered.counts(table, header, (2, 3, 4), _METIS), 0, 0][:4]
    source.require_count(n, "nodes")
    if code not in (0, 1, 10, 11, 100, 101, 110, 111) or several > 1000:
        raise bad_line(source.path, table.header_line, f"expected the header {_METIS!r}")
    filled = int(np.flatnonzero(table.widths).max(initial=-1)) + 1
    # The last node's blank line may have lost its line break.
    found = n if filled <= n <= len(table) + 1 else max(filled, min(len(table), n))
    numbered.require_rows(table, found, n, "nodes")
    before, step = code // 100 + code // 10 % 10 * max(several, 1), 1 + code % 10
    table.keep(slice(n))
    for row in np.flatnonzero((table.widths < before) | ((table.widths - before) % step > 0))[:1]:
        raise bad_line(source.path, table.lines[row], "a weight is missing")
    cells, indptr = table.cells(before)
    heads = numbered.node_positions(table, cells[::step], n)
    tails = np.repeat(np.arange(len(table), dtype=np.int32), np.diff(indptr) // step)
    weights = table.reals(cells[1::2]) if step == 2 else None
    for values in (np.ones(heads.size), *([] if weights is None else [weights])):
        links = sparse.csr_array((values, (tails, heads)), shape=(n, n))
        for u, v in np.column_stack((links > links.T).nonzero())[:1]:
            cause = (
                f"nodes {u + 1} and {v + 1} do not list each other alike; the file may be cut short"
            )
            raise InputError(f"{source.path}: {cause}")
    once = tails <= heads
    if once.sum() != m:  # a loop may count or not
        numbered.require_rows(table, int((tails < heads).sum()), m, "edges")
    if before:
        note(f"{source.path}: its node weights are not read; LambdaCC takes some as node_weights=")
    ends = np.column_stack([tails, heads])[once]
    return Graph.from_positions(
        tuple(range(1, n + 1)), ends, None if weights is None else weights[once], None, False
    )


def metis_lines(data: Any) -> Iterator[str]:
    """Yield the file's lines."""
    graph = numbered.plain_graph(data, "METIS")
    numbered.whole_weights(graph.weights, "METIS")
    links = graph.adjacency()
    entries = list(map(str, (links.indices + 1).tolist()))
    if graph.weighted:
        entries = list(
            map(" ".join, zip(entries, numbered.whole_weights(links.data, "METIS"), strict=True))
        )
    yield f"{graph.n_nodes} {graph.n_edges}" + " 001" * graph.weighted
    yield from (
        " ".join(entries[a:b]) for a, b in zip(links.indptr, links.indptr[1:], strict=False)
    )


def read_hmetis(source: Source) -> Hypergraph:
    """Read a hypergraph on the nodes 1 to n."""
    header, table = numbered.headed(source, "%", _HMETIS)
    m, n, code = [*numbered.counts(table, header, (2, 3), _HMETIS), 0][:3]
    source.require_count(n, "nodes")
    if code not in (0, 1, 10, 11):
        raise bad_line(source.path, table.header_line, f"expected the header {_HMETIS!r}")
    numbered.require_rows(
        table, len(table), m + n * (code > 1), "hyperedges" + " and node weights" * (code > 1)
    )
    if code > 1:
        note(f"{source.path}: its node weights are not read; HyperLam takes some as node_weights=")
    table.keep(slice(m))
    cells, indptr = table.cells(code % 10)
    edge, nodes = np.repeat(np.arange(m), np.diff(indptr)), range(1, n + 1)
    found = from_incidences(nodes, numbered.node_positions(table, cells, n), edge, m, None)
    return Hypergraph.from_sorted_members(
        found.nodes, found.indptr, found.members, table.reals(table.first) if code % 10 else None
    )


def hmetis_lines(data: Any) -> Iterator[str]:
    """Yield the file's lines."""
    graph = (
        data
        if isinstance(data, Hypergraph)
        else as_hypergraph(numbered.plain_graph(data, "hMETIS"))
    )
    if graph is data:
        numbered.note_numbering(graph, "hMETIS")
    weights = numbered.whole_weights(graph.weights, "hMETIS")
    # Without its weight, an empty hyperedge would be a blank line.
    weighted, members = (
        bool((graph.weights != 1).any() or not graph.sizes.all()),
        (graph.members + 1).tolist(),
    )
    yield f"{graph.n_edges} {graph.n_nodes}" + " 1" * weighted
    for weight, start, end in zip(weights, graph.indptr, graph.indptr[1:], strict=False):
        yield " ".join([weight] * weighted + list(map(str, members[start:end])))
