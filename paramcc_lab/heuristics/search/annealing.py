"""Annealing, and the search that combines it with everything else."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.pairwise.network import renumber
from paramcc_lab.heuristics.search.landscape import GREEDY, Landscape
from paramcc_lab.heuristics.search.trading import is_crowded, trade

#: Without a time limit: at most this many sweeps for each node, and this many neighbour visits.
_SWEEPS_PER_NODE, _VISITS = 40, 6e7
#: The first annealing runs have this many sweeps; every few runs the number doubles.
_FIRST_SWEEPS, _RUNS_PER_DOUBLING = 12, 4
#: The most new starts before one run.
_RESTARTS = 8
#: Under a size limit, a run ends with a trade for every so many of its sweeps.
_SWEEPS_PER_TRADE = 12


def _fixed_sweeps(land: Landscape) -> int:
    return int(min(_SWEEPS_PER_NODE * (land.n + 10), _VISITS / land.visits))


def anneal(land: Landscape, rng: np.random.Generator, budget: Budget) -> np.ndarray:
    """Cool once from hot to cold with single-node moves, over the time limit if there is one."""
    state, (cold, _, hot) = random_state(rng), land.temperatures
    labels, cooling = land.singletons(), budget.part(0.9)
    sweeps = max(_fixed_sweeps(land), _FIRST_SWEEPS)
    if cooling.time_limit is None:
        land.move(labels, np.geomspace(hot, cold, sweeps), state, budget.flag)
    while cooling.time_limit and not cooling.stopped:
        temperature = cold * (hot / cold) ** (cooling.remaining / cooling.time_limit)
        land.move(labels, np.full(1 + sweeps // 200, temperature), state, cooling.flag)
    while land.move(labels, GREEDY, state, budget.flag) and sweeps:
        sweeps -= 1
    return land.repaired(labels)


def search(
    land: Landscape,
    cost: Callable[[np.ndarray], float],
    rng: np.random.Generator,
    budget: Budget,
    *,
    start: np.ndarray | None = None,
    offer: Callable[[np.ndarray, float], None] = lambda labels, cost: None,
    effort: float = 1.0,
) -> np.ndarray:
    """Return the best clustering found, and `offer` each improvement on the way.

    After a quick start, annealing runs of growing length reheat the best clustering. Each result
    is crossed with the best, and the pieces on which the two agree are annealed as single nodes.
    Between runs, new starts at other resolutions are crossed in too, and clusters that a size
    limit holds back trade nodes. A cost of 0 ends it.
    """
    state = random_state(rng)
    current = best = land.repaired(land.first_start(state, budget))
    if start is not None:
        given = land.repaired(land.improved(start.astype(np.int32), state, budget))
        current = best = min(start.astype(np.int32), combine(land, cost, best, given), key=cost)
    lowest = cost(best)
    offer(best, lowest)
    cold, warm, hot = land.temperatures
    left = effort * _fixed_sweeps(land) if budget.time_limit is None else math.inf
    longest = left / 4
    run = 0
    while lowest > 0 and not budget.stopped and (left > 0 or not run):
        sweeps = max(int(min(_FIRST_SWEEPS * 2 ** (run / _RUNS_PER_DOUBLING), longest)), 4)
        began, top = budget.elapsed, warm * (hot / warm) ** rng.random() if run % 2 else warm
        rival = current.copy()
        # No single move undoes a wrong merge of two dense clusters, but a new start avoids it.
        for _ in range(min(1 + sweeps // 100, _RESTARTS) if run % 2 else 0):
            fresh = land.new_start(2 ** rng.uniform(-0.5, 1), state, budget)
            if budget.stopped:
                return best
            current = _crossover(land, land.improved(fresh, state, budget), current)
        land.move(rival, np.linspace(top, cold, sweeps), state, budget.flag)
        if budget.stopped:
            break
        current = _crossover(land, current, land.improved(rival, state, budget))
        if land.contracts:
            regrouped = _regroup(land, current, rival, (top, cold, sweeps), state, budget)
            current = land.repaired(_crossover(land, current, regrouped))
        if is_crowded(land, current):
            current = _trade_nodes(land, cost, current, sweeps, rng, state, budget)
        if (found := cost(current)) < lowest:
            best, lowest = current, found
            offer(best, lowest)
        left, run = left - 2 * sweeps, run + 1
        if budget.time_limit is not None:
            longest = sweeps * max(budget.remaining, budget.time_limit / 6) / 4
            longest /= budget.elapsed - began + 1e-6
            longest = min(longest, 1e6)
            run = min(run, 100 + run % 2)
    return best


def _trade_nodes(
    land: Landscape,
    cost: Callable[[np.ndarray], float],
    labels: np.ndarray,
    sweeps: int,
    rng: np.random.Generator,
    state: np.ndarray,
    budget: Budget,
) -> np.ndarray:
    """Try several trades, and keep each in the districts where it does no harm."""
    lowest = cost(labels)
    for _ in range(1 + sweeps // _SWEEPS_PER_TRADE):
        if budget.stopped:
            break
        traded = _crossover(land, labels, trade(land, labels, rng, state, budget))
        # A heavy weight inside a cluster hides light ones from its gain, but not from the cost.
        if (found := cost(traded)) <= lowest:
            labels, lowest = traded, found
    return labels


def _regroup(
    land: Landscape,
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
    coarse = land.contract(pieces.astype(np.int32), member.size)
    top, cold, sweeps = schedule
    coarse.move(labels, np.linspace(1.5 * top, cold, 1 + sweeps // 2), state, budget.flag)
    return land.improved(labels[pieces], state, budget)


def _crossover(land: Landscape, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Take the better parent, or else `second`, in each region that is whole clusters of both."""
    n = first.size
    overlaps = sparse.coo_array((np.ones(n), (first, second + n)), shape=(2 * n, 2 * n))
    region = csgraph.connected_components(overlaps, directed=False)[1]
    lead = np.bincount(region, np.concatenate([land.gains(first), -land.gains(second)]))
    child = np.concatenate(
        [np.where(lead[region[first]] > 0, first, second + n), np.zeros_like(first)]
    )
    renumber(child)
    return child[:n].copy()


def combine(
    land: Landscape,
    cost: Callable[[np.ndarray], float | Fraction],
    first: np.ndarray,
    second: np.ndarray,
) -> np.ndarray:
    """Return a clustering that costs no more than either of the two."""
    return min(first, second, _crossover(land, first, second), key=cost) if land.n else first
