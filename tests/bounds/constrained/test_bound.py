"""Bounds that use `together`, `apart` and `distinct`: true, useful, and never taken for others."""

from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.check.constrained import penalize
from paramcc_lab.bounds.check.proof import proved_excess
from paramcc_lab.bounds.constrained.bound import bound_under
from paramcc_lab.bounds.constrained.penalties import FixedPairs
from paramcc_lab.bounds.engine.goal import Goal
from paramcc_lab.plots.certificates import draw_rules
from paramcc_lab.problems.shared.constraints import read_constraints
from paramcc_lab.problems.shared.units import Unit
from paramcc_lab.solvers.table import solver_for
from paramcc_lab.theorems.exact import all_costs
from tests.kit.constraints import (
    CONSTRAINED,
    ON_PAIRS,
    obeying,
    random_constrainable,
    random_constraints,
)
from tests.kit.listing import partitions

CLIQUE = pcc.ClusterEditing(nx.complete_graph(4))
RUNNING = np.zeros(1, np.uint8)


def drawn_cases(kind, n, count):
    """Yield a problem, constraints on pairs, all costs, and which clusterings are allowed."""
    for seed in range(count):
        rng = np.random.default_rng(seed)
        problem = random_constrainable(kind, n, seed)
        asked = random_constraints(problem, rng.permutation(ON_PAIRS)[: 1 + seed % 3], rng)
        costs = all_costs(problem)
        is_allowed = obeying(problem, **asked) & np.isfinite(costs)
        if is_allowed.any():
            yield problem, asked, costs, is_allowed


@pytest.mark.parametrize("kind", ["signed", "editing", "lambdacc", "pbcc", "bicluster", "linear"])
def test_the_penalized_problem_has_the_allowed_costs_and_no_lower_optimum(kind):
    for problem, asked, costs, is_allowed in drawn_cases(kind, 6, 12):
        penalties = FixedPairs(problem, read_constraints(problem, **asked), RUNNING).penalties()
        penalized, forced = penalize(problem, *penalties)
        excess = np.array([penalized.excess_cost(labels) for labels in partitions(6)])
        theirs = problem.cost_floor + forced + excess
        assert theirs[is_allowed] == pytest.approx(costs[is_allowed], rel=1e-9)
        assert theirs.min() == pytest.approx(costs[is_allowed].min(), rel=1e-9)


@pytest.mark.parametrize("kind", CONSTRAINED)
def test_the_bound_is_true_and_mostly_proves_the_price_of_the_constraints(kind):
    n_dearer = n_proved = 0
    for problem, asked, costs, is_allowed in drawn_cases(kind, 7, 9):
        result = pcc.solve(problem, seed=0, **asked)
        optimum = costs[is_allowed].min()
        assert pcc.verify(problem, result) == result.lower_bound <= optimum * (1 + 1e-12)
        assert result.lower_bound >= 0.99 * pcc.lower_bound(problem).value
        n_dearer += optimum > costs.min() * (1 + 1e-6)
        n_proved += result.lower_bound > costs.min() * (1 + 1e-6)
    assert n_proved >= 0.5 * n_dearer > 0


@pytest.mark.parametrize(
    ("asked", "cost"),
    [({"apart": [(0, 1)]}, 3), ({"distinct": "aabb"}, 4), ({"distinct": "aaab"}, 5)],
)
def test_auto_proves_a_steered_result_optimal_and_so_does_its_file(asked, cost, tmp_path):
    asked = {name: list(value) for name, value in asked.items()}
    result = pcc.solve(CLIQUE, seed=0, **asked)
    assert (result.cost, result.optimal) == (cost, True) and "solver_bound" not in result.details
    assert "proved optimal under the constraints" in repr(result)
    assert "under constraints" in repr(result.certificate)
    result.save(tmp_path / "steered.zip")
    assert pcc.verify(CLIQUE, pcc.load_result(tmp_path / "steered.zip")) == cost


@pytest.mark.parametrize("asked", [{"apart": [(0, 1)]}, {"distinct": list("aabb")}])
def test_the_bound_does_not_pass_for_one_without_those_constraints(asked):
    result = pcc.solve(CLIQUE, seed=0, **asked)
    certificate = result.certificate
    rows = {name: certificate.arrays[name] for name in ("indptr", "nodes", "signs", "multipliers")}
    other = pcc.solve(CLIQUE, seed=0, apart=[(2, 0)], distinct=list("abca"), max_size=1)
    claims = [
        replace(result, details={}),
        replace(result, details={}, certificate=replace(certificate, arrays=rows)),
        replace(other, lower_bound=result.lower_bound, certificate=certificate),
        pcc.Bound(result.lower_bound, "auto", certificate=certificate),
    ]
    for claim in claims:
        with pytest.raises(pcc.VerificationError):
            pcc.verify(CLIQUE, claim)
    with pytest.raises(pcc.InputError, match="rests on constraints"):
        draw_rules(result)


