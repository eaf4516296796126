"""Looking for lower lines at one value of the parameter."""

from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.hyperlam.landscape import hyperlam_landscape
from paramcc_lab.heuristics.pairwise.landscape import PairLandscape
from paramcc_lab.heuristics.search.crossover import combine
from paramcc_lab.heuristics.search.iterated import search
from paramcc_lab.heuristics.search.landscape import Landscape
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.resolution.envelope import Regime, crossing
from paramcc_lab.resolution.parametric import ParametricProblem, Tunable

#: Up to so many nodes a search has its full effort, and uneven weights get exact moves.
TINY = 20
#: Up to so many nodes every crossing gets a search, and uneven weights get more annealing.
SMALL = 60
#: Beyond `TINY`, a search has at most this share of its full effort...
_MAX_EFFORT = 0.25
#: ...and at most this number, divided by the array entries of a sweep.
_EFFORT_TIMES_VISITS = 8_000
#: What a search finds is tried at these multiples of its value...
_NEARBY_FACTORS = (0.75, 0.88, 1.14, 1.33)
#: ...unless the input is so large that the effort is below this.
_MIN_EFFORT_FOR_NEARBY = 0.02
#: With uneven weights, each clustering at a crossing is annealed this often...
_REHEATS = 8
#: ...for so many sweeps...
_REHEAT_SWEEPS = 30
#: ...which end at this share of the first temperature.
_REHEAT_COOLING = 0.01
#: Each is also improved this share away from the crossing, which is more than a move's tolerance.
_STEP_ASIDE = 1e-6


class Probe(NamedTuple):
    """A value to try from some clusterings: by a search, or else by greedy moves alone."""

    value: float
    starts: list[np.ndarray]
    searches: bool


def run_probes(
    parametric: ParametricProblem, probes: list[Probe], rng: np.random.Generator, budget: Budget
) -> list[Regime]:
    """Return the lines that these probes find before the budget stops."""
    prober = _Prober(parametric, rng, budget)
    lines = []
    for probe in probes:
        if budget.stopped:
            break
        lines += prober.run(probe)
    return lines


def lower_by_one_move(parametric: ParametricProblem, left: Regime, right: Regime) -> list[Regime]:
    """Return the lines below a crossing that come of moving one node in either clustering.

    The search works in floating point, and so can overlook a light node's move beside heavy
    weights. Here each move is priced exactly.
    """
    value = crossing(left, right)
    height = left.height(value)
    lines = []
    for start in (left.labels, right.labels):
        clusters, labels = np.unique(start, return_inverse=True)
        # One more than the clusters lets a node be alone, unless all are alone already.
        n_targets = min(clusters.size + 1, labels.size)
        for node in range(labels.size):
            for target in range(n_targets):
                moved = labels.astype(np.int32)
                moved[node] = target
                line = parametric.line_of(moved)
                if line.height(value) < height:
                    lines.append(line)
    return lines


def _landscape_of(problem: Tunable) -> Landscape:
    if isinstance(problem, HyperLam):
        return hyperlam_landscape(problem)
    return PairLandscape(problem.form)


class _Prober:
    """Runs probes one after another, on one stream of random numbers."""

    def __init__(
        self, parametric: ParametricProblem, rng: np.random.Generator, budget: Budget
    ) -> None:
        self._parametric = parametric
        self._rng = rng
        self._state = random_state(rng)  # the kernels' generator
        self._budget = budget

    def run(self, probe: Probe) -> list[Regime]:
        """Return the best line at the probe's value, after any others found on the way."""
        parametric = self._parametric
        problem = parametric.at(probe.value)
        landscape = _landscape_of(problem)
        # A search with a time limit would use all of it, so each gets a fixed effort.
        untimed = self._budget.untimed()
        candidates = [landscape.improve(start, self._state, untimed) for start in probe.starts]
        others: list[np.ndarray] = []
        if probe.searches:
            effort = 1.0
            if landscape.n > TINY:
                effort = min(_MAX_EFFORT, _EFFORT_TIMES_VISITS / landscape.visits)
            # A search that began at the neighbours' clusterings would mostly stay with them.
            found = search(landscape, problem.excess_cost, self._rng, untimed, effort=effort)
            candidates.append(found)
            if landscape.n > SMALL and effort > _MIN_EFFORT_FOR_NEARBY and not self._budget.stopped:
                others += self._try_nearby(landscape, probe.value, found, untimed)
        if probe.starts and parametric.uneven and landscape.n <= SMALL:
            others += self._reheat(landscape, probe.starts, untimed)
            others += self._improve_aside(probe.value, probe.starts, untimed)
        cost = partial(parametric.cost, probe.value)
        best = reduce(partial(combine, landscape, cost), candidates)
        return [parametric.line_of(labels) for labels in (*others, best)]

    def _try_nearby(
        self, landscape: Landscape, value: float, found: np.ndarray, budget: Budget
    ) -> list[np.ndarray]:
        """Improve what a search found, and a new start, at some values a little way off.

        A clustering that loses here may, after a few moves, be the best there.
        """
        clusterings = []
        for factor in _NEARBY_FACTORS:
            nearby = _landscape_of(self._parametric.at(min(value * factor, self._parametric.limit)))
            for labels in (found, landscape.new_start(factor, self._state, budget)):
                clusterings.append(nearby.improve(labels, self._state, budget))
        return clusterings

    def _reheat(
        self, landscape: Landscape, starts: list[np.ndarray], budget: Budget
    ) -> list[np.ndarray]:
        """Anneal the two clusterings at a crossing, on the scale of the weight that they differ by.

        A search takes its temperatures from the median weight, which may be far from that scale.
        """
        left, right = (self._parametric.line_of(labels) for labels in starts)
        scale = float(right.intercept - left.intercept)
        temperatures = scale * np.geomspace(1, _REHEAT_COOLING, _REHEAT_SWEEPS)
        clusterings = []
        for start in starts * _REHEATS:
            labels = start.copy()
            landscape.move(labels, temperatures, self._state, budget.flag)
            clusterings.append(landscape.improve(labels, self._state, budget))
        return clusterings

    def _improve_aside(
        self, value: float, starts: list[np.ndarray], budget: Budget
    ) -> list[np.ndarray]:
        """Improve the two clusterings at a crossing, each a little way into its own regime.

        At the crossing their heavy weights tie, so rounding may undo those with the light ones.
        """
        clusterings = []
        for start, factor in zip(starts, (1 - _STEP_ASIDE, 1 + _STEP_ASIDE), strict=True):
            aside = _landscape_of(self._parametric.at(value * factor))
            clusterings.append(aside.improve(start, self._state, budget))
        return clusterings
