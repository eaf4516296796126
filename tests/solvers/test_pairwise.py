import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import paramcc_lab as pcc
from tests.kit.instances import KINDS, problems, random_problem
from tests.kit.pairwise import costs, optimum

METHODS = ["auto", "exact", "pivot", "genround", "louvain", "leiden", "anneal"]
kinds = pytest.mark.parametrize("kind", KINDS)
methods = pytest.mark.parametrize("method", METHODS)


@kinds
@methods
@settings(max_examples=20)
@given(data=st.data())
def test_bound_optimum_and_cost_are_in_order(kind, method, data):
    problem = data.draw(problems(kind))
    result, best = pcc.solve(problem, method, seed=data.draw(st.integers(0, 9))), optimum(problem)
    assert result.cost == pytest.approx(costs(problem, result.labels[None])[0], rel=1e-9, abs=0)
    assert pcc.verify(problem, result) <= result.lower_bound <= best * (1 + 2e-9)
    assert best * (1 - 1e-9) <= result.cost < math.inf
    assert result.status == "done"
    if result.optimal:
        assert result.cost <= best * (1 + 2e-9)
    if method == "exact":
        assert result.optimal


@kinds
@methods
@pytest.mark.parametrize("time_limit", [0, 0.05])
def test_any_time_limit_gives_a_verified_answer(kind, method, time_limit):
    problem = random_problem(kind, 40, 5)
    result = pcc.solve(problem, method, seed=0, time_limit=time_limit)
    assert pcc.verify(problem, result) <= result.cost < math.inf


def test_matching_is_optimal_in_its_regime():
    problem = pcc.PBCC(pcc.datasets.load("davis").data, beta=0.7, mu=0.3)
    for method in ("matching", "auto", "exact"):
        result = pcc.solve(problem, method)
        assert result.optimal and result.cost == pytest.approx(0.3 * (89 - 14))
        assert pcc.verify(problem, result) == result.lower_bound


@pytest.mark.parametrize(("mu", "listed"), [(0.1, False), (0.6, True)])
def test_matching_is_listed_only_in_its_regime(mu, listed):
    assert ("matching" in pcc.methods(pcc.PBCC(np.eye(3), 0.5, mu=mu))) == listed
