"""The two checks of a matrix's largest eigenvalue, against matrices whose spectrum is known."""

import math

import numpy as np
import pytest
from scipy import sparse

import paramcc_lab as pcc
from paramcc_lab.bounds.check import spectrum
from paramcc_lab.bounds.check.spectrum import GroupedMatrix


def never():
    return False


def couples(weights):
    """Return the matrix of disjoint pairs with these weights. Its eigenvalues are ± each."""
    n = 2 * len(weights)
    upper = sparse.csr_array((weights, (np.arange(0, n, 2), np.arange(1, n, 2))), (n, n))
    return GroupedMatrix((upper + upper.T).tocsr(), np.zeros(n), np.zeros(n, int), np.zeros((1, 1)))


def random_matrix(seed, n=30):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.normal(size=(n, n)) * (rng.random((n, n)) < 0.2), 1)
    coupling = rng.normal(size=(4, 4))
    listed = sparse.csr_array(upper + upper.T)
    return GroupedMatrix(listed, rng.random(n), rng.integers(4, size=n), coupling + coupling.T)


@pytest.mark.parametrize("seed", range(5))
def test_products_and_scaling_agree_with_the_entries(seed):
    matrix, rng = random_matrix(seed), np.random.default_rng(seed)
    entries = matrix.listed.toarray()
    for i, j in np.argwhere(~np.eye(matrix.n, dtype=bool)):
        rate = matrix.coupling[matrix.group[i], matrix.group[j]]
        entries[i, j] += matrix.mass[i] * matrix.mass[j] * rate
    vector, factor = rng.normal(size=matrix.n), rng.random(matrix.n)

    assert np.allclose(matrix.dense(), entries)
    assert np.allclose(matrix.times(vector), entries @ vector)
    assert np.allclose(matrix.scaled(factor).dense(), entries * factor * factor[:, None])
    assert (matrix.row_sizes >= np.abs(entries).sum(axis=1)).all()


@pytest.mark.parametrize("seed", range(5))
def test_the_factorization_tells_a_billionth_above_from_a_billionth_below(seed):
    matrix = random_matrix(seed)
    top = np.linalg.eigvalsh(matrix.dense())[-1]

    def with_top(value):
        return matrix.scaled(np.full(matrix.n, math.sqrt(value / top)))

    spectrum.confirm_by_factorization(with_top(1 - 1e-9), 100)
    with pytest.raises(pcc.VerificationError, match="negative eigenvalue"):
        spectrum.confirm_by_factorization(with_top(1 + 1e-9), 100)


def test_the_factorization_refuses_an_eigenvalue_one_rounding_too_high():
    with pytest.raises(pcc.VerificationError):
        spectrum.confirm_by_factorization(couples([math.nextafter(1, 2)]), 1)


@pytest.mark.parametrize("steps", [20, 100, 400])
def test_one_hidden_eigenvalue_at_the_margin_is_found_among_thousands(steps):
    """These fail by chance less than once in 1e12 runs, whatever the random vectors are."""
    weights = np.linspace(0, 1, 2_000)
    honest = couples(weights)
    assert spectrum.confirm_by_chance(honest, -1.0, steps, never) == steps

    # The lowest eigenvalue is claimed truly, so that only the highest can give the claim away.
    weights[700] = 1 + spectrum.margin_after(steps, honest, 1.0, -2.0)
    with pytest.raises(pcc.VerificationError, match="hidden eigenvalue"):
        spectrum.confirm_by_chance(couples(weights), -2.0, steps, never)


def test_a_false_lowest_eigenvalue_is_refused():
    with pytest.raises(pcc.VerificationError):
        spectrum.confirm_by_chance(couples(np.linspace(0, 1, 50)), -0.5, 100, never)


def test_the_margin_gives_each_vector_less_than_one_chance_in_a_thousand():
    matrix, steps = couples(np.ones(5_000)), 200
    top = 1 + spectrum.margin_after(steps, matrix, 1.0, -1.0)
    growth = np.polynomial.Chebyshev.basis(steps)(top)
    largest_unseen_part = (math.sqrt(matrix.n) + 9) / growth
    assert 5e-4 < math.erf(largest_unseen_part / math.sqrt(2)) < 1e-3


def test_more_steps_narrow_the_margin_only_until_rounding_matters():
    matrix = couples(np.ones(5_000))
    margins = [spectrum.margin_after(steps, matrix, 100, -1.0) for steps in (10, 4_000, 5_000)]
    assert margins[0] > margins[1] == margins[2] > 0


def test_a_check_that_is_stopped_says_how_far_it_came():
    answers = iter([False] * 9 + [True])
    assert spectrum.confirm_by_chance(couples([0.5]), -1.0, 100, lambda: next(answers)) == 2
