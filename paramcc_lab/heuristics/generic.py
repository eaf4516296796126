"""A search that knows an objective only by calling its cost.

It is simulated annealing. A proposal moves a node, swaps two, merges two clusters or splits one.
It is priced in full, since the cost need not be a sum over clusters. Proposals that leave the cost
unchanged are always taken: an objective such as "the worst node's mistakes" is flat nearly
everywhere, and the search has to wander across it.
"""

import math
import random
import statistics
from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from paramcc_lab._util.budget import Budget

#: Without a time limit, the search prices this many clusterings for each node...
_CALLS_PER_NODE = 1_000
#: ...but at most this many in all...
_MOST_CALLS = 30_000
#: ...and at most so many that the labels priced number this.
_MOST_LABELS = 3e7
#: That effort is spent in this many runs. With a time limit, runs follow until it is reached.
_RUNS = 8
#: A run starts at one of these temperatures, in turn, as a share of a typical rise in cost...
_FIRST_TEMPERATURES = (0.1, 0.3, 0.03, 1.0)
#: ...and cools by this factor.
_COOLING = 0.03
#: A typical rise is the median of this many recent ones.
_RECENT_RISES = 64
#: A proposal that breaks a constraint is changed up to this many times more, as a merge that is
#: followed by a split may keep the number of clusters.
_FURTHER_CHANGES = 2


def search_by_cost(
    cost: Callable[[np.ndarray], float],
    is_allowed: Callable[[np.ndarray], bool],
    starts: Sequence[np.ndarray],
    neighbours: Sequence[Sequence[int]] | None,
    rng: np.random.Generator,
    budget: Budget,
) -> np.ndarray:
    """Return the cheapest labels found, which cost no more than any of the `starts`.

    If each node's `neighbours` are known, most proposals bring it together with one of them.
    Labels that `is_allowed` refuses cost infinity, and `cost` is never asked about them.
    """
    n = starts[0].size
    search = _Annealing(cost, _Proposals(n, neighbours, rng), budget, is_allowed)
    for start in starts:
        search.price(start)
    if n < 2:
        return search.best
    calls = min(_CALLS_PER_NODE * n, _MOST_CALLS, _MOST_LABELS / n)
    steps = max(int(calls / _RUNS), 1)
    run = 0
    while not budget.stopped and (run < _RUNS or budget.time_limit is not None):
        # Every third run begins afresh, in case the best so far is a trap.
        start = starts[run // 3 % len(starts)] if run % 3 == 2 else search.best
        search.run(start, _FIRST_TEMPERATURES[run % len(_FIRST_TEMPERATURES)], steps)
        run += 1
        if run % _RUNS == 0:
            steps *= 2
    return search.best


class _Proposals:
    """Random small changes to a clustering of n nodes."""

    def __init__(
        self, n: int, neighbours: Sequence[Sequence[int]] | None, rng: np.random.Generator
    ) -> None:
        self._n = n
        self._neighbours = neighbours
        self._rng = rng
        self.random = random.Random(int(rng.integers(2**63)))  # far quicker for single draws

    def _partner_of(self, node: int) -> int:
        if self._neighbours is not None and self._neighbours[node] and self.random.random() < 0.8:
            return self.random.choice(self._neighbours[node])
        return (node + self.random.randrange(1, self._n)) % self._n

    def draw(self, labels: np.ndarray) -> np.ndarray:
        """Return other labels, near to these."""
        node = self.random.randrange(self._n)
        partner = self._partner_of(node)
        own, other, unused = labels[node], labels[partner], labels.max() + 1
        changed = labels.copy()
        chance = self.random.random()
        if own == other and chance < 0.7:  # the node leaves
            changed[node] = unused
        elif own == other:  # the cluster splits, between the two
            changed[(labels == own) & (self._rng.random(self._n) < 0.5)] = unused
            changed[node], changed[partner] = unused, own
        elif chance < 0.65:  # the node joins its partner
            changed[node] = other
        elif chance < 0.75:  # the two trade places
            changed[node], changed[partner] = other, own
        elif chance < 0.85:  # the two start a cluster
            changed[node] = changed[partner] = unused
        else:  # their clusters merge
            changed[labels == own] = other
        return changed


class _Annealing:
    """Runs of annealing, and the `best` labels that any of them has priced."""

    best: np.ndarray

    def __init__(
        self,
        cost: Callable[[np.ndarray], float],
        proposals: _Proposals,
        budget: Budget,
        is_allowed: Callable[[np.ndarray], bool],
    ) -> None:
        self._is_allowed = is_allowed
        self._cost = cost
        self._proposals = proposals
        self._budget = budget
        self._lowest: float | None = None
        self._rises: deque[float] = deque(maxlen=_RECENT_RISES)

    def price(self, labels: np.ndarray) -> float:
        """Return the cost of the labels, and keep them if they are the best so far."""
        return self._keep_if_best(
            labels, self._cost(labels) if self._is_allowed(labels) else math.inf
        )

    def _propose(self, labels: np.ndarray) -> tuple[np.ndarray, float]:
        """Return other labels near these, and their cost."""
        for _ in range(1 + _FURTHER_CHANGES):
            labels = self._proposals.draw(labels)
            if self._is_allowed(labels):
                return labels, self._keep_if_best(labels, self._cost(labels))
        return labels, math.inf

    def _keep_if_best(self, labels: np.ndarray, found: float) -> float:
        if self._lowest is None or found < self._lowest:
            self.best, self._lowest = labels, found
            self._budget.report(cost=found)
        return found

    def run(self, labels: np.ndarray, first_temperature: float, steps: int) -> None:
        """Cool from `labels`. While the cost is infinite, every proposal is taken."""
        current = self.price(labels)
        for step in range(steps):
            if self._budget.stopped:
                return
            proposal, found = self._propose(labels)
            temperature = first_temperature * _COOLING ** (step / steps)
            if found <= current or self._accepts(found - current, temperature):
                labels, current = proposal, found

    def _accepts(self, rise: float, temperature: float) -> bool:
        if math.isinf(rise):
            return False
        self._rises.append(rise)
        chance = math.exp(-rise / statistics.median(self._rises) / temperature)
        return self._proposals.random.random() < chance
