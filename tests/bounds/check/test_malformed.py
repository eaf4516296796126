"""Whatever its fields hold, `verify` raises `VerificationError` or returns a true bound."""

import tracemalloc
from contextlib import suppress
from dataclasses import fields, replace
from fractions import Fraction

import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab.bounds.check.proof import derived_excess

from .forgeries import LONG_CLUB, PATH, RED_PATH, SPIDERS, STARS, TRUE_CLAIMS
from .handmade import bound, falsehoods, optimum, result, rows, spiders, stars, with_certificate

# OverlappingCC reads a cluster that lists a node twice with a note, before `verify` refuses it.
pytestmark = pytest.mark.filterwarnings("error", "ignore:repeated members of a hyperedge")

SPLITTING = pcc.ClubSplitting(LONG_CLUB.graph)
OVERLAPPING = pcc.OverlappingCC(PATH.graph, 0.5)
CLAIMS = TRUE_CLAIMS | {
    "colours": (RED_PATH, result(RED_PATH, [0, 1, 2], 1.0, STARS.certificate)),
    "clubs": (LONG_CLUB, result(LONG_CLUB, [0, 1, 2, 2], 1.0, SPIDERS.certificate)),
    "splits": (SPLITTING, result(SPLITTING, [0, 1, 2], 1.0, SPIDERS.certificate)),
    "overlaps": (
        OVERLAPPING,
        result(OVERLAPPING, [[0, 1], [2]], 0.0, pcc.Certificate("zero", 0.0)),
    ),
}

NUMBERS = [-1, 0, 2, 2**31, 2**63, -(2**63), 10**400, 0.5, 5e-324, 1e199, 1e308, -1e308]
NUMBERS += [np.nan, np.inf, -np.inf, True, 1j, Fraction(3, 2)]
NUMBERS += [np.float16(3), np.float32(3), np.longdouble(3), np.complex128(1), np.uint8(200)]
JUNK = [*NUMBERS, None, "", "1", b"1", {}, {"a": 1}, {1}, object(), len, [], [[1], [1, 2]]]
JUNK += [[None], ["1"], [10**400], [[]], np.array(1.0), np.ones(1), np.ones((2, 2), int)]
JUNK += [np.zeros(0, int), np.zeros((0, 3)), np.ma.masked, np.zeros(3, "i4,f8")]
DTYPES = [bool, "i1", "u1", "u8", ">i4", "f2", "f4", ">f8", "g", complex, object, str, "m8[s]"]
DETAILS = ["floor", "excess", "excess_bound", "solver_bound", "constraints"]


def spoilt_arrays(array):
    """Yield an array in other shapes and types, and with an odd number in its last place."""
    yield from (array[:-1], array[::-1], array[None], array[:, None], np.tile(array, 2))
    yield array.tolist()
    for dtype in DTYPES:
        yield array.astype(dtype)
    for number in NUMBERS:
        yield np.array([*array.tolist()[:-1], number])


def changes(original):
    """Yield what can stand in the place of a field."""
    yield from JUNK
    if isinstance(original, np.ndarray):
        yield from spoilt_arrays(original)


def spoilt_dicts(original, names):
    for name in names:
        yield {key: value for key, value in original.items() if key != name}
        for value in changes(original.get(name)):
            yield original | {name: value}


def spoilt_claims(claim):
    """Yield the claim with each single change, in each of its fields."""
    for field in fields(claim):
        for value in changes(getattr(claim, field.name)):
            with suppress(ValueError):  # a Result refuses ragged labels when it is made
                yield replace(claim, **{field.name: value})
    if isinstance(claim, pcc.Result):
        for details in spoilt_dicts(claim.details, DETAILS):
            yield replace(claim, details=details)
        constraints = {"together": np.array([0, 0]), "apart": np.array([0, 2]), "max_size": 3}
        for spoilt in spoilt_dicts(constraints, constraints):
            yield replace(claim, details=claim.details | {"constraints": spoilt})
    else:  # a result's certificate is read by the same code as a bound's
        for field in fields(claim.certificate):
            for value in JUNK:
                yield with_certificate(claim, **{field.name: value})
        arrays = claim.certificate.arrays
        for spoilt in spoilt_dicts(arrays, sorted({*arrays, "classes"})):
            yield with_certificate(claim, arrays=spoilt)


def verified(problem, claim):
    """Return the bound, or None if the claim is refused."""
    try:
        return pcc.verify(problem, claim)
    except pcc.VerificationError:
        return None


@pytest.mark.parametrize("name", CLAIMS)
def test_a_spoilt_field_gives_a_refusal_or_a_true_bound(name):
    problem, true_claim = CLAIMS[name]
    assert verified(problem, true_claim) == optimum(problem)
    for claim in spoilt_claims(true_claim):
        proved = verified(problem, claim)
        if proved is None:
            continue
        assert type(proved) is float, vars(claim)
        assert proved <= optimum(problem), vars(claim)
        if isinstance(claim, pcc.Result) and "solver_bound" not in claim.details:
            assert not falsehoods(problem, claim), vars(claim)


@pytest.mark.parametrize(
    "name", [name for name in CLAIMS if isinstance(CLAIMS[name][1], pcc.Bound)]
)
def test_arrays_with_random_entries_prove_no_more_than_the_optimum(name):
    problem, claim = CLAIMS[name]
    rng, accepted = np.random.default_rng(0), 0
    for _ in range(200):
        arrays = {key: array.copy() for key, array in claim.certificate.arrays.items()}
        for key in rng.choice([key for key in arrays if arrays[key].size], rng.integers(1, 4)):
            place = rng.integers(arrays[key].size)
            arrays[key][place] = rng.uniform(-1.5, 4)
        certificate = replace(claim.certificate, arrays=arrays)
        with suppress(pcc.VerificationError):
            assert problem.cost_floor + derived_excess(problem, certificate) <= optimum(problem)
            accepted += 1
    assert accepted


#: One row of this many nodes has 12 million pairs, which take hundreds of megabytes.
LONG = 5000


@pytest.mark.parametrize(
    ("problem", "claim"),
    [
        (PATH, bound("rows", 0.0, rows((1, [0], [1] * LONG)))),
        (RED_PATH, bound("stars", 0.0, stars((1, 1, 0, [0] * LONG)))),
        (LONG_CLUB, bound("spiders", 0.0, spiders((1, 1, [[0]] * LONG)))),
        (
            PATH,
            result(
                PATH,
                [0, 0, 1],
                labels=[0, 0, 10**7],
                details={"constraints": {"together": [], "apart": [], "max_size": 2}},
            ),
        ),
    ],
    ids=["rows", "stars", "spiders", "labels"],
)
def test_a_small_forgery_is_refused_in_little_memory(problem, claim):
    tracemalloc.start()
    try:
        assert verified(problem, claim) is None
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()
