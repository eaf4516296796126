"""Under `max_size`, full clusters trade nodes."""

from itertools import combinations

import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab.theorems.exact import all_costs
from tests.kit.instances import random_instance
from tests.kit.listing import partitions

N = 8
KINDS = ["signed", "never", "vast", "lambdacc", "all-or-nothing", "linear", "chromatic"]


def uneven_problem(kind, rng):
    """Return a problem on 8 nodes whose weights differ widely, if it has weights."""
    if kind == "chromatic":
        return random_instance(kind, N, rng.integers(2**32))
    if kind in ("all-or-nothing", "linear"):
        edges = [rng.permutation(N)[: rng.integers(2, 5)] for _ in range(10)]
        graph = pcc.Hypergraph.from_edges(
            edges, weights=10 ** rng.uniform(0, 6, 10), nodes=range(N)
        )
        return pcc.HyperLam(graph, 0.5, node_weights="unit", penalty=kind)
    pairs = rng.permutation(list(combinations(range(N), 2)))[: rng.integers(7, 18)]
    lightest, heaviest = (-12, 15) if kind == "vast" else (0, 4)
    weights = 10 ** rng.uniform(lightest, heaviest, len(pairs))
    if kind == "never":
        weights[:2] = -1e9, -1e15
    graph = pcc.Graph.from_edges(pairs, weights=weights, nodes=range(N))
    if kind == "lambdacc":
        return pcc.LambdaCC(graph, 0.5, node_weights="unit")
    return pcc.SignedCC(graph)


def reaches_the_optimum(kind, seed):
    """Solve under a size limit, with pairs together and apart if the seed is odd."""
    rng = np.random.default_rng(seed)
    problem = uneven_problem(kind, rng)
    max_size = int(rng.integers(2, 6))
    a, b, c, d, e = rng.permutation(N)[:5].tolist()
    together, apart = ([(a, b)], [(b, c), (d, e)]) if seed % 2 else ([], [])

    every = partitions(N)
    allowed = (every[:, :, None] == np.arange(N)).sum(axis=1).max(axis=1) <= max_size
    for u, v in together:
        allowed &= every[:, u] == every[:, v]
    for u, v in apart:
        allowed &= every[:, u] != every[:, v]
    optimum = all_costs(problem)[allowed].min()

    options = {"together": together, "apart": apart, "max_size": max_size}
    result = pcc.solve(problem, seed=seed, certify=False, **options)
    return result.cost == pytest.approx(optimum, rel=1e-9, abs=0)


@pytest.mark.parametrize("kind", KINDS)
def test_auto_reaches_the_optimum(kind):
    """The search is heuristic, so one miss is allowed. Two in eight are very unlikely."""
    assert sum(reaches_the_optimum(kind, seed) for seed in range(8)) >= 7


def crowded_hubs(copies):
    """Return pairs and weights. With 5 nodes to a cluster, each copy costs 4 at best.

    Node 0's light neighbours fill its cluster, and keep out nodes 1 and 4. That costs 1,003.
    """
    pairs = np.array([(0, 1), (0, 2), (0, 6), (0, 7), (1, 3), (1, 4), (2, 4)])
    weights = [3, 2000, 3, 3, 1, 5000, 1000]
    return np.concatenate([pairs + 8 * copy for copy in range(copies)]), weights * copies


@pytest.mark.parametrize("seed", range(3))
def test_light_nodes_make_room_for_a_heavy_pair(seed):
    pairs, weights = crowded_hubs(1)
    problem = pcc.SignedCC(pcc.Graph.from_edges(pairs, weights=weights))
    assert pcc.solve(problem, seed=seed, max_size=5, certify=False).cost == 4


@pytest.mark.parametrize("kind", ["signed", "all-or-nothing", "linear"])
def test_many_full_clusters_trade_at_once(kind):
    pairs, weights = crowded_hubs(15)
    if kind == "signed":
        problem = pcc.SignedCC(pcc.Graph.from_edges(pairs, weights=weights))
    else:
        graph = pcc.Hypergraph.from_edges(pairs.tolist(), weights=weights)
        problem = pcc.HyperLam(graph, 0, penalty=kind)
    assert pcc.solve(problem, seed=0, max_size=5, certify=False).cost == 15 * 4


def test_a_limit_that_holds_nothing_back_changes_nothing():
    problem = pcc.LambdaCC(pcc.datasets.planted_partition(120, 12, 0.5, 0.05, seed=0).data)
    free, limited = (pcc.solve(problem, seed=0, certify=False, max_size=k) for k in (None, 100))
    assert (free.labels == limited.labels).all()
