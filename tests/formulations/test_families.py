import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import paramcc_lab as pcc
from tests.kit.instances import FAMILIES, instances, random_instance
from tests.kit.listing import at_most, best_cost, solutions

pytestmark = pytest.mark.parametrize("family", FAMILIES)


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


def test_branching_alone_finds_the_optimum(family):
    from paramcc_lab._util.budget import Budget
    from paramcc_lab.formulations.shared.branching import branch_on

    for seed in range(6):
        problem = random_instance(family, 6, seed)
        start = solutions(problem)[0 if family == "splitting" else -1]
        model, best = pcc.formulations.binary_program(problem), best_cost(problem)
        solution, bound, _ = branch_on(problem, model, start, Budget())
        found = problem.cost(solution), problem.cost_floor + bound
        assert found == pytest.approx((best, best), rel=1e-9, abs=0)
