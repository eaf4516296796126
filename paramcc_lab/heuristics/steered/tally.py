"""What each family must work out for the kernels: the gain of one node in each cluster.

A *tally* is a named tuple of arrays with the methods of `Tally`. A kernel that calls them is
compiled once for each class of tally, so that the families share its code and lose no speed.
"""

from collections.abc import Callable
from functools import wraps
from typing import NamedTuple, Protocol

import numpy as np
from numba import extending
from numba.core import types

from paramcc_lab._util.compilation import Integer, below, inlined
from paramcc_lab.heuristics.chromatic.network import ColoredNetwork, recolor
from paramcc_lab.heuristics.hyperlam.moves import (
    LONGEST_READ,
    Clusters,
    label_moments,
    scan_all_or_nothing,
    scan_linear,
    update_moments,
)
from paramcc_lab.heuristics.hyperlam.network import HyperNetwork, joining_cost, largest_part
from paramcc_lab.heuristics.pairwise.network import Network
from paramcc_lab.heuristics.search.choice import Candidates
from paramcc_lab.heuristics.steered.clustering import Clustering


class Tally(Protocol):
    """An objective's own books on a clustering."""

    @property
    def attraction(self) -> np.ndarray:
        """By label: what `scan_node` has added up. Its caller sets it back to 0."""

    def degree_of(self, node: Integer) -> Integer:
        """Return how many edges or hyperedges the node has."""

    def neighbour_of(self, node: Integer, index: Integer, state: np.ndarray) -> Integer:
        """Return a node of the edge or hyperedge that has this index among the node's own."""

    def scan_node(self, clustering: Clustering, node: Integer, touched: Candidates) -> int:
        """Fill `attraction`, list the labels that have some, and count them. Some may repeat."""

    def gain_in(self, clustering: Clustering, node: Integer, cluster: Integer) -> float:
        """Return what the scanned node saves in a cluster that has others, against being alone."""

    def record_move(
        self, clustering: Clustering, node: Integer, target: Integer, state: np.ndarray
    ) -> None:
        """Take note that the scanned node is about to move to `target`."""

    def refresh_books(self, clustering: Clustering) -> None:
        """Bring up to date what is too dear to keep so at every move."""


def _offer_to_kernels(name: str) -> None:
    """Let kernels call the method of this name on any named tuple whose class has it.

    It would hide a field of that name in every other named tuple, so no such name is a plain noun.
    """

    @wraps(getattr(Tally, name))  # Numba matches the arguments by this signature
    def find(self: types.NamedTuple, *args: types.Type) -> Callable[..., object] | None:
        return getattr(getattr(self.instance_class, name, None), "py_func", None)

    options = {"error_model": "numpy", "forceinline": True}
    overload: Callable[..., Callable] = extending.overload_method  # its stub omits the options
    overload(types.BaseNamedTuple, name, strict=False, jit_options=options)(find)


for _name in ("degree_of", "neighbour_of", "scan_node", "gain_in", "record_move", "refresh_books"):
    _offer_to_kernels(_name)


