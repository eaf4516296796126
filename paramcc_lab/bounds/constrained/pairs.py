"""Listing the pairs inside groups of nodes. A group is a whole number from 0, and -1 is none."""

import numpy as np

from paramcc_lab._util.grouping import place_in_group
from paramcc_lab.bounds.check.arrays import pair_keys


def groups_by_value(labels: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Group the nodes that have both one label and one value. A value of -1 is none."""
    keys = labels.astype(np.int64) * values.size + values
    groups = np.full(values.size, -1)
    groups[values >= 0] = np.unique(keys[values >= 0], return_inverse=True)[1]
    return groups


def smallest_groups(groups: np.ndarray, room: int) -> np.ndarray:
    """Keep the smallest groups, as many as have at most `room` pairs in all."""
    sizes = np.bincount(groups[groups >= 0])
    by_size = np.argsort(sizes, kind="stable")
    is_kept = np.zeros(sizes.size + 1, bool)  # the last entry is for the group -1
    is_kept[by_size] = np.cumsum((sizes * (sizes - 1) // 2)[by_size]) <= room
    return np.where(is_kept[groups], groups, -1)


def pairs_within(groups: np.ndarray, reach: int | None = None) -> np.ndarray:
    """Pair each node with those of its group that come before it, or with the last `reach`."""
    nodes = np.flatnonzero(groups >= 0)
    nodes = nodes[np.argsort(groups[nodes], kind="stable")]
    n_partners = place_in_group(groups[nodes])
    if reach is not None:
        n_partners = np.minimum(n_partners, reach)
    later = np.repeat(np.arange(nodes.size), n_partners)
    earlier = later - 1 - place_in_group(later)
    return np.column_stack([nodes[earlier], nodes[later]]).astype(np.int32)


def in_order(n: int, *lists: np.ndarray) -> np.ndarray:
    """Return the lists' pairs of two different nodes, as rows u < v, sorted, each once."""
    u, v = np.concatenate(lists).T
    keys = np.sort(pair_keys(u, v, n)[u != v])
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return np.column_stack(np.divmod(keys, max(n, 1))).astype(np.int32)
