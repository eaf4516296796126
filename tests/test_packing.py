import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import KINDS, optimum, problems

from paramcc_lab.bounds.check.pairwise import derive
from paramcc_lab.bounds.packing import packing
from paramcc_lab.budget import Budget


def pack(problem, budget=None, enough=lambda value: False):
    """The certificate, once the independent checker has agreed with its value."""
    certificate = packing(problem.form, budget or Budget(), gap=1e-4, enough=enough)
    derived = derive(problem, certificate)
    assert certificate.value <= max(derived, problem.form.constant) * (1 + 1e-12)
    assert certificate.value == pytest.approx(derived, rel=1e-6)
    return certificate


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_the_bound_is_at_most_the_optimum(kind, data):
    problem = data.draw(problems(kind))
    assert pack(problem).value <= optimum(problem) * (1 + 1e-12)
