import numpy as np
import pytest

import paramcc_lab as pcc


@pytest.mark.parametrize("penalty", ["all-or-nothing", "linear"])
def test_a_giant_hyperedge_is_never_expanded(penalty):
    n = 30_000
    problem = pcc.HyperLam([range(n), [0, 1, 2]], 1e-10, penalty=penalty, node_weights="unit")
    result = pcc.solve(problem, seed=0)
    assert len(result.clusters) == 1 and pcc.verify(problem, result) <= result.cost
    assert pcc.solve(problem, "louvain", expansion="star", certify=False).cost < np.inf
    with pytest.raises(pcc.TooLargeError, match="star expansion"):
        pcc.solve(problem, "louvain", expansion="clique")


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
