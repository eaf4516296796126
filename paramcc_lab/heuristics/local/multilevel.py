"""Louvain and Leiden: greedy moves, on ever coarser networks."""

import numpy as np

from paramcc_lab.budget import Budget
from paramcc_lab.compiled import random_state
from paramcc_lab.heuristics.local.moves import move_nodes, refine
from paramcc_lab.heuristics.local.network import Network, contract, network_of, renumber, singletons
from paramcc_lab.problems.pairwise import PairwiseForm

_GREEDY = np.zeros(0)


def louvain(form: PairwiseForm, rng: np.random.Generator, budget: Budget) -> np.ndarray:
    """Lambda-Louvain, of Veldt, Gleich and Wirth: move nodes, contract the clusters, repeat."""
    network = network_of(form)
    labels = coarsen(network, singletons(network), random_state(rng), budget, refined=False)
    return feasible(form, labels)


def leiden(form: PairwiseForm, rng: np.random.Generator, budget: Budget) -> np.ndarray:
    """Two passes of Traag, Waltman and van Eck's Leiden method, with greedy refinement."""
    network, state = network_of(form), random_state(rng)
    labels = coarsen(network, singletons(network), state, budget)
    return feasible(form, coarsen(network, labels, state, budget))


def coarsen(
    network: Network, labels: np.ndarray, state: np.ndarray, budget: Budget, *, refined: bool = True
) -> np.ndarray:
    """Improve `labels` level by level. With `refined`, parts of clusters move too."""
    labels, node_of = labels.copy(), singletons(network)
    while True:
        move_nodes(network, labels, _GREEDY, state, budget.flag)
        if renumber(labels) == labels.size or budget.stopped:
            return labels[node_of]
        groups = refine(network, labels, state, budget.flag) if refined else labels
        if (k := renumber(groups)) == labels.size:
            groups, k = labels, renumber(labels)
        coarse = np.empty(k, np.int32)
        coarse[groups] = labels
        network, labels, node_of = contract(network, groups, k), coarse, groups[node_of]


def feasible(form: PairwiseForm, labels: np.ndarray) -> np.ndarray:
    """Where some pairs are forbidden, set alone each left node that shares a cluster with one."""
    if not form.hard:
        return labels
    left, right = form.edges.T
    linked = np.bincount(left[labels[left] == labels[right]], minlength=form.n)
    needed = np.bincount(labels[form.side == 1], minlength=form.n)[labels]
    misfits = np.flatnonzero((form.side == 0) & (linked < needed))
    spread = labels.astype(np.int64)
    spread[misfits] = form.n + misfits
    return np.unique(spread, return_inverse=True)[1].astype(np.int32)
