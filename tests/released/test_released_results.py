"""Results that release a5a4b97 saved still open, and still prove what they proved.

The files in `stored/results` were made with that release, and are never made anew. For each case
of `released_cases`, it ran ``solve(problem, seed=0, **arguments).save("NAME.zip")``. It then
opened the file, and wrote the result's fields and the value of `verify` into `expected.json`.
"""

import json
from pathlib import Path

import pytest

import paramcc_lab as pcc

from .released_cases import CASES

FOLDER = Path(__file__).parents[1] / "stored/results"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))
FIELDS = ["cost", "lower_bound", "optimal", "status", "method", "clusters", "colors", "details"]


def stored(name):
    return pcc.load_result(FOLDER / f"{name}.zip")


@pytest.mark.parametrize("name", CASES)
def test_a_result_opens_as_it_was_saved(name):
    result = stored(name)
    for field in FIELDS:
        assert getattr(result, field) == EXPECTED[name][field], field


@pytest.mark.parametrize("name", CASES)
def test_a_result_proves_what_it_proved(name):
    then = EXPECTED[name]["verified"]
    assert then * (1 - 1e-9) <= pcc.verify(CASES[name].problem, stored(name)) <= then


def test_the_files_cover_every_problem_and_every_kind_of_proof():
    results = [stored(name) for name in CASES]
    certificates = [result.certificate for result in results if result.certificate is not None]
    kinds = {"rows", "cover", "tuples", "unions", "stars", "spiders", "zero"}
    assert len({type(case.problem) for case in CASES.values()}) == 11
    assert {certificate.kind for certificate in certificates} == kinds
    assert any("classes" in certificate.arrays for certificate in certificates)
    for detail in ("solver_bound", "constraints", "floor"):
        assert any(detail in result.details for result in results), detail


def test_the_files_cover_hyperlams_rows_with_both_penalties():
    penalties = {
        case.problem.penalty
        for name, case in CASES.items()
        if isinstance(case.problem, pcc.HyperLam) and stored(name).certificate.kind == "rows"
    }
    assert penalties == {"all-or-nothing", "linear"}
