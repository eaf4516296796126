"""The hypergraph: node ids, and hyperedges as runs of positions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np
from scipy import sparse

from paramcc_lab._util.arguments import Numbers, choice
from paramcc_lab._util.frozen import Frozen, read_only
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.ids import Nodes, id_frame, in_fixed_order, positions, sized_nodes
from paramcc_lab.graphs.weights import edge_weights

if TYPE_CHECKING:
    import pandas as pd
    import xgi

#: What the rows of an incidence matrix can be.
Rows = Literal["hyperedges", "nodes"]


class Hypergraph(Frozen):
    """An immutable hypergraph, with optional hyperedge weights.

    Build one with `from_edges` or `from_incidence`. Hyperedges keep their order. Repeated,
    single-node and empty hyperedges are all kept; a node repeated within one counts once.

    Attributes
    ----------
    nodes : tuple
        The node ids. Every array of labels is aligned with it.
    indptr, members : ndarray
        Hyperedge e holds the sorted node positions ``members[indptr[e]:indptr[e + 1]]``.
    weights : ndarray of shape (m,)
        The weight of each hyperedge.
    n_nodes, n_edges : int
        How many there are of each.

    Examples
    --------
    >>> baskets = Hypergraph.from_edges([["tea", "jam", "bun"], ["tea", "ham"]])
    >>> baskets.nodes, baskets.degrees.tolist()
    (('tea', 'jam', 'bun', 'ham'), [2.0, 1.0, 1.0, 1.0])
    """

    nodes: Nodes
    indptr: np.ndarray
    members: np.ndarray
    weights: np.ndarray
    n_nodes: int
    n_edges: int

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("build a Hypergraph with Hypergraph.from_edges or from_incidence")

    @classmethod
    def from_sorted_members(
        cls, nodes: Nodes, indptr: np.ndarray, members: np.ndarray, weights: Numbers | None = None
    ) -> Hypergraph:
        """Wrap arrays that are already in the form of the attributes, checking only the weights.

        The arrays may be shared, and become read-only. `from_edges` takes hyperedges in any form.

        Parameters
        ----------
        nodes : tuple
            Distinct ids.
        indptr, members : ndarray
            As the attributes. Each hyperedge's members must be sorted and distinct.
        weights : sequence of float, optional
            A weight for each hyperedge. By default all are 1.

        Returns
        -------
        Hypergraph
        """
        m = len(indptr) - 1
        checked = np.ones(m)
        if weights is not None:
            checked = edge_weights(
                weights, m, lambda e: [nodes[i] for i in members[indptr[e] : indptr[e + 1]]]
            )
        result = cls.__new__(cls)
        result._set(
            nodes=nodes,
            indptr=np.ascontiguousarray(indptr, np.int64),
            members=np.ascontiguousarray(members, np.int32),
            weights=checked,
            n_nodes=len(nodes),
            n_edges=m,
        )
        return result

    @classmethod
    def from_edges(
        cls,
        hyperedges: Iterable[Iterable[Hashable]],
        *,
        weights: Numbers | None = None,
        nodes: Iterable[Hashable] | None = None,
    ) -> Hypergraph:
        """Build from collections of node ids.

        Parameters
        ----------
        hyperedges : sequence of collections
            The ids in each hyperedge.
        weights : sequence of float, optional
            A weight for each hyperedge. By default all are 1.
        nodes : sequence, optional
            Fixes the order and adds isolated nodes. By default, the order of first mention.

        Returns
        -------
        Hypergraph
        """
        if not isinstance(hyperedges, Iterable):
            raise InputError(f"hyperedges must be a list of lists of nodes, not {hyperedges!r}")
        flat: list[Hashable] = []
        indptr = [0]
        for e, members in enumerate(hyperedges):
            if isinstance(members, str | bytes) or not isinstance(members, Iterable):
                raise InputError(f"hyperedge {e} is {members!r}, not a collection of nodes")
            flat.extend(in_fixed_order(members))
            indptr.append(len(flat))
        ids, found = positions(flat, nodes)
        shape = (len(indptr) - 1, len(ids))
        incidence = sparse.csr_array((np.ones(len(flat), bool), found, indptr), shape=shape)
        incidence.sum_duplicates()
        if repeats := len(flat) - incidence.nnz:
            note(f"repeated members of a hyperedge: {repeats:,}; each node counts once")
        return cls.from_sorted_members(ids, incidence.indptr, incidence.indices, weights)

    @classmethod
    def from_incidence(
        cls,
        matrix: matrices.Matrix,
        *,
        weights: Numbers | None = None,
        nodes: Iterable[Hashable] | None = None,
        rows: Rows = "hyperedges",
    ) -> Hypergraph:
        """Build from an incidence matrix.

        Parameters
        ----------
        matrix : SciPy or NumPy matrix
            Zeros and ones, with a 1 where a hyperedge holds a node.
        weights : sequence of float, optional
            A weight for each hyperedge. By default all are 1.
        nodes : sequence, optional
            The id of each node. By default they are numbered from 0.
        rows : {"hyperedges", "nodes"}
            What the rows are. The columns are the other.

        Returns
        -------
        Hypergraph
        """
        csr = matrices.sparse_matrix(matrix)
        if choice("rows", rows, get_args(Rows)) == "nodes":
            csr = csr.T.tocsr()
        other = csr.data[csr.data != 1]
        if other.size:
            raise InputError(
                f"an incidence matrix holds 0 and 1, not {other[0]:g}; "
                "hyperedge weights go in weights="
            )
        ids = sized_nodes(nodes, range(csr.shape[1]))
        return cls.from_sorted_members(ids, csr.indptr, csr.indices, weights)

    @property
    def sizes(self) -> np.ndarray:
        """The number of nodes in each hyperedge."""
        return np.diff(self.indptr)

    @cached_property
    def degrees(self) -> np.ndarray:
        """The total weight of the hyperedges that hold each node."""
        return read_only(self.incidence().T @ self.weights)

    @property
    def hyperedges(self) -> list[tuple[Hashable, ...]]:
        """The hyperedges as tuples of node ids."""
        ids = [self.nodes[i] for i in self.members.tolist()]
        return [tuple(ids[start:end]) for start, end in pairwise(self.indptr)]

    def incidence(self, *, rows: Rows = "hyperedges") -> sparse.csr_array:
        """Return the matrix with a 1 where a hyperedge holds a node.

        Parameters
        ----------
        rows : {"hyperedges", "nodes"}
            What the rows are. The columns are the other. `HyperLam` takes a bare matrix to have
            "nodes" as its rows.

        Returns
        -------
        scipy.sparse.csr_array
            A new one.
        """
        parts = (np.ones(self.members.size), self.members, self.indptr)
        matrix = sparse.csr_array(parts, shape=(self.n_edges, self.n_nodes), copy=True)
        return matrix.T.tocsr() if choice("rows", rows, get_args(Rows)) == "nodes" else matrix

    def to_frame(self) -> pd.DataFrame:
        """List the members in a table. Nodes in no hyperedge are left out, with a note.

        Returns
        -------
        pandas.DataFrame
            With a row for each `node` of each `hyperedge`, and any `weight`.
        """
        edge = np.repeat(np.arange(self.n_edges), self.sizes)
        frame = id_frame(self.nodes, {"node": self.members}).assign(hyperedge=edge)
        return frame.assign(weight=self.weights[edge]) if (self.weights != 1).any() else frame

    def to_xgi(self) -> xgi.Hypergraph:
        """Convert to XGI.

        Returns
        -------
        xgi.Hypergraph
            With the hyperedge attribute `weight`.
        """
        import xgi

        graph = xgi.Hypergraph()
        for node in self.nodes:
            graph.add_node(node)
        for members, weight in zip(self.hyperedges, self.weights.tolist(), strict=True):
            graph.add_edge(members, weight=weight)
        return graph

    def __repr__(self) -> str:
        return f"Hypergraph({self.n_nodes:,} nodes, {self.n_edges:,} hyperedges)"
