"""Each guard of `verify` is the only one to stop some forgery.

A guard is a call of `require`. They are found in the source, so a new one fails these tests until
`forgeries` has an entry for it. The readers of arrays protect something else wherever they are
used, so each of their guards counts once for each use.
"""

import ast
import inspect
import pkgutil
import re
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import pytest

import paramcc_lab as pcc
from paramcc_lab.bounds import check
from paramcc_lab.bounds.check import motif, spectrum

from . import forgeries
from .forgeries import CRASH, FORGERIES, FORM, TRUE_CLAIMS, UNSOUND
from .handmade import falsehoods, optimum

VERIFY = inspect.getmodule(pcc.verify)
CHECKERS = [
    import_module(module.name)
    for module in pkgutil.walk_packages(check.__path__, f"{check.__name__}.")
]
READERS = ("integers", "multipliers", "row_starts")


class Call(NamedTuple):
    """A call in the source: of what, inside which function, its text, and where it stands."""

    callee: str
    function: str
    text: str
    file: str
    lines: range


class Guard(NamedTuple):
    """A call of `require`. If it stands in a reader, `use` is a call of that reader."""

    site: Call
    use: Call | None


class Refusal(Exception):
    """What `require` raises here. Its arguments are the guard and the message."""


def syntax(module):
    return ast.parse(Path(module.__file__).read_text("utf-8"))


def calls_in(module):
    def below(parent, function):
        for node in ast.iter_child_nodes(parent):
            if isinstance(node, ast.Call):
                callee = ast.unparse(node.func).split(".")[-1]
                lines = range(node.lineno, node.end_lineno + 1)
                yield Call(callee, function, ast.unparse(node), module.__file__, lines)
            yield from below(node, node.name if isinstance(node, ast.FunctionDef) else function)

    return below(syntax(module), "")


CALLS = [call for module in [*CHECKERS, VERIFY] for call in calls_in(module)]


def all_guards():
    for site in CALLS:
        if site.callee == "require" and site.function in READERS:
            yield from (Guard(site, use) for use in CALLS if use.callee == site.function)
        elif site.callee == "require":
            yield Guard(site, None)


def call_at(frame, callee):
    (found,) = (
        call
        for call in CALLS
        if (call.callee, call.file) == (callee, frame.f_code.co_filename)
        and frame.f_lineno in call.lines
    )
    return found


@pytest.fixture
def switched_off(monkeypatch):
    """Make `require` say which guard it is. A guard in the returned set lets everything pass."""
    guards = set()

    def require(condition, failure):
        if condition:
            return
        frame = inspect.currentframe().f_back
        site = call_at(frame, "require")
        use = call_at(frame.f_back, site.function) if site.function in READERS else None
        if Guard(site, use) not in guards:
            raise Refusal(Guard(site, use), failure)

    for module in [*CHECKERS, VERIFY]:
        if hasattr(module, "require"):
            monkeypatch.setattr(module, "require", require)
    return guards


@pytest.fixture(autouse=True)
def low_limits(monkeypatch):
    monkeypatch.setattr(motif, "MOST_TUPLES", forgeries.MOST_TUPLES)
    monkeypatch.setattr(VERIFY, "MOST_NODES", forgeries.MOST_NODES)
    monkeypatch.setattr(spectrum, "MOST_FACTORIZED", forgeries.MOST_FACTORIZED)


def guard_that_stops(forgery):
    with pytest.raises(Refusal) as caught:
        pcc.verify(forgery.problem, forgery.claim)
    return caught.value.args[0]


@pytest.mark.parametrize("name", TRUE_CLAIMS)
def test_the_claims_that_are_forged_from_are_true(name):
    problem, claim = TRUE_CLAIMS[name]
    assert pcc.verify(problem, claim) == optimum(problem)
    assert not falsehoods(problem, claim)


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused(name):
    words, _, problem, claim = FORGERIES[name]
    with pytest.raises(pcc.VerificationError, match=re.escape(words)):
        pcc.verify(problem, claim)


@pytest.mark.filterwarnings("ignore:this result is from an earlier release")
@pytest.mark.parametrize("name", FORGERIES)
def test_no_other_guard_stops_a_forgery(name, switched_off):
    _, effect, problem, claim = FORGERIES[name]
    switched_off.add(guard_that_stops(FORGERIES[name]))
    if effect == CRASH:
        # Another guard would raise `Refusal`, which is neither of these.
        with pytest.raises((pcc.VerificationError, AssertionError)):
            pcc.verify(problem, claim)
    elif effect == UNSOUND:
        assert pcc.verify(problem, claim) > optimum(problem) + 0.4
    else:
        assert pcc.verify(problem, claim) <= optimum(problem)
        wrong = falsehoods(problem, claim)
        assert not wrong if effect == FORM else effect in wrong


def test_every_guard_has_a_forgery(switched_off):
    covered = {guard_that_stops(forgery) for forgery in FORGERIES.values()}
    assert covered == set(all_guards())


def test_a_checker_refuses_only_through_require():
    raising = [
        function.name
        for module in CHECKERS
        for function in ast.walk(syntax(module))
        if isinstance(function, ast.FunctionDef)
        and any(isinstance(node, ast.Raise) for node in ast.walk(function))
    ]
    assert raising == ["require"]
