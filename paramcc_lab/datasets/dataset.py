"""A graph together with what is known about it."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np

from paramcc_lab._util.frozen import read_only
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph

if TYPE_CHECKING:
    import pandas as pd

#: The kind of graph that a dataset holds.
Data = TypeVar("Data", bound=Graph | Bipartite | Hypergraph)


@dataclass(frozen=True, eq=False)
class Dataset(Generic[Data]):
    """A named graph, with its known classes and its source.

    It is immutable, and each argument becomes the attribute of that name.

    Parameters
    ----------
    name : str
        What `load` or a generator calls it.
    data : Graph, Bipartite or Hypergraph
        The nodes and edges, which a problem takes.
    labels : ndarray, optional
        Each node's class, aligned with ``data.nodes`` and numbered from 0. It is -1 for a node
        without a class, and None stands for a dataset without classes.
    label_names : tuple of str, optional
        Class c is called ``label_names[c]``.
    citation : str
        Whom to credit when you publish with it.
    description : str
        What it is, and what loading has changed.
    clusters : tuple of tuple, optional
        The node ids of each known community, where they overlap.
    records : DataFrame, optional
        Where the nodes are records, a row for each, in the order of ``data.nodes``.

    Examples
    --------
    >>> from paramcc_lab.datasets import load
    >>> karate = load("karate")
    >>> karate.data, karate.label_names[karate.labels[0]]
    (Graph(34 nodes, 78 edges), 'Mr. Hi')
    """

    name: str
    data: Data
    labels: np.ndarray | None = field(default=None, repr=False)
    label_names: tuple[str, ...] | None = field(default=None, repr=False)
    citation: str = field(default="", repr=False)
    description: str = field(default="", repr=False)
    clusters: tuple[tuple[Hashable, ...], ...] | None = field(default=None, repr=False)
    records: "pd.DataFrame | None" = field(default=None, repr=False)

    def __post_init__(self) -> None:
        """Check the labels, and keep a copy of them that cannot be changed."""
        if self.labels is None:
            return
        labels = np.array(self.labels)
        n = self.data.n_nodes
        are_whole = n == 0 or labels.dtype.kind in "iu"  # NumPy takes [] for floats
        if labels.shape != (n,) or not are_whole:
            raise InputError(
                f"labels of {self.name} must be {n:,} whole numbers, one for each node, "
                f"not {labels.dtype} values of shape {labels.shape}"
            )
        object.__setattr__(self, "labels", read_only(labels.astype(np.int64)))
