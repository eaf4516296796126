from collections import Counter
from itertools import combinations

import networkx as nx
import pytest
from scipy.stats import chisquare

import paramcc_lab as pcc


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
