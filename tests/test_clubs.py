from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from kit.definitions import is_club

import paramcc_lab as pcc
from paramcc_lab.budget import Budget
from paramcc_lab.graphs.adjacency import adjacency
from paramcc_lab.heuristics.clubs.square import square_clustering
from paramcc_lab.heuristics.clubs.walk import prefixes

KARATE = pcc.datasets.load("karate").data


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


def test_square_clustering_is_that_of_networkx():
    wanted = nx.square_clustering(KARATE.to_networkx())
    assert square_clustering(adjacency(KARATE), Budget().flag) == pytest.approx(
        list(wanted.values())
    )


@pytest.mark.parametrize("node", [0, 11, 16, 33])
def test_the_walk_picks_the_cheapest_prefix_that_is_a_club(node):
    graph, found = KARATE.to_networkx(), prefixes(pcc.ClubSplitting(KARATE), node)
    ball = found.nodes.tolist()
    assert set(ball) == set(nx.ego_graph(graph, node, 2))
    step = nx.to_numpy_array(graph, ball) / KARATE.degrees[ball, None]
    step[:, ball.index(node)] += 1 - step.sum(axis=1)
    assert found.chance == pytest.approx(np.linalg.matrix_power(step, 8)[ball.index(node)])
    costs = [
        np.mean([bool(set(graph[v]) - set(ball[:k])) for v in ball[:k]])
        for k in range(1, len(ball) + 1)
    ]
    assert found.costs == pytest.approx(costs)
    clubs = [k for k in range(2, len(ball) + 1) if is_club(graph.subgraph(ball[:k]), 2)]
    assert found.best in clubs and costs[found.best - 1] == min(costs[k - 1] for k in clubs)


@pytest.mark.parametrize("labels", [[0, 0], [0, 0, -2], [0.5, 0, 0], "abc", [[0], [0, 1], 2]])
def test_edge_labels_are_checked(labels):
    with pytest.raises(pcc.InputError, match="a label for each of its 3 edges"):
        pcc.ClubSplitting(nx.path_graph(4)).cost(labels)


def test_a_sparse_network_is_certified(real_data):
    graph = real_data("bio_ce_lc").data
    deletion, splitting = (
        pcc.solve(kind(graph), seed=0) for kind in (pcc.ClubDeletion, pcc.ClubSplitting)
    )
    assert deletion.ratio < 1.25 and splitting.cost < deletion.cost


def test_overlapping_cost_is_the_definition():
    rng = np.random.default_rng(0)
    graph = nx.gnp_random_graph(9, 0.4, seed=0)
    nx.set_edge_attributes(graph, {e: rng.random() for e in graph.edges}, "weight")
    net, problem = nx.to_numpy_array(graph) - 0.3, pcc.OverlappingCC(graph, 0.3)
    for _ in range(30):
        cover = [rng.permutation(9)[: rng.integers(6)].tolist() for _ in range(rng.integers(5))]
        shared = {pair for cluster in cover for pair in combinations(sorted(cluster), 2)}
        wrong = [p for p in combinations(range(9), 2) if (p in shared) != (net[p] > 0)]
        assert problem.cost(cover) == pytest.approx(sum(abs(net[p]) for p in wrong))
    assert pcc.solve(problem, "exact").cost == 0


@pytest.mark.parametrize(("n", "degree", "sizes"), [(250, 16, None), (1000, 24, (30, 70))])
def test_planted_overlap_is_found(n, degree, sizes):
    dataset = pcc.datasets.overlapping_lfr(n, degree, 0.1, 0.3, sizes=sizes, seed=7)
    assert dataset.data.degrees.mean() == pytest.approx(degree, rel=0.1)
    problem = pcc.OverlappingCC(dataset.data)
    result = pcc.solve(problem, seed=0)
    assert result.overlaps and pcc.verify(problem, result) == 0
    for score in (pcc.metrics.pair_f, pcc.metrics.match_f):
        assert score(dataset.clusters, result.clusters) > 0.93


@pytest.mark.parametrize("n", [0, 1, 3])
def test_overlapping_takes_a_graph_without_edges(n):
    assert pcc.solve(pcc.OverlappingCC(nx.empty_graph(n))).clusters == [[v] for v in range(n)]


@pytest.mark.parametrize(
    ("club", "s"), [(nx.cycle_graph(5), 2), (nx.petersen_graph(), 2), (nx.cycle_graph(9), 4)]
)
def test_a_club_that_cannot_be_built_node_by_node_is_found(club, s):
    chain = nx.disjoint_union_all([club] * 3)
    chain.add_edges_from([(0, len(club)), (len(club) + 2, 2 * len(club))])
    assert pcc.solve(pcc.ClubDeletion(chain, s), seed=0).cost == 2
