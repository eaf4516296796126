"""A graph with coloured edges as the kernels read it: its contraction, and clusters' colours."""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import Integer, inlined, kernel
from paramcc_lab.heuristics.search.labels import members_of
from paramcc_lab.problems.chromatic import ChromaticCC


class ColoredNetwork(NamedTuple):
    """Each node's list of *entries*: one for each colour of each of its edges.

    Inside a cluster an entry gains its `base_gain`, and 1 more if it has the cluster's colour. A
    contracted node keeps its inner edges as loops.
    """

    indptr: np.ndarray  # node i has the entries from indptr[i] to before indptr[i + 1]
    neighbours: np.ndarray  # by entry: the node at the other end
    color: np.ndarray  # by entry
    base_gain: np.ndarray  # by entry: 1 for an edge's first colour, and 0 for its others
    n_colors: int
    node_size: np.ndarray  # by node: how many of the problem's nodes it stands for
    max_size: int  # how many of the problem's nodes a cluster may hold


def colored_network(problem: ChromaticCC) -> ColoredNetwork:
    """Return the problem's network."""
    palette, starts, codes = problem.colors
    n = len(problem.nodes)
    return _list_entries(problem.graph.edges, starts, codes, n, max(len(palette), 1))


@kernel
def _list_entries(
    edges: np.ndarray,
    starts: np.ndarray,
    codes: np.ndarray,
    n: int,
    n_colors: int,
) -> ColoredNetwork:
    """Sort the entries by node. Edge e has the colours ``codes[starts[e]:starts[e + 1]]``."""
    indptr = np.zeros(n + 1, np.int64)
    for edge in range(len(edges)):
        for end in range(2):
            indptr[edges[edge, end] + 1] += starts[edge + 1] - starts[edge]
    for node in range(n):
        indptr[node + 1] += indptr[node]

    neighbours = np.empty(indptr[n], np.int32)
    color = np.empty(indptr[n], np.int32)
    base_gain = np.empty(indptr[n], np.int8)
    next_entry = indptr.copy()
    for edge in range(len(edges)):
        for end in range(2):
            for code in range(starts[edge], starts[edge + 1]):
                entry = _claim_entry(next_entry, edges[edge, end])
                neighbours[entry] = edges[edge, 1 - end]
                color[entry] = codes[code]
                base_gain[entry] = 1 if code == starts[edge] else 0
    return ColoredNetwork(indptr, neighbours, color, base_gain, n_colors, np.ones(n, np.int32), n)


@inlined
def _claim_entry(next_entry: np.ndarray, node: Integer) -> int:
    """Return the node's first entry that is not yet filled, and count it as filled."""
    next_entry[node] += 1
    return next_entry[node] - 1


@kernel
def contract(network: ColoredNetwork, groups: np.ndarray, n_groups: int) -> ColoredNetwork:
    """Merge each group into one node, which has all the entries of its members."""
    first, following = members_of(groups, n_groups)
    indptr = np.zeros(n_groups + 1, np.int64)
    neighbours = np.empty_like(network.neighbours)
    color = np.empty_like(network.color)
    base_gain = np.empty_like(network.base_gain)
    node_size = np.zeros(n_groups, np.int32)
    filled = 0
    for group in range(n_groups):
        node = first[group]
        while node >= 0:
            for entry in range(network.indptr[node], network.indptr[node + 1]):
                neighbours[filled] = groups[network.neighbours[entry]]
                color[filled] = network.color[entry]
                base_gain[filled] = network.base_gain[entry]
                filled += 1
            node_size[group] += network.node_size[node]
            node = following[node]
        indptr[group + 1] = filled
    return ColoredNetwork(
        indptr, neighbours, color, base_gain, network.n_colors, node_size, network.max_size
    )


@kernel
def recolor(network: ColoredNetwork, labels: np.ndarray, cluster_color: np.ndarray) -> np.ndarray:
    """Give each cluster its best colour, keeping its own in a tie, and return what each saves."""
    first, following = members_of(labels, cluster_color.size)
    saved = np.zeros(cluster_color.size)
    votes = np.zeros(network.n_colors)  # by colour: the cluster's edges that have it
    voted = np.empty(network.n_colors + 1, np.int32)  # the colours that have votes
    for cluster in range(cluster_color.size):
        size = 0.0
        n_voted = 0
        node = first[cluster]
        while node >= 0:
            for entry in range(network.indptr[node], network.indptr[node + 1]):
                if labels[network.neighbours[entry]] == cluster:
                    color = network.color[entry]
                    voted[n_voted] = color
                    n_voted += votes[color] == 0  # listed once, with no branch to mispredict
                    # An inner edge is met from both its ends, so each counts half.
                    votes[color] += 0.5
                    saved[cluster] += network.base_gain[entry] / 2
            size += network.node_size[node]
            node = following[node]

        best_votes = votes[cluster_color[cluster]]
        for color in voted[:n_voted]:
            if votes[color] > best_votes:
                cluster_color[cluster] = color
                best_votes = votes[color]
            votes[color] = 0
        saved[cluster] += best_votes - size * (size - 1) / 2
    return saved
