"""An answer that λ has made trivial says so."""

import warnings

import networkx as nx
import pytest

import paramcc_lab as pcc
from paramcc_lab.results.summary import as_lines

BARBELL = nx.barbell_graph(4, 0)  # its degrees add up to 26


def test_a_lam_that_was_meant_as_a_resolution():
    with pytest.warns(pcc.InputNote, match="no pair attracts at lam=0.5. That is resolution=13,"):
        result = pcc.solve(pcc.LambdaCC(BARBELL, lam=0.5), seed=0)
    assert len(result.clusters) == 8
    for view in (repr(result), result._repr_html_(), " ".join(as_lines(result))):
        assert "no pair attracts" in view


def test_one_cluster_and_a_hypergraph():
    joined = pcc.solve(pcc.LambdaCC(BARBELL, resolution=0.01), seed=0)
    assert "One cluster has all" in repr(joined) and "resolution=0.01," in repr(joined)
    alone = pcc.solve(pcc.HyperLam([[1, 2, 3], [3, 4, 5]], lam=9), seed=0)
    assert "Every node is alone at lam=9." in repr(alone)


def test_lam_is_not_blamed_for_other_answers():
    problem = pcc.LambdaCC(BARBELL)
    with warnings.catch_warnings(action="error"):
        for result in (
            pcc.solve(problem, seed=0),
            pcc.solve(problem, seed=0, max_size=1),
            pcc.evaluate(problem, list(range(8))),
            pcc.workflow.analyse("karate", "editing", seed=0).result,
        ):
            assert "resolution" not in repr(result)
