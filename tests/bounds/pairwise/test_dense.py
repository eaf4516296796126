import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import with_floor
from paramcc_lab.bounds.pairwise.dense import DenseLP
from paramcc_lab.bounds.pairwise.twins import merge_twins
from tests.kit.instances import KINDS, problems, random_problem
from tests.kit.pairwise import optimum, pair_weights

kinds = pytest.mark.parametrize("kind", KINDS)


@kinds
@pytest.mark.parametrize("relaxation", ["metric", "partition", "packing", "auto"])
@given(data=st.data())
def test_no_bound_exceeds_the_optimum(kind, relaxation, data):
    problem = data.draw(problems(kind))
    bound = pcc.lower_bound(problem, relaxation)
    assert 0 <= bound.value <= optimum(problem) * (1 + 1e-11)
    assert pcc.verify(problem, bound) == bound.value


@kinds
@pytest.mark.parametrize("solver", ["highs", "clarabel"])
@settings(max_examples=25)
@given(data=st.data())
def test_native_agrees_with_general_solvers(kind, solver, data):
    problem = data.draw(problems(kind, 12))
    native = pcc.lower_bound(problem, "metric", gap=1e-6)
    general = pcc.lower_bound(problem, "metric", solver=solver)
    assert native.status == "done"
    assert native.value == pytest.approx(general.value, rel=2e-5, abs=0)


@kinds
@given(data=st.data())
def test_distances_are_feasible_and_cost_what_is_said(kind, data):
    problem = data.draw(problems(kind, 12))
    bound = pcc.lower_bound(problem, "metric")
    x, (plus, minus) = bound.distances, pair_weights(problem)
    assert (x[:, None, :] <= x[:, :, None] + x[None] + 1e-12).all()
    assert (x[np.isinf(minus)] == 1).all()
    objective = np.triu(plus * x + np.nan_to_num(minus, posinf=0) * (1 - x), 1).sum()
    assert objective == pytest.approx(bound.upper, rel=1e-6, abs=1e-15 * plus.sum())
    assert bound.upper * (1 - 1.01e-4) <= bound.value <= bound.upper * (1 + 1e-12)


@kinds
@given(data=st.data())
def test_the_bound_is_valid_after_every_round(kind, data):
    problem = data.draw(problems(kind))
    lp, best = DenseLP(problem.excess_form, Budget()), optimum(problem)
    for tries in (0, 0, 2, 2):
        lp.partition_tries = tries
        lp.round()
        certificate = lp.certificate()
        bound = pcc.Bound(certificate.value, "partition", certificate=certificate)
        assert pcc.verify(problem, with_floor(bound, problem.cost_floor)) <= best * (1 + 1e-15)


@pytest.mark.parametrize("time_limit", [0, 0.001, 0.01, 0.05])
@pytest.mark.parametrize("relaxation", ["metric", "partition", "packing"])
def test_the_bound_is_valid_at_a_time_limit(relaxation, time_limit):
    problem = random_problem("editing", 150, 1)
    bound = pcc.lower_bound(problem, relaxation, time_limit=time_limit)
    assert pcc.verify(problem, bound) == bound.value <= problem.cost(np.arange(150))
    assert time_limit or bound.status == "time_limit"


def test_twins_that_repel_are_merged_but_not_joined():
    problem = pcc.PBCC(np.ones((1, 40)), mu=0.9)
    assert merge_twins(problem.form).sizes.tolist() == [1, 40]
    assert pcc.lower_bound(problem, "metric").value == pytest.approx(10, rel=1e-4)
    assert pcc.lower_bound(problem, "partition").value == pytest.approx(19.5)


@pytest.mark.parametrize("relaxation", ["metric", "partition"])
def test_a_huge_lp_is_refused(relaxation):
    problem = pcc.ClusterEditing(pcc.Graph.from_edges([], nodes=range(200_000)))
    with pytest.raises(pcc.TooLargeError, match=r"4,000 nodes.*packing"):
        pcc.lower_bound(problem, relaxation)


@pytest.mark.parametrize("name", ["appliances", "cities", "fashion", "newsgroups100", "zoo"])
def test_published_lp_values(real_data, name):
    graph = real_data(name).data
    for row in pcc.datasets.published("pbcc_lp").query("dataset == @name").itertuples():
        value = pcc.lower_bound(pcc.PBCC(graph, row.beta, mu=row.mu), "metric").value
        assert row.lp_value * (1 - 2e-4) <= value <= row.lp_value + 5e-7  # six decimals are stored
