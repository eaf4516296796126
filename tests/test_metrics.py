import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab import metrics


def test_scores_on_worked_cases():
    assert metrics.nmi([0, 0, 1, 1], [0, 1, 0, 1]) == 0
    assert metrics.f_measure([0, 0, 0, 1], [5, 5, 6, 6]) == pytest.approx((3 * 0.8 + 2 / 3) / 4)
    assert metrics.best_f1(np.array([4, 4, 2]), [0, 1, 1]) == pytest.approx({4: 2 / 3, 2: 2 / 3})
    edges = [[0, 1, 2, 3], [0, 1], [2, 3]]
    assert metrics.normalized_cut(edges, [0, 0, 1, 1]) == 0.5
    assert metrics.normalized_cut(edges, [0, 0, 1, 1], "linear") == 1
    path = nx.path_graph(4)
    assert metrics.intra_distance(path, [[0, 1, 2], [3]]) == pytest.approx(4 / 3)
    assert metrics.inter_distance(path, [[0, 1, 2], [3]]) == 2
    with pytest.raises(pcc.InputError, match="2 entries for 3"):
        metrics.ari([0, 1, 2], [0, 1])


def test_modularity_is_that_of_networkx():
    graph, labels = nx.karate_club_graph(), np.arange(34) // 9
    parts = [set(np.flatnonzero(labels == c)) for c in range(4)]
    wanted = nx.community.modularity(graph, parts, resolution=1.5)
    assert metrics.modularity(graph, labels, 1.5) == pytest.approx(wanted)
