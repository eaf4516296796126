"""Choosing and running a certified bound for ChromaticCC."""

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound, Relaxation
from paramcc_lab.bounds.chromatic.stars import StarLP
from paramcc_lab.bounds.engine.climbing import NO_ROUNDS
from paramcc_lab.bounds.engine.goal import Goal, sparse_then_dense
from paramcc_lab.bounds.pairwise.choice import bound_form
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.pairwise.signed import ClusterEditing

#: The stars take this many coloured edges. Beyond it the bound ignores colours.
_MAX_SPOKES = 5_000_000
#: Without a time limit, the ascent runs only up to this many coloured edges...
_ASCENT_SPOKES = 10_000
#: ...and visits about this many array entries for each.
_EFFORT_PER_SPOKE = 20_000
#: Up to this many nodes the bound of cluster editing is cheap, and may be the better one.
_SMALL_NODES = 40
#: The share of the time that the stars get before it.
_STARS_SHARE = 0.5


def bound_chromatic(
    problem: ChromaticCC, relaxation: Relaxation, budget: Budget, goal: Goal, gap: float
) -> Bound:
    """Run "packing" or "auto", and stop early if it meets the goal."""
    n_spokes = problem.colors.codes.size  # an edge counts once for each of its colours

    def by_stars(part: Budget) -> Bound:
        effort = _EFFORT_PER_SPOKE * n_spokes if n_spokes <= _ASCENT_SPOKES else NO_ROUNDS
        lp = StarLP(problem, part)
        lp.climb(part, goal.watcher(part), gap, effort)
        return goal.bound_from(lp.certificate(), "packing", part)

    def without_colors(part: Budget) -> Bound:
        return bound_form(ClusterEditing(problem.graph).form, relaxation, part, goal, gap)

    if len(problem.colors.palette) < 2 or not 0 < n_spokes <= _MAX_SPOKES or budget.stopped:
        return without_colors(budget)
    if relaxation == "auto" and len(problem.nodes) <= _SMALL_NODES:
        return sparse_then_dense(by_stars, without_colors, _STARS_SHARE, budget, goal)
    return by_stars(budget)
