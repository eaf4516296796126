"""A bound at any size, from stars packed on the sparse pairs.

A greedy packing gives the first bound. Rounds of dual ascent then make its multipliers fractional,
and add the stars that the ascent's point violates.
"""

import math
from collections.abc import Callable

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.allowance import allowance
from paramcc_lab.bounds.pairwise.packing.ascent import Pairs, ascend, linked, renewed
from paramcc_lab.bounds.pairwise.packing.cycles import greedy_cycles
from paramcc_lab.bounds.pairwise.packing.stars import (
    NEGLIGIBLE,
    Repulsion,
    Stars,
    greedy_stars,
    neighbours,
    violated_stars,
)
from paramcc_lab.bounds.pairwise.rows import certify, no_rows
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: The node pairs that all rows together may hold, which bounds memory and the time to verify.
_MOST_PAIRS = 20_000_000
#: Beyond this many listed pairs the greedy packing leaves the ascent no room.
_MOST_LISTED = 3_000_000
#: Without a time limit: the most rounds, and their most work, in all and for each listed pair.
_ROUNDS, _EFFORT, _EFFORT_PER_PAIR = 60, 4e7, 900
#: The ascent needs about this many rounds to pass the greedy packing.
_WARM_UP = 12
#: It has converged once it has gained less than `gap` in this many rounds.
_PATIENCE = 60
#: In one round a multiplier may grow by this factor, plus this share of a typical one.
_GROWTH, _START = 1.3, 0.05
#: The least and the most that a new leaf pays for its pairs: see `violated_stars`.
_TOLL, _TOP_TOLL = 0.3, 2.0


def packing(
    form: PairwiseForm, budget: Budget, *, gap: float, enough: Callable[[float], bool]
) -> Certificate:
    """Raise the bound until it is `enough`, or gains less than the share `gap` in many rounds.

    Without a time limit the effort is fixed by the input's size. The same input gives the same
    rounds, so only the moment of stopping can change the answer.
    """
    if budget.stopped or not (form.net > 0).any():
        return no_rows(form)
    pool = _Pool(form, budget)
    best, value = pool.stars, pool.value
    rounds, effort = math.inf, math.inf
    if budget.time_limit is None:
        rounds, effort = _ROUNDS, min(_EFFORT, 1e6 + _EFFORT_PER_PAIR * form.net.size)
    if form.net.size > _MOST_LISTED or _WARM_UP * pool.work > effort:
        rounds = 0
    mark, stalls = -math.inf, 0
    while not (enough(form.constant + value) or budget.stopped):
        if rounds <= 0 or effort <= 0 or stalls == _PATIENCE:
            break
        pool.round()
        rounds, effort, stalls = rounds - 1, effort - pool.work, stalls + 1
        if pool.value > value:
            best, value = pool.stars, pool.value
        if pool.value > mark + gap * abs(form.constant + pool.value):
            mark, stalls = pool.value, 0
    signs = np.ones(best.nodes.size, np.int8)
    signs[best.indptr[:-1]] = -1
    indptr, nodes, multiplier = (array.copy() for array in best)  # these are views of more
    value -= allowance(value, multiplier.size)  # the greedy packings keep it as a running sum
    return certify(form, indptr, nodes, signs, multiplier, form.constant + value)


class _Pool:
    """Stars and the ascent's point.

    `value` is what the stars prove beyond the form's constant. `work` measures a round's time.
    """

    def __init__(self, form: PairwiseForm, budget: Budget) -> None:
        self._n, self._flag, self._repulsion = form.n, budget.flag, Repulsion.of(form)
        edges, net = np.array(form.edges, np.int32, order="C"), np.array(form.net, np.float64)
        self._listed = Pairs(edges, net, np.zeros(net.size))
        self._carried = Pairs(edges[:0], net[:0], net[:0])
        self._most_leaves = int(np.clip(1.5 * _MOST_PAIRS / net.size, 3, 64))
        self._state = np.ones(1, np.uint64)
        self._weight = float(np.abs(net).mean())
        self.stars, self.value = self._greedy(form)
        found = self.stars.multiplier.mean() if self.value else self._weight
        scarcity = math.sqrt(self._weight / found)  # large if the leaves repel only weakly
        self._start, self._toll = (
            _START * self._weight / scarcity,
            np.clip(_TOLL * scarcity, _TOLL, _TOP_TOLL),
        )
        self.work = 10 * net.size + int(_pairs_in(self.stars).sum())

    def _greedy(self, form: PairwiseForm) -> tuple[Stars, float]:
        edges, net, _ = self._listed
        graph = neighbours(edges, self._n, self._flag)
        degrees = np.minimum(np.diff(graph.indptr), 2**15 - 1).astype(np.int16)  # sorts by radix
        centres = np.argsort(-degrees, kind="stable")
        stars = greedy_stars(
            graph, net, self._repulsion, centres, self._most_leaves, _MOST_PAIRS, self._flag
        )
        value = float(((np.diff(stars.indptr) - 2) * stars.multiplier).sum())
        if not self._flag[0] and (form.side.any() or not form.repulsion.any()):
            effort = int(np.clip(2e7 / net.size, 12, 2000))
            cycles = greedy_cycles(graph, net, self._repulsion, effort, _MOST_PAIRS, self._flag)
            if cycles[1] > value:
                return cycles
        return stars, value

    def round(self) -> None:
        """Renew the stars and improve their multipliers. If stopped on the way, change neither."""
        flag, (edges, net, t) = self._flag, self._listed
        new, reads = self._violated()
        stars = renewed(self.stars, new, flag)
        if flag[0]:
            return
        y = stars.multiplier
        ceiling = np.minimum(_GROWTH * y + self._start, np.maximum(y, net.max()))
        extra, links = linked(stars, ceiling, self._listed, self._carried, self._repulsion, flag)
        if flag[0]:
            return
        weights, t = np.concatenate([net, extra.net]), np.concatenate([t, extra.t])
        value = ascend(links, y, ceiling, weights, t, self._weight, flag)
        if flag[0]:
            return
        self.stars, self.value, self._listed = stars, value, Pairs(edges, net, t[: net.size])
        self.work = 5 * weights.size + int(_pairs_in(stars).sum()) + reads // 20
        kept = np.flatnonzero(t[net.size :] > NEGLIGIBLE)
        self._carried = Pairs(extra.ends.take(kept, 0), extra.net[kept], t[net.size + kept])

    def _violated(self) -> tuple[Stars, int]:
        edges, _, t = self._listed
        on = np.flatnonzero(t > NEGLIGIBLE)
        ends = np.concatenate([edges.take(on, 0), self._carried.ends])
        t = np.concatenate([t[on], self._carried.t])
        room = max(_MOST_PAIRS - int(_pairs_in(self.stars)[self.stars.multiplier > 0].sum()), 0)
        support = neighbours(ends, self._n, self._flag)
        return violated_stars(
            support, t, self._toll, self._most_leaves, room, self._state, self._flag
        )


def _pairs_in(stars: Stars) -> np.ndarray:
    sizes = np.diff(stars.indptr)
    return sizes * (sizes - 1) // 2
