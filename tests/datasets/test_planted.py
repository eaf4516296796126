"""The generators, against the distributions that they promise."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import paramcc_lab as pcc
from paramcc_lab.datasets import (
    planted_bipartite,
    planted_hypergraph,
    planted_partition,
    planted_signed,
)

pytestmark = pytest.mark.filterwarnings("error")


@given(st.integers(1, 4), st.integers(0, 6), st.integers(0, 6), st.booleans(), st.booleans())
def test_certain_edges(k, more_left, more_right, inside, outside):
    n_left, n_right, chances = k + more_left, k + more_right, (float(inside), float(outside))
    for dataset, pairs in [
        (planted_partition(n_left, k, *chances), combinations(range(n_left), 2)),
        (
            planted_bipartite(n_left, n_right, k, *chances),
            [(u, n_left + v) for u in range(n_left) for v in range(n_right)],
        ),
    ]:
        labels = dataset.labels
        expected = [[u, v] for u, v in pairs if (inside if labels[u] == labels[v] else outside)]
        assert dataset.data.edges.tolist() == expected
        sizes = np.bincount(labels[:n_left])
        assert sizes.size == k and np.ptp(sizes) <= 1


def test_each_pair_has_its_own_probability():
    rng = np.random.default_rng(0)
    draws = [planted_partition(7, 2, 0.7, 0.2, seed=rng) for _ in range(600)]
    share = sum(draw.data.adjacency().toarray() for draw in draws) / len(draws)
    expected = np.where(draws[0].labels[:, None] == draws[0].labels, 0.7, 0.2) * (1 - np.eye(7))
    assert share == pytest.approx(expected, abs=0.07)


def test_signs_and_noise():
    dataset = planted_signed(300, 3, 0.5, 0.1, seed=0)
    graph, ends = dataset.data, dataset.labels[dataset.data.edges]
    assert graph.n_edges == pytest.approx(0.5 * 300 * 299 / 2, rel=0.02)
    wrong = graph.weights != np.where(ends[:, 0] == ends[:, 1], 1, -1)
    assert wrong.mean() == pytest.approx(0.1, abs=0.01)


@pytest.mark.parametrize(("n", "size", "subsets"), [(12, 3, 40), (10, 4, 10), (11, 3, 30)])
def test_hyperedges_are_uniform_within_clusters(n, size, subsets):
    dataset = planted_hypergraph(n, 2, 20_000, 0.0, size=size, seed=0)
    counts = Counter(dataset.data.hyperedges)
    assert len(counts) == subsets
    for edge, count in counts.items():
        assert len(edge) == size and list(edge) == sorted(set(edge))
        (cluster,) = set(dataset.labels[list(edge)])
        choices = len(list(combinations(np.flatnonzero(dataset.labels == cluster), size)))
        assert count == pytest.approx(10_000 / choices, rel=0.2)


def test_hyperedge_sizes_and_noise():
    dataset = planted_hypergraph(2000, 100, 5000, 0.3, size=[3, 20], seed=0)
    assert set(dataset.data.sizes) == {3, 20}
    mixed = [len(set(dataset.labels[list(edge)])) > 1 for edge in dataset.data.hyperedges]
    assert np.mean(mixed) == pytest.approx(0.3, abs=0.03)


def test_sparse_graphs_never_list_their_pairs():
    graph = planted_partition(200_000, 50_000, 0.1, 1e-6, seed=0).data
    assert graph.n_edges == pytest.approx(30_000 + 20_000, rel=0.03)
    assert planted_partition(200_000, 2, 1e-300, 0.0, seed=0).data.n_edges == 0


@pytest.mark.parametrize(
    "draw",
    [
        lambda seed: planted_partition(30, 3, 0.5, 0.1, seed=seed).data.edges,
        lambda seed: planted_bipartite(20, 10, 3, 0.5, 0.1, seed=seed).data.edges,
        lambda seed: planted_signed(30, 3, 1.0, 0.1, seed=seed).data.weights,
        lambda seed: planted_hypergraph(30, 3, 20, 0.1, seed=seed).data.members,
    ],
)
def test_a_seed_fixes_the_graph(draw):
    assert draw(1).tolist() == draw(1).tolist() != draw(2).tolist()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: planted_partition(5.5, 2, 0.5, 0.1), "n must be a whole number"),
        (lambda: planted_partition(5, 6, 0.5, 0.1), "k must be at most n"),
        (lambda: planted_partition(5, 2, 1.5, 0.1), "p_in"),
        (lambda: planted_partition(5, 2, 0.5, float("nan")), "p_out.*NaN"),
        (lambda: planted_partition(5, 2, 0.5, 0.1, seed=-1), "seed"),
        (lambda: planted_bipartite(5, 2, 3, 0.5, 0.1), "k must be at most n_right"),
        (lambda: planted_signed(5, 2, 0.5, -0.1), "noise"),
        (lambda: planted_hypergraph(7, 2, 5, 0.1, size=4), "size must be at most 3"),
        (lambda: planted_hypergraph(7, 2, 5, 0.1, size=[]), "size"),
        (lambda: planted_hypergraph(7, 2, 5, 0.1, size=[2, 2.5]), "size.*2.5"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(pcc.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: planted_partition(100_000, 2, 0.5, 0.5),
        lambda: planted_signed(10**12, 2, 0.0, 0.0),
        lambda: planted_hypergraph(100, 2, 10**10, 0.1),
    ],
)
def test_too_large(call):
    with pytest.raises(pcc.TooLargeError, match="200,000,000"):
        call()
