"""The papers' theorems, tried on small random instances against the exact optimum."""

from typing import Any

import numpy as np

from paramcc_lab.arguments import integer
from paramcc_lab.errors import InputError
from paramcc_lab.spelling import suggestion
from paramcc_lab.theorems import ailon, veldt
from paramcc_lab.theorems.report import Report

__all__ = ["Report", "check", "names"]

_PAPERS = (ailon, veldt)
_THEOREMS = {theorem.name: theorem for paper in _PAPERS for theorem in paper.THEOREMS}


def names() -> list[str]:
    """List the theorems that `check` knows.

    Examples
    --------
    >>> names()[:2]
    ['pivot', 'veldt-4.1']
    """
    return list(_THEOREMS)


def check(name: str, *, trials: int = 200, seed: int = 0, **overrides: Any) -> Report:
    """Try a theorem on random instances.

    Optima and expectations are exact, so a true theorem holds at every seed.

    Parameters
    ----------
    name : str
        One of `names()`.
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
        With `holds`, `trials`, `worst`, `claimed` and `counterexample`.

    Examples
    --------
    >>> report = check("veldt-5.3", beta=0.5, trials=20)
    >>> report.holds, report.claimed
    (True, 4.0)
    >>> check("veldt-4.1", beta=0.5, mu=0.1, trials=20).holds
    False
    """
    if not isinstance(name, str) or name not in _THEOREMS:
        raise InputError(f"there is no theorem {name!r}{suggestion(str(name), _THEOREMS)}")
    theorem = _THEOREMS[name]
    settings = theorem.settings(overrides)
    rng = np.random.default_rng(integer("seed", seed))
    instances = (theorem.draw(rng, settings) for _ in range(integer("trials", trials, 1)))
    cases = tuple(theorem.measure(instance, settings) for instance in instances)
    changed = {key: settings[key] for key in overrides}
    return Report(name, theorem.statement, theorem.quantity, changed, cases)
