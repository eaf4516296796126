"""The formats of METIS, with a line for each node, and of hMETIS, with one for each hyperedge.

A header may end in a format code, whose digits are each 0 or 1. From the right, they say whether
the file has edge weights, node weights and, in METIS, node sizes.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import sparse

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Graph, Hypergraph, as_hypergraph
from paramcc_lab.graphs.tables import from_incidences
from paramcc_lab.io import numbered
from paramcc_lab.io.formats import AnyGraph
from paramcc_lab.io.source import Source
from paramcc_lab.io.table import Table

#: The format codes of METIS.
_METIS_CODES = (0, 1, 10, 11, 100, 101, 110, 111)
#: The format codes of hMETIS.
_HMETIS_CODES = (0, 1, 10, 11)
#: A METIS header that gives each node more weights than this is taken for no header.
_MAX_NODE_WEIGHTS = 1000


def read_metis(source: Source) -> Graph:
    """Read a graph on the nodes 1 to n. A blank line is a node without neighbours."""
    header, table = numbered.split_header(
        source, "%", "NODES EDGES [FORMAT [WEIGHTS]]", keep_blank_rows=True
    )
    n, m, *optional = header.read_counts(lengths=[2, 3, 4])
    code = optional[0] if optional else 0
    n_node_weights = optional[1] if len(optional) == 2 else 0
    source.check_count(n, "nodes")
    if code not in _METIS_CODES or n_node_weights > _MAX_NODE_WEIGHTS:
        raise header.mismatch()
    numbered.check_announced(table, _count_node_rows(table, n), n, "nodes")
    table.keep(slice(n))

    has_sizes, has_node_weights, has_edge_weights = (digit == "1" for digit in f"{code:03}")
    n_leading = 1 if has_sizes else 0
    if has_node_weights:
        n_leading += max(n_node_weights, 1)
    tails, heads, weights = _read_arcs(table, n, n_leading, has_edge_weights)
    _require_symmetric(table, n, tails, heads, np.ones(heads.size))
    if weights is not None:
        _require_symmetric(table, n, tails, heads, weights)

    once = tails <= heads  # each edge is listed from both of its ends
    if once.sum() != m:  # a loop may count or not
        numbered.check_announced(table, int((tails < heads).sum()), m, "edges")
    if n_leading:
        note(f"{source.path}: its node weights are not read; LambdaCC takes some as node_weights=")
    ends = np.column_stack([tails, heads])[once]
    if weights is not None:
        weights = weights[once]
    return Graph.from_positions(numbered.number_nodes(n), ends, weights)


def _count_node_rows(table: Table, announced: int) -> int:
    """Count a METIS file's nodes. Blank lines at its end count only as far as they are needed."""
    up_to_last_filled = int(np.flatnonzero(table.widths).max(initial=-1)) + 1
    # The last node's blank line may have lost its line break.
    if up_to_last_filled <= announced <= len(table) + 1:
        return announced
    return max(up_to_last_filled, min(len(table), announced))


def _read_arcs(
    table: Table, n: int, n_leading: int, has_weights: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Return the tail, head and weight of each listing of a neighbour.

    A row has `n_leading` numbers about its node, and then each neighbour with any weight.
    """
    cells_per_arc = 2 if has_weights else 1
    n_arc_cells = table.widths - n_leading
    wrong = np.flatnonzero((n_arc_cells < 0) | (n_arc_cells % cells_per_arc > 0))
    if wrong.size:
        raise table.row_error(wrong[0], "a weight is missing")
    cells, indptr = table.cells(skip=n_leading)
    heads = numbered.read_positions(table, cells[::cells_per_arc], n)
    tails = np.repeat(np.arange(len(table), dtype=np.int32), np.diff(indptr) // cells_per_arc)
    weights = table.read_reals(cells[1::2]) if has_weights else None
    return tails, heads, weights


def _require_symmetric(
    table: Table, n: int, tails: np.ndarray, heads: np.ndarray, values: np.ndarray
) -> None:
    """Refuse arcs whose `values` do not add up to the same in both directions."""
    matrix = sparse.csr_array((values, (tails, heads)), shape=(n, n))
    rows, columns = (matrix > matrix.T).nonzero()
    if rows.size and not table.is_partial:
        raise InputError(
            f"{table.path}: nodes {rows[0] + 1} and {columns[0] + 1} do not list each other "
            "alike; the file may be cut short"
        )


def metis_lines(data: AnyGraph) -> Iterator[str]:
    """Yield the header, and a line of neighbours for each node."""
    graph = numbered.as_plain_graph(data, "METIS")
    numbered.require_whole_weights(graph.weights, "METIS")
    adjacency = graph.adjacency()
    header = f"{graph.n_nodes} {graph.n_edges}"
    neighbours = (adjacency.indices + 1).tolist()
    if graph.weighted:
        header += " 001"
        weights = adjacency.data.astype(np.int64).tolist()
        arcs = [f"{node} {weight}" for node, weight in zip(neighbours, weights, strict=True)]
    else:
        arcs = list(map(str, neighbours))
    yield header
    for start, end in pairwise(adjacency.indptr):
        yield " ".join(arcs[start:end])


def read_hmetis(source: Source) -> Hypergraph:
    """Read a hypergraph on the nodes 1 to n."""
    header, table = numbered.split_header(source, "%", "HYPEREDGES NODES [FORMAT]")
    m, n, *optional = header.read_counts(lengths=[2, 3])
    code = optional[0] if optional else 0
    source.check_count(n, "nodes")
    if code not in _HMETIS_CODES:
        raise header.mismatch()
    has_node_weights, has_edge_weights = (digit == "1" for digit in f"{code:02}")
    if has_node_weights:  # they follow the hyperedges, one to a line
        numbered.check_announced(table, len(table), m + n, "hyperedges and node weights")
        note(f"{source.path}: its node weights are not read; HyperLam takes some as node_weights=")
    else:
        numbered.check_announced(table, len(table), m, "hyperedges")
    table.keep(slice(m))
    m = len(table)  # which is less only in a file's first part

    cells, indptr = table.cells(skip=1 if has_edge_weights else 0)
    members = numbered.read_positions(table, cells, n)
    hyperedge_of_member = np.repeat(np.arange(m), np.diff(indptr))
    unweighted = from_incidences(numbered.number_nodes(n), members, hyperedge_of_member, m, None)
    weights = table.read_reals(table.column(0)) if has_edge_weights else None
    return Hypergraph.from_sorted_members(
        unweighted.nodes, unweighted.indptr, unweighted.members, weights
    )


def hmetis_lines(data: AnyGraph) -> Iterator[str]:
    """Yield the header, and a line for each hyperedge."""
    if isinstance(data, Hypergraph):
        hypergraph = data
        numbered.note_numbering(hypergraph, "hMETIS")
    else:
        hypergraph = as_hypergraph(numbered.as_plain_graph(data, "hMETIS"))
    numbered.require_whole_weights(hypergraph.weights, "hMETIS")
    # Without its weight, an empty hyperedge would be a blank line.
    with_weights = (hypergraph.weights != 1).any() or not hypergraph.sizes.all()
    header = f"{hypergraph.n_edges} {hypergraph.n_nodes}"
    yield f"{header} 1" if with_weights else header
    weights = hypergraph.weights.astype(np.int64).tolist()
    members = (hypergraph.members + 1).tolist()
    for weight, (start, end) in zip(weights, pairwise(hypergraph.indptr), strict=True):
        numbers = members[start:end]
        if with_weights:
            numbers.insert(0, weight)
        yield " ".join(map(str, numbers))
