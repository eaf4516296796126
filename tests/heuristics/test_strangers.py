"""Groups that nothing holds together are not left in one cluster just because that is free."""

import pytest

import paramcc_lab as pcc

#: Two pairs that attract, and a node without an edge.
PROBLEM = pcc.SignedCC(pcc.Graph.from_edges([(0, 1), (2, 3)], nodes=range(5)))


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize(
    ("constraints", "clusters"),
    [
        ({}, [[0, 1], [2, 3], [4]]),
        ({"together": [(1, 4)]}, [[0, 1, 4], [2, 3]]),
        ({"min_size": 5}, [[0, 1, 2, 3, 4]]),
    ],
)
def test_one_cluster_that_costs_nothing_is_parted(method, constraints, clusters):
    result = pcc.solve(PROBLEM, method, initial=[0] * 5, seed=0, **constraints)
    assert result.clusters == clusters and result.cost == 0
