import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.pairwise.rows import certify_constant
from paramcc_lab.formulations.shared.branch_and_cut import branch_and_cut
from tests.kit.instances import KINDS, problems, random_problem
from tests.kit.pairwise import optimum

kinds = pytest.mark.parametrize("kind", KINDS)


@kinds
@settings(max_examples=20)
@given(data=st.data())
def test_the_binary_program_finds_the_optimum(kind, data):
    problem = data.draw(problems(kind))
    best, solution = optimum(problem), pcc.formulations.binary_program(problem).solve()
    assert solution.value == pytest.approx(best, rel=1e-6, abs=0)
    assert pcc.formulations.relaxation(problem).solve().value <= best * (1 + 1e-6)


@kinds
@given(data=st.data())
def test_branching_alone_finds_and_proves_the_optimum(kind, data):
    problem = data.draw(problems(kind))
    alone, best = np.arange(problem.form.n, dtype=np.int32), optimum(problem)
    labels, bound, _ = branch_and_cut(
        problem, alone, certify_constant(problem.excess_form), Budget()
    )
    found = problem.cost(labels), problem.cost_floor + bound
    assert found == pytest.approx((best, best), rel=1e-9, abs=0)


def test_what_rests_on_branching_is_marked():
    wheel = pcc.SignedCC(
        pcc.Graph.from_edges(
            [(i, (i + 1) % 7) for i in range(7)] + [(i, (i + 2) % 7) for i in range(7)],
            weights=[1] * 7 + [-(2**0.5)] * 7,
        )
    )
    result = pcc.solve(wheel, "exact", seed=0)
    assert result.optimal
    assert result.lower_bound == result.details["solver_bound"] <= optimum(wheel) == result.cost
    assert pcc.verify(wheel, result) < result.lower_bound
    assert "rests on HiGHS" in result._repr_html_()


@pytest.mark.parametrize("solver", ["highs", "clarabel"])
def test_a_time_limit_is_not_read_as_a_solution(solver):
    problem = random_problem("editing", 25, 1)
    solution = pcc.formulations.relaxation(problem).solve(solver, time_limit=0)
    assert (solution.status, solution.value, solution.distances) == ("time_limit", None, None)
    bound = pcc.lower_bound(problem, "metric", solver=solver, time_limit=0)
    assert (bound.status, bound.value, bound.distances) == ("time_limit", 0, None)


def test_a_failure_is_reported():
    model = pcc.formulations.relaxation(random_problem("editing", 5, 1))
    impossible = cp.Problem(model.program.objective, [*model.program.constraints, model.x >= 2])
    with pytest.raises(pcc.SolverError, match="infeasible"):
        pcc.formulations.Model(impossible, model.x, model.form, model.scale).solve()


def test_a_large_model_is_refused_with_its_row_count():
    problem = pcc.ClusterEditing(pcc.Graph.from_edges([], nodes=range(1000)))
    with pytest.raises(pcc.TooLargeError, match="498,501,000 triangle rows"):
        pcc.lower_bound(problem, "metric", solver="highs")


def test_a_model_has_a_point_once_it_is_solved():
    one_edge = pcc.ClusterEditing(pcc.Graph.from_edges([(0, 1)], nodes=range(3)))
    model = pcc.formulations.relaxation(one_edge)
    with pytest.raises(pcc.SolverError, match="no solution yet"):
        model.distances_at(model.point)
    model.solve()
    assert model.point == pytest.approx([0, 1, 1])
