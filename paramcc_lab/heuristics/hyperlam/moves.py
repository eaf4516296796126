"""Moving one node at a time in a hypergraph. A move costs only the hyperedges at its node."""

from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.compilation import below, inlined, kernel, stopped
from paramcc_lab.heuristics.search.choice import GREEDY_SWEEPS, chosen, relabel, unused_labels

#: Under the linear penalty, a larger hyperedge is not read at each move. It pulls its nodes towards
#: the cluster that held most of them when the sweep began.
_LONGEST_READ = 128


class Pins(NamedTuple):
    """Runs of a sparse matrix: run r has `others`, each standing for `copies` of the problem's."""

    indptr: np.ndarray
    others: np.ndarray
    copies: np.ndarray


class HyperNetwork(NamedTuple):
    """A hyperedge saves its `weight` if it is whole, or if `linear` for each node kept together.

    A cluster pays ``rates[2]·mass[i]·mass[j]`` for each pair, and ``rates[k]·C(its mass, k)`` for
    each larger k. `bulk` and `most` are as in `Network`.
    """

    edges: Pins
    nodes: Pins
    weight: np.ndarray
    linear: bool
    mass: np.ndarray
    rates: np.ndarray
    bulk: np.ndarray
    most: int


@inlined
def _joining(rates: np.ndarray, held: float, mass: float) -> float:
    """Return what it costs to join two clusters of these masses."""
    total = rates[2] * held * mass
    both, first, second = (held + mass) * (held + mass - 1) / 2, held, mass
    first, second = first * (first - 1) / 2, second * (second - 1) / 2
    for k in range(3, rates.size):
        both *= (held + mass - k + 1) / k
        first *= (held - k + 1) / k
        second *= (mass - k + 1) / k
        total += rates[k] * (both - first - second)
    return total


@kernel
def _largest_part(edges: Pins, e: Any, labels: np.ndarray, tally: np.ndarray) -> tuple[int, int]:
    """Return the cluster with most of the hyperedge, and how much. `tally` is left all 0."""
    leader, most = 0, 0
    for pin in range(edges.indptr[e], edges.indptr[e + 1]):
        c = labels[edges.others[pin]]
        tally[c] += edges.copies[pin]
        if tally[c] > most:
            leader, most = c, tally[c]
    for pin in range(edges.indptr[e], edges.indptr[e + 1]):
        tally[labels[edges.others[pin]]] = 0
    return leader, most


@kernel
def _moments(edges: Pins, labels: np.ndarray) -> np.ndarray:
    """Return each hyperedge's size less 1, and the sums of its labels and of their squares.

    They tell in constant time whether all its other nodes are in one cluster, and in which.
    """
    moments = np.zeros((edges.indptr.size - 1, 3), np.int64)
    for e in range(len(moments)):
        moments[e, 0] = edges.indptr[e + 1] - edges.indptr[e] - 1
        for pin in range(edges.indptr[e], edges.indptr[e + 1]):
            c = np.int64(labels[edges.others[pin]])
            moments[e, 1] += c
            moments[e, 2] += c * c
    return moments


@kernel
def _pull_whole(
    net: HyperNetwork, i: int, own: Any, moments: np.ndarray, link: np.ndarray, met: np.ndarray
) -> int:
    count, (indptr, incident, _) = 0, net.nodes
    for pin in range(indptr[i], indptr[i + 1]):
        e = np.uint32(incident[pin])
        others, total = moments[e, 0], moments[e, 1] - own
        if others * (moments[e, 2] - own * own) == total * total:
            c = np.uint32(total / others)
            met[count] = c
            count += link[c] == 0
            link[c] += net.weight[e]
    return count


@kernel
def _pull_linear(
    net: HyperNetwork,
    i: int,
    labels: np.ndarray,
    leaders: np.ndarray,
    tally: np.ndarray,
    link: np.ndarray,
    met: np.ndarray,
) -> int:
    count, (indptr, members, copies) = 0, net.edges
    for at in range(net.nodes.indptr[i], net.nodes.indptr[i + 1]):
        e, own = np.uint32(net.nodes.others[at]), net.nodes.copies[at]
        first, last, most = np.uint64(indptr[e]), np.uint64(indptr[e + 1]), 0
        if last - first > _LONGEST_READ:
            met[count] = leaders[e]
            count += link[leaders[e]] == 0
            link[leaders[e]] += net.weight[e] * own
            continue
        for pin in range(first, last):
            c = np.uint32(labels[np.uint32(members[pin])])
            tally[c] += copies[pin] * (members[pin] != i)
            most = max(most, tally[c])
        for pin in range(first, last):
            c = np.uint32(labels[np.uint32(members[pin])])
            more = tally[c] + own - max(most, own)
            if more > 0:
                met[count] = c
                count += link[c] == 0
                link[c] += net.weight[e] * more
            tally[c] = 0
    return count


