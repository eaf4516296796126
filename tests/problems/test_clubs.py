import networkx as nx
import pytest

import paramcc_lab as pcc
from tests.kit.definitions import is_club


@pytest.mark.parametrize("s", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("method", ["auto", "square", "walk"])
def test_the_edits_leave_clubs(s, method):
    graph = nx.powerlaw_cluster_graph(70, 2, 0.3, seed=s)
    graph.add_node("alone")
    for problem in (
        pcc.ClubDeletion(graph, s),
        pcc.ClubSplitting(graph, s),
        pcc.ClubSplitting(graph, s, max_splits=1),
    ):
        result = pcc.solve(problem, method, seed=0, certify=method == "square")
        edited = result.edited_graph().to_networkx()
        parts = list(nx.connected_components(edited))
        assert len(parts) == len(result.clusters)
        assert all(is_club(edited.subgraph(part), s) for part in parts)
        assert len(result.edits()) == result.cost >= pcc.verify(problem, result)
        most = 99 if problem.max_splits is None else problem.max_splits
        assert max(map(len, result.memberships().values())) <= 1 + most


def test_a_loaded_result_needs_its_problem_for_the_edits(tmp_path):
    problem = pcc.ClubSplitting(nx.path_graph("abcde"))
    pcc.solve(problem, "walk").save(tmp_path / "r.zip")
    loaded = pcc.load_result(tmp_path / "r.zip")
    assert len(loaded.edits(problem)) == loaded.cost
    with pytest.raises(pcc.InputError, match="own problem"):
        loaded.edits()


@pytest.mark.parametrize("labels", [[0, 0], [0, 0, -2], [0.5, 0, 0], "abc", [[0], [0, 1], 2]])
def test_edge_labels_are_checked(labels):
    with pytest.raises(pcc.InputError, match="a label for each of its 3 edges"):
        pcc.ClubSplitting(nx.path_graph(4)).cost(labels)