class PairTally(NamedTuple):
    """The `Tally` of the pairwise problems."""

    network: Network
    attraction: np.ndarray
    mass: np.ndarray  # by label and side

    @inlined
    def degree_of(self, node: Integer) -> Integer:
        return np.int64(self.network.indptr[node + 1] - self.network.indptr[node])

    @inlined
    def neighbour_of(self, node: Integer, index: Integer, state: np.ndarray) -> Integer:
        return np.int64(self.network.neighbours[np.int64(self.network.indptr[node]) + index])

    @inlined
    def scan_node(self, clustering: Clustering, node: Integer, touched: Candidates) -> int:
        network = self.network
        count = 0
        for entry in range(network.indptr[node], network.indptr[node + 1]):
            cluster = np.uint32(clustering.labels[network.neighbours[entry]])
            # The cluster is always written, and kept only if new. A branch would often mispredict.
            touched.cluster[np.uint32(count)] = cluster
            count += self.attraction[cluster] == 0
            self.attraction[cluster] += network.attraction[entry]
        return count

    @inlined
    def gain_in(self, clustering: Clustering, node: Integer, cluster: Integer) -> float:
        is_own = clustering.labels[node] == cluster
        gain = self.attraction[cluster]
        for side in range(2):
            others = self.mass[cluster, side] - is_own * self.network.mass[node, side]
            gain -= self.network.repulsion[node, side] * others
        return gain

    @inlined
    def record_move(
        self, clustering: Clustering, node: Integer, target: Integer, state: np.ndarray
    ) -> None:
        source = clustering.labels[node]
        for side in range(2):
            self.mass[target, side] += self.network.mass[node, side]
            self.mass[source, side] -= self.network.mass[node, side]
            if clustering.size[source] == self.network.node_size[node]:
                self.mass[source, side] = 0.0  # and not what rounding has left

    @inlined
    def refresh_books(self, clustering: Clustering) -> None:
        pass


class HyperTally(NamedTuple):
    """The `Tally` of HyperLam. The fields after `attraction` are as in its own kernel."""

    network: HyperNetwork
    attraction: np.ndarray
    clusters: Clusters
    moments: np.ndarray
    leader: np.ndarray

    @inlined
    def degree_of(self, node: Integer) -> Integer:
        return self.network.nodes.indptr[node + 1] - self.network.nodes.indptr[node]

    @inlined
    def neighbour_of(self, node: Integer, index: Integer, state: np.ndarray) -> Integer:
        nodes, edges = self.network.nodes, self.network.edges
        edge = nodes.indices[nodes.indptr[node] + index]
        first, last = edges.indptr[edge], edges.indptr[edge + 1] - 1
        other = edges.indices[first + below(state, last - first)]
        return np.int64(edges.indices[last] if other == node else other)

    @inlined
    def scan_node(self, clustering: Clustering, node: Integer, touched: Candidates) -> int:
        network, labels = self.network, clustering.labels
        if network.objective.is_linear:
            return scan_linear(network, labels, int(node), self.leader, self.clusters, touched)
        own = np.int64(labels[node])
        return scan_all_or_nothing(network, int(node), own, self.moments, self.clusters, touched)

    @inlined
    def gain_in(self, clustering: Clustering, node: Integer, cluster: Integer) -> float:
        objective = self.network.objective
        mass = objective.mass[node]
        others = self.clusters.mass[cluster] - (clustering.labels[node] == cluster) * mass
        return self.attraction[cluster] - joining_cost(objective.rates, others, mass)

    @inlined
    def record_move(
        self, clustering: Clustering, node: Integer, target: Integer, state: np.ndarray
    ) -> None:
        objective, mass = self.network.objective, self.clusters.mass
        source = np.int64(clustering.labels[node])
        mass[target] += objective.mass[node]
        mass[source] -= objective.mass[node]
        if clustering.size[source] == objective.node_size[node]:
            mass[source] = 0.0  # and not what rounding has left
        update_moments(self.network.nodes, int(node), source, target, self.moments)

    @inlined
    def refresh_books(self, clustering: Clustering) -> None:
        """Find the main cluster of each long hyperedge, if the penalty is linear."""
        edges, part_size = self.network.edges, self.clusters.part_size
        if self.network.objective.is_linear:
            for edge in range(self.leader.size):
                if edges.indptr[edge + 1] - edges.indptr[edge] > LONGEST_READ:
                    self.leader[edge] = largest_part(edges, edge, clustering.labels, part_size)[0]


