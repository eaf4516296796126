"""Reducing a signed graph until only small blocks are left, and adding up what those prove."""

from fractions import Fraction

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.floats import exact_sum, round_down
from paramcc_lab.bounds.pairwise.cycles.conflicts import Conflicts, Part, components, split_by
from paramcc_lab.bounds.pairwise.cycles.lp import CycleLP
from paramcc_lab.formulations.shared.branching import Branched
from paramcc_lab.formulations.shared.sparse_signed.blocks import split_at_cut_nodes
from paramcc_lab.formulations.shared.sparse_signed.program import branch_on_block
from paramcc_lab.formulations.shared.sparse_signed.reductions import (
    dominant_leaders,
    measure_gaps,
)
from paramcc_lab.formulations.shared.tiers import price_exactly
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.units import OPTIMALITY_TOLERANCE, Unit

#: The LPs are solved to within this share, and further if that comes cheaply.
_LP_GAP = 1e-5
#: Rounding joins the attracting edges below this length. Many lengths lie at 1/3 and at 1/2.
_THRESHOLD = 0.3
#: A reduction is repeated as long as it leaves no more than this share of the nodes.
_WORTH_REPEATING = 0.95


def solve_exactly(form: PairwiseForm, unit: Unit, labels: np.ndarray, budget: Budget) -> Branched:
    """Return a best clustering of a form whose unlisted pairs are free, and a bound on its excess.

    If the budget stops first, the clustering is no worse than `labels`, and the bound still holds.
    """
    conflicts = Conflicts(form.edges, form.net, form.n)
    is_cut = labels[form.edges[:, 0]] != labels[form.edges[:, 1]]
    proof = _Proof(conflicts.is_in_a_part & (is_cut == (form.net > 0)), unit, budget)
    for part in conflicts.parts():
        if budget.stopped:
            break
        proof.settle(part, explore=True)
    is_joined = (form.net > 0) & ~proof.is_mistake
    best = components(np.array(form.edges, np.int32, order="C"), is_joined, form.n)
    bound = unit.round_up(round_down(proof.bound))
    return Branched(best, bound, proof.is_counted and not budget.stopped)


