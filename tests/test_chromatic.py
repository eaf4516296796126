from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

import paramcc_lab as pcc


def test_an_edge_without_a_colour_is_named():
    with pytest.raises(pcc.InputError, match=r"the edge \('b', 'c'\) has no colour"):
        pcc.ChromaticCC(pcc.Graph.from_edges([("a", "b"), ("b", "c")], colors=["red", None]))
    with pytest.raises(pcc.InputError, match="needs a colour on every edge"):
        pcc.ChromaticCC(nx.path_graph(3))


def test_each_cluster_reports_its_colour():
    colors = [["x", (1, 2)], (1, 2), (1, 2), "y"]
    graph = pcc.Graph.from_edges([(0, 1), (1, 2), (0, 2), (3, 4)], colors=colors, nodes=range(6))
    result = pcc.solve(pcc.ChromaticCC(graph), seed=0)
    assert (result.cost, result.colors) == (0, [(1, 2), "y", None])


def test_the_lazy_ball_grows_by_triangles_on_its_pivots():
    fan = nx.wheel_graph(7)  # from any spoke, the hub's triangles reach all the rim
    nx.set_edge_attributes(fan, "green", "color")
    problem = pcc.ChromaticCC(fan)

    def largest(method):
        return {
            len(pcc.solve(problem, method, seed=s, certify=False).clusters[0]) for s in range(30)
        }

    assert max(largest("chromatic_balls")) == 4 and 7 in largest("lazy_chromatic_balls")


def test_alternating_keeps_to_its_number_of_clusters():
    problem = pcc.ChromaticCC(pcc.datasets.planted_chromatic(80, 8, 3, 0.9, 0.02, 0.1, seed=0).data)
    assert len(pcc.solve(problem, "alternating", n_clusters=5, seed=0, certify=False).clusters) <= 5
    with pytest.raises(pcc.InputError, match="only 80 nodes"):
        pcc.solve(problem, "alternating", n_clusters=81)


def test_the_generator_has_the_stated_probabilities():
    dataset = pcc.datasets.planted_chromatic(600, 6, 4, 0.5, 0.02, 0.3, seed=0)
    graph, labels = dataset.data, dataset.labels
    assert (np.diff(graph.edges.astype(int) @ [600, 1]) > 0).all()
    inside, sizes = np.equal(*labels[graph.edges.T]), np.bincount(labels)
    pairs = (sizes * (sizes - 1) // 2).sum()
    assert inside.sum() / pairs == pytest.approx(0.5, abs=0.01)
    assert (~inside).sum() / (600 * 599 / 2 - pairs) == pytest.approx(0.02, abs=0.002)
    first = graph.colors.codes[inside & (labels[graph.edges[:, 0]] == 0)]
    assert np.bincount(first).max() / first.size == pytest.approx(0.7, abs=0.04)


@pytest.mark.parametrize("all_colors", [False, True])
def test_string_is_certified(real_data, all_colors):
    problem = pcc.ChromaticCC(real_data("string_16", all_colors=all_colors).data)
    result = pcc.solve(problem, seed=0)
    assert pcc.verify(problem, result) == result.lower_bound
    assert result.cost < 2614 and result.ratio < 1.2


def ball(graph, free, pivot):
    """Return what a pivot takes, which is one node for Balls and two for Chromatic Balls."""
    if len(pivot) == 1:
        return {*pivot, *graph[pivot[0]]} & free
    color = graph.get_edge_data(*pivot)
    return {*pivot} | {x for x in free if all(graph.get_edge_data(x, u) == color for u in pivot)}


def chances(graph, free, size):
    """Return the probability of each clustering, by the definition."""
    pivots = [p for p in combinations(free, size) if size == 1 or graph.has_edge(*p)]
    found = Counter() if pivots else {frozenset(frozenset([x]) for x in free): 1.0}
    for pivot in pivots:
        taken = frozenset(ball(graph, free, pivot))
        for rest, chance in chances(graph, free - taken, size).items():
            found[rest | {taken}] += chance / len(pivots)
    return found


@pytest.mark.parametrize(("method", "size"), [("balls", 1), ("chromatic_balls", 2)])
def test_the_pivots_give_each_clustering_as_often_as_their_definition(method, size):
    graph = nx.wheel_graph(6)
    nx.set_edge_attributes(graph, {edge: int(sum(edge) > 5) for edge in graph.edges}, "color")
    problem, expected = pcc.ChromaticCC(graph), chances(graph, set(graph), size)
    results = (pcc.solve(problem, method, seed=s, certify=False) for s in range(1000))
    seen = Counter(frozenset(map(frozenset, result.clusters)) for result in results)
    assert seen.keys() == expected.keys()
    assert chisquare([seen[k] for k in expected], [1000 * p for p in expected.values()])[1] > 0.001
