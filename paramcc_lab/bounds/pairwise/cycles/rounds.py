"""The bound from conflicted cycles: a greedy packing of every part, and then rounds on each."""

import math
from collections.abc import Callable

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.climbing import IsEnough
from paramcc_lab.bounds.pairwise.cycles.certificate import certify_cycles
from paramcc_lab.bounds.pairwise.cycles.conflicts import Conflicts
from paramcc_lab.bounds.pairwise.cycles.lp import CycleLP
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: Takes a clustering that the bound has come by, as `Goal.suggest` does.
Suggest = Callable[[np.ndarray], None]

#: An effort for callers without a time limit. It is a few seconds of work.
DEFAULT_EFFORT = 4e8
#: The lengths are first rounded after this many rounds, and again whenever their number doubles.
_FIRST_SUGGESTION = 4
#: Rounding cuts the attracting edges that are at least this long. It avoids 1/3 and 1/2, where many
#: lengths lie. The last lengths are rounded at each threshold, and the earlier ones at the first.
THRESHOLDS = (0.3, 0.05, 0.45)


def has_free_unlisted_pairs(form: PairwiseForm) -> bool:
    """Return whether only the listed pairs cost anything, as in a signed graph."""
    return not (form.repulsion.any() and form.mass.any())


def bound_by_cycles(
    form: PairwiseForm,
    budget: Budget,
    *,
    gap: float,
    enough: IsEnough,
    effort: float = math.inf,
    suggest: Suggest | None = None,
) -> Certificate:
    """Raise the bound until it is `enough`, or within the share `gap` of the LP's optimum.

    No round begins after `effort` array entries have been visited. The same input gives the same
    rounds, so only the moment of stopping can change the answer. The rounded lengths are handed to
    `suggest` from time to time.

    Any repulsion between unlisted pairs is left out. The bound is then still true, but weak.
    """
    if budget.stopped:
        return certify_cycles(form, [])
    conflicts = Conflicts(form.edges, form.net, form.n)
    lps: list[CycleLP] = []
    value = form.constant
    for part in conflicts.parts():
        lps.append(CycleLP(part, gap, budget.flag))
        value += lps[-1].value
        if budget.stopped:
            break

    def suggest_rounding(threshold: float) -> None:
        if suggest is not None and not budget.stopped:
            suggest(_round_lengths(conflicts, lps, threshold))

    work = sum(lp.work for lp in lps)
    n_rounds = 0
    next_suggestion = _FIRST_SUGGESTION
    unfinished = lps
    while not (enough(value) or budget.stopped):
        if not unfinished or work > effort:
            for threshold in THRESHOLDS if n_rounds else ():
                suggest_rounding(threshold)
            break
        if n_rounds == next_suggestion:
            suggest_rounding(THRESHOLDS[0])
            next_suggestion *= 2
        for lp in unfinished:
            if not budget.stopped:
                lp.round()
        n_rounds += 1
        value = form.constant + math.fsum(lp.value for lp in lps)
        work = sum(lp.work for lp in lps)
        unfinished = [lp for lp in unfinished if not lp.is_finished]
    return certify_cycles(form, lps)


def _round_lengths(conflicts: Conflicts, lps: list[CycleLP], threshold: float) -> np.ndarray:
    """Return a clustering of the whole graph, with each cluster named by one of its nodes."""
    labels = conflicts.component.copy()
    for lp in lps:
        labels[lp.part.nodes] = lp.part.nodes[lp.rounded(threshold)]
    return labels
