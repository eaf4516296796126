"""A bound at any size, from stars packed on the sparse pairs.

A greedy packing gives the first bound. Rounds of dual ascent then make its multipliers fractional,
and add the stars that the ascent's point violates.
"""

import math

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.hash_table import new_table
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.allowance import allowance
from paramcc_lab.bounds.engine.climbing import NO_ROUNDS, IsEnough, WhileBrisk, climb
from paramcc_lab.bounds.pairwise.packing.ascent import ascend
from paramcc_lab.bounds.pairwise.packing.cycles import pack_cycles
from paramcc_lab.bounds.pairwise.packing.greedy import pack_greedily
from paramcc_lab.bounds.pairwise.packing.links import link_stars
from paramcc_lab.bounds.pairwise.packing.separation import find_violated_stars
from paramcc_lab.bounds.pairwise.packing.stars import (
    NEGLIGIBLE,
    Pairs,
    Repulsion,
    Stars,
    index_neighbours,
    merge_stars,
)
from paramcc_lab.bounds.pairwise.rows import certify, certify_constant
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: The node pairs that all stars together may hold, which bounds memory and the time to verify.
_MAX_PAIRS = 20_000_000
#: Beyond this many listed pairs the greedy packing leaves the ascent no room.
_MAX_LISTED = 3_000_000
#: A star may have this many leaves, times `_MAX_PAIRS` over the number of listed pairs...
_LEAVES_PER_ROOM = 1.5
#: ...but within this range.
_LEAF_RANGE = (3, 64)
#: The searches for cycles look at about this many pairs in all...
_CYCLE_EFFORT = 2e7
#: ...and each at a number in this range.
_CYCLE_EFFORT_RANGE = (12, 2000)

#: Without a time limit, the most rounds.
_MAX_ROUNDS = 60
#: Without a time limit, the rounds may do this much work...
_BASE_EFFORT = 1e6
#: ...and this much more for each listed pair...
_EFFORT_PER_PAIR = 900
#: ...up to this much...
_USUAL_EFFORT = 4e7
#: ...or up to this much, for as long as the bound rises briskly.
_MAX_EFFORT = 2e8
#: A round's work is 1 for each pair in a star, this much for each variable...
_WORK_PER_VARIABLE = 5
#: ...and 1 for so many entries that the search for new stars reads.
_READS_PER_WORK = 20
#: The ascent needs about this many rounds to pass the greedy packing.
_WARM_UP = 12
#: It has converged once it has gained less than `gap` in this many rounds.
_PATIENCE = 60

#: In one round a multiplier may grow by this factor...
_GROWTH = 1.3
#: ...plus this share of a typical one, so that it can leave 0.
_HEADROOM = 0.05
#: The least that a new leaf pays for its pairs: see `find_violated_stars`.
_LEAST_PAIR_PRICE = 0.3
#: The most that it pays.
_MAX_PAIR_PRICE = 2.0


def pack_stars(form: PairwiseForm, budget: Budget, *, gap: float, enough: IsEnough) -> Certificate:
    """Raise the bound until it is `enough`, or gains less than the share `gap` in many rounds.

    Without a time limit the effort depends on the input's size and on the bound's progress. The
    same input gives the same rounds, so only the moment of stopping can change the answer.
    """
    if budget.stopped or not (form.net > 0).any():
        return certify_constant(form)
    packing = _Packing(form, budget)
    max_rounds = math.inf
    usual_effort = math.inf
    effort = math.inf
    if budget.time_limit is None:
        max_rounds = _MAX_ROUNDS
        usual_effort = _USUAL_EFFORT
        effort = min(_BASE_EFFORT + _EFFORT_PER_PAIR * form.net.size, _MAX_EFFORT)
    # Most pairs that repel lie idle and take little time, so they alone may pass the usual effort.
    warm_up = _WARM_UP * packing.estimate_round_work(form.net.size)
    slow_part = _WARM_UP * packing.estimate_round_work(int((form.net > 0).sum()))
    if form.net.size > _MAX_LISTED or warm_up > effort or slow_part > usual_effort:
        effort = NO_ROUNDS
    rule = WhileBrisk(packing, _UntilStalled(packing, gap, max_rounds), usual_effort)
    climb(packing, rule, budget, enough, effort - 1)  # a round needs some effort left
    return packing.certificate()


