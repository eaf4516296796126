"""The search under constraints, against the listed optimum and against planted clusters."""

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.search import annealing
from paramcc_lab.heuristics.steered import loop
from paramcc_lab.problems.shared.constraints import read_constraints
from paramcc_lab.solvers.table import solver_for
from paramcc_lab.theorems.exact import all_costs
from tests.kit.listing import at_most, partitions
from tests.kit.steering import NAMES, STEERABLE, problem_of, random_constraints, row_of, which_obey

N = 8


def steered_case(kind, names, seed):
    """Return a problem, constraints that can hold, and each partition's cost under them."""
    rng = np.random.default_rng([seed, STEERABLE.index(kind)])
    while True:
        problem = problem_of(kind, N, int(rng.integers(2**32)))
        chosen = names or rng.permutation(NAMES)[: rng.integers(2, 5)].tolist()
        options = random_constraints(problem.nodes, chosen, rng)
        obeys = which_obey(problem.nodes, options)
        if obeys.any() and np.isfinite(costs := np.where(obeys, all_costs(problem), np.inf)).any():
            return problem, options, costs


@pytest.mark.parametrize("kind", STEERABLE)
def test_auto_reaches_the_optimum_under_each_constraint_and_under_several(kind):
    for seed, names in enumerate([*([name] for name in NAMES), None, None]):
        problem, options, costs = steered_case(kind, names, seed)
        result = pcc.solve(problem, seed=seed, certify=False, **options)
        assert costs[row_of(result.labels)] == pytest.approx(costs.min(), rel=1e-9, abs=0), options


@pytest.mark.parametrize("kind", STEERABLE)
def test_the_constraints_hold_with_no_time_and_a_start_is_never_made_worse(kind):
    for seed in range(6):
        problem, options, costs = steered_case(kind, None, seed)
        result = pcc.solve(problem, seed=seed, time_limit=0, certify=False, **options)
        assert np.isfinite(costs[row_of(result.labels)])
        initial = partitions(N)[costs.argmin()]
        result = pcc.solve(problem, time_limit=0, certify=False, initial=initial, **options)
        assert at_most(costs[row_of(result.labels)], costs.min())


@pytest.mark.parametrize("moment", range(0, 60, 5))
def test_the_constraints_hold_wherever_the_search_is_stopped(moment):
    class StopsAtAGlance(Budget):
        """Stops when it is asked for the `moment`-th time, as if Ctrl-C had just been pressed."""

        glances = 0

        @property
        def stopped(self):
            self.glances += 1
            if self.glances > moment:
                self.stop()
            return bool(self.flag[0])

    problem = pcc.LambdaCC(pcc.datasets.planted_partition(120, 12, 0.5, 0.05, seed=0).data)
    values = np.arange(120) % 30
    rules = read_constraints(problem, n_clusters=5, min_size=20, max_size=26, distinct=values)
    searcher = solver_for(problem).searcher(rules)
    labels = searcher.run(np.random.default_rng(0), StopsAtAGlance(), None, lambda *offer: None)
    sizes = np.unique(labels, return_counts=True)[1]
    assert sizes.size == 5 and sizes.min() >= 20 and sizes.max() <= 26
    assert len(set(zip(labels, values, strict=True))) == 120


def test_a_start_with_another_number_of_clusters_is_mended_with_a_note():
    problem = problem_of("editing", N, 1)
    with pytest.warns(pcc.InputNote, match="merged or split to fit"):
        result = pcc.solve(problem, initial=[0] * N, n_clusters=3, time_limit=0, certify=False)
    assert len(result.clusters) == 3


@pytest.mark.parametrize(
    "options",
    [{"n_clusters": 6}, {"min_size": 20, "max_size": 20}, {"n_clusters": 6, "distinct": True}],
)
def test_planted_clusters_are_found_where_the_free_optimum_is_far_from_them(options):
    """Half of the pairs in a planted cluster lack an edge, so editing alone would break it up."""
    dataset = pcc.datasets.planted_partition(120, 6, 0.5, 0.03, seed=0)
    problem, planted = pcc.ClusterEditing(dataset.data), dataset.labels
    if "distinct" in options:
        places = [np.count_nonzero(planted[:node] == planted[node]) for node in range(120)]
        options = options | {"distinct": places}
    result = pcc.solve(problem, seed=0, certify=False, **options)
    assert result.cost <= problem.cost(planted)


def test_a_grid_is_halved_along_a_straight_line():
    """With no slack in the sizes, no single node can move."""
    grid = pcc.SignedCC(nx.grid_2d_graph(12, 16))
    assert pcc.solve(grid, seed=0, certify=False, n_clusters=2, max_size=96).cost == 12


def test_two_sources_are_matched_as_well_as_by_the_assignment_problem():

    rng = np.random.default_rng(0)
    weights = rng.random((40, 40)) * (rng.random((40, 40)) < 0.1)
    left, right = np.nonzero(weights)
    pairs = np.column_stack([left, right + 40])
    graph = pcc.Graph.from_edges(pairs, weights=weights[left, right], nodes=range(80))
    result = pcc.solve(pcc.SignedCC(graph), seed=0, certify=False, distinct=np.arange(80) // 40)
    matched = weights[linear_sum_assignment(weights, maximize=True)].sum()
    assert result.cost == pytest.approx(weights.sum() - matched)
    # No cluster is a pair of strangers, though that would cost nothing.
    assert all(len(each) == 1 or weights[each[0], each[1] - 40] for each in result.clusters)


def test_an_objective_of_ones_own_reaches_its_optimum_too():
    class Own(pcc.Problem):
        def __init__(self, inner):
            self.nodes, self.weights = inner.nodes, inner.form.dense()

        def cost(self, labels):
            labels = np.asarray(labels)
            return -self.weights[labels[:, None] == labels].sum()

    inner = problem_of("wide", N, 0)
    options = {"n_clusters": 3, "min_size": 2, "distinct": [1, 1, 2, 2, None, None, None, None]}
    costs = np.where(which_obey(inner.nodes, options), all_costs(inner), np.inf)
    result = pcc.solve(Own(inner), seed=0, **options)
    assert costs[row_of(result.labels)] == pytest.approx(costs.min(), rel=1e-9)


def test_a_hurried_run_obeys_and_improves_on_its_start(monkeypatch):
    monkeypatch.setattr(loop, "MANY_NODES", 0)
    monkeypatch.setattr(annealing, "_MAX_VISITS", 1)
    problem = pcc.LambdaCC(pcc.datasets.planted_partition(300, 30, 0.6, 0.02, seed=0).data)
    rules = read_constraints(problem, distinct=np.random.default_rng(0).integers(8, size=300))
    costs = []
    searcher = solver_for(problem).searcher(rules)
    labels = searcher.run(
        np.random.default_rng(0), Budget(), None, lambda _, cost: costs.append(cost)
    )
    assert rules.allow(labels) and problem.excess_cost(labels) == costs[-1] < costs[0]
