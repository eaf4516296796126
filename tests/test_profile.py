from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from families import random_instance
from oracles import random_problem

import paramcc_lab as pcc
from paramcc_lab.resolution.dial import Dial
from paramcc_lab.theorems.exact import all_costs


@pytest.mark.parametrize("kind", ["lambdacc", "all-or-nothing", "linear", "beta", "mu"])
def test_breakpoints_are_those_of_brute_force(kind):
    seen = 0
    for seed in range(0, 24, 3):
        if kind == "lambdacc":
            problem = pcc.LambdaCC(
                nx.gnp_random_graph(7, 0.5, seed=seed), node_weights=["degree", "unit"][seed % 2]
            )
        else:
            problem = (
                random_problem("pbcc", 7, seed)
                if kind in ("beta", "mu")
                else random_instance(kind, 7, seed)
            )
        parameter = kind if kind in ("beta", "mu") else None
        profile, dial = (
            pcc.resolution_profile(problem, parameter=parameter, seed=0),
            Dial(problem, parameter),
        )
        first, last = (all_costs(dial.at(v)) + dial.shared(v) for v in (0.0, 1.0))
        lines = np.unique(np.column_stack([first, last - first]).round(9), axis=0)
        wanted, at = [], 0.0
        while True:  # follow the lowest line to its first crossing with a flatter one
            values = lines @ [1, at]
            low = lines[values <= values.min() + 1e-8]
            a, b = low[low[:, 1].argmin()]
            flatter = lines[lines[:, 1] < b - 1e-8]
            at = ((flatter[:, 0] - a) / (b - flatter[:, 1])).min(initial=np.inf)
            if at >= dial.top - 1e-8:
                break
            wanted.append(at)
        assert profile.breakpoints == pytest.approx(wanted, rel=1e-6)
        seen += len(wanted)
    assert seen > 5


def test_results_and_ratios_hold_at_their_values():
    problem = pcc.LambdaCC(pcc.datasets.load("karate").data)
    profile = pcc.resolution_profile(problem, seed=0)
    table = profile.to_frame()
    assert len(table) > 12 and list(table.low[1:]) == list(table.high[:-1])
    for row in table[1::5].itertuples():
        result = profile.at(row.value)
        assert result.problem.lam == row.value and len(result.clusters) == row.n_clusters
        best = pcc.solve(result.problem, "exact", seed=0).cost
        assert pcc.verify(result.problem, result) <= best * (1 + 1e-9)
        assert result.cost / row.ratio <= best * (1 + 1e-9)
    assert len(profile.with_clusters(4).clusters) == 4
    assert profile.fit({0: "a", 1: "a", 33: "b", 32: "b"}).labels[[0, 33]].tolist() in (
        [0, 1],
        [1, 0],
    )
    assert profile.plot().png()


def test_suggest_passes_the_resolution_limit():
    ring = nx.ring_of_cliques(30, 5)
    found = pcc.resolution_profile(pcc.LambdaCC(ring), seed=0).suggest(time_limit=0)
    assert pcc.metrics.ari([v // 5 for v in ring], found.labels) == 1
    planted = pcc.datasets.planted_partition(600, 60, 0.8, 0.004, seed=0)
    found = pcc.resolution_profile(pcc.LambdaCC(planted.data), seed=0).suggest(time_limit=0)
    assert pcc.metrics.ari(planted.labels, found.labels) >= 0.95


def test_both_levels_of_a_nested_graph_appear():
    rng, fine = np.random.default_rng(0), np.arange(192) // 12

    def chance(u, v):
        return 0.9 if fine[u] == fine[v] else 0.2 if fine[u] // 4 == fine[v] // 4 else 0.01

    pairs = [pair for pair in combinations(range(192), 2) if rng.random() < chance(*pair)]
    profile = pcc.resolution_profile(
        pcc.LambdaCC(pcc.Graph.from_edges(pairs, nodes=range(192))), seed=0
    )
    for level in (fine, fine // 4):
        assert pcc.metrics.ari(level, profile.fit(level, time_limit=0).labels) == 1
    assert {each["n_clusters"] for each in profile.alternatives(2)} == {4, 16}


@pytest.mark.parametrize("n", [0, 1, 3])
def test_a_graph_without_edges_has_one_regime(n):
    profile = pcc.resolution_profile(pcc.LambdaCC(nx.empty_graph(n)), time_limit=None if n else 0)
    assert len(profile.to_frame()) == 1 and profile.suggest().cost == 0 and profile.plot().png()


@pytest.mark.parametrize(
    "call",
    [
        lambda p: pcc.resolution_profile(pcc.ClusterEditing(p.graph)),
        lambda p: pcc.resolution_profile(p, parameter="mu"),
        lambda p: pcc.resolution_profile(p, 0.5, 0.1),
        lambda p: pcc.resolution_profile(p, 0.1, 0.2).at(0.3),
        lambda p: pcc.resolution_profile(p).fit({"nobody": 1}),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(pcc.InputError):
        call(pcc.LambdaCC(nx.path_graph(4)))
