import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from paramcc_lab import Bipartite, Graph, Hypergraph, InputError, InputNote
from paramcc_lab.graphs import as_bipartite, as_graph, as_hypergraph

pytestmark = pytest.mark.filterwarnings("error")


@given(st.integers(1, 9), st.integers(0, 999))
def test_every_route_gives_the_same_graph(n, seed):
    upper = np.triu(np.random.default_rng(seed).integers(-1, 3, (n, n)), 1)
    matrix, pairs = upper + upper.T, np.argwhere(upper)[::-1, ::-1]
    by_hand = Graph.from_edges(pairs, weights=matrix[tuple(pairs.T)], nodes=range(n))
    for data in (
        matrix,
        sparse.coo_matrix(matrix),
        nx.from_numpy_array(matrix),
        by_hand.to_networkx(),
    ):
        graph = as_graph(data)
        assert graph.nodes == tuple(range(n))
        assert np.array_equal(graph.adjacency().toarray(), matrix)
        assert np.array_equal(graph.degrees, matrix.sum(axis=0))


def test_ids_stay_as_given_in_order_of_first_mention():
    assert Graph.from_edges([("007", 7), ((1, 2), 10**19)]).nodes == ("007", 7, (1, 2), 10**19)
    assert Graph.from_edges(np.array([[5, 2], [2, 0]])).nodes == (5, 2, 0)


@pytest.mark.parametrize(
    ("pairs", "said", "weight"),
    [
        ([(0, 1), (1, 1)], "self-loops dropped: 1", 2),
        ([(0, 1), (0, 1)], "repeated edges: 1", 6),
        ([(0, 1), (1, 0)], "both directions: 1", 3),
    ],
)
def test_each_change_has_a_rule_and_a_note(pairs, said, weight):
    with pytest.warns(InputNote, match=said) as notes:
        assert Graph.from_edges(pairs, weights=[2, 4]).weights.tolist() == [weight]
    assert notes[0].filename == __file__


def test_directions_are_dropped_with_a_note_and_colours_are_joined():
    graph = Graph.from_edges([(0, 1), (1, 0)], colors=["red", ["blue", "red"]], directed=True)
    with pytest.warns(InputNote, match="2 arcs"):
        assert as_graph(graph).colors.of(0) == ("red", "blue")


def test_bipartite_sides():
    davis = as_bipartite(nx.davis_southern_women_graph())
    assert (davis.n_left, davis.n_right, davis.n_edges) == (18, 14, 89)
    assert (as_bipartite(davis.biadjacency()).edges == davis.edges).all()
    assert as_bipartite(nx.path_graph(4)).nodes == (0, 2, 1, 3)
    with pytest.warns(InputNote, match="both sides: 1"):
        assert Bipartite.from_edges([(1, 1)]).nodes == (("left", 1), ("right", 1))


def test_hypergraph_keeps_every_hyperedge():
    with pytest.warns(InputNote, match="repeated members"):
        hypergraph = Hypergraph.from_edges([["b", "a", "b"], [], ["a"]], nodes="abc")
    assert hypergraph.hyperedges == [("a", "b"), (), ("a",)]
    with pytest.warns(InputNote, match="3 nodes in rows, 3 hyperedges in columns"):
        assert as_hypergraph(hypergraph.incidence(rows="nodes")).degrees.tolist() == [2, 1, 0]
    assert as_hypergraph(nx.path_graph(3)).hyperedges == [(0, 1), (1, 2)]


@pytest.mark.parametrize(
    ("build", "named"),
    [
        (lambda: Graph.from_edges([(0, 1, 2.5)]), "edge 0.*weights="),
        (lambda: Graph.from_edges([(0, 1)], weights=[np.inf]), r"weights\[0\] is infinite"),
        (lambda: Graph.from_edges([(0, 1)], weights=["heavy"]), "weights"),
        (lambda: Graph.from_edges([(0, 1)], nodes=[0]), "node 1"),
        (lambda: Graph.from_edges([], nodes=[0, 0]), "more than once"),
        (lambda: Graph.from_edges([(0, np.nan)]), "NaN"),
        (lambda: Graph.from_matrix(np.ones((2, 3))), "square"),
        (lambda: Bipartite.from_graph(as_graph(nx.path_graph(3)), left=[0, 1]), "not bipartite"),
        (lambda: Hypergraph.from_edges(["abc"]), "hyperedge 0"),
        (lambda: Hypergraph.from_incidence([[2]]), "0 and 1"),
    ],
)
def test_bad_input_is_named(build, named):
    with pytest.raises(InputError, match=named):
        build()
