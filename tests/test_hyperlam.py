import numpy as np
import pytest
from kit.instances import random_instance
from kit.listing import partitions

import paramcc_lab as pcc
from paramcc_lab.budget import Budget
from paramcc_lab.heuristics.local.colored import ColorLandscape
from paramcc_lab.heuristics.local.hyper import hyperlam_landscape, motif_landscape
from paramcc_lab.heuristics.local.landscape import GREEDY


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


@pytest.mark.parametrize("penalty", ["all-or-nothing", "linear"])
def test_a_giant_hyperedge_is_never_expanded(penalty):
    n = 30_000
    problem = pcc.HyperLam([range(n), [0, 1, 2]], 1e-10, penalty=penalty, node_weights="unit")
    result = pcc.solve(problem, seed=0)
    assert len(result.clusters) == 1 and pcc.verify(problem, result) <= result.cost
    assert pcc.solve(problem, "louvain", expansion="star", certify=False).cost < np.inf
    with pytest.raises(pcc.TooLargeError, match="star expansion"):
        pcc.solve(problem, "louvain", expansion="clique")


@pytest.mark.parametrize("family", ["all-or-nothing", "linear", "motif", "chromatic"])
def test_gains_and_greedy_moves_match_the_cost(family):
    make = {"motif": motif_landscape, "chromatic": ColorLandscape}.get(family, hyperlam_landscape)
    for seed in range(15):
        problem = random_instance(family, 7, seed)
        land, alone = make(problem), problem.cost(range(7))
        for labels in partitions(7)[seed::97].astype(np.int32):
            before = problem.cost(labels)
            assert alone - land.gains(labels).sum() == pytest.approx(before, 1e-9, 1e-9 * alone)
            land.move(labels, GREEDY, np.ones(1, np.uint64), Budget().flag)
            assert problem.cost(labels) <= before + 1e-9 * alone


def test_bad_input_is_named():
    with pytest.raises(pcc.InputError, match="hyperedge 1 has weight -2"):
        pcc.HyperLam(pcc.Hypergraph.from_edges([[0, 1], [1, 2]], weights=[1, -2]))
    with pytest.raises(pcc.InputError, match="penalty must be one of"):
        pcc.HyperLam([[0, 1]], penalty="quadratic")
    with pytest.raises(pcc.InputError, match="expansion must be one of"):
        pcc.solve(pcc.HyperLam([[0, 1]]), "louvain", expansion="line")


@pytest.mark.parametrize("penalty", ["all-or-nothing", "linear"])
def test_auto_is_no_worse_than_louvain_on_email(real_data, penalty):
    triangles = pcc.motif_hypergraph(real_data("email_eu").data)
    problem = pcc.HyperLam(triangles, resolution=2, penalty=penalty)
    theirs = [
        pcc.solve(problem, "louvain", expansion=e, seed=0, certify=False)
        for e in ("clique", "star")
    ]
    assert pcc.solve(problem, seed=0, certify=False).cost <= min(r.cost for r in theirs)


def test_a_smaller_lam_never_costs_more_on_large_hyperedges(real_data):
    baskets = real_data("walmart").data
    small, large = (pcc.HyperLam(baskets, resolution=r) for r in (0.5, 4))
    found, other = (pcc.solve(each, seed=0, certify=False) for each in (small, large))
    assert found.cost <= small.cost(other.labels)
