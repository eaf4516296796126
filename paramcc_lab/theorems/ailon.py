"""Ailon, Charikar and Newman, "Aggregating Inconsistent Information: Ranking and Clustering"."""

from paramcc_lab.heuristics.pairwise.pivot import pivot_in_order
from paramcc_lab.problems.pairwise.signed import ClusterEditing
from paramcc_lab.theorems.comparisons import (
    approximation_trial,
)
from paramcc_lab.theorems.exact import expected_cost
from paramcc_lab.theorems.instances import adjacency
from paramcc_lab.theorems.parameters import (
    FACTOR,
    SIZE,
    Settings,
    setting_or,
)
from paramcc_lab.theorems.theorem import Theorem, Trial


def _measure_pivot(problem: ClusterEditing, settings: Settings) -> Trial:
    """Hold Pivot's mean cost, over all orders of the nodes, to the factor."""
    cost = expected_cost(problem, lambda order: pivot_in_order(problem.form, order))
    factor = setting_or(settings, "factor", 3.0)
    return approximation_trial(problem, cost, factor, cost_name="expected_cost")


#: The statements that can be checked.
THEOREMS: tuple[Theorem, ...] = (
    Theorem(
        "pivot",
        "On cluster editing, Pivot with uniformly random pivots costs at most 3 times the optimum "
        "in expectation.",
        "expected cost / optimum",
        lambda rng, settings: ClusterEditing(adjacency(rng, settings["size"])),
        _measure_pivot,
        {"size": SIZE, "factor": FACTOR},
    ),
)
