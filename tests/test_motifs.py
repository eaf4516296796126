from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from kit.instances import random_instance
from kit.listing import at_most, best_cost

import paramcc_lab as pcc
from paramcc_lab.graphs import subgraphs

KARATE = pcc.datasets.load("karate").data


def forms(motif, arcs, nodes):
    def one_way(u, v):
        return (u, v) in arcs and (v, u) not in arcs

    degrees = sorted(sum((u, v) in arcs or (v, u) in arcs for v in nodes) for u in nodes)
    plain = {
        "edge": [1, 1],
        "path": [1, 1, 2],
        "triangle": [2] * 3,
        "square": [2] * 4,
        "4-clique": [3] * 4,
    }
    tests = {
        "cycle": lambda a, b, c: {(a, b), (b, c), (c, a)} <= arcs,
        "strict_cycle": lambda a, b, c: one_way(a, b) and one_way(b, c) and one_way(c, a),
        "feedforward": lambda a, b, c: one_way(a, b) and one_way(b, c) and one_way(a, c),
        "bifan": lambda a, b, c, d: all(one_way(u, v) for u in (a, b) for v in (c, d)),
    }
    return (
        degrees == plain[motif]
        if motif in plain
        else any(tests[motif](*p) for p in permutations(nodes))
    )


SIZES = {"edge": 2, "bifan": 4, "square": 4, "4-clique": 4}
NAMES = [*SIZES, "path", "triangle", "cycle", "strict_cycle", "feedforward"]


@pytest.mark.parametrize("motif", NAMES)
def test_listing_and_adjacency_match_the_definitions(motif, monkeypatch):
    monkeypatch.setattr(subgraphs, "_BATCH", 7)
    monkeypatch.setattr(pcc.graphs.motifs, "_BLOCK", 20)
    total = 0
    for seed in range(6):
        digraph = nx.gnp_random_graph(11, 0.25 + 0.07 * seed, seed=seed, directed=True)
        arcs = set(digraph.edges)
        wanted = [K for K in combinations(range(11), SIZES.get(motif, 3)) if forms(motif, arcs, K)]
        assert sorted(pcc.motif_hypergraph(digraph, motif).hyperedges) == wanted
        counts = pcc.motif_adjacency(digraph, motif)
        found = dict(zip(map(tuple, counts.edges.tolist()), counts.weights, strict=True))
        assert found == Counter(pair for K in wanted for pair in combinations(K, 2))
        total += len(wanted)
    assert total > 5


@pytest.mark.parametrize(
    "shape", [nx.star_graph(3), nx.bull_graph(), nx.DiGraph([(0, 1), (1, 0), (1, 2)])]
)
def test_a_users_pattern_is_matched_induced(shape):
    graph = nx.gnp_random_graph(10, 0.4, seed=1, directed=shape.is_directed())
    wanted = [
        K for K in combinations(graph, len(shape)) if nx.is_isomorphic(graph.subgraph(K), shape)
    ]
    assert wanted and sorted(pcc.motif_hypergraph(graph, shape).hyperedges) == wanted


def test_published_counts(real_data):
    assert pcc.motif_hypergraph(real_data("email_eu").data).n_edges == 105_461
    web = real_data("florida_bay").data
    assert pcc.motif_hypergraph(web, "bifan").n_edges == 124_252
    assert pcc.motif_adjacency(web, "bifan", inhomogeneous=True).weights.sum() == 2 * 124_252


TRIPLES = {"triangle": 1, "path": 2 / 3}
FIRST = {0, 1, 2, 3, 4, 5, 6, 7, 10, 11, 12, 13, 16, 17, 19, 21}


@pytest.mark.parametrize(
    ("name", "motifs", "background", "relevance", "lp", "best", "cluster"),
    [
        ("karate", {"edge": 1}, {2: 0.47}, None, 249.25, 249.25, FIRST | {9}),
        ("karate", TRIPLES, {3: 0.49}, None, 2917.04, 2917.04, FIRST),
        ("karate", {"edge": 1} | TRIPLES, {2: 0.45, 3: 0.5}, {3: 0.2}, 838.05, 838.05, FIRST),
        ("layered_flow", {"cycle": 1}, {3: 0.45}, None, 97.45, 97.45, {0, 1, 2, 3}),
        ("anomaly", {"strict_cycle": 1}, {3: 0.41}, None, 633.425, 635.8, set(range(6))),
    ],
)
def test_the_papers_experiments(real_data, name, motifs, background, relevance, lp, best, cluster):
    problem = pcc.MotifCC(real_data(name).data, motifs, background=background, relevance=relevance)
    assert pcc.lower_bound(problem, "metric").value == pytest.approx(lp, rel=1e-5)
    result = pcc.solve(problem, seed=0)
    assert result.cost == pytest.approx(best) and cluster in map(set, result.clusters)


def test_lp1_agrees_with_highs():
    problems = [random_instance("motif", 6, seed) for seed in range(16)]
    for problem in (p for p in problems if len(p.layers) == 1):
        native, highs = (pcc.lower_bound(problem, "tuple", solver=s) for s in ("native", "highs"))
        assert at_most(pcc.verify(problem, native), best_cost(problem))
        assert native.value == pytest.approx(highs.value, rel=1e-3, abs=1e-6)


@pytest.mark.parametrize(
    ("motifs", "options", "message"),
    [
        ({"triangel": 1}, {}, "did you mean 'triangle'"),
        ({"triangle": 1.5}, {}, "weight of 'triangle' must be at least 0 and at most 1"),
        ({"triangle": 1}, {"background": {3: -0.1}}, r"background\[3\]"),
        ({"edge": 1}, {}, "size 2, so background needs"),
        ({"cycle": 1}, {}, "has directions"),
        ({(0, 1, 99): 1}, {}, "has 99"),
        ({(0, 1, 1): 1}, {}, "all different"),
        ({(0, 1, 2): 1, (2, 1, 0): 0}, {}, "two different weights"),
        ({nx.empty_graph(3): 1}, {}, "must be connected"),
        (["triangle"], {}, "must be a dict"),
    ],
)
def test_bad_input_is_named(motifs, options, message):
    with pytest.raises(pcc.InputError, match=message):
        pcc.MotifCC(KARATE, motifs, **({"background": {3: 0.4}} | options))


def test_a_model_too_large_gives_its_rows():
    with pytest.raises(pcc.TooLargeError, match="33,947,232 rows"):
        pcc.solve(pcc.MotifCC(KARATE, TRIPLES, background=0.49), "tuple_rounding")
    with pytest.raises(pcc.TooLargeError, match="9,193,800 rows"):
        pcc.formulations.relaxation(pcc.MotifCC(np.zeros((200, 200)), TRIPLES, background=0.4))
