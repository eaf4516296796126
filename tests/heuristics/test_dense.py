"""The search for dense signed matrices."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.pairwise import dense
from paramcc_lab.heuristics.pairwise.population import cool_population, measure_climate
from paramcc_lab.heuristics.pairwise.table import anneal_on_table, new_table, scaled_weights
from paramcc_lab.solvers.pairwise import PairwiseSolver
from tests.kit.instances import random_problem
from tests.kit.pairwise import optimum

SOFT_KINDS = ["signed", "editing", "lambdacc", "pbcc"]


def noise(n, seed, scale=1.0):
    upper = np.triu(np.random.default_rng(seed).normal(size=(n, n)), 1)
    return pcc.SignedCC(scale * (upper + upper.T))


def weight_inside(weights, labels):
    return weights[labels[:, None] == labels].sum(dtype=float) / 2


@pytest.mark.parametrize("kind", SOFT_KINDS)
def test_the_scaled_weights_are_those_of_the_form(kind):
    form = random_problem(kind, 12, 1).form
    scaled, exact = scaled_weights(form), form.dense()
    assert 0 < np.abs(scaled).max() <= 1
    assert scaled / np.abs(scaled).max() == pytest.approx(exact / np.abs(exact).max(), abs=1e-6)


@settings(max_examples=40)
@given(st.integers(2, 25), st.integers(0, 2**32), st.sampled_from([-2, 0, 1]), st.floats(0, 3))
def test_the_table_keeps_count_while_clusters_come_and_go(n, seed, mean, temperature):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(-3, 4, (n, n)) + mean, 1)  # whole numbers add up exactly
    weights = (upper + upper.T).astype(np.float32)
    table = new_table(weights, rng)
    labels = np.arange(n, dtype=np.int32)
    state = random_state(rng)
    for _ in range(5):
        report = anneal_on_table(table, labels, np.array([temperature]), state, Budget().flag)
        assert report.mean_gain == weight_inside(weights, labels) <= table.record_gain[0]
        assert np.bincount(labels).all()
        assert not table.attraction.any() and not table.cluster_size.any()
    assert table.record_gain[0] == weight_inside(weights, table.record)


@pytest.mark.parametrize("kind", SOFT_KINDS)
@pytest.mark.parametrize("seed", range(5))
def test_a_population_alone_finds_the_optimum(kind, seed):
    problem = random_problem(kind, 8, seed)
    rng, budget = np.random.default_rng(seed), Budget()
    table, state = new_table(scaled_weights(problem.form), rng), random_state(rng)
    labels = cool_population(table, measure_climate(table, state, budget), 20_000, state, budget)
    assert problem.cost(labels) == pytest.approx(optimum(problem))


@pytest.mark.parametrize("scale", [1e-60, 1.0, 1e60])
def test_on_noise_the_table_beats_the_general_search(scale, monkeypatch):
    problem = noise(250, 0, scale)
    with_table = pcc.solve(problem, seed=0, certify=False)
    monkeypatch.setattr(dense, "_LEAST_PAIRS", np.inf)
    assert with_table.cost < pcc.solve(problem, seed=0, certify=False).cost


def test_the_table_is_for_dense_inputs_without_constraints():
    problem = noise(90, 0)
    assert isinstance(PairwiseSolver(problem).searcher(None), dense.DenseSearcher)
    assert max(map(len, pcc.solve(problem, max_size=4, certify=False).clusters)) == 4
    assert not dense.is_dense(noise(20, 0).form)
    assert not dense.is_dense(pcc.BiclusterDeletion(np.ones((60, 60))).form)
    ring = pcc.Graph.from_edges([(node, (node + 1) % 4000) for node in range(4000)])
    assert not dense.is_dense(pcc.ClusterEditing(ring).form)


@pytest.mark.parametrize("time_limit", [0, 0.01, 0.3])
def test_a_dense_search_that_is_cut_short_keeps_its_start(time_limit):
    problem = noise(120, 1)
    start = pcc.solve(problem, seed=0, certify=False)
    result = pcc.solve(problem, time_limit=time_limit, initial=start.labels)
    assert pcc.verify(problem, result) <= result.cost <= start.cost
