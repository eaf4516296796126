"""A clustering as labels, and as the lists of ids that a result shows."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.graphs.ids import Nodes, positions
from paramcc_lab.graphs.keyed import ById, aligned

#: A label for each node: in the order of the nodes, or by id in a dict or Series.
Labels = np.ndarray | Sequence[Hashable] | ById[Hashable]


@dataclass(frozen=True, eq=False)
class Description:
    """A clustering as a `Result` holds it. The attributes are explained there."""

    labels: np.ndarray
    clusters: list[list[Hashable]]
    colors: list[Hashable] | None = None
    edge_labels: np.ndarray | None = None


def label_codes(labels: Labels, nodes: Sequence[Hashable]) -> np.ndarray:
    """Return labels of any hashable kind, in the nodes' order or by id, as int32 codes."""
    given = aligned("labels", labels, nodes)
    n = len(nodes)
    if isinstance(given, set | str) or not hasattr(given, "__len__"):
        raise InputError(
            "labels must be a sequence aligned with nodes, or a dict by id, not "
            f"{type(given).__name__}"
        )
    if len(given) != n:
        raise InputError(f"labels has {len(given)} entries for {n} nodes")
    if not isinstance(given, np.ndarray):
        given = list(given)
    elif given.ndim == 1 and given.dtype.kind in "iu" and ((given >= 0) & (given < n)).all():
        return given.astype(np.int32)
    try:
        return positions(given, None, "labels")[1]
    except InputError as error:
        raise InputError(f"labels must be one hashable value for each node: {error}") from None


def by_size(labels: np.ndarray) -> np.ndarray:
    """Number the clusters from 0, the largest first, and equal ones by their first node."""
    sizes = np.bincount(labels)
    first = np.full(sizes.size, labels.size)
    np.minimum.at(first, labels, np.arange(labels.size))
    rank = np.empty(sizes.size, np.int64)
    rank[np.lexsort((first, -sizes))] = np.arange(sizes.size)
    return rank[labels]


def group(nodes: Nodes, labels: np.ndarray) -> list[list[Hashable]]:
    """Return the node ids of each cluster, for labels numbered from 0 without gaps."""
    ids = np.fromiter(nodes, object, len(nodes))[np.argsort(labels, kind="stable")].tolist()
    ends = np.cumsum(np.bincount(labels)).tolist()
    return [ids[start:end] for start, end in pairwise([0, *ends])]


def describe_partition(nodes: Nodes, labels: Labels) -> Description:
    """Describe a clustering in which each node is in one cluster."""
    numbers = by_size(label_codes(labels, nodes))
    return Description(numbers, group(nodes, numbers))


def describe_cover(
    nodes: Nodes, cluster: np.ndarray, node: np.ndarray
) -> tuple[Description, np.ndarray]:
    """Describe clusters that may overlap, and return each one's new number too.

    Position ``node[i]`` is a member of ``cluster[i]``. A node in no cluster gets one of its own.
    The largest cluster comes first.
    """
    alone = np.setdiff1d(np.arange(len(nodes)), node)
    new_clusters = cluster.max(initial=-1) + 1 + np.arange(alone.size)
    cluster = np.append(cluster, new_clusters).astype(np.int64)
    node = np.append(node, alone).astype(np.int64)

    members: list[list[int]] = [[] for _ in range(cluster.max(initial=-1) + 1)]
    by_node = np.argsort(node, kind="stable")
    for c, v in zip(cluster[by_node].tolist(), node[by_node].tolist(), strict=True):
        members[c].append(v)

    order = sorted(range(len(members)), key=lambda c: (-len(members[c]), members[c]))
    new_number = np.argsort(order).astype(np.int64)
    labels = np.full(len(nodes), len(members))
    np.minimum.at(labels, node, new_number[cluster])
    clusters = [[nodes[v] for v in members[c]] for c in order if members[c]]
    return Description(labels, clusters), new_number
