"""A bound is what was proved, and `optimal` never forgives a whole unit."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from tests.kit.listing import exact_optimum


def two_triangles(heavy, light=1):
    """Two bad triangles. The optimum is heavy + light, and [0, 0, 0, 1, 2, 2] pays 8 light more."""
    pairs = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)]
    weights = [heavy, heavy, -heavy, 9 * light, light, -9 * light]
    return pcc.SignedCC(pcc.Graph.from_edges(pairs, weights=weights))


@pytest.mark.parametrize(
    ("heavy", "light"), [(1e10, 1), (1e15, 1), (1e17, 1), (1e10, 0.25), (1e10, 0.1), (1e3, 1e-9)]
)
def test_a_unit_too_much_is_never_optimal(heavy, light):
    problem = two_triangles(heavy, light)
    poor = pcc.evaluate(problem, [0, 0, 0, 1, 2, 2])
    assert not poor.optimal
    assert pcc.verify(problem, poor) == poor.lower_bound <= exact_optimum(problem)

    best = pcc.solve(problem, "exact", seed=0)
    assert best.optimal and best.labels[3] == best.labels[4] != best.labels[5]


def test_without_a_unit_the_tolerance_does_not_move_the_bound():
    problem = two_triangles(1e10 * 2**0.5, light=3**0.5 / 10)
    poor = pcc.evaluate(problem, [0, 0, 0, 1, 2, 2])
    assert poor.optimal and poor.tolerance == pytest.approx(1e-9 * poor.cost)
    assert pcc.verify(problem, poor) == poor.lower_bound <= exact_optimum(problem) < poor.cost


def test_verify_refuses_a_raised_bound_and_a_wider_tolerance():
    problem = two_triangles(1e10)
    poor = pcc.evaluate(problem, [0, 0, 0, 1, 2, 2])
    for forged in (replace(poor, lower_bound=poor.cost), replace(poor, tolerance=10.0)):
        assert forged.optimal
        with pytest.raises(pcc.VerificationError):
            pcc.verify(problem, forged)


def test_an_older_result_whose_bound_was_raised_gets_a_note_and_what_is_proved():
    problem = two_triangles(1e10)
    poor = pcc.evaluate(problem, [0, 0, 0, 1, 2, 2])
    older = replace(poor, lower_bound=poor.cost, tolerance=None)
    with pytest.warns(pcc.InputNote, match="leaves a gap of 8"):
        assert pcc.verify(problem, older) == 1e10 + 1


@pytest.mark.parametrize("never", [-1e9, -1e15, -1e17])
@pytest.mark.parametrize("seed", range(4))
def test_exact_finds_the_heaviest_matching_beside_weights_that_mean_never(never, seed):
    """With clusters of two, the optimum is a matching. Its weights differ in the seventh digit."""
    rng = np.random.default_rng(seed)
    pairs = [pair for pair in combinations(range(14), 2) if rng.random() < 0.4]
    weights = 1e6 + rng.integers(10, size=len(pairs))
    weights[rng.random(len(pairs)) < 0.1] = never
    problem = pcc.SignedCC(pcc.Graph.from_edges(pairs, weights=weights, nodes=range(14)))

    liked = nx.Graph()
    liked.add_weighted_edges_from(
        (*e, int(w)) for e, w in zip(pairs, weights, strict=True) if w > 0
    )
    saved = sum(liked[u][v]["weight"] for u, v in nx.max_weight_matching(liked))
    result = pcc.solve(problem, "exact", seed=0, max_size=2)
    assert result.optimal and result.status == "done"
    assert result.lower_bound == result.cost == liked.size("weight") - saved


@pytest.mark.parametrize("never", [-1e9, -1e11, -1e15])
@pytest.mark.parametrize(("together", "paid"), [([], 0), ([(2, 3)], 1)])
def test_exact_closes_the_gap_whether_or_not_the_heavy_weight_is_forced(never, together, paid):
    problem = pcc.SignedCC(pcc.Graph.from_edges([(0, 1), (1, 2), (2, 3)], weights=[1, 1, never]))
    result = pcc.solve(problem, "exact", seed=0, max_size=2, together=together)
    assert result.optimal and result.lower_bound == result.cost == 1 - paid * never


def test_exact_says_so_where_the_weights_have_too_many_digits():
    graph = pcc.Graph.from_edges([(0, 1), (1, 2)], weights=[1, 1])
    problem = pcc.LambdaCC(graph, 1, node_weights=[10**11 + 1, 10**11 + 1, 1])
    result = pcc.solve(problem, "exact", seed=0, together=[(0, 1)])
    assert (result.status, result.optimal) == ("stalled", False)
    assert result.lower_bound <= exact_optimum(problem, together=[(0, 1)])
    assert "too many digits" in result._repr_html_()


def test_an_edge_that_cancels_but_for_the_rounding_of_lam_is_neutral():
    problem = pcc.LambdaCC(pcc.Graph.from_edges([(0, 1)], weights=[0.3]), 0.1, node_weights=[1, 3])
    assert problem.cost([0, 0]) == problem.cost([0, 1]) == 0


def test_the_bound_in_words_is_rounded_down():
    result = pcc.evaluate(two_triangles(1), range(6))
    assert "less than 1.234567." in repr(replace(result, lower_bound=1.23456789))


@pytest.mark.parametrize("kind", [pcc.LambdaCC, pcc.HyperLam])
def test_tiny_node_weights_under_a_huge_lam_keep_their_digits(kind):
    graph = pcc.Graph.from_edges([(0, 1), (1, 2)], weights=[1e-23, 1e-23])
    problem = kind(graph, 1e300, node_weights=[2e-162] * 3)
    result = pcc.solve(problem, "exact", seed=0)
    assert result.cost == pytest.approx(float(exact_optimum(problem)), rel=1e-14, abs=0)
    assert result.optimal and pcc.verify(problem, result) <= exact_optimum(problem)


def test_matching_is_not_used_where_only_rounding_is_left_of_the_cut_price():
    problem = pcc.PBCC(np.ones((2, 2)), beta=1 - 2.0**-52, mu=0)
    assert "matching" not in pcc.methods(problem)
    assert pcc.solve(problem, "exact").cost == 0


def test_what_rests_on_branching_is_not_forgiven_a_unit_either():
    problem = two_triangles(1e10)
    poor = pcc.evaluate(problem, [0, 0, 0, 1, 2, 2])
    forged = replace(poor, tolerance=10.0, details={"solver_bound": poor.lower_bound})
    with pytest.raises(pcc.VerificationError, match="called optimal"):
        pcc.verify(problem, forged)
