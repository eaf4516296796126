"""Rounding errors never add to a bound, however many rows a certificate has."""

from fractions import Fraction

import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab.bounds.check import ledger
from paramcc_lab.bounds.check.ledger import Ledger, Loads
from paramcc_lab.bounds.check.proof import derived_excess

from .forgeries import LONG_CLUB, MOTIF_TRIANGLE, RED_EDGE, TRIANGLE
from .handmade import bound, optimum, rows, spiders, stars, unions, whole

N_ROWS = 100_000
#: A running sum that starts at 0.5 rounds each of the rest up, to nearly twice its size.
ROUNDED_UP = np.append(0.5, np.full(N_ROWS - 1, 0.51 * np.spacing(0.5)))
#: A running sum that starts at 1 loses all the rest.
ROUNDED_AWAY = np.append(1.0, np.full(N_ROWS - 1, 0.49 * np.spacing(1.0)))
#: Either drift comes to more than this.
DRIFT = 2e-12

NO_REPULSION = pcc.HyperLam([[0, 1], [0, 1, 2]], 0)


def repeated(arrays, multipliers):
    """Return the arrays of one row, as those of a copy of it for each multiplier."""
    copies = {name: np.tile(array, multipliers.size) for name, array in arrays.items()}
    for name in arrays.keys() & {"indptr", "legs"}:
        copies[name] = np.append(0, np.tile(np.diff(arrays[name]), multipliers.size).cumsum())
    return copies | {"multipliers": multipliers}


def drifting_rows(**more):
    return repeated(rows((1, [0], [1])), ROUNDED_UP) | more


def drifting_stars():
    # The first star has the edge's other end as its centre, or the centre's load would drift too.
    arrays = repeated(stars((1, 0, 0, [1])), ROUNDED_UP)
    arrays["centres"][0], arrays["nodes"][0] = 1, 0
    return arrays


#: A problem, a kind of certificate, and valid rows of that kind that are tight at the optimum.
DRIFTS = {
    "rows": (TRIANGLE, "rows", drifting_rows),
    "classes": (TRIANGLE, "rows", lambda: drifting_rows(classes=whole([0, 0, 0]))),
    "tuples": (NO_REPULSION, "tuples", lambda: drifting_rows(links=np.zeros(3))),
    "hyperlam": (NO_REPULSION, "rows", lambda: drifting_rows(largest_clique=whole([2]))),
    "unions": (MOTIF_TRIANGLE, "unions", lambda: repeated(unions((1, *[(0, 1)] * 3)), ROUNDED_UP)),
    "stars": (RED_EDGE, "stars", drifting_stars),
    "spiders": (
        LONG_CLUB,
        "spiders",
        lambda: repeated(spiders((1, 1, [[0], [2, 3]])), ROUNDED_AWAY),
    ),
}


def running_sums(keys, parts):
    """Do the job of `sum_by_key` in the plain way."""
    distinct, places = np.unique(np.concatenate([[], *keys], axis=None), return_inverse=True)
    return distinct.astype(int), np.bincount(places, np.concatenate([[], *parts], axis=None))


@pytest.mark.parametrize("name", DRIFTS)
def test_drift_that_fools_a_running_sum_proves_nothing(name, monkeypatch):
    problem, kind, make_arrays = DRIFTS[name]
    best = optimum(problem)
    certificate = pcc.Certificate(kind, float(best) + DRIFT, make_arrays(), unit=1.0)
    assert best - 1e-10 <= derived_excess(problem, certificate) <= best
    with pytest.raises(pcc.VerificationError, match="prove"):
        pcc.verify(problem, pcc.Bound(float(best) + 1, "packing", certificate=certificate))

    monkeypatch.setattr(ledger, "sum_by_key", running_sums)
    assert derived_excess(problem, certificate) > best + DRIFT


def test_the_links_of_many_hyperedges_do_not_drift(monkeypatch):
    # Joining all three nodes costs 1, and any other clustering cuts a little more than that.
    baskets = pcc.Hypergraph.from_edges([[0, 1, 2]] * N_ROWS, weights=ROUNDED_AWAY)
    problem = pcc.HyperLam(baskets, 1, node_weights=[1, 1, 0])
    links = np.outer(ROUNDED_AWAY, [1, 0, 0]).ravel()
    certificate = bound("tuples", 1.0, rows() | {"links": links}).certificate
    assert 1 - 1e-12 <= derived_excess(problem, certificate) <= 1

    monkeypatch.setattr(ledger, "sum_by_key", running_sums)
    assert derived_excess(problem, certificate) > 1 + DRIFT


def test_the_shares_of_many_hyperedges_do_not_drift():
    # The repulsion is so strong that it is best to cut every hyperedge.
    baskets = pcc.Hypergraph.from_edges([[0, 1, 2]] * N_ROWS, weights=3 * ROUNDED_UP)
    problem = pcc.HyperLam(baskets, 10, node_weights="unit")
    best = sum(map(Fraction, baskets.weights.tolist()))
    certificate = bound("rows", 1.0, rows() | {"largest_clique": whole([3])}).certificate
    assert best * (1 - 1e-9) <= derived_excess(problem, certificate) <= best


@pytest.mark.parametrize("seed", range(60))
def test_a_ledger_is_just_below_the_exact_total(seed):
    rng = np.random.default_rng(seed)
    n_variables, n_parts = rng.integers(1, 8), rng.integers(1, 300)
    spread = rng.choice([0, 3, 15])

    def draw(size):
        return rng.normal(size=size) * 10.0 ** rng.uniform(-spread, spread, size)

    keys, y = rng.integers(n_variables, size=n_parts), draw(n_parts)
    coefficients = rng.integers(1, 8, n_parts)
    exact_loads = [Fraction(0)] * n_variables
    for key, multiplier, coefficient in zip(keys, y, coefficients.tolist(), strict=True):
        exact_loads[key] += Fraction(multiplier) * coefficient
    # Half of the gains are as near to their loads as doubles can be, where a term changes its form.
    gains = np.where(rng.random(n_variables) < 0.5, draw(n_variables), np.array(exact_loads, float))
    exact = sum(
        min(load, gain) if gain > 0 else min(load - gain, 0)
        for load, gain in zip(exact_loads, map(Fraction, gains), strict=True)
    )
    # The constant cancels nearly all of the rest, so that any error shows.
    size = float(np.abs(y * coefficients).sum())
    constant = size * 1e-12 - float(exact)
    exact += Fraction(constant)

    book, loads = Ledger(), Loads()
    loads.add(keys, y * coefficients)
    book.add(constant)
    book.pay(gains, book.totals_for_all(loads, n_variables))
    assert exact - size * 2e-14 <= book.bound() <= exact


@pytest.mark.parametrize("roundings", [0, 1000])
def test_a_ledger_allows_for_the_roundings_in_a_gain(roundings):
    book, loads = Ledger(roundings), Loads()
    loads.add(whole([0]), 1 + 1e-12)
    too_large = 1 + (12 + roundings) * 2.0**-53
    book.pay(too_large, book.totals_for_all(loads, 1))
    assert 1 - 1e-12 < book.bound() <= 1
