"""The edges of a signed graph that can lie on a conflicted cycle.

Take the connected components of the attracting edges. A repelling edge between two of them lies on
no conflicted cycle, and a component with no repelling edge inside is a perfect cluster. The other
components are independent problems. Record linkage has very many small ones, so they are gathered
into *parts* that are large enough for NumPy and small enough for the processor's cache.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import inlined, kernel

#: A part takes whole components until it has about this many edges.
_PART_EDGES = 30_000


class Part(NamedTuple):
    """Some components, with their nodes numbered from 0 and the attracting edges first."""

    nodes: np.ndarray  # each node's number in the whole graph
    edges: np.ndarray  # each edge's number in the whole graph
    ends: np.ndarray  # int32, of shape (m, 2): each edge's nodes, as the part numbers them
    capacity: np.ndarray  # the size of each edge's weight, which is above 0
    n_attracting: int

    @property
    def weights(self) -> np.ndarray:
        """Each edge's weight, with its sign."""
        attracting, repelling = np.split(self.capacity, [self.n_attracting])
        return np.concatenate([attracting, -repelling])

    def is_cut(self, labels: np.ndarray) -> np.ndarray:
        """Mark the edges whose ends have different labels."""
        return labels[self.ends[:, 0]] != labels[self.ends[:, 1]]

    def is_mistake(self, labels: np.ndarray) -> np.ndarray:
        """Mark the attracting edges that the labels cut, and the repelling ones that they join."""
        return self.is_cut(labels) == (np.arange(self.capacity.size) < self.n_attracting)

    def join(self, is_joined: np.ndarray) -> np.ndarray:
        """Return the clustering that joins the ends of each attracting edge that is marked."""
        return components(self.ends, is_joined[: self.n_attracting], self.nodes.size)

    def with_only(self, chosen: np.ndarray) -> "Part":
        """Return the part that has just these edges, given in rising order, and their nodes."""
        used, ends = np.unique(self.ends[chosen].ravel(), return_inverse=True)
        return Part(
            nodes=self.nodes[used],
            edges=self.edges[chosen],
            ends=ends.reshape(-1, 2).astype(np.int32),
            capacity=self.capacity[chosen],
            n_attracting=int(np.searchsorted(chosen, self.n_attracting)),
        )


@inlined
def _find_root(parent: np.ndarray, node: int) -> int:
    """Return the root of the node's tree, and halve the path to it."""
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def components(ends: np.ndarray, is_used: np.ndarray, n: int) -> np.ndarray:
    """Label the n nodes by their component under the edges that are used, with its first node."""
    parent = np.empty(n, np.int32)
    for node in range(n):
        parent[node] = node
    for edge in range(is_used.size):
        if is_used[edge]:
            first = _find_root(parent, ends[edge, 0])
            second = _find_root(parent, ends[edge, 1])
            parent[max(first, second)] = min(first, second)
    for node in range(n):
        parent[node] = parent[parent[node]]  # a parent comes earlier, so it has its root already
    return parent


class Conflicts:
    """The parts of the signed graph on n nodes that has these edges and weights.

    Attributes
    ----------
    component : ndarray
        Each node's component. As a clustering, this makes no mistake outside the parts.
    is_in_a_part : ndarray
        By edge. No other edge lies on a conflicted cycle.
    """

    def __init__(self, edges: np.ndarray, weights: np.ndarray, n: int) -> None:
        self._ends = np.array(edges, np.int32, order="C")
        self._weights = weights
        self.component = components(self._ends, weights > 0, n)
        self._home = self.component[self._ends[:, 0]]  # by edge: the component of its first end
        is_inside = (self._home == self.component[self._ends[:, 1]]) & (weights != 0)
        self._has_conflict = np.zeros(n, bool)  # by component
        self._has_conflict[self._home[is_inside & (weights < 0)]] = True
        self.is_in_a_part = is_inside & self._has_conflict[self._home]

    def parts(self, part_edges: int = _PART_EDGES) -> Iterator[Part]:
        """Yield parts of about so many edges. Each is built only when it is asked for."""
        n = self.component.size
        home = self._home
        edges = np.flatnonzero(self.is_in_a_part)
        nodes = np.flatnonzero(self._has_conflict[self.component])
        if not edges.size:
            return

        sizes = np.bincount(home[edges], minlength=n)
        edges_before = np.cumsum(sizes) - sizes
        # Sorting 16-bit numbers takes linear time. Should they wrap, parts only get larger.
        part_of_component = (edges_before // part_edges).astype(np.uint16)
        edge_groups = split_by(edges, part_of_component[home[edges]])
        node_groups = split_by(nodes, part_of_component[self.component[nodes]])
        place = np.empty(n, np.int32)  # by node: its number in its part
        for own_nodes, own_edges in zip(node_groups, edge_groups, strict=True):
            place[own_nodes] = np.arange(own_nodes.size)
            attracts = self._weights[own_edges] > 0
            ordered = np.concatenate([own_edges[attracts], own_edges[~attracts]])
            ends = place[self._ends.take(ordered, axis=0)]
            capacity = np.abs(self._weights[ordered], dtype=np.float64)
            yield Part(own_nodes, ordered, ends, capacity, int(attracts.sum()))


def split_by(items: np.ndarray, group: np.ndarray) -> list[np.ndarray]:
    """Return the items of each group that has any, in the order of the groups."""
    sizes = np.bincount(group)
    return np.split(items[np.argsort(group, kind="stable")], np.cumsum(sizes[sizes > 0])[:-1])