@kernel
def move_nodes(
    net: HyperNetwork, labels: np.ndarray, heat: np.ndarray, state: np.ndarray, flag: np.ndarray
) -> int:
    """Move nodes in place, at each temperature in `heat` or else greedily; count the moves."""
    n, m, mass, nodes, edges = labels.size, net.weight.size, net.mass, net.nodes, net.edges
    held, size, link, tally = np.zeros(n), np.zeros(n, np.int32), np.zeros(n), np.zeros(n, np.int64)
    for i in range(n):
        held[labels[i]] += mass[i]
        size[labels[i]] += net.bulk[i]
    unused, height = unused_labels(size)
    met, gain = np.empty(n + edges.others.size + 4, np.uint32), np.empty(n + edges.others.size + 4)
    moments, leaders, moves = _moments(edges, labels), np.zeros(m, np.int32), 0
    for sweep in range(heat.size or GREEDY_SWEEPS):
        temperature, before = heat[sweep] if heat.size else 0.0, moves
        for e in range(m if net.linear else 0):
            if moments[e, 0] >= _LONGEST_READ:
                leaders[e] = _largest_part(edges, e, labels, tally)[0]
        for i in range(n):
            if stopped(flag):
                return moves
            own, bulk, degree = (
                np.int64(labels[i]),
                net.bulk[i],
                nodes.indptr[i + 1] - nodes.indptr[i],
            )
            if net.linear:
                count = _pull_linear(net, i, labels, leaders, tally, link, met)
            else:
                count = _pull_whole(net, i, own, moments, link, met)
            # A hyperedge in three parts pulls nobody, so a cluster that holds some of it is tried.
            other = below(state, n)
            if degree and (sweep & 3 or net.rates.min() >= 0):
                e = nodes.others[nodes.indptr[i] + below(state, degree)]
                other = edges.others[edges.indptr[e] + below(state, moments[e, 0] + 1)]
            met[count] = labels[other]
            count += link[labels[other]] == 0
            stay, options = link[own], 0
            if size[own] > bulk:
                stay -= _joining(net.rates, held[own] - mass[i], mass[i])
                met[count] = unused[height - 1]
                count += 1
            for place in range(count):
                c = met[place]
                usable = size[c] > 0 or (size[own] > bulk and place == count - 1)
                if c != own and usable and size[c] + bulk <= net.most:
                    met[options] = c
                    gain[options] = link[c] * (size[c] > 0) - _joining(net.rates, held[c], mass[i])
                    options += 1
                link[c] = 0.0
            target = np.int64(chosen(met, gain, options, own, stay, temperature, state))
            if target == own:
                continue
            height, moves = relabel(labels, i, target, bulk, size, unused, height), moves + 1
            held[target] += mass[i]
            held[own] = held[own] - mass[i] if size[own] else 0.0
            for pin in range(nodes.indptr[i], nodes.indptr[i + 1]):
                moments[nodes.others[pin], 1] += target - own
                moments[nodes.others[pin], 2] += target * target - own * own
        if not heat.size and moves - before <= n // 1000:
            break
    return moves


@kernel
def gains(net: HyperNetwork, labels: np.ndarray) -> np.ndarray:
    """Return what each cluster saves. A linear hyperedge counts for its largest part."""
    n = labels.size
    saved, held, tally = np.zeros(n), np.zeros(n), np.zeros(n, np.int64)
    for i in range(n):
        saved[labels[i]] -= _joining(net.rates, held[labels[i]], net.mass[i])
        held[labels[i]] += net.mass[i]
    for e in range(net.weight.size):
        leader, most = _largest_part(net.edges, e, labels, tally)
        total = alone = 0
        for pin in range(net.edges.indptr[e], net.edges.indptr[e + 1]):
            total, alone = total + net.edges.copies[pin], max(alone, net.edges.copies[pin])
        saved[leader] += net.weight[e] * (most - alone if net.linear else most == total)
    return saved
