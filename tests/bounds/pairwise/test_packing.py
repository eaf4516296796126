import threading

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab._util.hash_table import new_table
from paramcc_lab.bounds.check.pairwise import derive
from paramcc_lab.bounds.pairwise.packing import rounds as module
from paramcc_lab.bounds.pairwise.packing.rounds import pack_stars
from paramcc_lab.bounds.pairwise.packing.stars import Stars, merge_stars
from tests.kit.instances import KINDS, problems
from tests.kit.pairwise import optimum


def pack(problem, budget=None, enough=lambda value: False):
    """The certificate, once the independent checker has agreed with its value."""
    certificate = pack_stars(problem.excess_form, budget or Budget(), gap=1e-4, enough=enough)
    derived = derive(problem, certificate)
    assert certificate.value <= derived
    assert certificate.value == pytest.approx(derived, rel=1e-6)
    return certificate


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_the_bound_is_at_most_the_optimum(kind, data):
    problem = data.draw(problems(kind))
    assert pack(problem).value <= optimum(problem) * (1 + 1e-12)


def symmetric(n, u, v, weights=1.0):
    half = sp.coo_array((np.broadcast_to(weights, len(u)), (u, v)), shape=(n, n)).tocsr()
    return half + half.T


def ring(n, weights=1.0):
    return symmetric(n, np.arange(n), (np.arange(n) + 1) % n, weights)


def noisy_clusters(n=120):
    group = np.arange(n) // 20
    chance = np.where(group[:, None] == group, 0.7, 0.05)
    u, v = np.nonzero(np.triu(np.random.default_rng(0).random((n, n)) < chance, 1))
    return pcc.ClusterEditing(symmetric(n, u, v))


def frustrated(kind, n):
    """A random instance of each kind that no clustering comes near to satisfying."""
    rng = np.random.default_rng(1)
    u, v = np.nonzero(np.triu(rng.random((n, n)) < 0.4, 1))
    graph, matrix = symmetric(n, u, v), rng.random((n // 2, n // 2)) < 0.4
    return {
        "signed": pcc.SignedCC(symmetric(n, u, v, rng.normal(size=u.size))),
        "editing": pcc.ClusterEditing(graph),
        "lambdacc": pcc.LambdaCC(graph),
        "pbcc": pcc.PBCC(matrix, 0.5, mu1=0.05, mu2=0),
        "bicluster": pcc.BiclusterDeletion(matrix),
    }[kind]


@pytest.mark.parametrize("weight", [1e-6, 1, 1e6])
def test_a_ring_of_five_needs_fractional_multipliers(weight):
    problem, values = pcc.LambdaCC(ring(5, 2 * weight), lam=weight, node_weights="unit"), []
    assert pack(problem, enough=values.append).value == pytest.approx(2.5 * weight, rel=1e-3)
    assert values[0] == pytest.approx(2 * weight)


@pytest.mark.parametrize("n", [3, 4, 9, 30])
def test_a_cycle_with_one_negative_edge_costs_its_lightest_edge(n):
    weights = np.r_[-5, 2, np.full(n - 2, 3.0)]
    assert pack(pcc.SignedCC(ring(n, weights))).value == pytest.approx(2)


def test_a_path_of_three_edges_is_no_biclique():
    problem = pcc.BiclusterDeletion(np.array([[1, 1], [0, 1]]))
    assert pack(problem, enough=lambda value: True).value == pytest.approx(1)


def test_a_hub_is_covered_by_several_stars():
    n = 5000
    problem = pcc.ClusterEditing(symmetric(n, np.zeros(n - 1, int), np.arange(1, n)))
    assert 0.98 * (n - 2) <= pack(problem).value <= n - 2


def test_the_ascent_beats_the_greedy_packing_and_repeats_itself():
    problem, values = noisy_clusters(), []
    first, second = pack(problem, enough=values.append), pack(problem)
    assert values == sorted(values)
    assert first.value > 1.03 * values[0]
    assert all(np.array_equal(first.arrays[name], second.arrays[name]) for name in first.arrays)


def test_it_stops_when_the_bound_is_enough():
    values = []
    found = pack(noisy_clusters(), Budget(60), lambda v: values.append(v) or v > values[0])
    assert values[-2] == values[0] < found.value == pytest.approx(values[-1])


def test_it_converges_before_a_long_limit():
    budget = Budget(60)
    assert pack(pcc.ClusterEditing(ring(5)), budget).value == pytest.approx(2.5, rel=1e-4)
    assert not budget.stopped


def test_a_spent_budget_gives_no_rows():
    budget = Budget()
    budget.stop()
    assert pack(noisy_clusters(), budget).arrays["multipliers"].size == 0


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "name",
    [
        "index_neighbours",
        "pack_greedily",
        "find_violated_stars",
        "merge_stars",
        "link_stars",
        "ascend",
    ],
)
@pytest.mark.parametrize("calls", [1, 3])
def test_it_can_stop_before_any_kernel(kind, name, calls, monkeypatch):
    budget, kernel, seen = Budget(), getattr(module, name), []

    def stopping(*arguments):
        seen.append(name)
        if len(seen) == calls:
            budget.stop()
        return kernel(*arguments)

    monkeypatch.setattr(module, name, stopping)
    pack(frustrated(kind, 20), budget)
    assert seen


@pytest.mark.parametrize("kind", KINDS)
def test_it_can_stop_inside_a_kernel(kind):
    problem = frustrated(kind, 150)
    for delay in np.geomspace(1e-4, 0.03, 8):
        budget = Budget(60)
        threading.Timer(delay, budget.stop).start()
        pack(problem, budget)


@pytest.mark.parametrize("kind", KINDS)
def test_the_rows_keep_to_their_limit(kind, monkeypatch):
    monkeypatch.setattr(module, "_MAX_PAIRS", 300)
    sizes = np.diff(pack(frustrated(kind, 60)).arrays["indptr"])
    assert 0 < (sizes * (sizes - 1) // 2).sum() <= 400


def test_a_pace_graph_is_certified_closely(real_data):
    problem = pcc.ClusterEditing(real_data("pace/heur075").data)
    assert 2529 / 1.02 <= pack(problem).value <= 2529  # KaPoCE's cost


def test_stars_on_the_same_nodes_are_merged_only_if_their_centre_is_the_same():
    old = Stars(np.array([0, 3, 6]), np.array([0, 1, 2, 3, 4, 5], np.int32), np.array([0.5, 0]))
    new = Stars(np.array([0, 3, 6]), np.array([1, 0, 2, 0, 1, 2], np.int32), np.array([0, 0.25]))
    merged = merge_stars(old, new, new_table(4), Budget().flag)
    assert merged.nodes.tolist() == [0, 1, 2, 1, 0, 2]
    assert merged.multiplier.tolist() == [0.75, 0]
