"""The main loop of the search under constraints."""

import math
from collections.abc import Callable

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.search.annealing import SHORT_RUN, anneal_pieces
from paramcc_lab.heuristics.search.crossover import cross
from paramcc_lab.heuristics.search.iterated import Offer, Schedule
from paramcc_lab.heuristics.search.labels import renumber
from paramcc_lab.heuristics.steered.clustering import ANY_NUMBER
from paramcc_lab.heuristics.steered.landscape import SteeredLandscape
from paramcc_lab.heuristics.steered.mending import Mender, pieces_of

#: A new start multiplies the repulsion by 2 to a random power in this range...
_SKEW_POWERS = (-1.0, 1.0)
#: ...and the clustering along which clusters are cut into pieces, by one in this range.
_FINER_POWERS = (0.0, 2.5)
#: The limits on size are widened by a share that is 2 to a random power in this range.
_SLACK_POWERS = (-7, -3)
#: From this many nodes on, the steps that move groups of nodes are left out where time is short.
MANY_NODES = 200_000
#: With fewer nodes than this the search makes fewer runs, since one pool holds many of them.
_NODES_FOR_FULL_EFFORT = 120


class SteeredSearch:
    """Keeps the best clustering that obeys the constraints, and sends rivals against it.

    Attributes
    ----------
    best : int array or None
        It is None until some clustering with a finite cost has been found.
    """

    def __init__(
        self,
        landscape: SteeredLandscape,
        cost: Callable[[np.ndarray], float],
        rng: np.random.Generator,
        budget: Budget,
        offer: Offer,
    ) -> None:
        self.best: np.ndarray | None = None
        self._best_cost = math.inf
        self._landscape = landscape
        self._cost = cost
        self._rng = rng
        self._state = random_state(rng)
        self._budget = budget
        self._offer = offer
        self._mender = Mender(landscape, rng, self._state, budget)

    def run(self, start: np.ndarray | None, witness: np.ndarray | None) -> None:
        """Search, from `start` if there is one. The `witness` obeys, and is the last resort."""
        if start is not None and (mended := self._mender.mend(start)) is not None:
            self._keep(mended)
            self._challenge(mended)
        self._challenge(self._first_start())
        if self.best is None and witness is not None:
            self._keep(witness)
            self._challenge(witness)

        effort = min(self._landscape.n / _NODES_FOR_FULL_EFFORT, 1.0)
        schedule = Schedule(self._landscape, self._budget, effort)
        while self._best_cost > 0 and schedule.has_another_run():
            sweeps = schedule.begin_run()
            if schedule.is_exploring or self.best is None:
                self._try_new_start()
            if self.best is not None and self._must_hurry(sweeps):
                self._hurry(sweeps)
            elif self.best is not None:
                self._anneal(sweeps, is_hot=schedule.is_exploring)
                if self._landscape.is_tight(self.best):
                    self._anneal_with_slack(sweeps)
                self._rebuild(sweeps, is_hot=schedule.is_exploring)
                if self._landscape.forces_company:
                    self._regroup(sweeps)
            schedule.end_run(sweeps)

    @property
    def _current(self) -> np.ndarray:
        assert self.best is not None
        return self.best

    def _keep(self, labels: np.ndarray) -> None:
        """Take labels that obey as the best, unless they cost more. A tie moves the search on."""
        cost = self._cost(labels)
        if cost > self._best_cost or math.isinf(cost):
            return
        if not self._landscape.forces_company and not self._budget.stopped:
            # Where pairs without an edge are free, nothing else would part two groups of strangers.
            parts = self._landscape.connected_parts(labels)
            if parts.max() > labels.max() and (parts_cost := self._cost(parts)) <= cost:
                labels, cost = parts, parts_cost
        if cost < self._best_cost:
            self._offer(labels, cost)
        self.best, self._best_cost = labels, cost

    def _improved(self, labels: np.ndarray) -> np.ndarray:
        if self._budget.stopped:
            return labels
        return self._landscape.improve(labels, self._state, self._budget)

    def _challenge(self, rival: np.ndarray | None) -> None:
        """Improve a rival that obeys, and `_merge_in` the outcome. None is a failure to mend."""
        if rival is not None:
            self._merge_in(self._improved(rival))

    def _merge_in(self, rival: np.ndarray) -> None:
        """Give the best clustering each region of the rival that costs no more."""
        if self.best is None:
            self._keep(rival)
            return
        if _is_same(self.best, rival):
            return
        child = cross(self._landscape, self.best, rival)
        if self._landscape.rules.n_clusters in (ANY_NUMBER, child.max() + 1):
            self._keep(child)
        elif not self._budget.stopped and (mended := self._mender.mend(child)) is not None:
            self._keep(self._improved(mended))
        # A heavy weight may hide light ones from `cross`, but not from the cost.
        self._keep(rival)

    def _first_start(self) -> np.ndarray | None:
        """Return the clustering that the family's own search starts from, mended."""
        landscape = self._landscape
        if landscape.forces_company or landscape.free.has_own_start:
            return self._mender.mend(landscape.free.first_start(self._state, self._budget))
        return landscape.singletons()  # clusters that grow under the constraints need no mending

    def _free_start(self, powers: tuple[float, float]) -> np.ndarray:
        """Return a clustering that ignores most constraints, at a random resolution."""
        skew = 2 ** self._rng.uniform(*powers)
        return self._landscape.free.new_start(skew, self._state, self._budget)

    def _try_new_start(self) -> None:
        """Mend a new clustering. Every second time, its clusters are split along a finer one."""
        fresh = self._free_start(_SKEW_POWERS)
        parts = None
        if self._landscape.forces_company and self._rng.random() < 0.5:
            parts = self._free_start(_FINER_POWERS)
        if not self._budget.stopped:
            self._challenge(self._mender.mend(fresh, parts))

    def _must_hurry(self, sweeps: int) -> bool:
        """Return whether the input is so large that a run can afford only its cheapest steps."""
        return sweeps < SHORT_RUN and self._landscape.n >= MANY_NODES

    def _hurry(self, sweeps: int) -> None:
        """Anneal and rebuild, with single nodes only. Each level of groups costs several sweeps."""
        landscape, state, budget = self._landscape, self._state, self._budget
        cold, warm, _ = landscape.temperatures
        rival = self._current.copy()
        landscape.move(rival, np.append(np.linspace(warm, cold, sweeps - 1), 0), state, budget.flag)
        if not budget.stopped:
            self._merge_in(rival)
            self._merge_in(landscape.rebuilt(self._current, np.zeros(sweeps), state, budget))

    def _anneal(self, sweeps: int, *, is_hot: bool) -> None:
        """Anneal single nodes, and then the pieces on which the outcome and the best agree."""
        landscape, state, budget = self._landscape, self._state, self._budget
        if budget.stopped:
            return
        cold, warm, hot = landscape.temperatures
        reheat = warm * (hot / warm) ** self._rng.random() if is_hot else warm
        rival = self._current.copy()
        landscape.move(rival, np.linspace(reheat, cold, sweeps), state, budget.flag)
        if budget.stopped:
            return
        self._challenge(rival)
        if not budget.stopped:
            self._merge_in(
                anneal_pieces(landscape, self._current, rival, reheat, sweeps, state, budget)
            )

    def _anneal_with_slack(self, sweeps: int) -> None:
        """Anneal under wider limits on size, at which nodes can move again, and mend that."""
        state, budget = self._state, self._budget
        if budget.stopped:
            return
        wider = self._landscape.with_slack(2 ** self._rng.uniform(*_SLACK_POWERS))
        cold, warm, hot = self._landscape.temperatures
        reheat = warm * (hot / warm) ** self._rng.random()
        rival = self._current.copy()
        wider.move(rival, np.linspace(reheat, cold, sweeps), state, budget.flag)
        if not budget.stopped:
            self._challenge(self._mender.mend(wider.improve(rival, state, budget)))

    def _rebuild(self, sweeps: int, *, is_hot: bool) -> None:
        """Make rebuilds of single nodes. If `is_hot`, the first ones may raise the cost."""
        landscape = self._landscape
        if self._budget.stopped:
            return
        first = landscape.temperatures.warm if is_hot else 0.0
        temperatures = np.linspace(first, -first, 2 * sweeps).clip(min=0)
        self._merge_in(landscape.rebuilt(self._current, temperatures, self._state, self._budget))

    def _regroup(self, sweeps: int) -> None:
        """Merge some clusters and split others, which no few moves of single nodes can do."""
        landscape, state, budget = self._landscape, self._state, self._budget
        if budget.stopped:
            return
        # First, let the clusters go where they would without the constraints, and mend that.
        parts = self._free_start(_FINER_POWERS)
        relaxed = landscape.free.improve(self._current, state, budget)
        if budget.stopped:
            return
        self._challenge(self._mender.mend(relaxed, parts if self._rng.random() < 0.5 else None))

        # Then make rebuilds in which large pieces of the clusters move as one.
        if budget.stopped:
            return
        piece_of, labels = pieces_of(self._current, parts)
        pieces = landscape.contract(piece_of, labels.size)
        self._challenge(pieces.rebuilt(labels, np.zeros(1 + sweeps // 2), state, budget)[piece_of])


def _is_same(first: np.ndarray, second: np.ndarray) -> bool:
    """Return whether two arrays of labels give the same clusters."""
    first, second = first.copy(), second.copy()
    return renumber(first) == renumber(second) and np.array_equal(first, second)
