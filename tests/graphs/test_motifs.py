from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import pytest

import paramcc_lab as pcc
from paramcc_lab.graphs import subgraphs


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