class _Packing:
    """The stars with their multipliers, and the ascent's point t.

    Attributes
    ----------
    constant : float
        The form's constant.
    proved : float
        What the current stars prove beyond that. It can fall from one round to the next.
    value : float
        The best bound so far, with the constant.
    work : int
        The work of the rounds so far.
    """

    def __init__(self, form: PairwiseForm, budget: Budget) -> None:
        self._form = form
        self._flag = budget.flag
        self._repulsion = Repulsion.of(form)
        self._state = np.ones(1, np.uint64)  # a random generator, always with the same seed
        ends = np.array(form.edges, np.int32, order="C")
        net = np.array(form.net, np.float64)
        self._listed = Pairs(ends, net, np.zeros(net.size))
        self._carried = Pairs(ends[:0], net[:0], net[:0])  # the unlisted pairs with t above 0
        self._max_leaves = int(np.clip(_LEAVES_PER_ROOM * _MAX_PAIRS / net.size, *_LEAF_RANGE))
        self._typical_weight = float(np.abs(net).mean())

        self.constant = form.constant
        self.work = 0
        self._stars, self.proved = self._pack_first()
        self._keep_as_best()

        # Where leaves repel only weakly, multipliers are small and pairs of leaves are scarce.
        mean_multiplier = self._stars.multiplier.mean() if self.proved else self._typical_weight
        scarcity = math.sqrt(self._typical_weight / mean_multiplier)
        self._headroom = _HEADROOM * self._typical_weight / scarcity
        self._pair_price = np.clip(_LEAST_PAIR_PRICE * scarcity, _LEAST_PAIR_PRICE, _MAX_PAIR_PRICE)

    def _pack_first(self) -> tuple[Stars, float]:
        """Return the better of the two greedy packings, and what it proves."""
        form = self._form
        ends, net, _ = self._listed
        graph = index_neighbours(ends, form.n, self._flag)
        # Hubs go first. NumPy sorts 16-bit integers by radix, which is fastest.
        degrees = np.minimum(np.diff(graph.indptr), np.iinfo(np.int16).max).astype(np.int16)
        centres = np.argsort(-degrees, kind="stable")
        stars = pack_greedily(
            graph, net, self._repulsion, centres, self._max_leaves, _MAX_PAIRS, self._flag
        )
        n_leaves = np.diff(stars.indptr) - 1
        proved = float(((n_leaves - 1) * stars.multiplier).sum())

        # With two sides or no repulsion, the neighbours of a node may not repel each other at all.
        stars_are_scarce = form.side.any() or not form.repulsion.any()
        if stars_are_scarce and not self._flag[0]:
            effort = int(np.clip(_CYCLE_EFFORT / net.size, *_CYCLE_EFFORT_RANGE))
            cycles, proved_by_cycles = pack_cycles(
                graph, net, self._repulsion, effort, _MAX_PAIRS, self._flag
            )
            if proved_by_cycles > proved:
                return cycles, proved_by_cycles
        return stars, proved

    def _keep_as_best(self) -> None:
        """Remember the current stars for the certificate."""
        self._best_stars = self._stars
        self._best_proved = self.proved
        self.value = self.constant + self.proved

    def estimate_round_work(self, n_listed: int) -> int:
        """Return the work of a round on so many listed pairs, with an extra variable for each."""
        n_variables = 2 * n_listed
        return _WORK_PER_VARIABLE * n_variables + self._count_star_pairs()

    def _count_star_pairs(self) -> int:
        """Return the number of pairs in all the current stars."""
        return int(_count_pairs(self._stars).sum())

    def round(self) -> None:
        """Add violated stars and improve the multipliers. If stopped on the way, change nothing."""
        flag = self._flag
        listed = self._listed
        new, reads = self._find_new_stars()
        seen = new_table(self._stars.multiplier.size + new.multiplier.size)
        stars = merge_stars(self._stars, new, seen, flag)
        if flag[0]:
            return

        # No multiplier has any use for rising above the heaviest attraction.
        y = stars.multiplier
        ceiling = np.minimum(_GROWTH * y + self._headroom, np.maximum(y, listed.net.max()))
        extra, links = link_stars(stars, ceiling, listed, self._carried, self._repulsion, flag)
        if flag[0]:
            return

        net = np.concatenate([listed.net, extra.net])
        t = np.concatenate([listed.t, extra.t])
        proved = ascend(links, y, ceiling, net, t, self._typical_weight, flag)
        if flag[0]:
            return

        self._stars = stars
        self.proved = proved
        if proved > self._best_proved:
            self._keep_as_best()
        n_listed = listed.net.size
        self._listed = listed._replace(t=t[:n_listed])
        kept = np.flatnonzero(t[n_listed:] > NEGLIGIBLE)
        self._carried = Pairs(extra.ends.take(kept, 0), extra.net[kept], t[n_listed + kept])
        n_pairs = self._count_star_pairs()
        self.work += _WORK_PER_VARIABLE * net.size + n_pairs + reads // _READS_PER_WORK

    def _find_new_stars(self) -> tuple[Stars, int]:
        """Return as many violated stars as there is room for, and the reads that it took."""
        in_support = np.flatnonzero(self._listed.t > NEGLIGIBLE)
        ends = np.concatenate([self._listed.ends.take(in_support, 0), self._carried.ends])
        t = np.concatenate([self._listed.t[in_support], self._carried.t])
        support = index_neighbours(ends, self._form.n, self._flag)
        pairs_in_use = int(_count_pairs(self._stars)[self._stars.multiplier > 0].sum())
        room = max(_MAX_PAIRS - pairs_in_use, 0)
        return find_violated_stars(
            support, t, self._pair_price, self._max_leaves, room, self._state, self._flag
        )

    def certificate(self) -> Certificate:
        """Return the proof of `value`."""
        # The arrays are views of larger ones, which a certificate should not keep alive.
        indptr, nodes, multiplier = (array.copy() for array in self._best_stars)
        # In a certificate's row, the centre has the sign -1 and each leaf +1.
        signs = np.ones(nodes.size, np.int8)
        signs[indptr[:-1]] = -1
        # The greedy packings keep what they prove as a running sum.
        proved = self._best_proved - allowance(self._best_proved, multiplier.size)
        return certify(self._form, indptr, nodes, signs, multiplier, self.constant + proved)


class _UntilStalled:
    """Stop after `max_rounds`, or when many rounds have gained less than the share `gap`.

    It follows what the current stars prove, and not the best bound, because the ascent starts far
    below the greedy packing.
    """

    def __init__(self, packing: _Packing, gap: float, max_rounds: float) -> None:
        self._packing = packing
        self._gap = gap
        self._rounds_left = max_rounds
        self._mark = -math.inf  # what was proved at the last real progress
        self._idle_rounds = 0

    def review_round(self) -> bool:
        proved = self._packing.proved
        if proved > self._mark + self._gap * abs(self._packing.constant + proved):
            self._mark = proved
            self._idle_rounds = 0
        else:
            self._idle_rounds += 1
        self._rounds_left -= 1
        return self._rounds_left == 0 or self._idle_rounds == _PATIENCE


def _count_pairs(stars: Stars) -> np.ndarray:
    """Return the number of pairs in each star."""
    sizes = np.diff(stars.indptr)
    return sizes * (sizes - 1) // 2
