"""The pairwise form as the kernels read it, its contraction, and what its clusters gain."""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import Integer, allocation_free, inlined, kernel, prefetch
from paramcc_lab.graphs.matrices import from_sorted_pairs
from paramcc_lab.heuristics.search.labels import members_of
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: A cache line holds this many doubles.
_DOUBLES_PER_LINE = 8


class Network(NamedTuple):
    """Joining i and j gains their `attraction`, if any, less ``repulsion[i]·mass[j]``.

    Each node has a list of *entries*, one for each neighbour. `mass` and `repulsion` have a column
    for each side of a bipartite graph, so that a contracted node can hold nodes of both.
    """

    indptr: np.ndarray  # node i has the entries from indptr[i] to before indptr[i + 1]
    neighbours: np.ndarray  # by entry; unsigned, which spares Numba its test for negative indices
    attraction: np.ndarray  # by entry
    mass: np.ndarray  # by node and side
    repulsion: np.ndarray  # by node and side: what it pays for a unit of that side's mass
    node_size: np.ndarray  # by node: how many of the problem's nodes it stands for
    max_size: int  # how many of the problem's nodes a cluster may hold


def network_of(form: PairwiseForm) -> Network:
    """Return the form's network."""
    # In a network every pair repels, so a listed pair gets its repulsion back as attraction.
    attraction = form.net + form.repulsion_between(*form.edges.T)
    upper = from_sorted_pairs(form.edges, attraction, form.n)
    del attraction  # to lower the peak of memory
    symmetric = upper + upper.T
    mass = np.zeros((form.n, 2))
    mass[np.arange(form.n), form.side] = form.mass
    return Network(
        indptr=symmetric.indptr.astype(np.uint64),
        neighbours=symmetric.indices.astype(np.int32, copy=False).view(np.uint32),
        attraction=symmetric.data,
        mass=mass,
        repulsion=mass[:, :1] * form.repulsion[0] + mass[:, 1:] * form.repulsion[1],
        node_size=np.ones(form.n, np.int32),
        max_size=form.n,
    )


@inlined
def prefetch_entries(network: Network, node: Integer) -> None:
    """Start loading the node's entries into the cache."""
    first = np.int64(network.indptr[node])
    last = np.int64(network.indptr[node + 1])
    for entry in range(first, last + _DOUBLES_PER_LINE - 1, _DOUBLES_PER_LINE):
        prefetch(network.neighbours, entry)
        prefetch(network.attraction, entry)


@kernel
def contract(network: Network, groups: np.ndarray, n_groups: int) -> Network:
    """Merge each group into one node, with one entry for each group that it touches."""
    mass = np.zeros((n_groups, 2))
    repulsion = np.zeros((n_groups, 2))
    node_size = np.zeros(n_groups, np.int32)
    for node in range(groups.size - 1, -1, -1):
        group = groups[node]
        node_size[group] += network.node_size[node]
        for side in range(2):
            mass[group, side] += network.mass[node, side]
            repulsion[group, side] += network.repulsion[node, side]

    indptr = np.zeros(n_groups + 1, np.uint64)
    neighbours = np.empty(network.neighbours.size, np.uint32)
    attraction = np.empty(network.neighbours.size)
    first, following = members_of(groups, n_groups)
    latest_entry = np.full(n_groups, -1, np.int64)
    end = _merge_entries(
        network, groups, first, following, latest_entry, indptr, neighbours, attraction
    )
    return Network(
        indptr, neighbours[:end], attraction[:end], mass, repulsion, node_size, network.max_size
    )


@allocation_free
def _merge_entries(
    network: Network,
    groups: np.ndarray,
    first: np.ndarray,
    following: np.ndarray,
    latest_entry: np.ndarray,
    indptr: np.ndarray,
    neighbours: np.ndarray,
    attraction: np.ndarray,
) -> int:
    """Fill the last three arrays with the groups' entries, and return how many there are.

    `first` and `following` list each group's members. `latest_entry` has, for each group, the last
    new entry that leads to it.
    """
    end = 0
    for group in range(first.size):
        start = end
        node = first[group]
        while node >= 0:
            next_node = following[node]
            if next_node >= 0:
                prefetch(network.indptr, following[next_node])
                prefetch_entries(network, next_node)
            for entry in range(network.indptr[node], network.indptr[node + 1]):
                prefetch(groups, network.neighbours[entry])
            for entry in range(network.indptr[node], network.indptr[node + 1]):
                other = groups[network.neighbours[entry]]
                if other == group:
                    continue
                if latest_entry[other] < start:  # this group has no entry for it yet
                    latest_entry[other] = end
                    neighbours[end] = other
                    attraction[end] = 0.0
                    end += 1
                attraction[latest_entry[other]] += network.attraction[entry]
            node = next_node
        indptr[group + 1] = end
    return end


@inlined
def net_gain(
    network: Network, node: Integer, attraction: float, cluster_mass: np.ndarray, cluster: Integer
) -> float:
    """Return a node's attraction to a cluster that it is not in, less their repulsion."""
    return (
        attraction
        - network.repulsion[node, 0] * cluster_mass[cluster, 0]
        - network.repulsion[node, 1] * cluster_mass[cluster, 1]
    )


@kernel
def gains(network: Network, labels: np.ndarray) -> np.ndarray:
    """Return what each cluster saves, against leaving its nodes alone."""
    saved = np.zeros(labels.size)
    mass_so_far = np.zeros((labels.size, 2))  # by cluster, so that each pair repels once
    for node in range(labels.size):
        cluster = labels[node]
        attraction = 0.0
        for entry in range(network.indptr[node], network.indptr[node + 1]):
            is_inside = labels[network.neighbours[entry]] == cluster
            attraction += network.attraction[entry] * is_inside  # no branch to mispredict
        # Each attraction is met from both its ends, so it counts half.
        saved[cluster] += net_gain(network, node, attraction / 2, mass_so_far, cluster)
        mass_so_far[cluster, 0] += network.mass[node, 0]
        mass_so_far[cluster, 1] += network.mass[node, 1]
    return saved
