"""The constraints and a clustering, as the kernels read and change them.

A node may be *loose*, which is to say in no cluster. It then has the label n + its own number, so
that the objective sees it as alone. Arrays by label therefore have 2n entries.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import Integer, allocation_free, inlined

#: The entry of `Clustering.totals` with the number of clusters.
N_CLUSTERS = 0
#: The entry with the sum of the clusters' `misfit`.
MISFIT = 1
#: The entry with the total size of the loose nodes.
LOOSE = 2
#: `Rules.n_clusters` has this value if any number will do.
ANY_NUMBER = 0
#: In the place of a node: there is none.
NOBODY = -1

#: A slot of the table of marks that is not in use.
_EMPTY = -1
#: Knuth's multiplier for hashing: 2⁶⁴ divided by the golden ratio.
_GOLDEN = 0x9E3779B97F4A7C15


class Rules(NamedTuple):
    """The constraints, on nodes that may each stand for several of the problem's.

    A *mark* is a value of `distinct` or a pair in `apart`. No cluster may hold one twice.
    """

    node_size: np.ndarray  # by node: how many of the problem's nodes it stands for
    mark_starts: np.ndarray  # node i has marks[mark_starts[i]:mark_starts[i + 1]]
    marks: np.ndarray
    min_size: int
    max_size: int
    n_clusters: int


class Clustering(NamedTuple):
    """Labels, with all that is needed to tell at once whether a move is allowed."""

    labels: np.ndarray
    size: np.ndarray  # by label: how many of the problem's nodes it holds
    color: np.ndarray  # by label; only ChromaticCC uses it
    order: np.ndarray  # the labels below n, with those in use first
    place: np.ndarray  # by label: where it is in `order`
    member: np.ndarray  # by label in use: one of its nodes
    following: np.ndarray  # by node: the next in a ring of its cluster's nodes
    preceding: np.ndarray  # by node: the one before it in that ring
    held: np.ndarray  # a hash table, with a `_key` for each mark in each cluster
    bearer: np.ndarray  # by slot of that table: the node that bears the mark
    totals: np.ndarray  # with the entries named above


def clustering_of(rules: Rules, labels: np.ndarray) -> Clustering:
    """Return the books for these labels, which the kernels then change in place."""
    n = labels.size
    n_slots = 1 << (2 * rules.marks.size).bit_length()  # so that under half are in use
    clustering = Clustering(
        labels=labels,
        size=np.zeros(2 * n, np.int32),
        color=np.zeros(2 * n, np.int32),
        order=np.arange(n, dtype=np.int32),
        place=np.arange(n, dtype=np.int32),
        member=np.empty(n, np.int32),
        following=np.empty(n, np.int32),
        preceding=np.empty(n, np.int32),
        held=np.full(n_slots, _EMPTY, np.int64),
        bearer=np.empty(n_slots, np.int32),
        totals=np.zeros(3, np.int64),
    )
    _enter_all(rules, clustering)
    return clustering


@allocation_free
def _enter_all(rules: Rules, clustering: Clustering) -> None:
    for node in range(clustering.labels.size):
        enter(rules, clustering, node, np.int64(clustering.labels[node]))


@inlined
def misfit(rules: Rules, size: Integer) -> Integer:
    """Return how many nodes a cluster of this size lacks, or has too many. Size 0 is no cluster."""
    return max(rules.min_size - size, size - rules.max_size, 0) if size > 0 else 0


@inlined
def new_label(clustering: Clustering) -> np.int64:
    """Return a label that is not in use. There is one, unless every node is a cluster."""
    return np.int64(clustering.order[clustering.totals[N_CLUSTERS]])


@allocation_free
def enter(rules: Rules, clustering: Clustering, node: Integer, cluster: Integer) -> None:
    """Put a node that has just left its cluster into this one, or set it loose."""
    labels, size, totals = clustering.labels, clustering.size, clustering.totals
    labels[node] = cluster
    before = size[cluster]
    size[cluster] += rules.node_size[node]
    if cluster >= labels.size:
        totals[LOOSE] += rules.node_size[node]
        return
    totals[MISFIT] += misfit(rules, size[cluster]) - misfit(rules, before)

    following, preceding = clustering.following, clustering.preceding
    if before == 0:
        _move_in_order(clustering, cluster, totals[N_CLUSTERS])
        totals[N_CLUSTERS] += 1
        following[node] = preceding[node] = node
    else:
        mate = clustering.member[cluster]
        following[node] = following[mate]
        preceding[node] = mate
        preceding[following[mate]] = node
        following[mate] = node
    clustering.member[cluster] = node

    for entry in range(rules.mark_starts[node], rules.mark_starts[node + 1]):
        key = _key(cluster, rules.marks[entry])
        slot = _slot_of(clustering.held, key)
        clustering.held[slot] = key
        clustering.bearer[slot] = node


@allocation_free
def leave(rules: Rules, clustering: Clustering, node: Integer) -> None:
    """Take a node out of its cluster. It must then `enter` another."""
    size, totals = clustering.size, clustering.totals
    cluster = np.int64(clustering.labels[node])
    before = size[cluster]
    size[cluster] -= rules.node_size[node]
    if cluster >= clustering.labels.size:
        totals[LOOSE] -= rules.node_size[node]
        return
    totals[MISFIT] += misfit(rules, size[cluster]) - misfit(rules, before)

    if size[cluster] == 0:
        totals[N_CLUSTERS] -= 1
        _move_in_order(clustering, cluster, totals[N_CLUSTERS])
    else:
        after, ahead = clustering.following[node], clustering.preceding[node]
        clustering.following[ahead] = after
        clustering.preceding[after] = ahead
        clustering.member[cluster] = after

    for entry in range(rules.mark_starts[node], rules.mark_starts[node + 1]):
        _remove(clustering.held, clustering.bearer, _key(cluster, rules.marks[entry]))


@inlined
def rival_in(rules: Rules, clustering: Clustering, node: Integer, cluster: Integer) -> int:
    """Return a node of another cluster that bears one of this node's marks, or `NOBODY`."""
    rival = NOBODY
    for entry in range(rules.mark_starts[node], rules.mark_starts[node + 1]):
        slot = _slot_of(clustering.held, _key(cluster, rules.marks[entry]))
        if clustering.held[slot] != _EMPTY:
            rival = clustering.bearer[slot]
            break
    return rival


