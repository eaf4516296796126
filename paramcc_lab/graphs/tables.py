"""Two kinds of table that files and DataFrames share: a labelled matrix, and incidences."""

from collections.abc import Hashable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import margins, matrices
from paramcc_lab.graphs.bipartite import Bipartite
from paramcc_lab.graphs.columns import Kind
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph


def from_table(
    matrix: matrices.Matrix,
    rows: Sequence[Hashable] | None,
    columns: Sequence[Hashable] | None,
    kind: Kind | Literal["colored"] | None,
) -> Graph | Bipartite | Hypergraph:
    """Convert a matrix whose `rows` and `columns` both have ids, or both have None.

    Without a `kind`, the same ids on both sides make a graph, and others a bipartite one. For a
    hypergraph the rows are the nodes. A graph is directed if its matrix is not symmetric.
    A row or a column of totals is left out.
    """
    table = matrices.real_matrix(matrix)
    if rows is not None and columns is not None:
        table, rows, columns = margins.drop_totals(table, rows, columns)
    if kind == "hypergraph":
        if rows is None:
            return from_bare_incidence(table)
        return Hypergraph.from_incidence(table, nodes=rows, rows="nodes")

    is_square = table.shape[0] == table.shape[1]
    if kind == "bipartite" or (kind is None and not is_square):
        return Bipartite.from_matrix(table, left=rows, right=columns)
    if rows is None or columns is None:
        return _from_adjacency(table, None) if is_square else Graph.from_matrix(table)
    ordered = margins.order_columns(table, rows, columns, is_graph=kind is not None)
    if ordered is not None:
        return _from_adjacency(*ordered)
    if kind is None:
        return Bipartite.from_matrix(table, left=rows, right=columns)
    raise InputError(
        f"the rows and the columns have different ids, as in bipartite data "
        f"({margins.show_difference(rows, columns)}): give both the same ids, or use PBCC"
    )


def _from_adjacency(table: matrices.Matrix, nodes: Sequence[Hashable] | None) -> Graph:
    """Convert a square matrix, which is directed unless it is symmetric or half of such a one."""
    given = matrices.real_matrix(matrices.fill_missing_triangle(table))
    matrix = matrices.sparse_matrix(given, finite_diagonal=False)
    # One triangle beside zeros can be a graph without cycles. A fraction for every pair is not.
    n = matrix.shape[0]
    n_pairs = matrix.nnz - np.count_nonzero(matrix.diagonal())
    if n_pairs == n * (n - 1) // 2 and (matrix.data != np.rint(matrix.data)).any():
        matrix = matrices.mirror_triangle(matrix)
    if matrices.find_asymmetry(matrix, given.dtype) is not None:
        return Graph.from_matrix(matrix, nodes=nodes, directed=True)
    upper = Graph.from_matrix(sparse.triu(matrix), nodes=nodes, directed=True)
    return Graph.from_sorted_edges(upper.nodes, upper.edges, upper.weights)


def from_bare_incidence(matrix: matrices.Matrix) -> Hypergraph:
    """Convert a matrix of nodes × hyperedges. No ids show which is which, so the user is told."""
    hypergraph = Hypergraph.from_incidence(matrix, rows="nodes")
    note(
        f"the matrix is taken as {hypergraph.n_nodes:,} nodes in rows, {hypergraph.n_edges:,} "
        "hyperedges in columns; Hypergraph.from_incidence(matrix, rows=...) takes either way"
    )
    return hypergraph


def from_incidences(
    nodes: Sequence[Hashable],
    node: np.ndarray,
    edge: np.ndarray,
    count: int,
    weights: ArrayLike | None,
) -> Hypergraph:
    """Build `count` hyperedges from rows that say: position ``node[i]`` is in ``edge[i]``.

    `weights` has one for each row, the same within a hyperedge.
    """
    edge_weights = None
    if weights is not None:
        edge_weights = np.ones(count)
        edge_weights[edge] = weights
        if (edge_weights[edge] != weights).any():
            raise InputError(
                "the rows of one hyperedge have different weights; pass weight=False, or read it "
                "with kind='bipartite'"
            )
    by_edge = node[np.argsort(edge, kind="stable")]
    ends = np.cumsum(np.bincount(edge, minlength=count))
    hyperedges = [members.tolist() for members in np.split(by_edge, ends[:-1])[:count]]
    numbered = Hypergraph.from_edges(hyperedges, weights=edge_weights, nodes=range(len(nodes)))
    return Hypergraph.from_sorted_members(
        tuple(nodes), numbered.indptr, numbered.members, edge_weights
    )
