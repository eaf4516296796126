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
#: Pieces are first suggested after this many rounds, and again whenever that number has...
_FIRST_SUGGESTION = 4
#: ...grown by this factor.
_SUGGESTION_GROWTH = 3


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
    rounds, so only the moment of stopping can change the answer. From time to time, `suggest` is
    handed the pieces that the LP is sure to keep together.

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

    n_rounds = 0
    next_suggestion = _FIRST_SUGGESTION
    unfinished = lps
    while True:
        is_over = enough(value) or not unfinished or sum(lp.work for lp in lps) > effort
        if budget.stopped:
            break
        if suggest is not None and n_rounds and (is_over or n_rounds == next_suggestion):
            suggest(_sure_pieces(conflicts, lps))
            next_suggestion *= _SUGGESTION_GROWTH
        if is_over:
            break
        for lp in unfinished:
            if not budget.stopped:
                lp.round()
        n_rounds += 1
        value = form.constant + math.fsum(lp.value for lp in lps)
        unfinished = [lp for lp in unfinished if not lp.is_finished]
    return certify_cycles(form, lps)


def _sure_pieces(conflicts: Conflicts, lps: list[CycleLP]) -> np.ndarray:
    """Return the clustering of the whole graph that joins only the edges which are not in doubt."""
    labels = conflicts.component.copy()
    for lp in lps:
        labels[lp.part.nodes] = lp.part.nodes[lp.part.join(~lp.is_doubtful)]
    return labels
