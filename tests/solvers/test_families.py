"""Every cost, bound and method of the problems that are not pairwise, against brute force."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import paramcc_lab as pcc
from paramcc_lab.theorems.exact import optimum
from tests.kit.instances import FAMILIES, instances, random_instance
from tests.kit.listing import at_most, best_cost

pytestmark = pytest.mark.parametrize("family", FAMILIES)


@settings(max_examples=30)
@given(data=st.data())
def test_methods_and_bounds_bracket_the_optimum(family, data):
    problem = data.draw(instances(family))
    best = best_cost(problem)
    if getattr(problem, "max_splits", None) is None or family == "deletion":
        assert optimum(problem) == pytest.approx(best, rel=1e-9)
    for method in pcc.methods(problem):
        if method == "tuple_rounding" and len(problem.nodes) > 6:
            continue
        result = pcc.solve(
            problem, method, seed=1, certify=method in ("auto", "exact", "pair_rounding")
        )
        assert math.isfinite(result.cost) and at_most(best, result.cost), method
        assert at_most(pcc.verify(problem, result), best), method
        assert {node for cluster in result.clusters for node in cluster} == set(problem.nodes)
        if method == "exact":
            assert result.optimal and result.cost == pytest.approx(best, rel=1e-6)
    bound = pcc.lower_bound(problem, "packing")
    assert at_most(pcc.verify(problem, bound), best)


def test_auto_is_almost_always_optimal(family):
    problems = [random_instance(family, 7, seed) for seed in range(20)]
    hits = [at_most(pcc.solve(p, seed=0, certify=False).cost, best_cost(p)) for p in problems]
    assert sum(hits) >= 19


@pytest.mark.parametrize("limit", [0, 0.05])
def test_a_time_limit_still_gives_a_checked_answer(family, limit):
    problem = random_instance(family, 7, 3)
    for method in pcc.methods(problem):
        result = pcc.solve(problem, method, seed=0, time_limit=limit)
        assert at_most(pcc.verify(problem, result), best_cost(problem))


def test_a_seed_fixes_the_answer_and_it_survives_saving(family, tmp_path):
    problem = random_instance(family, 7, 12)
    result = pcc.solve(problem, seed=5)
    assert pcc.solve(problem, seed=5).clusters == result.clusters
    result.save(tmp_path / "result.zip")
    loaded = pcc.load_result(tmp_path / "result.zip")
    assert (loaded.clusters, loaded.colors) == (result.clusters, result.colors)
    assert np.array_equal(loaded.edge_labels, result.edge_labels)
    assert pcc.verify(problem, loaded) == pcc.verify(problem, result)
    assert len(loaded.to_frame()) == sum(map(len, result.clusters))
