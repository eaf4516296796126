"""Recognising other libraries' objects without importing the libraries.

The protocols are for a type checker. To mypy, a class from a library without stubs is `Any`, and
one `Any` in a union lets everything in. So each protocol names a few methods that mark its class
out. The functions make the same distinction when the program runs.
"""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Protocol, TypeGuard

from scipy import sparse

if TYPE_CHECKING:
    import igraph
    import networkx as nx
    import pandas as pd
    import xgi


class SparseMatrix(Protocol):
    """A SciPy sparse array or matrix, in any format."""

    def tocsr(self) -> object: ...
    def tocoo(self) -> object: ...


class NetworkxGraph(Protocol):
    """A networkx graph of any of its four classes."""

    def is_directed(self) -> bool: ...
    def is_multigraph(self) -> bool: ...


class DataFrame(Protocol):
    """A pandas DataFrame."""

    def iterrows(self) -> object: ...
    def itertuples(self) -> object: ...


class IgraphGraph(Protocol):
    """An igraph graph."""

    def vcount(self) -> object: ...
    def get_edgelist(self) -> object: ...


class XgiHypergraph(Protocol):
    """An XGI hypergraph."""

    def dual(self) -> object: ...
    def merge_duplicate_edges(self) -> object: ...


def is_from(data: object, library: str, name: str) -> bool:
    """Return whether `data` is of a library's class. Whoever holds one has imported the library."""
    return library in sys.modules and isinstance(data, getattr(sys.modules[library], name, ()))


def is_sparse(data: object) -> TypeGuard[sparse.csr_array]:
    """Return whether `data` is a SciPy sparse matrix, whose formats all share CSR's methods."""
    return sparse.issparse(data)


def is_networkx(data: object) -> TypeGuard[nx.Graph]:
    """Return whether `data` is a networkx graph."""
    return is_from(data, "networkx", "Graph")


def is_frame(data: object) -> TypeGuard[pd.DataFrame]:
    """Return whether `data` is a pandas DataFrame."""
    return is_from(data, "pandas", "DataFrame")


def is_series(data: object) -> TypeGuard[pd.Series]:
    """Return whether `data` is a pandas Series."""
    return is_from(data, "pandas", "Series")


def is_igraph(data: object) -> TypeGuard[igraph.Graph]:
    """Return whether `data` is an igraph graph."""
    return is_from(data, "igraph", "Graph")


def is_xgi(data: object) -> TypeGuard[xgi.Hypergraph]:
    """Return whether `data` is an XGI hypergraph."""
    return is_from(data, "xgi", "Hypergraph")
