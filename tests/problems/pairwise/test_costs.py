import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import paramcc_lab as pcc
from tests.kit.instances import KINDS, problems
from tests.kit.listing import partitions
from tests.kit.pairwise import costs

PATH = pcc.Graph.from_edges([(0, 1), (1, 2)])
SQUARE = np.array([[1, 1], [0, 1]])


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_cost_is_the_definition(kind, data):
    problem = data.draw(problems(kind, 6))
    labelings = partitions(len(problem.nodes))[::5]
    found = [problem.cost(labels) for labels in labelings]
    assert found == pytest.approx(costs(problem, labelings), rel=1e-9, abs=0)


def test_default_lambdacc_is_modularity():
    graph = nx.karate_club_graph()
    problem = pcc.LambdaCC(graph)
    clubs = [graph.nodes[v]["club"] for v in graph]
    split = nx.community.modularity(graph, nx.utils.groups(dict(enumerate(clubs))).values())
    saved = problem.cost([0] * 34) - problem.cost(clubs)
    assert saved / graph.size("weight") == pytest.approx(split)


def test_negative_graph_is_matched_by_id():
    problem = pcc.SignedCC(
        pcc.Graph.from_edges([("a", "b")], weights=[3]),
        pcc.Graph.from_edges([("c", "b"), ("b", "a")], weights=[5, 1]),
    )
    assert problem.nodes == ("a", "b", "c")
    assert [problem.cost(x) for x in ([0, 0, 0], [0, 0, 1], [0, 1, 2])] == [6, 1, 3]


@pytest.mark.parametrize(
    ("build", "named"),
    [
        (lambda: pcc.PBCC(SQUARE, beta=1.5), "beta"),
        (lambda: pcc.PBCC(SQUARE, beta=float("nan")), "beta.*NaN"),
        (lambda: pcc.PBCC(SQUARE, mu=-0.1), "mu"),
        (lambda: pcc.PBCC(SQUARE, mu2="0.1"), "mu2"),
        (lambda: pcc.PBCC(nx.cycle_graph(5)), "not bipartite"),
        (lambda: pcc.PBCC(2 * SQUARE), "weight 2.*unweighted"),
        (lambda: pcc.LambdaCC(PATH, -1), "lam"),
        (lambda: pcc.LambdaCC(PATH, 0.1, resolution=1), "lam or resolution"),
        (lambda: pcc.LambdaCC(PATH, node_weights="size"), "node_weights"),
        (lambda: pcc.LambdaCC(PATH, node_weights=[1, 2]), "node_weights"),
        (lambda: pcc.LambdaCC(PATH, node_weights=[1, -2, 1]), r"node_weights\[1\]"),
        (lambda: pcc.LambdaCC(-PATH.adjacency()), "SignedCC"),
        (lambda: pcc.LambdaCC(1e200 * PATH.adjacency()), "too large"),
        (lambda: pcc.ClusterEditing(nx.karate_club_graph()), "weight.*LambdaCC"),
        (lambda: pcc.SignedCC(SQUARE), "not symmetric"),
        (lambda: pcc.SignedCC(np.full((2, 2), np.nan)), "NaN"),
        (lambda: pcc.SignedCC(PATH, -PATH.adjacency()), "negative"),
        (lambda: pcc.SignedCC(np.zeros((2, 2)), np.zeros((3, 3))), "shape"),
        (lambda: pcc.SignedCC("graph.csv"), "expected a Graph"),
        (lambda: pcc.SignedCC(PATH).cost([0, 1]), "labels has 2"),
        (lambda: pcc.SignedCC(PATH).cost([0, 1, float("nan")]), "NaN"),
        (lambda: pcc.SignedCC(PATH).cost({0, 1, 2}), "aligned"),
    ],
)
def test_bad_input_is_named(build, named):
    with pytest.raises(pcc.InputError, match=named):
        build()


def test_problems_are_immutable_even_after_pickling():
    problem = pickle.loads(pickle.dumps(pcc.PBCC(SQUARE)))
    with pytest.raises(AttributeError):
        problem.beta = 0.1
    with pytest.raises(ValueError, match="read-only"):
        problem.graph.edges[0, 0] = 1
    assert problem.cost([0, 0, 0, 0]) == 0.5
