"""Choosing and running a certified bound for ChromaticCC."""

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound, Relaxation
from paramcc_lab.bounds.chromatic.stars import StarLP
from paramcc_lab.bounds.engine.goal import Goal, sparse_then_dense
from paramcc_lab.bounds.pairwise.choice import bound_form
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.pairwise.signed import ClusterEditing

#: The stars take this many coloured edges. Beyond it the bound ignores colours.
_MOST_ENTRIES = 5_000_000
#: Without a time limit, the ascent runs only up to this many coloured edges...
_ASCENT_ENTRIES = 10_000
#: ...and visits about this many array entries for each.
_EFFORT_PER_ENTRY = 20_000
#: Up to this many nodes the bound of cluster editing is cheap, and may be the better one.
_SMALL_NODES = 40


def bound_chromatic(
    problem: ChromaticCC, relaxation: Relaxation, budget: Budget, goal: Goal, gap: float
) -> Bound:
    """Run "packing" or "auto", and stop early if it meets the goal."""
    entries = problem.colors.codes.size

    def by_stars(part: Budget) -> Bound:
        effort = _EFFORT_PER_ENTRY * entries if entries <= _ASCENT_ENTRIES else -1
        lp = StarLP(problem, part)
        lp.climb(part, goal.watcher(part), gap, effort)
        return goal.bound_from(lp.certificate(), "packing", part)

    def without_colors(part: Budget) -> Bound:
        return bound_form(ClusterEditing(problem.graph).form, relaxation, part, goal, gap)

    if len(problem.colors.palette) < 2 or not 0 < entries <= _MOST_ENTRIES or budget.stopped:
        return without_colors(budget)
    if relaxation == "auto" and len(problem.nodes) <= _SMALL_NODES:
        return sparse_then_dense(by_stars, without_colors, 0.5, budget, goal)
    return by_stars(budget)
