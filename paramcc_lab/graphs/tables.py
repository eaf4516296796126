"""Two kinds of table that files and DataFrames share: a labelled matrix, and incidences."""

from collections.abc import Hashable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.bipartite import Bipartite
from paramcc_lab.graphs.columns import Kind
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph
from paramcc_lab.graphs.ids import positions


def from_table(
    matrix: matrices.Matrix,
    rows: Sequence[Hashable] | None,
    columns: Sequence[Hashable] | None,
    kind: Kind | Literal["colored"] | None,
) -> Graph | Bipartite | Hypergraph:
    """Convert a matrix whose `rows` and `columns` both have ids, or both have None.

    Without a `kind`, the same ids on both sides make a graph, and others a bipartite one. For a
    hypergraph the rows are the nodes. A graph is directed if its matrix is not symmetric.
    """
    table = matrices.sparse_matrix(matrix)
    if kind == "hypergraph":
        return Hypergraph.from_incidence(table.T, nodes=rows)

    has_same_ids = table.shape[0] == table.shape[1]
    if rows is not None and columns is not None:
        has_same_ids = has_same_ids and set(rows) == set(columns)
    if kind == "bipartite" or (kind is None and not has_same_ids):
        return Bipartite.from_matrix(table, left=rows, right=columns)

    if rows is not None and columns is not None:
        if not has_same_ids:
            raise InputError("the rows and the columns have different ids, as in bipartite data")
        _, row_of_column = positions(list(columns), rows)
        table = table[:, np.argsort(row_of_column)]
    try:
        return Graph.from_matrix(table, nodes=rows)
    except InputError:
        return Graph.from_matrix(table, nodes=rows, directed=True)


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
