from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab.rounding import genround, guarantee
from paramcc_lab.rounding.pairwise.genround import check_delta, near_pairs
from paramcc_lab.rounding.pairwise.pivoting import cheapest_order, pivot_near_pairs
from tests.kit.instances import problems

seeds = st.integers(0, 2**32)
PATH = np.array([[1, 1], [0, 1]])


def any_distances(n, seed):
    x = np.triu(np.random.default_rng(seed).random((n, n)), 1)
    return x + x.T


def plain_pivot(near, order):
    labels = np.full(len(near), -1)
    for node in order:
        if labels[node] < 0:
            labels[near[node] & (labels < 0)] = labels[node] = node
    return labels


@given(problems("signed"), seeds)
def test_rounding_is_pivot_on_the_near_pairs(problem, seed):
    n = problem.form.n
    near, order = near_pairs(any_distances(n, seed), 0.5), np.arange(n)[::-1].copy()
    labels, inside = pivot_near_pairs(near, problem.form.dense(), order)
    assert (labels == plain_pivot(near, order)).all()
    assert problem.cost(labels) + inside == pytest.approx(problem.cost(np.arange(n)), abs=1e-7)


@given(seeds)
def test_each_deterministic_pivot_has_the_least_ratio(seed):
    n = 9
    x, weights = any_distances(n, seed), any_distances(n, seed + 1) - 0.4
    near, plus, minus = near_pairs(x, 0.4), np.maximum(weights, 0), np.maximum(-weights, 0)
    paid, left = plus * x + minus * (1 - x), set(range(n))

    def ratio(k):
        pairs = list(combinations(left - {k}, 2))
        cut = [(i, j) for i, j in pairs if near[i, j] and near[k, i] != near[k, j]]
        joined = [(i, j) for i, j in pairs if not near[i, j] and near[k, i] and near[k, j]]
        mistakes = sum(plus[p] for p in cut) + sum(minus[p] for p in joined)
        return mistakes and mistakes / sum(paid[p] for p in cut + joined)

    order = cheapest_order(near, weights, x, Budget().flag)
    assert sorted(order) == list(range(n))
    for node in order:
        if node in left:
            assert ratio(node) <= min(map(ratio, left)) + 1e-9
            left -= set(np.flatnonzero(near[node]))


@given(problems("bicluster"), seeds, st.sampled_from([0, 0.5, 0.9, 1, "range"]), st.booleans())
def test_clusters_are_bicliques_at_any_distances(problem, seed, delta, deterministic):
    x = any_distances(problem.form.n, seed)
    found = genround(problem, x, seed=seed, delta=delta, deterministic=deterministic)
    assert found.cost == problem.cost(found.labels) < np.inf


@pytest.mark.parametrize("noise", [-1e-4, 0, 1e-4])
def test_a_distance_of_delta_is_apart_despite_noise(noise):
    x = (0.5 + noise) * (1 - np.eye(4))
    assert len(set(genround(pcc.PBCC(PATH), x, delta=0.5).labels)) == 4
    assert len(set(genround(pcc.PBCC(PATH), x, delta=0.51).labels)) == 1


def test_a_sequence_gives_its_best_threshold():
    problem, x = pcc.PBCC(np.ones((2, 2))), 0.5 * (1 - np.eye(4))
    assert genround(problem, x, delta=[0.2, 0.7, 0.3])[1:] == (0, 0.7)
    assert genround(problem, x, delta="range")[1:] == (0, 0.55)


def test_the_default_threshold_is_the_theorems():
    x = np.zeros((4, 4))
    assert genround(pcc.BiclusterDeletion(PATH), x).delta == 0.5
    assert genround(pcc.PBCC(PATH, 0.75), x).delta == pytest.approx(3 / 7)
    assert genround(pcc.PBCC(PATH, 0.75, mu=0.1), x).delta == 0.4
    for problem in (pcc.PBCC(PATH, 0.4), pcc.PBCC(PATH, mu1=0.1)):
        assert guarantee(problem) is None
        with pytest.raises(pcc.InputError, match="mu1 = mu2"):
            check_delta("theorem", problem)


@pytest.mark.parametrize("deterministic", [False, True])
def test_a_stopped_budget_still_gives_a_clustering(deterministic):
    problem, x = pcc.BiclusterDeletion(PATH), any_distances(4, 0)
    found = genround(problem, x, delta="range", deterministic=deterministic, budget=Budget(0))
    assert found.delta == 0.05 and found.cost == problem.cost(found.labels) < np.inf


def test_a_seed_fixes_the_rounding():
    problem, x = pcc.PBCC(np.eye(15)), any_distances(30, 0)
    first, again, other = (genround(problem, x, seed=seed).labels for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()


@pytest.mark.parametrize("delta", [-0.1, 2, np.nan, True, "best", [], [0.5, "a"], {}, [[0.5]]])
def test_a_bad_delta_is_refused(delta):
    with pytest.raises(pcc.InputError, match="delta"):
        check_delta(delta)


@pytest.mark.parametrize(
    "x", [None, "x", np.zeros((3, 3)), np.full((4, 4), np.nan), 2 - 2 * np.eye(4), np.tri(4)]
)
def test_bad_distances_are_refused(x):
    with pytest.raises(pcc.InputError, match="distances"):
        genround(pcc.PBCC(PATH), x)
