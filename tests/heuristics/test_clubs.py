import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab.graphs.adjacency import adjacency
from paramcc_lab.heuristics.clubs.square import square_clustering
from paramcc_lab.heuristics.clubs.walk import prefixes
from tests.kit.definitions import is_club

KARATE = pcc.datasets.load("karate").data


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


@pytest.mark.parametrize(
    ("club", "s"), [(nx.cycle_graph(5), 2), (nx.petersen_graph(), 2), (nx.cycle_graph(9), 4)]
)
def test_a_club_that_cannot_be_built_node_by_node_is_found(club, s):
    chain = nx.disjoint_union_all([club] * 3)
    chain.add_edges_from([(0, len(club)), (len(club) + 2, 2 * len(club))])
    assert pcc.solve(pcc.ClubDeletion(chain, s), seed=0).cost == 2
