"""Tracing the lower envelope of the clusterings' lines, as Eisner and Severance do.

Where two lines of the envelope cross, a search starts from both clusterings. Either it finds a
lower line, or the crossing is a breakpoint.
"""

import bisect
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from paramcc_lab.budget import Budget, side_by_side
from paramcc_lab.compiled import random_state
from paramcc_lab.heuristics.local.hyper import hyperlam_landscape
from paramcc_lab.heuristics.local.pairwise import PairLandscape
from paramcc_lab.heuristics.local.search import combine, search
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.resolution.dial import Dial

#: Up to this many nodes every crossing gets a whole search.
_SMALL = 60
#: On a larger input, searches are at least this share apart, and together visit about this much.
_CLOSEST, _VISITS = 0.015, 3e7


class Regime(NamedTuple):
    """A clustering's line, and the values from `low` to `high` at which it is the lowest."""

    intercept: float
    slope: float
    labels: np.ndarray
    low: float = 0.0
    high: float = 0.0


def lower_envelope(lines: list[Regime], low: float, high: float) -> list[Regime]:
    """Return the lines that are the lowest somewhere, in order. Of equal ones the first stays."""
    kept: list[Regime] = []
    for line in sorted(lines, key=lambda line: (-line.slope, line.intercept)):
        if kept and kept[-1].slope - line.slope <= 1e-12 * abs(line.slope):
            if kept[-1].intercept <= line.intercept:
                continue
            kept.pop()
        start = low
        while kept:
            start = (line.intercept - kept[-1].intercept) / (kept[-1].slope - line.slope)
            if start > kept[-1].low * (1 + 1e-9) + 1e-14 * min(high, 1e-6):
                break
            start = low
            kept.pop()
        if not kept or start < high * (1 - 1e-9):
            kept.append(line._replace(low=start))
    ends = [*(line.low for line in kept[1:]), high]
    return [line._replace(high=end) for line, end in zip(kept, ends, strict=True)]


def trace(
    dial: Dial, low: float, high: float, rng: np.random.Generator, budget: Budget
) -> list[Regime]:
    """Return the regimes, in rounds that each search at all the new crossings."""
    n, problem = len(dial.problem.nodes), dial.problem
    entries = (
        problem.hypergraph.members.size if isinstance(problem, HyperLam) else problem.graph.n_edges
    )
    span = max(np.log(high / max(low, dial.bottom)), 1.0) if high else 1.0
    closest = (
        1e-9 if n <= _SMALL else float(np.clip(span * (entries + 4 * n) / _VISITS, _CLOSEST, 0.5))
    )
    closest = closest if budget.time_limit is None else min(closest, _CLOSEST)
    alone = np.arange(n, dtype=np.int32)
    lines = [Regime(*dial.line(alone), alone)]
    tried: list[float] = []
    jobs: list[tuple[float, list[np.ndarray]]] = [
        (value, []) for value in dict.fromkeys((low, high))
    ]
    while jobs:
        tried = sorted([*tried, *(value for value, _ in jobs)])
        halves = (partial(_probes, dial, jobs[k::2], each) for k, each in enumerate(rng.spawn(2)))
        first, second = side_by_side(budget, *halves)
        lines, jobs = lower_envelope(lines + first + second, low, high), []
        for left, right in pairwise(lines):
            at = bisect.bisect(tried, left.high)
            near = [*tried[max(at - 1, 0) : at + 1], *(value for value, _ in jobs[-1:])]
            if (
                not budget.stopped
                and min(abs(value - left.high) for value in near) > closest * left.high
            ):
                jobs.append((left.high, [left.labels, right.labels]))
    return lines


def _probes(dial: Dial, jobs: list[Any], rng: np.random.Generator, budget: Budget) -> list[Regime]:
    found = []
    for value, starts in jobs:
        if budget.stopped:
            break
        problem = dial.at(value)
        land = (
            hyperlam_landscape(problem)
            if isinstance(problem, HyperLam)
            else PairLandscape(problem.form)
        )
        state, fixed = random_state(rng), budget.untimed()
        best = None
        for start in starts:
            labels = land.improved(start, state, fixed)
            best = labels if best is None else combine(land, problem.cost, best, labels)
        labels = search(
            land, problem.cost, rng, fixed, start=best, effort=1 if land.n <= _SMALL else 0
        )
        found.append(Regime(*dial.line(labels), labels))
    return found
