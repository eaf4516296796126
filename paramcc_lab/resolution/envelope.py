"""Tracing the lower envelope of the clusterings' lines, as Eisner and Severance do.

Where two lines of the envelope cross, a search starts from both clusterings. Either it finds a
lower line, or the crossing is a breakpoint.
"""

import bisect
import math
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.budget import Budget, side_by_side
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.hyperlam.landscape import hyperlam_landscape
from paramcc_lab.heuristics.pairwise.landscape import PairLandscape
from paramcc_lab.heuristics.search.crossover import combine
from paramcc_lab.heuristics.search.iterated import search
from paramcc_lab.heuristics.search.landscape import Landscape
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.resolution.parametric import ParametricProblem

#: Up to so many nodes a search has its full effort, and every crossing gets one.
_TINY, _SMALL = 20, 60
#: Beyond them its effort is at most this, divided by the entries of a sweep.
_EFFORT = 8_000
#: The first searches are this share apart, if the input is small enough.
_SPREAD = 0.05
#: What a search finds is tried at these multiples of its value, unless its effort is below this.
_NEARBY, _FEW = (0.75, 0.88, 1.14, 1.33), 0.02
#: On a larger input, searches are at least this share apart, and together visit about this much.
_CLOSEST, _VISITS = 0.015, 3e7
#: A regime must be wider than this share of its value. Rounding in the weights, as in 0.1 + 0.2,
#: would otherwise leave slivers where three lines meet.
_NARROWEST = 1e-12
#: With uneven weights, each clustering at a crossing is annealed this often, for so many sweeps.
_REHEATS, _REHEAT_SWEEPS = 8, 30
#: Each is also improved this share away from the crossing, which is more than a move's tolerance.
_ASIDE = 1e-6


class Regime(NamedTuple):
    """A clustering's line, and the values from `low` to `high` at which it is the lowest."""

    intercept: Fraction
    slope: Fraction
    labels: np.ndarray
    low: float = 0.0
    high: float = 0.0


class _Probe(NamedTuple):
    """A value to try from some clusterings: by a search, or else by greedy moves alone."""

    value: float
    starts: list[np.ndarray]
    searches: bool


def lower_envelope(
    lines: list[Regime], low: float, high: float, vanishing: float = math.inf
) -> list[Regime]:
    """Return the lines that are the lowest somewhere, in order. Of equal ones the first stays.

    At the value `vanishing` some weights become 0, as others do at 0. So a regime's width is held
    against its distance from the nearer of the two.
    """

    def is_wide(start: float, end: float) -> bool:
        return end - start > _NARROWEST * min(start, vanishing - end)

    kept: list[Regime] = []
    for line in sorted(lines, key=lambda line: (-line.slope, line.intercept)):
        if kept and kept[-1].slope == line.slope:
            continue
        while kept:
            crossing = (line.intercept - kept[-1].intercept) / (kept[-1].slope - line.slope)
            if crossing > high:
                start = high
                break
            start = float(crossing) if crossing > low else low
            if is_wide(kept[-1].low, start):
                break
            kept.pop()
        if not kept:
            kept.append(line._replace(low=low))
        elif is_wide(start, high):
            kept.append(line._replace(low=start))
    ends = [*(line.low for line in kept[1:]), high]
    return [line._replace(high=end) for line, end in zip(kept, ends, strict=True)]


