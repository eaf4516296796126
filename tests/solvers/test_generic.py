"""Objectives that are written outside the package, with only `nodes` and `cost`."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from tests.kit.listing import partitions, satisfies
from tests.kit.own import MinMax


def random_min_max(n, seed):
    return MinMax(pcc.Graph.from_networkx(nx.gnp_random_graph(n, 0.45, seed=seed)))


def objective(cost, nodes=range(5)):
    return type("Mine", (pcc.Problem,), {"nodes": nodes, "cost": lambda self, x: cost(x)})()


def test_auto_reaches_the_optimum_of_min_max_on_eight_nodes():
    for seed in range(8):
        problem = random_min_max(8, seed)
        assert pcc.solve(problem, seed=seed).cost == min(map(problem.cost, partitions(8)))


def test_auto_needs_no_graph_and_no_sum_over_clusters():
    """The cost is the spread of the clusters' sums, among exactly three clusters."""
    values = np.array([8.0, 7, 6, 5, 4, 3, 2, 1])

    def spread(labels):
        return np.ptp(np.bincount(labels, values)) if labels.max() == 2 else math.inf

    assert pcc.solve(objective(spread, list("abcdefgh")), seed=0).cost == 0


def test_on_karate_a_seed_fixes_an_answer_that_beats_cluster_editing():
    graph = pcc.datasets.load("karate").data
    problem = MinMax(graph)
    result = pcc.solve(problem, seed=1)
    assert result.clusters == pcc.solve(problem, seed=1).clusters
    assert result.cost < pcc.evaluate(problem, pcc.solve(pcc.ClusterEditing(graph), seed=0)).cost


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_constraints_hold_and_the_optimum_under_them_is_found(method):
    problem = random_min_max(6, 1)
    rules = {"together": [(0, 5)], "apart": [(0, 1)], "max_size": 3}
    allowed = [labels for labels in partitions(6) if satisfies(problem, labels, **rules)]
    result = pcc.solve(problem, method, seed=0, **rules)
    assert satisfies(problem, result.labels, **rules)
    assert result.cost == min(map(problem.cost, allowed))
    assert pcc.verify(problem, result) == (result.cost if method == "exact" else -math.inf)


def test_costs_may_be_negative_and_a_result_is_saved(tmp_path):
    problem = objective(lambda labels: -np.bincount(labels).max())
    pcc.solve(problem, "exact").save(tmp_path / "mine.zip")
    loaded = pcc.load_result(tmp_path / "mine.zip")
    assert (loaded.cost, loaded.optimal, pcc.verify(problem, loaded)) == (-5, True, -5)
    assert "by listing all 52 clusterings" in repr(loaded)


def test_verify_lists_the_clusterings_again():
    problem = random_min_max(6, 1)
    poor = pcc.evaluate(problem, [0] * 6)
    with pytest.raises(pcc.VerificationError, match="the optimum is"):
        pcc.verify(problem, replace(poor, lower_bound=poor.cost))


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_spent_time_limit_gives_an_answer_and_no_proof(method):
    problem = random_min_max(9, 0)
    result = pcc.solve(problem, method, time_limit=0)
    assert (result.status, result.optimal) == ("time_limit", False)
    assert result.cost == problem.cost(result.labels)


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("n", [0, 1, 2, 4])
def test_cost_gets_labels_of_its_own_that_count_from_zero(method, n):
    def vandal(labels):
        count = len(set(labels))
        assert labels.shape == (n,) and set(labels) == set(range(count))
        labels[:] = 0
        return -count

    assert len(pcc.solve(objective(vandal, range(n)), method, seed=0).clusters) == n


def test_it_can_be_compared():
    table = pcc.compare({"mine": random_min_max(6, 1)}, ["auto"], seeds=1).set_index("method")
    assert table.cost["auto"] == table.cost.min() and table.lower_bound.isna().all()


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (objective(lambda labels: None), "Mine.cost returned None"),
        (objective(lambda labels: labels), "returned a ndarray"),
        (objective(lambda labels: math.nan), "returned nan"),
        (objective(lambda labels: math.inf, range(2)), "costs? infinity"),
        (objective(sum, [1, 1]), "lists 1 more than once"),
        (objective(sum, 5), "must be a collection of ids"),
        (type("Mine", (pcc.Problem,), {"cost": sum})(), "no attribute 'nodes'"),
        (MinMax, "not the class MinMax itself"),
    ],
    ids=range(8),
)
@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_faulty_objective_is_explained(problem, message, method):
    with pytest.raises(pcc.InputError, match=message):
        pcc.solve(problem, method)


def test_exact_refuses_more_nodes_than_can_be_listed():
    with pytest.raises(pcc.TooLargeError, match="at most 10 nodes, not 11"):
        pcc.solve(random_min_max(11, 0), "exact")
