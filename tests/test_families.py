"""Every cost, bound and method of the problems that are not pairwise, against brute force."""

import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kit.definitions import plain_cost
from kit.instances import FAMILIES, instances, random_instance
from kit.listing import at_most, best_cost, solutions

import paramcc_lab as pcc
from paramcc_lab.bounds.check.proof import derived_excess
from paramcc_lab.theorems.exact import optimum

pytestmark = pytest.mark.parametrize("family", FAMILIES)


@given(data=st.data())
def test_cost_is_the_definition(family, data):
    problem = data.draw(instances(family))
    plain, every = plain_cost(problem), solutions(problem)
    for solution in every[:: 1 + len(every) // 25]:
        assert problem.cost(solution) == pytest.approx(plain(solution), rel=1e-12)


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


@settings(max_examples=15)
@given(data=st.data())
def test_the_models_agree_with_brute_force(family, data):
    problem = data.draw(instances(family))
    best = best_cost(problem)
    assert pcc.formulations.binary_program(problem).solve().value == pytest.approx(best, 1e-6, 1e-9)
    native, highs = (
        pcc.lower_bound(problem, "metric", solver=s, gap=1e-6) for s in ("native", "highs")
    )
    assert at_most(native.value, best) and at_most(highs.value, best)
    assert native.value == pytest.approx(highs.value, rel=1e-4, abs=1e-5 * (1 + best))
    assert at_most(pcc.verify(problem, native), native.value)


def test_auto_is_almost_always_optimal(family):
    problems = [random_instance(family, 7, seed) for seed in range(20)]
    hits = [at_most(pcc.solve(p, seed=0, certify=False).cost, best_cost(p)) for p in problems]
    assert sum(hits) >= 19


def test_branching_alone_finds_the_optimum(family):
    from paramcc_lab.budget import Budget
    from paramcc_lab.formulations.branching import branch_on

    for seed in range(6):
        problem = random_instance(family, 6, seed)
        start = solutions(problem)[0 if family == "splitting" else -1]
        model, best = pcc.formulations.binary_program(problem), best_cost(problem)
        solution, bound, _ = branch_on(problem, model, start, Budget())
        found = problem.cost(solution), problem.cost_floor + bound
        assert found == pytest.approx((best, best), rel=1e-9, abs=0)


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


def test_no_forged_certificate_proves_too_much(family):
    """Scramble each array, and state whatever value the checker then derives."""
    rng, accepted = np.random.default_rng(0), 0
    for seed in range(8):
        problem = random_instance(family, 7, 3 * seed)
        best = best_cost(problem)
        for relaxation in ("auto", "packing"):
            honest = pcc.lower_bound(problem, relaxation).certificate
            for name in [name for name, array in honest.arrays.items() if array.size] * 6:
                array = honest.arrays[name].copy()
                at = rng.integers(array.size, size=2)
                array[at] = 3 * array[at] + 1 if array.dtype.kind == "f" else rng.integers(-1, 8, 2)
                forged = dataclasses.replace(honest, arrays=honest.arrays | {name: array})
                try:
                    value = problem.cost_floor + derived_excess(problem, forged)
                except pcc.VerificationError:
                    continue
                accepted += 1
                assert at_most(value, best), name
    assert accepted