def trace(
    parametric: ParametricProblem, low: float, high: float, rng: np.random.Generator, budget: Budget
) -> list[Regime]:
    """Return the regimes, in rounds that each search at all the new crossings."""
    n, problem = len(parametric.problem.nodes), parametric.problem
    entries = (
        problem.hypergraph.members.size if isinstance(problem, HyperLam) else problem.graph.n_edges
    )
    vanishing = 1.0 if parametric.name == "beta" else math.inf  # a cut edge costs 1 − beta
    span = max(math.log(high) - math.log(max(low, parametric.bottom)), 1.0) if high else 1.0
    closest = (
        0.0 if n <= _SMALL else float(np.clip(span * (entries + 4 * n) / _VISITS, _CLOSEST, 0.5))
    )
    closest = closest if budget.time_limit is None else min(closest, _CLOSEST)
    alone = np.arange(n, dtype=np.int32)
    lines = [Regime(*parametric.line(alone), alone)]
    tried: list[float] = []
    spare = _VISITS / (entries + 4 * n + 1)
    count = int(np.clip(spare / 12, 4, min(span / _SPREAD, 100))) + 2
    # Crossings alone would do if each search were exact. Values across the range back them
    # up.
    spread = (
        np.geomspace(max(low, parametric.bottom), high, count)[1:-1].tolist()
        if high > parametric.bottom
        else []
    )
    values = dict.fromkeys([low, high, *spread * (n > _SMALL and high > low)])
    jobs, met = [_Probe(value, [], True) for value in values], set()
    while jobs:
        tried = sorted([*tried, *(job.value for job in jobs if job.searches)])
        halves = (
            partial(_probes, parametric, jobs[k::2], each) for k, each in enumerate(rng.spawn(2))
        )
        first, second = side_by_side(budget, *halves)
        lines = lower_envelope(lines + first + second, low, high, vanishing)
        jobs, last = [], np.inf
        for left, right in pairwise([] if budget.stopped else lines):
            value, at = left.high, bisect.bisect(tried, left.high)
            far = (
                min(abs(value - x) for x in [last, *tried[max(at - 1, 0) : at + 1]])
                > closest * value
            )
            # Near an earlier search, greedy moves still carry a new clustering on to its
            # neighbours.
            if far or (spare > 0 and (left[:2], right[:2]) not in met):
                jobs.append(_Probe(value, [left.labels, right.labels], far))
                met.add((left[:2], right[:2]))
                last, spare = value if far else last, spare - 1
    return lines


def _probes(
    parametric: ParametricProblem, jobs: list[_Probe], rng: np.random.Generator, budget: Budget
) -> list[Regime]:
    found, state = [], random_state(rng)
    for value, starts, searches in jobs:
        if budget.stopped:
            break
        (problem, land), fixed = _landscape(parametric, value), budget.untimed()
        candidates = [land.improve(start, state, fixed) for start in starts]
        if searches:
            # A search that began at the neighbours' clusterings would mostly stay with them.
            effort = 1.0 if land.n <= _TINY else min(0.25, _EFFORT / land.visits)
            candidates.append(search(land, problem.excess_cost, rng, fixed, effort=effort))
            # A clustering that loses here may, after a few moves, be the best a little way off.
            for factor in (
                _NEARBY if land.n > _SMALL and effort > _FEW and not budget.stopped else ()
            ):
                near = _landscape(parametric, min(value * factor, parametric.limit))[1]
                for labels in (candidates[-1], land.new_start(factor, state, fixed)):
                    labels = near.improved(labels, state, fixed)
                    found.append(Regime(*parametric.line(labels), labels))
        if starts and parametric.uneven and land.n <= _SMALL:
            found += _reheated(parametric, land, starts, state, fixed)
            found += _improved_aside(parametric, value, starts, state, fixed)
        best = reduce(partial(combine, land, partial(parametric.cost, value)), candidates)
        found.append(Regime(*parametric.line(best), best))
    return found


def _reheated(
    parametric: ParametricProblem,
    land: Landscape,
    starts: list[np.ndarray],
    state: np.ndarray,
    budget: Budget,
) -> list[Regime]:
    """Anneal the two clusterings at a crossing, on the scale of the weight that they differ by.

    A search takes its temperatures from the median weight, which may be far from that scale.
    """
    left, right = (parametric.line(labels)[0] for labels in starts)
    temperatures = float(right - left) * np.geomspace(1, 0.01, _REHEAT_SWEEPS)
    found = []
    for start in starts * _REHEATS:
        labels = start.copy()
        land.move(labels, temperatures, state, budget.flag)
        labels = land.improve(labels, state, budget)
        found.append(Regime(*parametric.line(labels), labels))
    return found


def _improved_aside(
    parametric: ParametricProblem,
    value: float,
    starts: list[np.ndarray],
    state: np.ndarray,
    budget: Budget,
) -> list[Regime]:
    """Improve the two clusterings at a crossing, each a little way into its own regime.

    At the crossing their heavy weights tie, so rounding may undo those along with the light ones.
    """
    found = []
    for start, factor in zip(starts, (1 - _ASIDE, 1 + _ASIDE), strict=True):
        labels = _landscape(parametric, value * factor)[1].improved(start, state, budget)
        found.append(Regime(*parametric.line(labels), labels))
    return found


def _landscape(parametric: ParametricProblem, value: float) -> tuple[Any, Any]:
    problem = parametric.at(value)
    hyper = isinstance(problem, HyperLam)
    return problem, hyperlam_landscape(problem) if hyper else PairLandscape(problem.form)
