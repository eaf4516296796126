"""Annealing: heat-bath sweeps at falling temperatures, over single nodes or over pieces."""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.search.choice import GREEDY
from paramcc_lab.heuristics.search.labels import compact
from paramcc_lab.heuristics.search.landscape import Landscape

#: Without a time limit, a search makes this many sweeps for each node...
_SWEEPS_PER_NODE = 40
#: ...counting this many more nodes than there are, so that a tiny input gets enough...
_EXTRA_NODES = 10
#: ...but it reads at most about this many array entries.
_MAX_VISITS = 6e7
#: The sweeps of a short annealing run.
SHORT_RUN = 12
#: `anneal` cools for this share of a time limit, and keeps the rest for greedy moves.
_COOLING_SHARE = 0.9
#: Under a time limit, `anneal` reads the clock this often during the default number of sweeps.
_CLOCK_READINGS = 200
#: Pieces have heavier ties than single nodes, so they start this many times as hot.
_PIECE_HEATING = 1.5


def default_sweeps(landscape: Landscape) -> int:
    """Return how many sweeps a search makes when it has no time limit."""
    by_nodes = _SWEEPS_PER_NODE * (landscape.n + _EXTRA_NODES)
    return int(min(by_nodes, _MAX_VISITS / landscape.visits))


def anneal(landscape: Landscape, rng: np.random.Generator, budget: Budget) -> np.ndarray:
    """Cool once from hot to cold with single-node moves, over the time limit if there is one."""
    state = random_state(rng)
    cold, _, hot = landscape.temperatures
    labels = landscape.singletons()
    sweeps = max(default_sweeps(landscape), SHORT_RUN)

    cooling = budget.part(_COOLING_SHARE)
    if cooling.time_limit is None:
        landscape.move(labels, np.geomspace(hot, cold, sweeps), state, budget.flag)
    while cooling.time_limit and not cooling.stopped:
        temperature = cold * (hot / cold) ** (cooling.remaining / cooling.time_limit)
        temperatures = np.full(1 + sweeps // _CLOCK_READINGS, temperature)
        landscape.move(labels, temperatures, state, cooling.flag)

    for _ in range(sweeps + 1):
        if landscape.move(labels, GREEDY, state, budget.flag) == 0:
            break
    return landscape.repair(labels)


def anneal_pieces(
    landscape: Landscape,
    first: np.ndarray,
    second: np.ndarray,
    reheat: float,
    sweeps: int,
    state: np.ndarray,
    budget: Budget,
) -> np.ndarray:
    """Anneal from `first`, moving as one *piece* the nodes that both clusterings keep together.

    `reheat` and `sweeps` are the first temperature and the length of a run over single nodes.
    """
    keys = first.astype(np.int64) * first.size + second
    _, representatives, piece_of = np.unique(keys, return_index=True, return_inverse=True)
    labels = compact(first[representatives])
    pieces = landscape.contract(piece_of.astype(np.int32), representatives.size)
    cold = landscape.temperatures.cold
    temperatures = np.linspace(_PIECE_HEATING * reheat, cold, 1 + sweeps // 2)
    pieces.move(labels, temperatures, state, budget.flag)
    return landscape.improve(labels[piece_of], state, budget)
