"""One annealing run over the edges' labels, by the Metropolis rule.

A node is in each cluster that labels one of its edges, and has a *copy* for each. A proposal is
made in place, and undone if it costs too much or leaves a cluster that is no s-club.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import (
    Integer,
    allocation_free,
    below,
    inlined,
    kernel,
    stopped,
    uniform,
)
from paramcc_lab.graphs.adjacency import Adjacency, Trail, all_reach, ball, new_trail

#: The label of a deleted edge.
_DELETED = -1
#: A draw from [0, 1) below this proposes a label from the edge's far end, and else its near end...
_FAR_END_BELOW = 0.5
#: ...but one above this proposes a new cluster...
_NEW_CLUSTER_ABOVE = 0.85
#: ...and one above this proposes to delete the edge.
_DELETION_ABOVE = 0.93
#: The chance that a node leaves a cluster altogether, when one of its edges does.
_LEAVING_CHANCE = 0.5
#: A run cools for this share of its proposals...
_COOLING_SHARE = 0.95
#: ...and then drops to this share of the cold temperature, at which no cost rises.
_FROZEN = 1e-9
#: This is added to a draw, so that its logarithm is finite.
_TINY = 1e-300


class Cover(NamedTuple):
    """A solution, with the counts that price a change to it."""

    labels: np.ndarray  # by edge
    cluster_size: np.ndarray  # by label: its number of nodes. At least half are 0
    copies: np.ndarray  # by node: its number of clusters
    max_copies: np.ndarray  # by node


class _Journal(NamedTuple):
    """The changes of one proposal, in order, so that it can be undone. All are at one node."""

    entry: np.ndarray
    old_label: np.ndarray


@kernel
def move_edges(
    graph: Adjacency,
    cover: Cover,
    s: int,
    n_proposals: int,
    hot: float,
    cold: float,
    state: np.ndarray,
    flag: np.ndarray,
) -> None:
    """Change `cover` in place, by proposals at temperatures that fall from `hot` to `cold`."""
    n = cover.copies.size
    journal = _Journal(np.empty(n, np.int64), np.empty(n, np.int64))
    _make_proposals(graph, cover, s, n_proposals, hot, cold, journal, new_trail(n), state, flag)


@allocation_free
def _make_proposals(
    graph: Adjacency,
    cover: Cover,
    s: int,
    n_proposals: int,
    hot: float,
    cold: float,
    journal: _Journal,
    trail: Trail,
    state: np.ndarray,
    flag: np.ndarray,
) -> None:
    """Go round the nodes' entries, and propose a new label for the edge of each."""
    labels = cover.labels
    entry = -1
    node = 0
    for turn in range(n_proposals):
        if stopped(flag):
            return
        entry += 1
        if entry == graph.edge.size:
            entry = 0
            node = 0
        while entry >= graph.indptr[node + 1]:
            node += 1
        other = np.int64(graph.neighbours[entry])
        old = np.int64(labels[graph.edge[entry]])
        new = _sample_label(graph, cover, node, other, state)
        if new == old:
            continue

        node_joins = new != _DELETED and not _is_member(graph, labels, node, new)
        other_joins = new != _DELETED and not _is_member(graph, labels, other, new)
        node_leaves = old != _DELETED and not other_joins and uniform(state) < _LEAVING_CHANCE
        rise, n_lost, n_changes = _apply_proposal(
            graph, cover, node, entry, new, node_leaves, node_joins, journal
        )

        temperature = _FROZEN * cold
        if turn < _COOLING_SHARE * n_proposals:
            temperature = hot + (cold - hot) * turn / n_proposals
        # The cheap tests come first, and the searches only if those pass.
        is_accepted = (
            rise <= -temperature * np.log(uniform(state) + _TINY)
            and cover.copies[node] <= cover.max_copies[node]
            and cover.copies[other] <= cover.max_copies[other]
        )
        if is_accepted and node_joins:
            is_accepted = _reaches_all(graph, cover, s, node, new, trail)
        if is_accepted and other_joins:
            is_accepted = _reaches_all(graph, cover, s, other, new, trail)
        if is_accepted and old != _DELETED:
            is_accepted = _is_still_club(graph, cover, s, old, node, journal.entry[:n_lost], trail)
        if not is_accepted:
            for change in range(n_changes - 1, -1, -1):
                _relabel_edge(graph, cover, node, journal.entry[change], journal.old_label[change])


@inlined
def _sample_label(
    graph: Adjacency, cover: Cover, node: Integer, other: Integer, state: np.ndarray
) -> Integer:
    """Draw a label for the edge of two nodes: that of an edge beside it, a new one, or none."""
    draw = uniform(state)
    end = other if draw < _FAR_END_BELOW else node
    entry = graph.indptr[end] + below(state, graph.indptr[end + 1] - graph.indptr[end])
    if draw > _DELETION_ABOVE:
        return _DELETED
    if draw > _NEW_CLUSTER_ABOVE:
        label = below(state, cover.cluster_size.size)
        while cover.cluster_size[label] > 0:
            label = below(state, cover.cluster_size.size)
        return label
    return np.int64(cover.labels[graph.edge[entry]])


