"""A graph together with what is known about it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from paramcc_lab._util.frozen import read_only
from paramcc_lab.errors import InputError


@dataclass(frozen=True, eq=False)
class Dataset:
    """A named graph, with its known classes and its source.

    Attributes
    ----------
    name : str
    data : Graph, Bipartite or Hypergraph
    labels : ndarray or None
        Each node's class, aligned with ``data.nodes`` and numbered from 0. It is -1 for a node
        without a class, and None stands for a dataset without classes.
    label_names : tuple of str or None
        Class c is called ``label_names[c]``.
    citation, description : str
    clusters : tuple of tuple, or None
        The node ids of each known community, where they overlap.

    Examples
    --------
    >>> from paramcc_lab.datasets import load
    >>> karate = load("karate")
    >>> karate.data, karate.label_names[karate.labels[0]]
    (Graph(34 nodes, 78 edges), 'Mr. Hi')
    """

    name: str
    data: Any
    labels: np.ndarray | None = field(default=None, repr=False)
    label_names: tuple[str, ...] | None = field(default=None, repr=False)
    citation: str = field(default="", repr=False)
    description: str = field(default="", repr=False)
    clusters: tuple[tuple[Any, ...], ...] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.labels is None:
            return
        labels, n = np.array(self.labels), self.data.n_nodes
        if labels.shape != (n,) or (n and labels.dtype.kind not in "iu"):
            raise InputError(
                f"labels of {self.name} must be {n:,} whole numbers, one for each node, "
                f"not {labels.dtype} values of shape {labels.shape}"
            )
        object.__setattr__(self, "labels", read_only(labels.astype(np.int64)))