class _Proof:
    """The best mistakes known, and what has been proved about the edges that are settled.

    Attributes
    ----------
    is_mistake : ndarray
        By edge of the form. At all times these edges meet every conflicted cycle.
    bound : Fraction
        The sum of the bounds of all that is settled.
    is_counted : bool
        Whether each of those bounds was met to the last unit.
    """

    def __init__(self, is_mistake: np.ndarray, unit: Unit, budget: Budget) -> None:
        self._unit = unit
        self._budget = budget
        self.is_mistake = is_mistake
        self.bound = Fraction(0)
        self.is_counted = unit.size > 0

    def settle(self, part: Part | None, *, explore: bool) -> None:
        """Find the part's best mistakes, and add its bound. `explore` is as in `_explore`.

        The LP closes some blocks, and shows that many edges of the others are never cut. With those
        contracted, the blocks fall apart again. HiGHS gets what is left when that ends.
        """
        while (part := self._simplify(part)) is not None and not self._budget.stopped:
            block = _number_blocks(part)
            lp = self._solve_lp(part, block)
            if explore:
                self._explore(part, lp.is_doubtful)
                explore = False
            gaps = measure_gaps(part, block, lp.packing, self.is_mistake[part.edges])
            bounds = [self._unit.round_up(bound) for bound in gaps.bound.tolist()]
            is_closed = np.array(list(map(self._is_closed, bounds, gaps.cost.tolist())))
            self.bound += exact_sum(np.array(bounds)[is_closed])
            if is_closed.all():
                return

            is_open = ~is_closed[block]
            group = part.join(gaps.is_right)
            open_nodes = np.unique(part.ends[is_open])
            if self._budget.stopped or not _is_worth_contracting(group[open_nodes]):
                open_blocks = split_by(np.flatnonzero(is_open), block[is_open])
                for edges in sorted(open_blocks, key=len):
                    self._branch(part, edges, gaps.is_right[edges], bounds[block[edges[0]]])
                return
            part = self._contract(part, group, is_open)

    def _is_closed(self, bound: float, cost: float) -> bool:
        """Return whether a block's bound proves its cost, with room for adding up the blocks."""
        is_near = cost - bound <= OPTIMALITY_TOLERANCE / 2 * cost
        return cost == 0 or (is_near and self._unit.proves_optimal(bound, cost))

    def _simplify(self, part: Part | None) -> Part | None:
        """Split at the cut nodes and contract the dominant edges, again and again."""
        while part is not None:
            part = self._rebuild(part, split_at_cut_nodes(part.ends, part.nodes.size))
            if part is None or self._budget.stopped:
                break
            leader = dominant_leaders(part, self._unit)
            if not _is_worth_contracting(leader):
                break
            self.is_mistake[part.edges] = part.is_mistake(self._labels(part)[leader])
            part = self._contract(part, leader, np.ones(part.edges.size, bool))
        return part

    def _contract(self, part: Part, group: np.ndarray, is_open: np.ndarray) -> Part | None:
        """Return the open edges with each group as one node. Those that repel inside are paid."""
        ends = group[part.ends]
        is_inside = ends[:, 0] == ends[:, 1]
        paid = price_exactly(part.capacity[is_open & is_inside & (part.weights < 0)], self._unit)
        self.bound += Fraction(paid.bound)
        self.is_counted &= paid.is_counted
        left = np.flatnonzero(is_open & ~is_inside)
        return self._rebuild(part.with_only(left), ends[left])

    def _rebuild(self, part: Part, ends: np.ndarray) -> Part | None:
        """Give the edges new ends, and drop those that can then lie on no conflicted cycle."""
        conflicts = Conflicts(ends, part.weights, int(ends.max(initial=0)) + 1)
        self.is_mistake[part.edges[~conflicts.is_in_a_part]] = False
        rest = next(conflicts.parts(part.edges.size + 1), None)
        return None if rest is None else rest._replace(edges=part.edges[rest.edges])

    def _labels(self, part: Part) -> np.ndarray:
        """Return the part's clustering that makes no mistakes but the known ones."""
        return part.join(~self.is_mistake[part.edges])

    def _solve_lp(self, part: Part, block: np.ndarray) -> CycleLP:
        """Solve the LP, and take its rounding in each block where that is better."""
        lp = CycleLP(part, _LP_GAP, self._budget.flag)
        while not (lp.is_finished or self._budget.stopped):
            lp.round()
        is_mistake = part.is_mistake(self._labels(part))
        rival = part.is_mistake(part.join(lp.length < _THRESHOLD))
        saving = np.bincount(block, part.capacity * (is_mistake.astype(np.int8) - rival))
        self.is_mistake[part.edges] = np.where(saving[block] > 0, rival, is_mistake)
        return lp

    def _explore(self, part: Part, is_doubtful: np.ndarray) -> None:
        """Find the best clustering that joins every edge which both the LP and the known one join.

        That is a far smaller problem, and its optimum is mostly the whole part's. Its bound says
        nothing about the part.
        """
        group = part.join(~(is_doubtful | self.is_mistake[part.edges]))
        trial = _Proof(self.is_mistake, self._unit, self._budget)
        trial.settle(trial._contract(part, group, np.ones(part.edges.size, bool)), explore=False)

    def _branch(self, part: Part, edges: np.ndarray, is_right: np.ndarray, known: float) -> None:
        """Settle the block that has these edges of the part. `known` is its bound from the LP."""
        if self._budget.stopped:
            self.bound += Fraction(known)
            return
        block = part.with_only(edges)
        branched = branch_on_block(block, self._labels(block), is_right, self._unit, self._budget)
        self.is_mistake[block.edges] = block.is_mistake(branched.solution)
        self.bound += Fraction(max(branched.bound, known))
        self.is_counted &= branched.is_counted


def _is_worth_contracting(group: np.ndarray) -> bool:
    """Return whether these nodes fall into clearly fewer groups."""
    return np.unique(group).size <= _WORTH_REPEATING * group.size


def _number_blocks(part: Part) -> np.ndarray:
    """Return the number of each edge's block, for a part that is split at its cut nodes."""
    component = part.join(np.ones(part.edges.size, bool))
    return np.unique(component[part.ends[:, 0]], return_inverse=True)[1]
