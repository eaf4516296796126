import networkx as nx
import pytest

import paramcc_lab as pcc
from tests.kit.listing import partitions


def modularity(graph, labels, resolution):
    clusters = [{v for v in graph if labels[v] == label} for label in set(labels)]
    return nx.community.modularity(graph, clusters, resolution=resolution)


@pytest.mark.parametrize("resolution", [0.5, 1, 2])
@pytest.mark.parametrize("seed", range(3))
def test_it_is_networkxs_modularity_and_no_clustering_passes_its_bound(seed, resolution):
    graph = nx.gnm_random_graph(6, 9, seed=seed)
    nx.set_edge_attributes(graph, {(u, v): 1 + u * v / 4 for u, v in graph.edges}, "weight")
    labels = [0, 0, 1, 1, 2, 0]
    details = pcc.evaluate(pcc.LambdaCC(graph, resolution=resolution), labels).details

    assert details["modularity"] == pytest.approx(modularity(graph, labels, resolution))
    assert details["resolution"] == pytest.approx(resolution)
    best = max(modularity(graph, list(each), resolution) for each in partitions(6))
    assert best <= details["modularity_bound"] < best + 0.02


def test_the_summary_speaks_of_modularity():
    graph = pcc.datasets.load("karate").data
    problem = pcc.LambdaCC(graph)
    assert "Modularity 0.4198; no clustering has more. " in repr(pcc.solve(problem, seed=0))
    one_cluster = pcc.evaluate(problem, [0] * 34)
    assert "Modularity 0.0000; no clustering has more than 0.4198." in repr(one_cluster)
    unbounded = pcc.solve(pcc.LambdaCC(graph, resolution=2), seed=0, certify=False)
    assert " at resolution 2. Cost" in repr(unbounded)
    assert "modularity_bound" not in unbounded.details


def test_other_node_weights_have_no_modularity():
    problem = pcc.LambdaCC(pcc.datasets.load("karate").data, 0.1, node_weights="unit")
    assert "modularity" not in pcc.solve(problem, "louvain", seed=0).details
