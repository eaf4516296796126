from collections import Counter
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab.resolution.parametric import parametrize
from paramcc_lab.theorems.exact import all_costs
from tests.kit.instances import random_instance, random_problem
from tests.kit.listing import partitions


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
        profile = pcc.resolution_profile(problem, parameter=parameter, seed=0)
        parametric = parametrize(problem, parameter)
        first, last = (all_costs(parametric.at(v)) + parametric.shared(v) for v in (0.0, 1.0))
        lines = np.unique(np.column_stack([first, last - first]).round(9), axis=0)
        wanted, at = [], 0.0
        while True:  # follow the lowest line to its first crossing with a flatter one
            values = lines @ [1, at]
            low = lines[values <= values.min() + 1e-8]
            a, b = low[low[:, 1].argmin()]
            flatter = lines[lines[:, 1] < b - 1e-8]
            at = ((flatter[:, 0] - a) / (b - flatter[:, 1])).min(initial=np.inf)
            if at >= parametric.top - 1e-8:
                break
            wanted.append(at)
        assert profile.breakpoints == pytest.approx(wanted, rel=1e-6)
        seen += len(wanted)
    assert seen > 5


def uneven_problem(kind, seed, n=6):
    """Return a problem whose weights are anywhere from 1e-12 to 1e15, or to 1 for PBCC."""
    rng = np.random.default_rng(seed)
    if kind in ("beta", "mu"):
        beta, mu1, mu2 = 10 ** rng.uniform(-12, 0, 3)
        return pcc.PBCC((rng.random((3, n - 3)) < 0.6).astype(int), beta, mu1=mu1, mu2=mu2)
    mass = 10 ** rng.uniform(-12, 15, n) if seed % 3 else "degree"
    weights = 10 ** rng.uniform(-12, 15, n + 1) if seed % 4 else np.ones(n + 1)
    if kind == "lambdacc":
        pairs = rng.permutation(list(combinations(range(n), 2)))[: n + 1]
        graph = pcc.Graph.from_edges(pairs, weights=weights, nodes=range(n))
        return pcc.LambdaCC(graph, node_weights=mass)
    edges = [rng.permutation(n)[: rng.integers(2, 5)] for _ in weights]
    graph = pcc.Hypergraph.from_edges(edges, weights=weights, nodes=range(n))
    return pcc.HyperLam(graph, node_weights=mass, penalty=kind)


def rational_cost(problem, kind, value, labels):
    """Price a clustering from the definition. For LambdaCC, all pay the same amount too much."""
    joined = [(u, v) for u, v in combinations(range(len(labels)), 2) if labels[u] == labels[v]]
    if kind in ("beta", "mu"):
        beta = value if kind == "beta" else Fraction(problem.beta)
        mu = (value, value) if kind == "mu" else (Fraction(problem.mu1), Fraction(problem.mu2))
        edges = set(map(tuple, problem.graph.edges.tolist()))
        total = (1 - beta) * len(edges - set(joined))
        for u, v in set(joined) - edges:
            sides = u >= problem.graph.n_left, v >= problem.graph.n_left
            total += mu[sides[0]] if sides[0] == sides[1] else beta
        return total
    mass = list(map(Fraction, problem.node_weights))
    total = value * sum(mass[u] * mass[v] for u, v in joined)
    graph = problem.graph if kind == "lambdacc" else problem.hypergraph
    edges = graph.edges if kind == "lambdacc" else graph.hyperedges
    for edge, weight in zip(edges, graph.weights, strict=True):
        outside = len(edge) - max(Counter(labels[v] for v in edge).values())
        total += Fraction(weight) * (outside if kind == "linear" else min(outside, 1))
    return total


def rational_line(problem, kind, labels):
    at_0, at_1 = (rational_cost(problem, kind, Fraction(value), labels) for value in (0, 1))
    return at_0, at_1 - at_0


