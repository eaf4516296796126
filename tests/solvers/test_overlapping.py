import networkx as nx
import pytest

import paramcc_lab as pcc


@pytest.mark.parametrize("n", [0, 1, 3])
def test_overlapping_takes_a_graph_without_edges(n):
    assert pcc.solve(pcc.OverlappingCC(nx.empty_graph(n))).clusters == [[v] for v in range(n)]
