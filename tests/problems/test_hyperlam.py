import pytest

import paramcc_lab as pcc


def test_degenerate_hyperedges_and_isolated_nodes():
    with pytest.warns(pcc.InputNote, match="repeated members of a hyperedge: 1"):
        graph = pcc.Hypergraph.from_edges([["a", "b", "a"], ["c"], []], nodes="abcd")
    assert graph.degrees.tolist() == [1, 1, 1, 0]
    for penalty in ("all-or-nothing", "linear"):
        problem = pcc.HyperLam(graph, 0.25, penalty=penalty)
        assert problem.cost([0, 1, 2, 3]) == 1
        assert problem.cost([0, 0, 0, 0]) == 0.75  # d weighs nothing, and c's own hyperedge counts
        result = pcc.solve(problem, seed=0)
        assert result.clusters == [["a", "b"], ["c"], ["d"]] and result.optimal


def test_bad_input_is_named():
    with pytest.raises(pcc.InputError, match="hyperedge 1 has weight -2"):
        pcc.HyperLam(pcc.Hypergraph.from_edges([[0, 1], [1, 2]], weights=[1, -2]))
    with pytest.raises(pcc.InputError, match="penalty must be one of"):
        pcc.HyperLam([[0, 1]], penalty="quadratic")
    with pytest.raises(pcc.InputError, match="expansion must be one of"):
        pcc.solve(pcc.HyperLam([[0, 1]]), "louvain", expansion="line")
