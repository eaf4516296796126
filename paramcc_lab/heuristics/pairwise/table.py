"""Moves of single nodes on a dense matrix, priced from a table of attractions.

The table has a row for each cluster and a column for each node. An entry is the node's
*attraction* to the cluster: the sum of its net weights to the cluster's nodes. So a proposal reads
one short column. Only an accepted move reads a row of weights, which it takes from one row of the
table and adds to another.

All of this is in single precision, which halves the memory traffic. The search only steers by
these numbers: what it finds is priced again from the problem's own weights.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import allocation_free, below, inlined, stopped
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: The sweeps take their random numbers from a stock, at one of this many starting places.
_NOISE_PLACES = 8192
#: A move updates about this many entries of the table in the time that a proposal reads one.
_UPDATES_PER_READ = 8
#: Apart from its reads, a proposal takes about as long as this many of them.
_READS_PER_PROPOSAL = 8


class Table(NamedTuple):
    """One thread's room for annealing. Only `weights` may be shared between threads."""

    weights: np.ndarray  # by node and node: the net weight, as `scaled_weights` gives it
    attraction: np.ndarray  # by cluster and node; the rows past the last cluster hold zeros
    cluster_size: np.ndarray  # by cluster
    noise: np.ndarray  # a stock of exponential random numbers with the mean 1
    record: np.ndarray  # the best labels with which any sweep has ended
    record_gain: np.ndarray  # of one element: their weight inside clusters


class SweepReport(NamedTuple):
    """What some sweeps did."""

    mean_gain: float  # the weight inside clusters, averaged over the ends of the sweeps
    uphill_share: float  # the share of the proposals that were accepted though they lost weight
    work: float  # roughly the reads of the table that would have taken as long


def scaled_weights(form: PairwiseForm) -> np.ndarray:
    """Return the net weights as a matrix of float32, divided so that none is above 1 in size."""
    heaviest = max(np.abs(form.net).max(), form.repulsion.max() * form.mass.max() ** 2)
    weights = np.zeros((form.n, form.n), np.float32)
    if form.repulsion.any():
        nodes = np.arange(form.n)
        for node in range(form.n):  # row by row, so that no matrix of doubles is ever held
            weights[node] = -form.repulsion_between(np.array([node]), nodes) / heaviest
        np.fill_diagonal(weights, 0)
    first, second = form.edges.T
    weights[first, second] = weights[second, first] = form.net / heaviest
    return weights


def new_table(weights: np.ndarray, rng: np.random.Generator) -> Table:
    """Return an empty table. It has room for n clusters, but rows take memory only once used."""
    n = len(weights)
    return Table(
        weights=weights,
        attraction=np.zeros((n + 1, n), np.float32),
        cluster_size=np.zeros(n + 1, np.int32),
        noise=rng.standard_exponential(n + _NOISE_PLACES, np.float32),
        record=np.zeros(n, np.int32),
        record_gain=np.full(1, -np.inf),
    )


def anneal_on_table(
    table: Table, labels: np.ndarray, temperatures: np.ndarray, state: np.ndarray, flag: np.ndarray
) -> SweepReport:
    """Make a sweep at each temperature, and change `labels` in place.

    The labels are int32 and run from 0 without gaps, before and after.
    """
    # Unsigned labels spare Numba its test for negative indices.
    gain, n_uphill, work = _sweep(table, labels.view(np.uint32), temperatures, state, flag)
    return SweepReport(gain / temperatures.size, n_uphill / (temperatures.size * labels.size), work)


@allocation_free
def _sweep(
    table: Table, labels: np.ndarray, temperatures: np.ndarray, state: np.ndarray, flag: np.ndarray
) -> tuple[float, int, int]:
    """Let each node propose its best other cluster, and accept that by Metropolis's rule.

    A move that loses d is accepted with the probability ``exp(−d / temperature)``. That is how
    often an exponential random number is at least ``d / temperature``, so no exponential is taken.

    Return the sum of the gains at the ends of the sweeps, the moves that lost, and the work. The
    table is empty before and after.
    """
    attraction = table.attraction
    n = labels.size
    n_clusters = _fill(table, labels)
    gain = 0.0  # the weight inside clusters
    for node in range(n):
        gain += attraction[labels[node], node] / 2

    gain_sum = 0.0
    n_uphill = 0
    work = n * n // _UPDATES_PER_READ
    for temperature in temperatures:
        if stopped(flag):
            break
        place = np.uint64(below(state, _NOISE_PLACES))
        for v in range(np.uint64(n)):
            own = labels[v]
            staying = attraction[own, v]

            # The own cluster is hidden for a moment, so that the loop needs no test for it. The
            # row `n_clusters` is empty, and stands for being alone.
            attraction[own, v] = -np.inf
            best = attraction[0, v]
            for cluster in range(np.uint64(1), np.uint64(n_clusters + 1)):
                best = max(best, attraction[cluster, v])
            if staying - best > temperature * table.noise[place + v]:
                attraction[own, v] = staying
                continue
            target = 0
            while attraction[target, v] != best:
                target += 1
            attraction[own, v] = staying
            if target == n_clusters and table.cluster_size[own] == 1:
                continue

            gain += best - staying
            n_uphill += best < staying
            work += n // _UPDATES_PER_READ
            n_clusters = _move(table, labels, v, target, n_clusters)
        if gain > table.record_gain[0]:
            table.record_gain[0] = gain
            for node in range(n):
                table.record[node] = labels[node]
        gain_sum += gain
        work += n * (n_clusters + _READS_PER_PROPOSAL)

    for emptied in range(n_clusters):
        _clear_row(table, emptied)
    return gain_sum, n_uphill, work


@allocation_free
def _fill(table: Table, labels: np.ndarray) -> int:
    """Enter a clustering in the empty table, and return its number of clusters."""
    n_clusters = 0
    for node in range(labels.size):
        row = table.attraction[labels[node]]
        weights = table.weights[node]
        for other in range(labels.size):
            row[other] += weights[other]
        table.cluster_size[labels[node]] += 1
        n_clusters = max(n_clusters, int(labels[node]) + 1)
    return n_clusters


@inlined
def _move(table: Table, labels: np.ndarray, node: int, target: int, n_clusters: int) -> int:
    """Move the node to `target`, a cluster or the first empty row. Return the clusters' number."""
    source = labels[node]
    weights = table.weights[node]
    source_row = table.attraction[source]
    target_row = table.attraction[target]
    for other in range(labels.size):
        source_row[other] -= weights[other]
    for other in range(labels.size):
        target_row[other] += weights[other]
    labels[node] = target
    table.cluster_size[source] -= 1
    table.cluster_size[target] += 1

    last = max(n_clusters - 1, target)
    if table.cluster_size[source]:
        return last + 1
    # The last cluster takes the place of the empty one, so that the rows have no gaps.
    last_row = table.attraction[last]
    for other in range(labels.size):
        source_row[other] = last_row[other]
    for other in range(labels.size):
        labels[other] = source if labels[other] == last else labels[other]
    table.cluster_size[source] = table.cluster_size[last]
    _clear_row(table, last)
    return last


@inlined
def _clear_row(table: Table, cluster: int) -> None:
    """Mark a row of the table as unused."""
    row = table.attraction[cluster]
    for node in range(row.size):
        row[node] = 0
    table.cluster_size[cluster] = 0
