"""Moving one node at a time in a graph with coloured edges.

A node that joins a cluster gains 1 for each edge into it, and 1 more if the edge has the cluster's
colour. It loses 1 for each node there. `_sweep` shows the steps of one move.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import Integer, allocation_free, below, inlined, kernel, stopped
from paramcc_lab.heuristics.chromatic.network import ColoredNetwork, recolor
from paramcc_lab.heuristics.search.choice import (
    REACH,
    Candidates,
    choose_cluster,
    has_settled,
    new_candidates,
    sweep_temperatures,
)
from paramcc_lab.heuristics.search.labels import next_unused, relabel, unused_labels

#: While annealing, clusters take their best colour again after this many sweeps.
_SWEEPS_PER_RECOLORING = 8


class _Clusters(NamedTuple):
    """What is known of the clusters, by label."""

    size: np.ndarray  # how many of the problem's nodes it holds
    color: np.ndarray
    unused: np.ndarray  # the stack of `unused_labels`


class _Scan(NamedTuple):
    """What one node's entries add up to. Both arrays are all 0 between two nodes."""

    attraction: np.ndarray  # by cluster: what the node's edges into it would gain
    loops: np.ndarray  # by colour: how many edges inside a contracted node have it


@kernel
def move_nodes(
    network: ColoredNetwork,
    labels: np.ndarray,
    temperatures: np.ndarray,
    state: np.ndarray,
    flag: np.ndarray,
) -> int:
    """Move nodes in place, in a sweep at each temperature or else greedily. Count the moves."""
    n = labels.size
    is_greedy = temperatures.size == 0
    cluster_size = np.zeros(n, np.int32)
    for node in range(n):
        cluster_size[labels[node]] += network.node_size[node]
    clusters = _Clusters(cluster_size, np.zeros(n, np.int32), unused_labels(cluster_size))
    scan = _Scan(np.zeros(n, np.int64), np.zeros(network.n_colors))
    candidates = new_candidates(2 * n + 2)

    total_moves = 0
    for sweep, temperature in enumerate(sweep_temperatures(temperatures)):
        if is_greedy or sweep % _SWEEPS_PER_RECOLORING == 0:
            recolor(network, labels, clusters.color)
        n_moves = _sweep(network, labels, clusters, scan, candidates, temperature, state, flag)
        total_moves += n_moves
        if stopped(flag) or (is_greedy and has_settled(n_moves, n)):
            break
    return total_moves


@allocation_free
def _sweep(
    network: ColoredNetwork,
    labels: np.ndarray,
    clusters: _Clusters,
    scan: _Scan,
    candidates: Candidates,
    temperature: float,
    state: np.ndarray,
    flag: np.ndarray,
) -> int:
    """Offer one move to each node in turn, and return how many moved."""
    n_moves = 0
    for node in range(labels.size):
        if stopped(flag):
            break
        own = labels[node]
        node_size = network.node_size[node]
        has_company = clusters.size[own] > node_size

        # Find what the node gains alone, where it is, and in each neighbouring cluster.
        count, loop_color = _scan_entries(network, labels, clusters, node, scan, candidates)
        alone_gain = scan.loops[loop_color]
        staying_gain = alone_gain
        if has_company:
            others = clusters.size[own] - node_size
            staying_gain = _joining_gain(clusters, scan, own, node_size, others)
        least_gain = staying_gain - REACH * temperature
        count = _price_candidates(
            clusters, scan, candidates, count, own, node_size, network.max_size, least_gain
        )
        if has_company:
            candidates.cluster[count] = next_unused(clusters.unused)
            candidates.gain[count] = alone_gain
            count += 1
        if alone_gain > 0:
            _clear_loops(network, node, scan)

        target = choose_cluster(candidates, count, own, staying_gain, temperature, state)
        if target == own:
            continue
        if clusters.size[target] == 0:
            clusters.color[target] = loop_color
        elif clusters.size[target] + node_size == 2:
            _color_pair(network, labels, clusters, node, target, state)
        relabel(labels, node, target, node_size, clusters.size, clusters.unused)  # the move itself
        n_moves += 1
    return n_moves


@inlined
def _scan_entries(
    network: ColoredNetwork,
    labels: np.ndarray,
    clusters: _Clusters,
    node: int,
    scan: _Scan,
    candidates: Candidates,
) -> tuple[int, int]:
    """Fill `scan` for this node, and list the clusters that it touches as candidates.

    Return their number, and the commonest colour of the node's loops.
    """
    attraction, loops = scan
    node_size = network.node_size[node]
    count = 0
    loop_color = 0
    # Unsigned indices spare Numba its test for negative ones.
    for entry in range(np.uint64(network.indptr[node]), np.uint64(network.indptr[node + 1])):
        neighbour = np.uint32(network.neighbours[entry])
        color = network.color[entry]
        if neighbour == node:
            loops[color] += 0.5  # a loop has an entry for each of its ends
            if loops[color] > loops[loop_color]:
                loop_color = color
            continue
        cluster = np.uint32(labels[neighbour])
        base_gain = network.base_gain[entry]
        # Two single nodes that pair up take the colour of their edge, so that it always agrees.
        is_pair = clusters.size[cluster] + node_size == 2
        color_gain = base_gain if is_pair else np.int8(color == clusters.color[cluster])
        gain = base_gain + color_gain
        # The cluster is always written, and kept only if new. A branch would often mispredict.
        candidates.cluster[count] = cluster
        count += (attraction[cluster] == 0) & (gain != 0)
        attraction[cluster] += gain
    return count, loop_color


@inlined
def _joining_gain(
    clusters: _Clusters, scan: _Scan, cluster: Integer, node_size: Integer, others: Integer
) -> float:
    """Return what the scanned node gains in a cluster with this many other nodes."""
    new_pairs = node_size * np.int64(others)
    return scan.attraction[cluster] - new_pairs + scan.loops[clusters.color[cluster]]


@inlined
def _price_candidates(
    clusters: _Clusters,
    scan: _Scan,
    candidates: Candidates,
    count: int,
    own: Integer,
    node_size: Integer,
    max_size: int,
    least_gain: float,
) -> int:
    """Keep the other clusters that have room and gain over `least_gain`, and return their number.

    This also sets `scan.attraction` back to 0.
    """
    n_kept = 0
    for place in range(count):
        cluster = candidates.cluster[place]
        size = clusters.size[cluster]
        gain = _joining_gain(clusters, scan, cluster, node_size, size)
        if gain > least_gain and cluster != own and size + node_size <= max_size:
            candidates.cluster[n_kept] = cluster
            candidates.gain[n_kept] = gain
            n_kept += 1
        scan.attraction[cluster] = 0
    return n_kept


@inlined
def _clear_loops(network: ColoredNetwork, node: int, scan: _Scan) -> None:
    """Set `scan.loops` back to 0."""
    for entry in range(np.uint64(network.indptr[node]), np.uint64(network.indptr[node + 1])):
        scan.loops[network.color[entry]] = 0


@inlined
def _color_pair(
    network: ColoredNetwork,
    labels: np.ndarray,
    clusters: _Clusters,
    node: int,
    target: Integer,
    state: np.ndarray,
) -> None:
    """Give `target`, a single node that `node` is about to join, a random colour of their edge."""
    n_seen = 0
    for entry in range(np.uint64(network.indptr[node]), np.uint64(network.indptr[node + 1])):
        if labels[network.neighbours[entry]] == target:
            n_seen += 1
            if below(state, n_seen) == 0:  # so each colour is as likely to be the last one taken
                clusters.color[target] = network.color[entry]
