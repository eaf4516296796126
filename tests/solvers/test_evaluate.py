"""A clustering that was made elsewhere, given directly or returned by a user's function."""

from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import paramcc_lab as pcc
from tests.kit.instances import FAMILIES, KINDS, random_instance, random_problem
from tests.kit.listing import at_most, exact_optimum, solution_in

PATH = pcc.ClusterEditing(nx.path_graph("abcde"))
CLUSTERS = [["a", "b"], ["c", "d"], ["e"]]
BY_ID = {"e": "z", "d": "y", "c": "y", "b": "x", "a": "x"}
ALL_ELEVEN = [
    *(random_problem(kind, 6, 1) for kind in KINDS),
    *(random_instance(family, 6, 3) for family in FAMILIES),
    pcc.OverlappingCC(nx.path_graph(6), 0.3),
]


@pytest.mark.parametrize(
    "clustering",
    [
        [7, 7, 3, 3, -1],
        np.array([0.0, 0.0, 1.0, 1.0, 2.0]),
        ["x", "x", "y", "y", "z"],
        [(0, 1), (0, 1), (1, 0), (1, 0), (1, 1)],
        BY_ID,
        pd.Series(BY_ID),
        [{"e"}, {"c", "d"}, set(), {"a", "b"}],
        CLUSTERS,
        [("a", "b"), ("c", "d"), ("e",)],
        {frozenset(cluster) for cluster in CLUSTERS},
        iter(CLUSTERS),
    ],
    ids=lambda clustering: type(clustering).__name__,
)
def test_every_form_of_a_clustering_comes_back_unchanged(clustering):
    result = pcc.evaluate(PATH, clustering)
    assert (result.clusters, result.cost, result.optimal) == (CLUSTERS, 2, True)


@pytest.mark.parametrize("problem", ALL_ELEVEN, ids=repr)
def test_the_bound_is_that_of_auto_and_is_verified(problem):
    auto = pcc.solve(problem, seed=0)
    for clustering in (auto, solution_in(problem, auto)):
        same = pcc.evaluate(problem, clustering)
        assert (same.clusters, same.lower_bound) == (auto.clusters, auto.lower_bound)

    alone = pcc.evaluate(problem, [{node} for node in problem.nodes])
    assert len(alone.clusters) == len(problem.nodes)
    assert at_most(auto.lower_bound, alone.lower_bound)
    assert pcc.verify(problem, alone) == alone.lower_bound <= exact_optimum(problem)


def test_in_the_matching_regime_the_bound_is_the_optimum():
    problem = pcc.PBCC(pcc.datasets.load("davis").data, beta=0.5, mu=0.5)
    assert pcc.evaluate(problem, range(32)).lower_bound == pcc.solve(problem).cost


def test_overlapping_clusters_are_kept_where_they_are_allowed():
    problem = pcc.OverlappingCC(nx.path_graph("abc"), 0.25)
    assert pcc.evaluate(problem, [{"a", "b"}, {"b", "c"}]).clusters == [["a", "b"], ["b", "c"]]


def test_igraphs_clustering_is_read_by_name_by_number_or_by_position():
    igraph = pytest.importorskip("igraph")
    named = igraph.Graph.TupleList([("e", "d"), ("d", "c"), ("c", "b"), ("b", "a")])
    assert pcc.evaluate(PATH, igraph.VertexClustering(named, [2, 1, 1, 0, 0])).clusters == CLUSTERS

    # The nodes are 2, 0, 3, 1, in that order, so numbers and positions differ.
    edges = [(2, 0), (0, 3), (3, 1)]
    problem = pcc.ClusterEditing(pcc.Graph.from_edges(edges))
    by_number = igraph.VertexClustering(igraph.Graph(edges), [0, 1, 0, 1])
    by_position = igraph.VertexClustering(igraph.Graph(problem.graph.edges), [0, 0, 1, 1])
    converted = igraph.VertexClustering(igraph.Graph.from_networkx(nx.Graph(edges)), [0, 0, 1, 1])
    for clustering in (by_number, by_position, converted):
        assert pcc.evaluate(problem, clustering).clusters == [[2, 0], [3, 1]]
    with pytest.raises(pcc.InputError, match="ids or positions"):
        pcc.evaluate(problem, igraph.VertexClustering(igraph.Graph(4), [0, 0, 1, 1]))
    with pytest.warns(pcc.InputNote, match="edges then differ"):
        pcc.evaluate(PATH, igraph.VertexClustering(igraph.Graph.Star(5), [0, 0, 1, 1, 2]))
    with pytest.raises(pcc.InputError, match="as_clustering"):
        pcc.evaluate(PATH, named.community_fastgreedy())


