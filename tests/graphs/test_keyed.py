"""Labels and weights that are given by node id."""

import networkx as nx
import pandas as pd
import pytest

import paramcc_lab as pcc
from tests.kit.instances import KINDS, random_problem

RING = nx.relabel_nodes(nx.ring_of_cliques(6, 4), lambda i: f"n{i}")
TRUTH = pd.Series({f"n{i}": i // 4 for i in range(24)}).sample(frac=1, random_state=0)


@pytest.mark.parametrize("form", [lambda series: series, pd.Series.to_dict])
def test_a_series_or_dict_is_matched_by_id(form):
    problem, truth = pcc.LambdaCC(RING), form(TRUTH)
    result = pcc.solve(problem, seed=0)
    found = result.to_frame().set_index("node")["cluster"]
    assert problem.cost(truth) == result.cost
    assert pcc.metrics.ari(truth, found) == pcc.metrics.f_measure(found, truth) == 1
    assert pcc.metrics.best_f1(truth, found) == dict.fromkeys(range(6), 1)
    assert pcc.metrics.modularity(RING, truth) == pcc.metrics.modularity(RING, result.labels)
    assert pcc.solve(problem, initial=truth, time_limit=0).cost == result.cost
    assert len(pcc.resolution_profile(problem, seed=0).fit(form(TRUTH[:20])).clusters) == 6
    for kind in (pcc.LambdaCC, pcc.HyperLam):
        weights = kind(RING, node_weights=truth).node_weights
        assert weights.tolist() == [TRUTH[node] for node in problem.nodes]


@pytest.mark.parametrize("kind", KINDS)
def test_each_cost_takes_a_dict(kind):
    problem = random_problem(kind, 7, 1)
    result = pcc.solve(problem, "pivot", seed=0, certify=False)
    backwards = dict(zip(problem.nodes[::-1], result.labels[::-1], strict=True))
    assert problem.cost(backwards) == result.cost


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        (pd.Series([0, 0, 1]), "could be ids or positions"),
        (pd.Series([0, 0, 1], [2, 1, 1]), "repeats an id"),
        (pd.Series([0, 0, 1], [2, 1, 5]), "names 5, which is not one of the nodes; to read"),
        ({2: 0, 1: 0}, "no value for the node 0"),
    ],
)
def test_keys_that_do_not_fit_are_refused(labels, cause):
    with pytest.raises(pcc.InputError, match=cause):
        pcc.ClusterEditing(nx.Graph([(2, 1), (1, 0)])).cost(labels)


def test_a_series_without_ids_is_read_by_position():
    assert pcc.ClusterEditing(nx.path_graph("abc")).cost(pd.Series([0, 0, 1])) == 1
    with pytest.warns(pcc.InputNote, match="matched by position"):
        assert pcc.metrics.ari(TRUTH, TRUTH.to_numpy()) == 1
    with pytest.raises(pcc.InputError, match="give both by id"):
        pcc.metrics.ari(TRUTH.to_dict(), TRUTH.to_numpy())
