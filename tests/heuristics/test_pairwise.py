import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import paramcc_lab as pcc
from paramcc_lab.bounds.check.cover import derive_cover
from paramcc_lab.heuristics.pairwise.matching import applies, matching
from paramcc_lab.heuristics.pairwise.pivot import pivot, pivot_in_order
from tests.kit.instances import KINDS, problems
from tests.kit.pairwise import optimum

seeds = st.integers(0, 2**32)
PATH = np.array([[1, 1], [0, 1]])


def plain_pivot(near, order):
    labels = np.full(len(near), -1)
    for node in order:
        if labels[node] < 0:
            labels[near[node] & (labels < 0)] = labels[node] = node
    return labels


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data(), seed=seeds)
def test_pivot_takes_the_free_positive_neighbours(kind, data, seed):
    problem = data.draw(problems(kind))
    form, rng = problem.form, np.random.default_rng(seed)
    order = rng.permutation(form.n)
    assert (pivot_in_order(form, order) == plain_pivot(form.dense() > 0, order)).all()
    assert problem.cost(pivot(form, rng)) < np.inf


@given(problems("pbcc"), st.sampled_from([(0.7, 0.3, 0.3), (0, 1, 1), (1, 0, 0), (0.5, 0.5, 0.9)]))
def test_matching_is_optimal_and_proves_it(drawn, parameters):
    beta, mu1, mu2 = parameters
    problem = pcc.PBCC(drawn.graph, beta, mu1=mu1, mu2=mu2)
    labels, certificate = matching(problem)
    assert problem.cost(labels) == pytest.approx(optimum(problem))
    assert derive_cover(problem, certificate) == certificate.value
    assert certificate.value == pytest.approx(optimum(problem))


def test_matching_names_its_condition():
    problem = pcc.PBCC(PATH, 0.7, mu1=0.3, mu2=0.3 - 1e-12)
    assert not applies(problem) and not applies(pcc.BiclusterDeletion(PATH))
    with pytest.raises(pcc.InputError, match=r"min\(mu1, mu2\) >= 1 - beta"):
        matching(problem)
