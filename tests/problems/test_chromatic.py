import networkx as nx
import pytest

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
