"""Letting full clusters trade nodes.

Under a size limit, single moves get stuck: a node cannot enter a full cluster, and no member gains
by leaving it. A *trade* gathers neighbouring clusters into small *districts*, evicts some nodes of
each, and fills the room anew by annealing. No node leaves its district, so each district can keep
or drop its own outcome, and one pass over the input tries a trade in all of them.
"""

from collections.abc import Callable

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.search.crossover import cross
from paramcc_lab.heuristics.search.labels import compact
from paramcc_lab.heuristics.search.landscape import Landscape, Links

#: Clusters pair up at most this many times, so a district has at most 2³ of them.
_MAX_PAIRINGS = 3
#: A trade anneals for this many sweeps.
_SWEEPS = 12
#: The temperature at which a link counts, as a share of its weight.
_TEMPERATURE_PER_WEIGHT = 0.4


def is_crowded(landscape: Landscape, labels: np.ndarray) -> bool:
    """Return whether the size limit keeps the two largest clusters from merging."""
    if landscape.size_limit is None or landscape.n < 2:
        return False
    node_sizes, max_size = landscape.size_limit
    if max_size >= node_sizes.sum():
        return False
    sizes = np.bincount(labels, node_sizes, landscape.n)
    return bool(np.partition(sizes, -2)[-2:].sum() > max_size)


def try_trades(
    landscape: Landscape,
    cost: Callable[[np.ndarray], float],
    labels: np.ndarray,
    sweeps: int,
    rng: np.random.Generator,
    state: np.ndarray,
    budget: Budget,
) -> np.ndarray:
    """Trade after a run of this many sweeps, and keep each trade where it does no harm."""
    lowest_cost = cost(labels)
    for _ in range(1 + sweeps // _SWEEPS):  # so the trades take about as long as the run
        if budget.stopped:
            break
        traded = cross(landscape, labels, _trade(landscape, labels, rng, state, budget))
        # A heavy weight inside a cluster hides light ones from its gain, but not from the cost.
        traded_cost = cost(traded)
        if traded_cost <= lowest_cost:
            labels, lowest_cost = traded, traded_cost
    return labels


def _trade(
    landscape: Landscape,
    labels: np.ndarray,
    rng: np.random.Generator,
    state: np.ndarray,
    budget: Budget,
) -> np.ndarray:
    """Return a rival to `labels` that obeys the constraints. It may be worse in any district."""
    links = landscape.links()
    if not links.weight.size:
        return labels
    districts = labels
    for _ in range(rng.integers(1, _MAX_PAIRINGS + 1)):
        districts = _pair_up(districts, links, rng)

    evicted_share = rng.random(landscape.n)[districts]
    is_evicted = rng.random(landscape.n) < evicted_share
    rival = compact(np.where(is_evicted, landscape.n + landscape.singletons(), labels))

    inside = landscape.within(districts)
    inside.move(rival, _falling_temperatures(links, rng), state, budget.flag)
    # A node without links may have strayed into another district.
    rival = compact(districts.astype(np.int64) * landscape.n + rival)
    return inside.improve(rival, state, budget)


def entry_owners(indptr: np.ndarray) -> np.ndarray:
    """Return the row of each entry of a sparse matrix."""
    return np.repeat(np.arange(indptr.size - 1), np.diff(indptr).astype(np.int64))


def entries_within(
    indptr: np.ndarray, neighbours: np.ndarray, districts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return which entries of an adjacency matrix lie within a district, and their own `indptr`."""
    kept = districts[entry_owners(indptr)] == districts[neighbours]
    kept_before = np.concatenate([[0], np.cumsum(kept)])
    return kept, kept_before[indptr].astype(indptr.dtype)


def _pair_up(groups: np.ndarray, links: Links, rng: np.random.Generator) -> np.ndarray:
    """Merge the pairs of groups that choose each other. Each draws one of its links, by weight."""
    first, second = groups[links.first], groups[links.second]
    between = first != second
    first, second = first[between], second[between]
    # Of exponential waiting times, each is the shortest with a chance in proportion to its rate.
    waiting_time = np.log(rng.exponential(size=first.size)) - np.log(links.weight[between])
    shortest = np.full(groups.size, np.inf)
    np.minimum.at(shortest, first, waiting_time)
    np.minimum.at(shortest, second, waiting_time)
    mutual = (waiting_time == shortest[first]) & (waiting_time == shortest[second])
    merged = np.arange(groups.size, dtype=np.int32)
    merged[second[mutual]] = first[mutual]
    return merged[groups]


def _falling_temperatures(links: Links, rng: np.random.Generator) -> np.ndarray:
    """Return falling temperatures that follow the weights, so that heavy links take room first."""
    weights = np.sort(rng.choice(links.weight, _SWEEPS))[::-1]
    return weights * np.linspace(_TEMPERATURE_PER_WEIGHT, _TEMPERATURE_PER_WEIGHT / 4, _SWEEPS)
