"""The papers' theorems, tried on small random instances against the exact optimum."""

from dataclasses import replace
from typing import Any

import numpy as np

from paramcc_lab._util.arguments import integer
from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError
from paramcc_lab.theorems import abukhzam, ailon, bonchi, instances, li, veldt, veldt_hyperlam
from paramcc_lab.theorems.adversary import climb, shrink
from paramcc_lab.theorems.alpha import best_delta, least_alpha
from paramcc_lab.theorems.conjecture import claim
from paramcc_lab.theorems.report import Report
from paramcc_lab.theorems.theorem import Theorem, worst_of

__all__ = [
    "Report",
    "Theorem",
    "attack",
    "best_delta",
    "check",
    "claim",
    "get",
    "instances",
    "least_alpha",
    "names",
]

_PAPERS = (ailon, veldt, veldt_hyperlam, bonchi, abukhzam, li)
_THEOREMS = {theorem.name: theorem for paper in _PAPERS for theorem in paper.THEOREMS}


def names() -> list[str]:
    """List the theorems that `check` knows.

    Examples
    --------
    >>> names()[:2]
    ['pivot', 'veldt-4.1']
    """
    return list(_THEOREMS)


def get(name: str | Theorem) -> Theorem:
    """Return a theorem, with its `statement`, `hypotheses` and `parameters`."""
    if isinstance(name, Theorem):
        return name
    if not isinstance(name, str) or name not in _THEOREMS:
        raise InputError(f"there is no theorem {name!r}{suggestion(str(name), _THEOREMS)}")
    return _THEOREMS[name]


def check(name: str | Theorem, *, trials: int = 200, seed: int = 0, **overrides: Any) -> Report:
    """Try a theorem on random instances.

    Optima and expectations are exact, so a true theorem holds at every seed.

    Parameters
    ----------
    name : str or Theorem
        One of `names()`, or what `claim` returns.
    trials : int
        The number of instances.
    seed : int
        Fixes the instances. More trials add to those of fewer.
    **overrides
        ``factor=`` tests a bolder approximation claim, and a parameter such as ``beta=`` is fixed
        in place of being drawn, even outside the hypotheses. docs/theorems.md lists them.

    Returns
    -------
    Report
        With `holds`, `trials`, `worst`, `claimed` and `counterexample`. `distinct` counts the
        different instances, and `could_fail` the trials that a wrong answer would have failed.

    Examples
    --------
    >>> report = check("veldt-5.3", beta=0.5, trials=20)
    >>> report.holds, report.claimed
    (True, 4.0)
    >>> check("veldt-4.1", beta=0.5, mu=0.1, trials=20).holds
    False
    """
    theorem = get(name)
    settings = theorem.settings(overrides)
    rng = np.random.default_rng(integer("seed", seed))
    drawn = (theorem.draw(rng, settings) for _ in range(integer("trials", trials, 1)))
    cases = tuple(theorem.measure(instance, settings) for instance in drawn)
    changed = {key: settings[key] for key in overrides}
    return Report(theorem.name, theorem.statement, theorem.quantity, changed, cases)


def attack(
    name: str | Theorem, *, trials: int = 200, steps: int = 400, seed: int = 0, **overrides: Any
) -> Report:
    """`check` a theorem, then change its worst instances so as to make them worse.

    Each of the `steps` adds or removes an edge, copies a node, or changes a colour or a weight. A
    counterexample is shrunk until no node or edge can be removed. The report's `code` rebuilds the
    worst case.

    Examples
    --------
    >>> attack("pivot", factor=1.0, trials=20, steps=20).counterexample.problem
    ClusterEditing(4 nodes)
    """
    theorem, report = get(name), check(name, trials=trials, seed=seed, **overrides)
    settings, rng = theorem.settings(overrides), np.random.default_rng([seed, 1])
    cases = (*report.cases, *climb(theorem, settings, report.cases, integer("steps", steps), rng))
    worst = worst_of(cases)
    shrunk = None if worst.holds else shrink(theorem, settings, worst)
    return replace(report, cases=cases, shrunk=shrunk)
