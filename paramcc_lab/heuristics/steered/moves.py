"""Moving one node at a time, from a clustering that obeys the constraints to another that does."""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import Integer, allocation_free, below, inlined, kernel, stopped
from paramcc_lab.heuristics.search.choice import (
    REACH,
    Candidates,
    choose_cluster,
    has_settled,
    sweep_temperatures,
)
from paramcc_lab.heuristics.steered.clustering import (
    ANY_NUMBER,
    N_CLUSTERS,
    NOBODY,
    Clustering,
    Rules,
    enter,
    leave,
    new_label,
    rival_in,
)
from paramcc_lab.heuristics.steered.tally import Tally

#: A node that cannot be alone tries this many clusters besides those of its neighbours.
N_STRANGERS = 8
#: A caller of `list_moves` may suggest at most this many clusters.
_MAX_SUGGESTED = 64


class Room(NamedTuple):
    """Room in which to work out one node's moves."""

    candidates: Candidates
    suggested: np.ndarray  # labels to be priced even if the node has no neighbour there
    is_listed: np.ndarray  # by label, and all False between two nodes


def new_room(n: int, n_entries: int) -> Room:
    """Return room for a network with n nodes, whose lists have so many entries in all."""
    capacity = n_entries + _MAX_SUGGESTED + 2
    candidates = Candidates(np.empty(capacity, np.uint32), np.empty(capacity))
    return Room(candidates, np.empty(_MAX_SUGGESTED, np.int32), np.zeros(2 * n, np.bool_))


@allocation_free
def list_moves(
    tally: Tally, clustering: Clustering, room: Room, node: Integer, n_suggested: Integer
) -> tuple[int, float]:
    """List the other clusters that are near the node or suggested, each once, with their gains.

    Return their number, and what the node gains by staying. The constraints are not looked at.
    """
    candidates, size = room.candidates, clustering.size
    own = np.int64(clustering.labels[node])
    n_touched = tally.scan_node(clustering, node, candidates)
    for place in range(n_suggested):
        candidates.cluster[n_touched + place] = room.suggested[place]

    has_company = own < clustering.labels.size and clustering.following[node] != node
    staying_gain = tally.gain_in(clustering, node, own) if has_company else 0.0
    count = 0
    for place in range(n_touched + n_suggested):
        cluster = np.int64(candidates.cluster[place])
        is_cluster = cluster < clustering.labels.size and size[cluster] > 0
        if is_cluster and cluster != own and not room.is_listed[cluster]:
            room.is_listed[cluster] = True
            candidates.cluster[count] = cluster
            candidates.gain[count] = tally.gain_in(clustering, node, cluster)
            count += 1
        tally.attraction[cluster] = 0.0
    for place in range(count):
        room.is_listed[candidates.cluster[place]] = False
    return count, staying_gain


@inlined
def suggest_strangers(clustering: Clustering, room: Room, n_suggested: int, first: int) -> int:
    """Suggest the next few clusters in `order`, from the place `first` on. Return the new count."""
    n_clusters = clustering.totals[N_CLUSTERS]
    n_added = min(n_clusters, N_STRANGERS)
    for step in range(n_added):
        room.suggested[n_suggested + step] = clustering.order[(first + step) % n_clusters]
    return n_suggested + n_added


@inlined
def may_join(rules: Rules, clustering: Clustering, node: Integer, cluster: Integer) -> bool:
    """Return whether the cluster has room for the node, and none of its marks."""
    has_room = clustering.size[cluster] + rules.node_size[node] <= rules.max_size
    return has_room and rival_in(rules, clustering, node, cluster) == NOBODY


@allocation_free
def relocate(
    tally: Tally,
    rules: Rules,
    clustering: Clustering,
    node: Integer,
    target: Integer,
    state: np.ndarray,
) -> None:
    """Move a node, and bring all the books up to date."""
    tally.record_move(clustering, node, target, state)
    leave(rules, clustering, node)
    enter(rules, clustering, node, target)


@kernel
def move_nodes(
    tally: Tally,
    rules: Rules,
    clustering: Clustering,
    room: Room,
    temperatures: np.ndarray,
    state: np.ndarray,
    flag: np.ndarray,
) -> int:
    """Make a sweep at each temperature, or else greedy sweeps, and return how many nodes moved."""
    n = clustering.labels.size
    is_awake = np.ones(n, np.bool_)
    total_moves = 0
    for temperature in sweep_temperatures(temperatures):
        tally.refresh_books(clustering)
        n_moves = _sweep(tally, rules, clustering, room, is_awake, temperature, state, flag)
        total_moves += n_moves
        if stopped(flag) or (temperatures.size == 0 and has_settled(n_moves, n)):
            break
    return total_moves


@allocation_free
def _sweep(
    tally: Tally,
    rules: Rules,
    clustering: Clustering,
    room: Room,
    is_awake: np.ndarray,
    temperature: float,
    state: np.ndarray,
    flag: np.ndarray,
) -> int:
    """Offer one move to each node that is awake, and return how many moved.

    In a greedy sweep a node falls asleep after its turn, until a neighbour moves.
    """
    candidates = room.candidates
    is_count_free = rules.n_clusters == ANY_NUMBER
    n_moves = 0
    for node in range(clustering.labels.size):
        if stopped(flag):
            break
        own = np.int64(clustering.labels[node])
        left_behind = clustering.size[own] - rules.node_size[node]
        may_leave = left_behind >= rules.min_size or (left_behind == 0 and is_count_free)
        if not (is_awake[node] and may_leave):
            continue
        is_awake[node] = temperature > 0

        # A node that may be alone has no use for a cluster in which it has no neighbour.
        may_be_alone = is_count_free and rules.node_size[node] >= rules.min_size
        n_suggested = 0
        if not may_be_alone:
            first = below(state, clustering.totals[N_CLUSTERS])
            n_suggested = suggest_strangers(clustering, room, 0, first)
        n_listed, staying_gain = list_moves(tally, clustering, room, node, n_suggested)
        count = 0
        for place in range(n_listed):
            cluster, gain = candidates.cluster[place], candidates.gain[place]
            if gain <= staying_gain - REACH * temperature:
                continue
            # A worse cluster is seldom drawn, so the constraints are looked at only if it is.
            if gain <= staying_gain or may_join(rules, clustering, node, cluster):
                candidates.cluster[count] = cluster
                candidates.gain[count] = gain
                count += 1
        if may_be_alone and left_behind > 0:
            candidates.cluster[count] = new_label(clustering)
            candidates.gain[count] = 0.0
            count += 1

        target = np.int64(choose_cluster(candidates, count, own, staying_gain, temperature, state))
        if target == own or not may_join(rules, clustering, node, target):
            continue
        relocate(tally, rules, clustering, node, target, state)
        n_moves += 1
        if temperature == 0:
            for index in range(tally.degree_of(node)):
                is_awake[tally.neighbour_of(node, index, state)] = True
    return n_moves