@inlined
def _apply_proposal(
    graph: Adjacency,
    cover: Cover,
    node: int,
    first_entry: int,
    new: Integer,
    node_leaves: bool,
    node_joins: bool,
    journal: _Journal,
) -> tuple[float, int, int]:
    """Relabel the edge at `first_entry`, and the node's other edges that go with it.

    Return the rise in cost, how many edges have lost the old label, and how many have changed.
    The journal lists those that lost the old label first.
    """
    labels = cover.labels
    old = np.int64(labels[graph.edge[first_entry]])
    rise = _relabel_edge(graph, cover, node, first_entry, new)
    n_changes = _record(journal, 0, first_entry, old)

    if node_leaves:  # its other edges in the old cluster go to the new one, or else are deleted
        for entry in range(graph.indptr[node], graph.indptr[node + 1]):
            if labels[graph.edge[entry]] == old:
                fits = new != _DELETED and _is_member(graph, labels, graph.neighbours[entry], new)
                rise += _relabel_edge(graph, cover, node, entry, new if fits else _DELETED)
                n_changes = _record(journal, n_changes, entry, old)
    n_lost = n_changes

    if node_joins:  # its deleted edges to members of the new cluster come back
        for entry in range(graph.indptr[node], graph.indptr[node + 1]):
            is_deleted = labels[graph.edge[entry]] == _DELETED
            if is_deleted and _is_member(graph, labels, graph.neighbours[entry], new):
                rise += _relabel_edge(graph, cover, node, entry, new)
                n_changes = _record(journal, n_changes, entry, _DELETED)
    return rise, n_lost, n_changes


@inlined
def _record(journal: _Journal, n_changes: int, entry: int, old_label: Integer) -> int:
    """Add a change to the journal, and return its new length."""
    journal.entry[n_changes] = entry
    journal.old_label[n_changes] = old_label
    return n_changes + 1


@allocation_free
def _is_member(graph: Adjacency, labels: np.ndarray, node: Integer, cluster: Integer) -> bool:
    """Return whether one of the node's edges has this label."""
    # Unsigned indices spare Numba its test for negative ones.
    for entry in range(np.uint64(graph.indptr[node]), np.uint64(graph.indptr[node + 1])):
        if labels[graph.edge[entry]] == cluster:
            return True
    return False


@allocation_free
def _relabel_edge(graph: Adjacency, cover: Cover, node: Integer, entry: int, new: Integer) -> float:
    """Give the edge at one of the node's entries a new label, and return the rise in cost."""
    labels = cover.labels
    edge = graph.edge[entry]
    old = labels[edge]
    rise = graph.weight[edge] * (int(new == _DELETED) - int(old == _DELETED))
    labels[edge] = _DELETED  # for now, so that `_is_member` sees only the other edges
    for end in (node, np.int64(graph.neighbours[entry])):
        copies_before = cover.copies[end]
        if old != _DELETED and not _is_member(graph, labels, end, old):
            cover.cluster_size[old] -= 1
            cover.copies[end] -= 1
        if new != _DELETED and not _is_member(graph, labels, end, new):
            cover.cluster_size[new] += 1
            cover.copies[end] += 1
        rise += max(cover.copies[end], 1) - max(copies_before, 1)  # the first copy is free
    labels[edge] = new
    return rise


@inlined
def _reaches_all(
    graph: Adjacency, cover: Cover, s: int, node: Integer, cluster: Integer, trail: Trail
) -> bool:
    """Return whether the node is within s of all the cluster's nodes."""
    size = cover.cluster_size[cluster]
    return ball(graph, graph.edge, cover.labels, cluster, node, s, size, trail) >= size


@allocation_free
def _is_still_club(
    graph: Adjacency,
    cover: Cover,
    s: int,
    cluster: Integer,
    node: int,
    lost_entries: np.ndarray,
    trail: Trail,
) -> bool:
    """Return whether the cluster is a club without the edges at these entries of the node.

    A path over a lost edge has an end within (s − 1)/2 of it, so only those ends are tried.
    """
    labels = cover.labels
    node_stays = _is_member(graph, labels, node, cluster)
    if lost_entries.size == 1:
        other = graph.neighbours[lost_entries[0]]
        if not (node_stays and _is_member(graph, labels, other, cluster)):
            return True  # a leaf has left

    size = cover.cluster_size[cluster]
    around = (s - 1) // 2
    if node_stays and not all_reach(
        graph, graph.edge, labels, cluster, node, around, s, size, trail
    ):
        return False
    for entry in lost_entries:
        end = np.int64(graph.neighbours[entry])
        if not _is_member(graph, labels, end, cluster):
            continue
        if not all_reach(graph, graph.edge, labels, cluster, end, around, s, size, trail):
            return False
    return True