@inlined
def _move_in_order(clustering: Clustering, label: Integer, new_place: Integer) -> None:
    """Let the label trade places in `order` with the one that is at `new_place`."""
    other = clustering.order[new_place]
    clustering.order[clustering.place[label]] = other
    clustering.place[other] = clustering.place[label]
    clustering.order[new_place] = label
    clustering.place[label] = new_place


@inlined
def _key(cluster: Integer, mark: Integer) -> np.int64:
    return (np.int64(cluster) << 32) + mark


@inlined
def _home(table: np.ndarray, key: Integer) -> np.int64:
    """Return the first slot in which to look for a key. The table's size is a power of 2."""
    mixed = np.uint64(key ^ (key >> 29)) * np.uint64(_GOLDEN)
    return np.int64(mixed >> np.uint64(32)) & (table.size - 1)


@allocation_free
def _slot_of(table: np.ndarray, key: Integer) -> np.int64:
    """Return the slot that has the key, or else the empty one in which it belongs."""
    slot = _home(table, key)
    while table[slot] != key and table[slot] != _EMPTY:
        slot = (slot + 1) & (table.size - 1)
    return slot


@allocation_free
def _remove(table: np.ndarray, bearer: np.ndarray, key: Integer) -> None:
    """Remove a key, and move up those after it that `_slot_of` would otherwise miss."""
    mask = table.size - 1
    gap = _slot_of(table, key)
    slot = (gap + 1) & mask
    while table[slot] != _EMPTY:
        if (slot - _home(table, table[slot])) & mask >= (slot - gap) & mask:
            table[gap] = table[slot]
            bearer[gap] = bearer[slot]
            gap = slot
        slot = (slot + 1) & mask
    table[gap] = _EMPTY