@pytest.mark.parametrize(
    ("returned", "cause"),
    [
        (None, "it is None"),
        (3.5, "not float"),
        ("abcde", "not str"),
        ([0, 1], "2 entries for 5 nodes"),
        (np.zeros((5, 2)), r"shape \(5, 2\)"),
        ([0.1, 0.9, 0.3, 0.2, 0.5], "the label 0.1"),
        ([0, 0, 1, 1, None], "the label None"),
        ([0, 0, 1, 1, float("nan")], "NaN"),
        ({"a": 0}, "no value for the node 'b'"),
        ([{"a", "b"}, {"c", "d"}], "'e' is in no cluster"),
        ([{"a", "b", "c"}, {"c", "d", "e"}], "'c' is in two clusters"),
        ([{0, 1, 2}, {3, 4}], "holds 0, which is not one of the nodes"),
        (([0, 0, 1, 1, 2], 2.0), "2 entries for 5 nodes"),
        (pd.DataFrame({"cluster": range(5)}), "DataFrame"),
    ],
)
def test_a_function_that_returns_the_wrong_thing_is_told_what_was_expected(returned, cause):
    def my_method(problem, rng):
        return returned

    message = f"my_method returned .*{cause}.*expects a label for each of the 5 nodes"
    with pytest.raises(pcc.InputError, match=message):
        pcc.solve(PATH, my_method)


def test_a_forbidden_clustering_is_refused():
    with pytest.raises(pcc.InputError, match="ClubDeletion does not allow"):
        pcc.evaluate(pcc.ClubDeletion(nx.path_graph(5)), [0] * 5)


def coin_flips(problem, rng, sides=2):
    return rng.integers(sides, size=len(problem.nodes))


def test_a_function_is_seeded_named_bounded_and_saved(tmp_path):
    result = pcc.solve(PATH, coin_flips, seed=4)
    expected = coin_flips(PATH, np.random.default_rng(4))
    assert result.clusters == pcc.evaluate(PATH, expected).clusters
    assert (result.method, result.seed, result.cost) == ("coin_flips", 4, PATH.cost(expected))
    result.save(tmp_path / "mine.zip")
    assert pcc.verify(PATH, pcc.load_result(tmp_path / "mine.zip")) == 2
    assert pcc.solve(PATH, coin_flips, certify=False).lower_bound is None


def test_a_function_gets_the_options():
    assert len(pcc.solve(PATH, coin_flips, sides=1).clusters) == 1
    assert pcc.solve(PATH, partial(coin_flips, sides=1)).method == "coin_flips"


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        (lambda problem: [0] * 5, {}, r"is called as <lambda>\(problem, rng\)"),
        (lambda problem, k=3: [0] * 5, {}, "k would get the random generator"),
        (coin_flips, {"side": 3}, "side"),
        (coin_flips, {"max_size": 2}, "cannot be held to max_size"),
        ("pivot", {"max_size": 2}, "no option 'max_size'"),
    ],
)
def test_a_call_that_cannot_work_is_explained(method, options, message):
    with pytest.raises(pcc.InputError, match=message):
        pcc.solve(PATH, method, **options)


def test_a_functions_own_exception_is_not_hidden():
    with pytest.raises(ZeroDivisionError):
        pcc.solve(PATH, lambda problem, rng: 1 / 0)


def test_handing_our_graph_to_networkx_gets_a_hint():
    with pytest.raises((TypeError, AttributeError), match="to_networkx"):
        pcc.solve(PATH, lambda problem, rng: nx.community.louvain_communities(problem.graph))