def test_evaluate_and_compare_take_only_the_clustering_of_a_steered_result():
    steered = partial(pcc.solve, seed=0, apart=[(0, 1)])
    assert pcc.evaluate(CLIQUE, steered(CLIQUE)).lower_bound == 0

    def method(problem, rng):
        return steered(problem)

    table = pcc.compare({"clique": CLIQUE}, [method], seeds=1)
    assert (table["lower_bound"] == 0).all() and 3 in table["cost"].tolist()


def test_ties_that_cost_nothing_leave_the_certificate_that_needs_no_constraints():
    result = pcc.solve(pcc.ClusterEditing(nx.barbell_graph(4, 0)), seed=0, together=[(0, 1)])
    assert result.optimal and not result.certificate.rests_on_constraints


@pytest.mark.parametrize("time_limit", [0, 0.01])
@pytest.mark.parametrize("kind", ["signed", "lambdacc", "all-or-nothing"])
def test_a_bound_that_is_cut_short_is_still_true(kind, time_limit):
    for problem, asked, costs, is_allowed in drawn_cases(kind, 7, 6):
        result = pcc.solve(problem, seed=0, time_limit=time_limit, **asked)
        optimum = costs[is_allowed].min()
        assert pcc.verify(problem, result) == result.lower_bound <= optimum * (1 + 1e-12)


def test_the_summary_says_which_constraints_the_bound_uses():
    problem = pcc.ClusterEditing(nx.complete_graph(6))
    words = repr(pcc.solve(problem, seed=0, apart=[(0, 1)], max_size=4))
    assert "no clustering that obeys the constraints costs less than 5" in words
    assert "The bound ignores max_size, which" in words


def test_a_value_that_many_nodes_share_is_not_written_out_in_pairs():
    """A path of 20,000 records from two sources has 10⁸ pairs from one source."""
    n = 20_000
    problem = pcc.SignedCC(pcc.Graph.from_edges(np.column_stack([np.arange(n - 1), range(1, n)])))
    rules = read_constraints(problem, distinct=np.arange(n) % 2)
    assert FixedPairs(problem, rules, RUNNING).parted.tolist() == [[u, u + 2] for u in range(n - 2)]


def test_with_two_sources_the_bound_reaches_the_heaviest_matching():
    """Each record has so many candidates that cycles through its rivals would prove far less."""
    rng = np.random.default_rng(0)
    scores = rng.random((400, 400)) * (rng.random((400, 400)) < 0.02)
    optimum = scores.sum() - scores[linear_sum_assignment(scores, maximize=True)].sum()
    ends = np.argwhere(scores) + np.array([0, 400])
    graph = pcc.Graph.from_edges(ends, weights=scores[scores > 0], nodes=range(800))
    problem = pcc.SignedCC(graph)
    rules = read_constraints(problem, distinct=np.arange(800) // 400)

    def prove(penalized, relaxation, budget, goal):
        return solver_for(penalized).prove("cycles", budget, goal, 0.01)

    bound = bound_under(problem, rules, prove, Budget(), Goal(Unit(), optimum))
    assert "fan_shares" in bound.certificate.arrays
    assert proved_excess(problem, bound.certificate, rules) == bound.value
    assert (1 - 1e-9) * optimum <= bound.value <= optimum


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("together", [[0, 1]]),
        ("apart", [[0, 2]]),
        ("max_size", 1),
        ("min_size", 3),
        ("n_clusters", 3),
        ("distinct", read_constraints(CLIQUE, distinct=list("abab")).stored()["distinct"]),
    ],
)
def test_verify_checks_each_constraint_of_a_saved_result(name, value, tmp_path):
    asked = {"together": [(0, 2)], "apart": [(0, 1)], "distinct": list("aabb")}
    result = pcc.solve(CLIQUE, seed=0, max_size=2, min_size=2, n_clusters=2, **asked)
    result.save(tmp_path / "true.zip")
    assert pcc.verify(CLIQUE, pcc.load_result(tmp_path / "true.zip")) == 4

    changed = result.details["constraints"] | {name: value}
    replace(result, details={"constraints": changed}).save(tmp_path / "false.zip")
    with pytest.raises(pcc.VerificationError, match=f"constraints it states: {name}$"):
        pcc.verify(CLIQUE, pcc.load_result(tmp_path / "false.zip"))
