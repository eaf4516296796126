"""Annealing, and the search that combines it with everything else."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab.budget import Budget
from paramcc_lab.compiled import random_state
from paramcc_lab.heuristics.local.moves import move_nodes
from paramcc_lab.heuristics.local.multilevel import coarsen, feasible
from paramcc_lab.heuristics.local.network import (
    Network,
    contract,
    gains,
    network_of,
    renumber,
    singletons,
)
from paramcc_lab.problems.pairwise import PairwiseForm

#: Without a time limit: at most this many sweeps for each node, and this many neighbour visits.
_SWEEPS_PER_NODE, _VISITS = 40, 6e7
#: The first annealing runs have this many sweeps; every few runs the number doubles.
_FIRST_SWEEPS, _RUNS_PER_DOUBLING = 12, 4
#: The most new starts before one run.
_RESTARTS = 8


def _fixed_sweeps(network: Network) -> int:
    n = len(network.mass)
    return int(min(_SWEEPS_PER_NODE * (n + 10), _VISITS / (network.neighbours.size + 8 * n + 1)))


def _temperatures(form: PairwiseForm) -> tuple[float, float, float]:
    """Return a cold, a warm and a hot temperature, from the weights that a node feels."""
    attracts = form.net > 0
    if not attracts.any():
        return 1.0, 1.0, 1.0
    weight = float(np.median(form.net[attracts][:: 1 + form.net.size // 10_000]))
    repulsion = form.repulsion[form.repulsion > 0] * np.mean(form.mass) ** 2
    finest = np.clip(repulsion.min(initial=weight), weight / 4, weight)
    degree = 2 * attracts.sum() / form.n
    return 0.1 * finest, 0.3 * weight, weight * (0.5 + 0.25 * math.sqrt(degree))


def anneal(form: PairwiseForm, rng: np.random.Generator, budget: Budget) -> np.ndarray:
    """Cool once from hot to cold with single-node moves, over the time limit if there is one."""
    network, state, (cold, _, hot) = network_of(form), random_state(rng), _temperatures(form)
    labels, cooling = singletons(network), budget.part(0.9)
    sweeps = max(_fixed_sweeps(network), _FIRST_SWEEPS)
    if cooling.time_limit is None:
        move_nodes(network, labels, np.geomspace(hot, cold, sweeps), state, budget.flag)
    while cooling.time_limit and not cooling.stopped:
        temperature = cold * (hot / cold) ** (cooling.remaining / cooling.time_limit)
        move_nodes(network, labels, np.full(1 + sweeps // 200, temperature), state, cooling.flag)
    while move_nodes(network, labels, np.zeros(0), state, budget.flag) and sweeps:
        sweeps -= 1
    return feasible(form, labels)


def search(
    form: PairwiseForm,
    rng: np.random.Generator,
    budget: Budget,
    *,
    start: np.ndarray | None = None,
    offer: Callable[[np.ndarray, float], None] = lambda labels, cost: None,
) -> np.ndarray:
    """Return the best clustering found, and `offer` each improvement on the way.

    After a Leiden start, annealing runs of growing length reheat the best clustering. Each result
    is crossed with the best, and the pieces on which the two agree are annealed as single nodes.
    Between runs, new Leiden starts at other resolutions are crossed in too.
    """
    network, state = network_of(form), random_state(rng)
    current = singletons(network) if start is None else start.astype(np.int32)
    current = best = feasible(form, coarsen(network, current, state, budget))
    lowest = form.cost(best)
    offer(best, lowest)
    cold, warm, hot = _temperatures(form)
    left = _fixed_sweeps(network) if budget.time_limit is None else math.inf
    longest = left / 4
    run = 0
    while lowest > form.constant and not budget.stopped and (left > 0 or not run):
        sweeps = max(int(min(_FIRST_SWEEPS * 2 ** (run / _RUNS_PER_DOUBLING), longest)), 4)
        began, top = budget.elapsed, warm * (hot / warm) ** rng.random() if run % 2 else warm
        rival = current.copy()
        # No single move undoes a wrong merge of two dense clusters, but a new start avoids it.
        for _ in range(min(1 + sweeps // 100, _RESTARTS) if run % 2 else 0):
            skewed = network._replace(push=network.push * 2 ** rng.uniform(-0.5, 1))
            fresh = coarsen(skewed, singletons(network), state, budget)
            if budget.stopped:
                return best
            current = _crossover(network, coarsen(network, fresh, state, budget), current)
        move_nodes(network, rival, np.linspace(top, cold, sweeps), state, budget.flag)
        if budget.stopped:
            break
        current = _crossover(network, current, coarsen(network, rival, state, budget))
        regrouped = _regroup(network, current, rival, (top, cold, sweeps), state, budget)
        current = feasible(form, _crossover(network, current, regrouped))
        if (cost := form.cost(current)) < lowest:
            best, lowest = current, cost
            offer(best, lowest)
        left, run = left - 2 * sweeps, run + 1
        if budget.time_limit is not None:
            longest = sweeps * max(budget.remaining, budget.time_limit / 6) / 4
            longest /= budget.elapsed - began + 1e-6
            longest = min(longest, 1e6)
            run = min(run, 100 + run % 2)
    return best


def _regroup(
    network: Network,
    first: np.ndarray,
    second: np.ndarray,
    schedule: tuple[float, float, int],
    state: np.ndarray,
    budget: Budget,
) -> np.ndarray:
    """Anneal from `first`, moving as one the nodes that both clusterings keep together."""
    keys = first.astype(np.int64) * first.size + second
    _, member, pieces = np.unique(keys, return_index=True, return_inverse=True)
    labels = first[member]
    labels = np.unique(labels, return_inverse=True)[1].astype(np.int32)
    coarse = contract(network, pieces.astype(np.int32), member.size)
    top, cold, sweeps = schedule
    move_nodes(coarse, labels, np.linspace(1.5 * top, cold, 1 + sweeps // 2), state, budget.flag)
    return coarsen(network, labels[pieces], state, budget)


def _crossover(network: Network, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Take the better parent, or else `second`, in each region that is whole clusters of both."""
    n = first.size
    overlaps = sparse.coo_array((np.ones(n), (first, second + n)), shape=(2 * n, 2 * n))
    region = csgraph.connected_components(overlaps, directed=False)[1]
    lead = np.bincount(region, np.concatenate([gains(network, first), -gains(network, second)]))
    child = np.concatenate(
        [np.where(lead[region[first]] > 0, first, second + n), np.zeros_like(first)]
    )
    renumber(child)
    return child[:n].copy()


def combine(form: PairwiseForm, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return a clustering that costs no more than either of the two."""
    if not form.n:
        return first
    return min(first, second, _crossover(network_of(form), first, second), key=form.cost)
