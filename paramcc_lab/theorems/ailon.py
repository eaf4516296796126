"""Ailon, Charikar and Newman, "Aggregating Inconsistent Information: Ranking and Clustering"."""

from paramcc_lab.heuristics.pairwise.pivot import pivot_in_order
from paramcc_lab.problems.pairwise.signed import ClusterEditing
from paramcc_lab.theorems.comparisons import approximation
from paramcc_lab.theorems.exact import expected_cost
from paramcc_lab.theorems.instances import adjacency
from paramcc_lab.theorems.theorem import FACTOR, SIZE, Settings, Theorem, Trial, given


def _pivot(problem: ClusterEditing, settings: Settings) -> Trial:
    cost = expected_cost(problem, lambda order: pivot_in_order(problem.form, order))
    factor = given(settings, "factor", 3.0)
    return approximation(problem, cost, factor, cost_name="expected_cost")


THEOREMS = (
    Theorem(
        "pivot",
        "On cluster editing, Pivot with uniformly random pivots costs at most 3 times the optimum "
        "in expectation.",
        "expected cost / optimum",
        lambda rng, settings: ClusterEditing(adjacency(rng, settings["size"])),
        _pivot,
        {"size": SIZE, "factor": FACTOR},
    ),
)