class ColorTally(NamedTuple):
    """The `Tally` of ChromaticCC. A move is priced with the colours that the clusters have."""

    network: ColoredNetwork
    attraction: np.ndarray
    loops: np.ndarray  # by colour: how many edges inside the scanned node have it
    scanned: np.ndarray  # that node if it has such edges or else -1, and their commonest colour

    @inlined
    def degree_of(self, node: Integer) -> Integer:
        return self.network.indptr[node + 1] - self.network.indptr[node]

    @inlined
    def neighbour_of(self, node: Integer, index: Integer, state: np.ndarray) -> Integer:
        return np.int64(self.network.neighbours[self.network.indptr[node] + index])

    @inlined
    def scan_node(self, clustering: Clustering, node: Integer, touched: Candidates) -> int:
        network, loops, scanned = self.network, self.loops, self.scanned
        if scanned[0] >= 0:
            for entry in range(network.indptr[scanned[0]], network.indptr[scanned[0] + 1]):
                loops[network.color[entry]] = 0
            scanned[0] = -1
        count = 0
        for entry in range(network.indptr[node], network.indptr[node + 1]):
            color = network.color[entry]
            if network.neighbours[entry] == node:
                loops[color] += 0.5  # a loop has an entry for each of its ends
                if scanned[0] < 0 or loops[color] > loops[scanned[1]]:
                    scanned[0] = node
                    scanned[1] = color
                continue
            cluster = clustering.labels[network.neighbours[entry]]
            # Two single nodes that pair up take the colour of their edge, so that it always agrees.
            is_pair = clustering.size[cluster] + network.node_size[node] == 2
            base_gain = network.base_gain[entry]
            gain = base_gain + (
                base_gain if is_pair else np.int8(color == clustering.color[cluster])
            )
            touched.cluster[count] = cluster
            count += (self.attraction[cluster] == 0) & (gain != 0)
            self.attraction[cluster] += gain
        return count

    @inlined
    def gain_in(self, clustering: Clustering, node: Integer, cluster: Integer) -> float:
        node_size = np.int64(self.network.node_size[node])
        others = clustering.size[cluster] - (clustering.labels[node] == cluster) * node_size
        lost_loops = self.loops[self.scanned[1]] - self.loops[clustering.color[cluster]]
        return self.attraction[cluster] - node_size * others - lost_loops

    @inlined
    def record_move(
        self, clustering: Clustering, node: Integer, target: Integer, state: np.ndarray
    ) -> None:
        """Colour a new cluster by one of the node's edges, and a new pair by the edge between."""
        network = self.network
        is_new = clustering.size[target] == 0
        if is_new and self.scanned[0] == node:
            clustering.color[target] = self.scanned[1]
        elif is_new or clustering.size[target] + network.node_size[node] == 2:
            n_seen = 0
            for entry in range(network.indptr[node], network.indptr[node + 1]):
                if is_new or clustering.labels[network.neighbours[entry]] == target:
                    n_seen += 1
                    if below(state, n_seen) == 0:  # so each is as likely to be the last one taken
                        clustering.color[target] = network.color[entry]

    @inlined
    def refresh_books(self, clustering: Clustering) -> None:
        """Give each cluster its best colour."""
        recolor(self.network, clustering.labels, clustering.color)


def tally_of(network: Network | HyperNetwork | ColoredNetwork, labels: np.ndarray) -> Tally:
    """Return a family's books on these labels."""
    n_labels = 2 * labels.size
    attraction = np.zeros(n_labels)
    if isinstance(network, Network):
        mass = np.column_stack([np.bincount(labels, side, n_labels) for side in network.mass.T])
        return PairTally(network, attraction, mass)
    if isinstance(network, ColoredNetwork):
        return ColorTally(network, attraction, np.zeros(network.n_colors), np.array([-1, 0]))
    mass = np.bincount(labels, network.objective.mass, n_labels)
    not_kept = np.zeros(0, np.int32)  # `Clustering` has the sizes and the unused labels
    clusters = Clusters(mass, not_kept, not_kept, attraction, np.zeros(n_labels, np.int64))
    leader = np.zeros(network.weight.size, np.int32)
    return HyperTally(network, attraction, clusters, label_moments(network.edges, labels), leader)
