from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc


def test_overlapping_cost_is_the_definition():
    rng = np.random.default_rng(0)
    graph = nx.gnp_random_graph(9, 0.4, seed=0)
    nx.set_edge_attributes(graph, {e: rng.random() for e in graph.edges}, "weight")
    net, problem = nx.to_numpy_array(graph) - 0.3, pcc.OverlappingCC(graph, 0.3)
    for _ in range(30):
        cover = [rng.permutation(9)[: rng.integers(6)].tolist() for _ in range(rng.integers(5))]
        shared = {pair for cluster in cover for pair in combinations(sorted(cluster), 2)}
        wrong = [p for p in combinations(range(9), 2) if (p in shared) != (net[p] > 0)]
        assert problem.cost(cover) == pytest.approx(sum(abs(net[p]) for p in wrong))
    assert pcc.solve(problem, "exact").cost == 0
