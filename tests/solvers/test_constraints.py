import dataclasses
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab.theorems.exact import all_costs
from tests.kit.instances import KINDS, random_instance, random_problem
from tests.kit.listing import at_most, partitions

PATH = pcc.ClusterEditing(nx.path_graph("abcde"))


@pytest.mark.parametrize("kind", [*KINDS, "all-or-nothing", "linear", "chromatic"])
def test_constraints_hold_and_exact_is_optimal_under_them(kind):
    every = partitions(7)
    for seed in range(12):
        problem = (random_problem if kind in KINDS else random_instance)(kind, 7, seed)
        rng, costs, nodes = np.random.default_rng(seed), all_costs(problem), problem.nodes
        start = every[rng.choice(np.flatnonzero(np.isfinite(costs)))]
        pairs = rng.permutation(list(combinations(range(7), 2)))[: 2 + seed % 5]
        same = start[pairs[:, 0]] == start[pairs[:, 1]]
        most = int(np.bincount(start).max()) if seed % 2 else 7
        allowed = ((every[:, pairs[:, 0]] == every[:, pairs[:, 1]]) == same).all(axis=1)
        allowed &= np.array([np.bincount(row).max() <= most for row in every])
        together, apart = ([(nodes[u], nodes[v]) for u, v in pairs[on]] for on in (same, ~same))
        options = {"together": together, "apart": apart, "max_size": most, "seed": 0}
        for method, limit in [("auto", None), ("auto", 0), ("auto", 0.02), ("exact", None)]:
            initial = start if seed % 3 else None
            result = pcc.solve(problem, method, time_limit=limit, initial=initial, **options)
            labels = result.labels
            assert ((labels[pairs[:, 0]] == labels[pairs[:, 1]]) == same).all()
            assert len(result.clusters[0]) <= most and np.isfinite(result.cost)
            assert initial is None or at_most(result.cost, problem.cost(start))
            rests = result.certificate.rests_on_constraints
            assert at_most(pcc.verify(problem, result), (costs[allowed] if rests else costs).min())
            assert result.lower_bound <= costs[allowed].min() * (1 + 1e-12)
        assert result.cost == pytest.approx(costs[allowed].min(), rel=1e-9) and result.optimal


@pytest.mark.parametrize("make", [pcc.LambdaCC, lambda g: pcc.HyperLam(pcc.motif_hypergraph(g))])
def test_a_size_limit_holds_on_a_larger_graph(make):
    problem = make(pcc.datasets.planted_partition(300, 5, 0.4, 0.01, seed=0).data)
    result = pcc.solve(
        problem, seed=0, max_size=25, together=[(0, 299)], apart=[(0, 1)], certify=False
    )
    assert 20 <= len(result.clusters[0]) <= 25
    assert result.labels[299] == result.labels[0] != result.labels[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"together": [("a", "b"), ("b", "c")], "apart": [("a", "c")]}, "ties 'a', 'b', 'c'"),
        ({"together": [("a", "b"), ("b", "e")], "max_size": 2}, "max_size is 2: 'a', 'b', 'e'"),
        ({"apart": [("a", "a")]}, "they are one node"),
        ({"apart": [("a", "z")]}, "apart names 'z'"),
        ({"together": ("a", "b")}, "list of pairs"),
        ({"max_size": 0}, "max_size must be"),
        ({"initial": [0, 1]}, "initial: labels has 2 entries"),
    ],
)
def test_contradictions_name_the_nodes(options, message):
    with pytest.raises(pcc.InputError, match=message):
        pcc.solve(PATH, **options)


def test_nodes_that_no_biclique_holds_cannot_be_tied():
    with pytest.raises(pcc.InputError, match="together ties 0, 3"):
        pcc.solve(pcc.BiclusterDeletion(np.eye(2)), together=[(0, 3)])


def test_a_start_that_disobeys_is_mended_with_a_note():
    with pytest.warns(pcc.InputNote, match="5 nodes start in other clusters"):
        assert len(pcc.solve(PATH, initial=[0] * 5, max_size=1).clusters) == 5


def test_verify_holds_a_result_to_its_constraints():
    result = pcc.solve(PATH, apart=[("a", "b")], seed=0)
    broken = result.details["constraints"] | {"together": [[0, 1]]}
    with pytest.raises(pcc.VerificationError, match="breaks the constraints"):
        pcc.verify(PATH, dataclasses.replace(result, details={"constraints": broken}))
