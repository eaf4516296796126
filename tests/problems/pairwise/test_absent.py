"""`SignedCC` with a weight for the pairs that are not edges."""

from itertools import combinations

import numpy as np
import pytest

import paramcc_lab as pcc
from tests.kit.listing import at_most, best_cost, partitions


def implicit_and_listed(seed, n=7):
    """Return one instance twice: with `absent`, and with an edge for every pair."""
    rng = np.random.default_rng(seed)
    pairs = np.array(list(combinations(range(n), 2)))
    absent = -rng.choice([0.1, 1.0, rng.random(), 5.0])
    weights = rng.normal(0.7, 2, len(pairs)).round(seed % 3)  # some are 0, and some below `absent`
    is_edge = rng.random(len(pairs)) < 0.6
    sparse = pcc.Graph.from_edges(pairs[is_edge], weights=weights[is_edge], nodes=range(n))
    complete = pcc.Graph.from_edges(pairs, weights=np.where(is_edge, weights, absent))
    return pcc.SignedCC(sparse, absent=absent), pcc.SignedCC(complete)


@pytest.mark.parametrize("seed", range(12))
def test_it_is_the_problem_with_every_pair_listed(seed):
    implicit, listed = implicit_and_listed(seed)
    for labels in partitions(7)[::9]:
        assert implicit.cost(labels) == pytest.approx(listed.cost(labels))

    optimum = best_cost(listed)
    result = pcc.solve(implicit, "exact" if seed % 2 else "auto", seed=seed)
    assert result.cost == pytest.approx(optimum)
    assert at_most(pcc.verify(implicit, result), optimum)
    for relaxation in ("packing", "metric", "partition"):
        assert at_most(pcc.lower_bound(implicit, relaxation).value, optimum)

    as_listed = pcc.evaluate(listed, result.labels).margins().set_index("node").sort_index()
    margins = result.margins().set_index("node").sort_index()
    assert margins["move_cost"].tolist() == pytest.approx(as_listed["move_cost"].tolist())


def test_a_result_is_not_taken_for_that_of_another_weight():
    path = pcc.Graph.from_edges([(0, 1), (1, 2)])
    result = pcc.solve(pcc.SignedCC(path, absent=-2), seed=0)
    assert result.objective == "SignedCC(3 nodes, absent=-2)"
    with pytest.raises(pcc.VerificationError):
        pcc.verify(pcc.SignedCC(path, absent=-3), result)


def test_bad_weights_are_refused():
    edge = pcc.Graph.from_edges([(0, 1)])
    with pytest.raises(pcc.InputError, match="absent must be at most 0"):
        pcc.SignedCC(edge, absent=0.1)
    with pytest.raises(pcc.InputError, match="negative or absent, not both"):
        pcc.SignedCC(edge, edge, absent=-1)