def rational_regimes(problem, kind):
    """Return the start, end and line of each regime of all partitions; the last may have no end."""
    every = partitions(len(problem.nodes)).tolist()
    lines = {rational_line(problem, kind, labels) for labels in every}
    limit = 1 if kind in ("beta", "mu") else np.inf
    regimes, start, line = [], Fraction(0), min(lines)
    while start < limit:
        crossings = [((a - line[0]) / (line[1] - b), b, a) for a, b in lines if b < line[1]]
        end, slope, intercept = min(crossings, default=(limit, None, None))
        regimes.append((start, min(end, limit), line))
        start, line = end, (intercept, slope)
    return regimes


def lost_regimes(kind, seed):
    """Return the regimes that the profile lacks, though they are wider than rounding."""
    problem = uneven_problem(kind, seed)
    parameter = kind if kind in ("beta", "mu") else None
    profile = pcc.resolution_profile(problem, parameter=parameter, seed=seed)
    found = {rational_line(problem, kind, each.labels): each for each in profile.regimes}
    lost = []
    for start, end, line in rational_regimes(problem, kind):
        if end - start > 1e-11 * start or end == 1:
            ends = float(start), float(min(end, profile.regimes[-1].high))
            regime = found.get(line)
            if not regime or (regime.low, regime.high) != pytest.approx(ends, rel=1e-11, abs=0):
                lost.append(ends)
    return lost


@pytest.mark.parametrize("kind", ["lambdacc", "all-or-nothing", "linear", "beta", "mu"])
def test_regimes_are_the_rational_ones_whatever_the_weights(kind):
    assert not any(lost_regimes(kind, seed) for seed in range(6))


@pytest.mark.parametrize(("kind", "seed"), [("lambdacc", 75), ("all-or-nothing", 106)])
def test_a_regime_that_differs_in_one_light_node_is_found(kind, seed):
    """The move that leads to it gains too little, beside the heavy weights, for a float to show."""
    assert lost_regimes(kind, seed) == []


@pytest.mark.parametrize("heavy", [1e9, 1e11, 1e15])
def test_a_tiny_first_crossing_stays(heavy):
    graph = pcc.Graph.from_edges([(0, 1), (2, 3)])
    profile = pcc.resolution_profile(pcc.LambdaCC(graph, node_weights=[heavy, heavy, 1, 1]), seed=0)
    assert profile.breakpoints == pytest.approx([heavy**-2, 1], rel=1e-12, abs=0)
    assert profile.at(0).cost == profile.at(0.5).cost == 0


def test_rounding_in_the_weights_leaves_no_slivers():
    graph = pcc.Graph.from_edges([(0, 1), (2, 3)], weights=[0.1 + 0.2, 0.3])
    profile = pcc.resolution_profile(pcc.LambdaCC(graph, node_weights="unit"), seed=0)
    assert profile.n_clusters.tolist() == [2, 4]


@pytest.mark.parametrize("heavy", [1.0, 1e9, 1e15])
def test_a_chord_never_claims_more_than_is_true(heavy):
    """Poor clusterings keep their poor ratios beside an edge whose weight all of them share."""
    pairs = [(2 * i, 2 * i + 1) for i in range(21)]
    graph = pcc.Graph.from_edges([*pairs, (42, 43)], weights=[*[1e-3] * 21, heavy])
    mass = [*np.repeat(np.sqrt(1e-3 / np.arange(1, 22)), 2), 1e9, 1e9]
    profile = pcc.resolution_profile(pcc.LambdaCC(graph, node_weights=mass), 0.5, seed=0)
    assert len(profile.regimes) == 22 and (profile.to_frame().ratio == 1).all()

    # The optimum is 0 everywhere, so no ratio is finite for a clustering that costs something.
    profile.regimes[1:-1] = [each._replace(labels=np.arange(44)) for each in profile.regimes[1:-1]]
    spoilt = type(profile)(profile.parametric, profile.regimes, 0, "done")
    assert np.isinf(spoilt.to_frame().ratio[1:-1]).all()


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
