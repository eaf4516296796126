"""Annealing a population of clusterings on a table of attractions.

On a random dense matrix, a cooling settles on its large clusters early and never leaves them. A
slower cooling does not choose them much better. So several *replicas* cool side by side, and after
each stage the worst of them are replaced by copies of the best.
"""

import math
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.pairwise.table import Table, anneal_on_table

#: Temperatures are set by the share of the proposals that are accepted though they lose weight,
#: which means the same for any weights. A cooling starts at this share, where clusters melt...
_HOT_SHARE = 0.21
#: ...hurries from this one on, where the large clusters have settled...
_WARM_SHARE = 0.035
#: ...and ends at this one.
_COLD_SHARE = 0.003
#: The pilot lowers its temperature by this factor in each step...
_PILOT_COOLING = 0.85
#: ...makes this many sweeps at each...
_PILOT_SWEEPS = 8
#: ...and takes at most this many steps, which span the digits of single precision.
_PILOT_STEPS = 100
#: A cooling has this many stages from hot to warm...
_SLOW_STAGES = 12
#: ...and this many from warm to cold.
_FAST_STAGES = 4
#: No replica is replaced in this many first stages, whose gains say nothing of the later ones.
_FREE_STAGES = 2
#: After each later stage, one in so many replicas is replaced.
_REPLICAS_PER_COPY = 4
#: The population grows with the square root of the sweeps, by one replica at this many...
_SWEEPS_FOR_ONE = 250
#: ...up to this many replicas.
_MAX_REPLICAS = 64


class Climate(NamedTuple):
    """What a pilot cooling has learnt about a matrix."""

    hot: float
    warm: float
    cold: float
    melted: np.ndarray  # labels at the hot temperature, from which coolings start
    work_per_sweep: float  # in the units of `SweepReport.work`


def measure_climate(table: Table, state: np.ndarray, budget: Budget) -> Climate:
    """Cool once, quickly, to find the temperatures between which the clusters form."""
    n = len(table.weights)
    # A node's attraction to a random half of the others is about the length of its row.
    temperature = math.sqrt(np.einsum("ij,ij->i", table.weights, table.weights).max())
    labels = np.zeros(n, np.int32)
    melted = labels.copy()
    hot = warm = temperature
    works: list[float] = []  # of a sweep at each step, from the hot one on
    for _ in range(_PILOT_STEPS):
        temperatures = np.full(_PILOT_SWEEPS, temperature)
        report = anneal_on_table(table, labels, temperatures, state, budget.flag)
        if report.uphill_share >= _HOT_SHARE:
            hot = temperature
            melted = labels.copy()
            works.clear()
        if report.uphill_share >= _WARM_SHARE:
            warm = temperature
        works.append(report.work / _PILOT_SWEEPS)
        if report.uphill_share < _COLD_SHARE or budget.stopped:
            break
        temperature *= _PILOT_COOLING
    return Climate(hot, warm, temperature, melted, float(np.mean(works)))


def cool_population(
    table: Table, climate: Climate, sweeps: float, state: np.ndarray, budget: Budget
) -> np.ndarray:
    """Cool replicas with about this many sweeps in all, and return the best labels met."""
    n_replicas = int(np.clip(math.sqrt(sweeps / _SWEEPS_FOR_ONE), 1, _MAX_REPLICAS))
    slow = np.geomspace(climate.hot, climate.warm, _SLOW_STAGES, endpoint=False)
    fast = np.geomspace(climate.warm, climate.cold, _FAST_STAGES + 1)
    borders = np.concatenate([slow, fast])
    n_stages = borders.size - 1
    sweeps_per_stage = math.ceil(sweeps / (n_replicas * n_stages))

    table.record_gain[0] = -np.inf
    replicas = [climate.melted.copy() for _ in range(n_replicas)]
    for stage in range(n_stages):
        temperatures = np.geomspace(borders[stage], borders[stage + 1], sweeps_per_stage)
        gains = []
        for labels in replicas:
            if budget.stopped:
                return table.record.copy()
            gains.append(anneal_on_table(table, labels, temperatures, state, budget.flag).mean_gain)
        replicas = [replicas[place] for place in np.argsort(gains, kind="stable")[::-1]]
        if stage >= _FREE_STAGES:
            for rank in range(n_replicas // _REPLICAS_PER_COPY):
                replicas[-1 - rank] = replicas[rank].copy()
    return table.record.copy()
