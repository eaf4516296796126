"""A hypergraph as the kernels read it, and what its clusters gain."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from paramcc_lab._util.compilation import Integer, allocation_free, inlined, kernel


class Pins(NamedTuple):
    """The rows of an incidence matrix. A *pin* is one node's place in one hyperedge."""

    indptr: np.ndarray  # row r has the pins from indptr[r] to before indptr[r + 1]
    indices: np.ndarray  # by pin: its column
    copies: np.ndarray  # by pin: how many of the problem's pins a contraction has merged into it


class Objective(NamedTuple):
    """All that prices a clustering, apart from the hyperedges themselves.

    A hyperedge saves its weight if it is whole. Under the linear penalty it saves its weight for
    each node of its largest part but one. A cluster pays ``rates[2]·mass[i]·mass[j]`` for each
    pair in it, and ``rates[k]·C(its mass, k)`` for each larger k.
    """

    is_linear: bool
    mass: np.ndarray  # by node
    rates: np.ndarray  # by the size of a tuple
    node_size: np.ndarray  # by node: how many of the problem's nodes it stands for
    max_size: int  # how many of the problem's nodes a cluster may hold


class HyperNetwork(NamedTuple):
    """A hypergraph, listed both ways, with its objective."""

    edges: Pins  # each hyperedge's nodes
    nodes: Pins  # each node's hyperedges
    weight: np.ndarray  # by hyperedge
    objective: Objective


def incidence_of(rows: np.ndarray, n: int) -> sparse.csr_array:
    """Return the incidence matrix of hyperedges of one size, which are the rows of an array."""
    indptr = rows.shape[1] * np.arange(len(rows) + 1)
    return sparse.csr_array((np.ones(rows.size), rows.ravel(), indptr), shape=(len(rows), n))


def pins_of(matrix: sparse.csr_array) -> Pins:
    """Return the rows of an incidence matrix, or of its transpose."""
    return Pins(
        indptr=matrix.indptr.astype(np.int64),
        indices=matrix.indices.astype(np.int32, copy=False),
        copies=matrix.data.astype(np.int32),
    )


@inlined
def joining_cost(rates: np.ndarray, first_mass: float, second_mass: float) -> float:
    """Return what it costs to join two clusters of these masses."""
    cost = rates[2] * first_mass * second_mass
    joint_mass = first_mass + second_mass
    # These count the tuples of size k, starting with the pairs.
    in_joint = joint_mass * (joint_mass - 1) / 2
    in_first = first_mass * (first_mass - 1) / 2
    in_second = second_mass * (second_mass - 1) / 2
    for k in range(3, rates.size):
        in_joint *= (joint_mass - k + 1) / k
        in_first *= (first_mass - k + 1) / k
        in_second *= (second_mass - k + 1) / k
        cost += rates[k] * (in_joint - in_first - in_second)
    return cost


@allocation_free
def largest_part(
    edges: Pins, edge: Integer, labels: np.ndarray, part_size: np.ndarray
) -> tuple[int, int]:
    """Return the cluster that has most of the hyperedge, and how many of its nodes.

    `part_size` is room for a count by cluster, which is all 0 before and after.
    """
    leader = 0
    largest = 0
    for pin in range(edges.indptr[edge], edges.indptr[edge + 1]):
        cluster = labels[edges.indices[pin]]
        part_size[cluster] += edges.copies[pin]
        if part_size[cluster] > largest:
            leader = cluster
            largest = part_size[cluster]
    for pin in range(edges.indptr[edge], edges.indptr[edge + 1]):
        part_size[labels[edges.indices[pin]]] = 0
    return leader, largest


@kernel
def gains(network: HyperNetwork, labels: np.ndarray) -> np.ndarray:
    """Return what each cluster saves. A linear hyperedge counts for its largest part."""
    n = labels.size
    edges, objective = network.edges, network.objective
    saved = np.zeros(n)
    mass_so_far = np.zeros(n)  # by cluster, as its nodes join one by one
    for node in range(n):
        cluster = labels[node]
        saved[cluster] -= joining_cost(objective.rates, mass_so_far[cluster], objective.mass[node])
        mass_so_far[cluster] += objective.mass[node]

    part_size = np.zeros(n, np.int64)
    for edge in range(network.weight.size):
        leader, largest = largest_part(edges, edge, labels, part_size)
        size = 0
        largest_alone = 0  # the largest part when every node is alone
        for pin in range(edges.indptr[edge], edges.indptr[edge + 1]):
            size += edges.copies[pin]
            largest_alone = max(largest_alone, edges.copies[pin])
        times_saved = largest - largest_alone if objective.is_linear else int(largest == size)
        saved[leader] += network.weight[edge] * times_saved
    return saved
