"""What every clustering pays must not swallow the part of a cost that tells clusterings apart."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest

import paramcc_lab as pcc
from tests.kit.definitions import objective


def nine_cliques(n):
    """Nine 4-cliques among isolated nodes. Singletons pay 9 above the floor, and the cliques 0."""
    edges = [(4 * k + u, 4 * k + v) for k in range(9) for u, v in combinations(range(4), 2)]
    graph = pcc.Graph.from_edges(edges, nodes=range(n))
    return pcc.MotifCC(graph, {"4-clique": 1}, background=0.25)


def signed_with_floor(vast):
    """A bad triangle of weights 3, 2 and -5, beside a pair that pays `vast` either way."""
    positive = pcc.Graph.from_edges([(0, 1), (1, 2), (3, 4)], weights=[3, 2, vast])
    negative = pcc.Graph.from_edges([(0, 2), (3, 4)], weights=[5, vast])
    return pcc.SignedCC(positive, negative)


def hyperlam_with_floor(vast):
    """A hyperedge of two nodes whose weight is their repulsion, beside a light one of three."""
    graph = pcc.Hypergraph.from_edges([[0, 1], [2, 3, 4]], weights=[vast, 5])
    return pcc.HyperLam(graph, 1, node_weights=[vast, 1, 1, 1, 1])


@pytest.mark.parametrize("n", [40, 50_000])
def test_singletons_are_not_optimal_beside_a_vast_floor(n):
    problem = nine_cliques(n)
    poor = pcc.solve(problem, "max_agree")
    assert (poor.optimal, poor.excess, poor.excess_bound, poor.gap) == (False, 9, 0, 9)
    assert "at most 9.0 above the optimum" in repr(poor)
    assert Fraction(pcc.verify(problem, poor)) <= objective(problem).floor

    good = pcc.solve(problem, seed=0)
    assert (good.optimal, good.excess, len(good.clusters)) == (True, 0, n - 27)


@pytest.mark.parametrize("vast", [1, 1e12, 1e20])
@pytest.mark.parametrize(
    ("build", "best", "of_singletons"), [(signed_with_floor, 2, 5), (hyperlam_with_floor, 3, 5)]
)
def test_the_excess_does_not_depend_on_the_floor(build, best, of_singletons, vast, tmp_path):
    problem = build(vast)
    good, poor = pcc.solve(problem, seed=0), pcc.evaluate(problem, range(5))
    assert (good.floor, good.excess, good.excess_bound, good.optimal) == (vast, best, best, True)
    assert (poor.excess, poor.excess_bound, poor.optimal) == (of_singletons, best, False)

    poor.save(tmp_path / "poor.zip")
    loaded = pcc.load_result(tmp_path / "poor.zip")
    assert (loaded.gap, loaded.optimal) == (of_singletons - best, False)
    assert loaded.certificate.excess_bound == best
    assert pcc.verify(problem, loaded) == poor.lower_bound


@pytest.mark.parametrize("changed", [{"excess": 2.0}, {"excess_bound": 5.0}])
def test_verify_sees_a_change_that_the_totals_cannot_show(changed):
    problem = signed_with_floor(1e20)
    poor = pcc.evaluate(problem, range(5))
    forged = replace(poor, details=poor.details | changed)
    assert forged.optimal
    with pytest.raises(pcc.VerificationError):
        pcc.verify(problem, forged)
