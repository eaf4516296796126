from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import paramcc_lab as pcc
from paramcc_lab.rounding.pairwise.pivoting import pivot_near_pairs
from paramcc_lab.theorems import ailon, check, names, veldt
from paramcc_lab.theorems.exact import all_costs, expected_cost
from tests.kit.instances import KINDS, problems
from tests.kit.listing import partitions
from tests.kit.pairwise import costs

ROUNDINGS = ["veldt-5.1", "veldt-5.2", "veldt-5.3", "veldt-5.4"]


@pytest.mark.parametrize("name", [t.name for t in ailon.THEOREMS + veldt.THEOREMS])
def test_the_theorem_holds(name):
    report = check(name)
    assert name in names()
    assert report.holds and report.counterexample is None and report.trials == 200
    assert report.worst == report.values.max() <= report.claimed + 1e-5


@pytest.mark.parametrize("name", ROUNDINGS)
def test_the_factor_holds_against_the_lp(name):
    report = check(name, trials=50, seed=1, against="lp")
    assert report.holds and 1.1 < report.worst <= report.claimed + 1e-5 < np.inf


@pytest.mark.parametrize(
    ("name", "overrides"),
    [
        *[(name, {"factor": 1.0}) for name in ["pivot", *ROUNDINGS]],
        *[(name, {"factor": 1.0, "pivots": "deterministic"}) for name in ROUNDINGS],
        ("veldt-4.1", {"beta": 0.5, "mu1": 0.4}),
        ("veldt-5.2", {"delta": 0}),
        ("veldt-5.3", {"delta": 0}),
        ("veldt-table-1-lambdacc", {"mu": 0}),
        ("veldt-table-1-bicluster", {"beta": 0.5}),
        ("veldt-table-1-bicluster", {"beta": 1}),
        ("veldt-table-1-bcc", {"mu": 0.1}),
    ],
)
def test_a_bolder_claim_is_refuted(name, overrides):
    report = check(name, trials=60, **overrides)
    assert not report.holds
    assert report.counterexample.value == report.worst > report.claimed
    assert isinstance(report.counterexample.problem, pcc.Problem)
    assert "counterexample" in repr(report)


def test_a_broken_method_is_caught(monkeypatch):
    monkeypatch.setattr(ailon, "pivot_in_order", lambda form, order: np.arange(form.n))
    monkeypatch.setattr(
        veldt, "pivot_near_pairs", lambda near, weights, order: (np.arange(len(near)), 0)
    )
    assert not check("pivot", trials=20, size=6).holds
    assert not check("veldt-5.1", trials=10).holds


def test_one_given_parameter_keeps_theorem_4_1_within_its_hypothesis():
    assert check("veldt-4.1", trials=30, mu=0.1).holds
    assert check("veldt-4.1", trials=30, beta=0.1).holds


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_enumeration_and_expectation_are_exact(kind, data):
    problem = data.draw(problems(kind, largest=5))
    n, weights = problem.form.n, problem.form.dense()
    assert all_costs(problem) == pytest.approx(costs(problem, partitions(n)), abs=1e-7)
    near = np.random.default_rng(data.draw(st.integers(0, 999))).random((n, n)) < 0.4
    near |= near.T

    def run(order):
        return pivot_near_pairs(near, weights, order)[0]

    labelings = np.array([run(np.array(order, np.int64)) for order in permutations(range(n))])
    assert expected_cost(problem, run) == pytest.approx(costs(problem, labelings).mean(), abs=1e-7)


def test_least_alpha_on_one_bad_triangle():
    weights = np.array([[0, 1, -1], [1, 0, 1], [-1, 1, 0]])
    x = np.array([[0, 0.25, 0.5], [0.25, 0, 0.25], [0.5, 0.25, 0]])
    assert veldt.least_alpha(weights, x, x < 0.5) == 3
    assert veldt.least_alpha(weights, x, x < 0.2) == 4


def test_a_seed_fixes_the_instances():
    first, longer, other = (
        check("pivot", trials=t, seed=s).values for t, s in [(9, 1), (12, 1), (9, 2)]
    )
    assert (first == longer[:9]).all() and (first != other).any()


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("veldt-53", {}, "did you mean 'veldt-5.3'"),
        (["pivot"], {}, "no theorem"),
        ("pivot", {"factr": 2}, "did you mean 'factor'"),
        ("pivot", {"factor": np.nan}, "factor"),
        ("pivot", {"trials": 0}, "trials"),
        ("pivot", {"seed": -1}, "seed"),
        ("pivot", {"size": 3}, "size"),
        ("veldt-5.3", {"beta": 2}, "beta"),
        ("veldt-5.3", {"pivots": "first"}, "pivots"),
    ],
)
def test_bad_arguments_are_named(name, arguments, message):
    with pytest.raises(pcc.InputError, match=message):
        check(name, **arguments)


def test_too_many_nodes_are_refused():
    with pytest.raises(pcc.TooLargeError, match="at most 10"):
        check("pivot", size=11)


def test_the_html_view_escapes_text():
    html = replace(check("pivot", trials=1), name="<i>", statement="<script>")._repr_html_()
    assert "&lt;script&gt;" in html and "<script>" not in html and "<i>" not in html
