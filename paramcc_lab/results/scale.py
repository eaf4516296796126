"""Saying that an answer is all singletons, or one cluster, because of λ."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from paramcc_lab.errors import note
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.pairwise.signed import LambdaCC
from paramcc_lab.problems.shared.base import Problem

if TYPE_CHECKING:
    from paramcc_lab.results.result import Result

#: The methods whose answer is near enough to the best that λ, and not the method, explains it.
_THOROUGH = ("auto", "exact")


def _nothing_attracts(problem: Problem) -> bool:
    """Return whether λ outweighs every edge, so that no two nodes gain by being together."""
    if not isinstance(problem, LambdaCC) or not problem.graph.n_edges or not problem.lam:
        return False
    return bool((problem.form.net <= 0).all())


def scale_in_words(result: Result) -> str:
    """Return two sentences if λ has made the answer trivial, and otherwise nothing."""
    problem = result.problem
    if not isinstance(problem, LambdaCC | HyperLam) or "constraints" in result.details:
        return ""
    data = problem.graph if isinstance(problem, LambdaCC) else problem.hypergraph
    total_weight = float(problem.node_weights.sum())
    volume = float(data.degrees.sum())
    if not total_weight or not volume or not (result.optimal or result.method in _THOROUGH):
        return ""

    lam = f"lam={problem.lam:.4g}"
    resolution = f"That is resolution={problem.lam * total_weight / volume * total_weight:.3g}"
    usual = f"{resolution}, where the usual scale is resolution=1"
    if len(result.clusters) == len(result.nodes):
        cause = "since no pair attracts at" if _nothing_attracts(problem) else "at"
        return f"Every node is alone {cause} {lam}. {usual}; less gives larger clusters."
    n_linked = int((data.degrees > 0).sum())
    if len(result.clusters[0]) >= n_linked > 2:
        return f"One cluster has all that is linked at {lam}. {usual}; more gives smaller clusters."
    return ""


def note_if_nothing_attracts(result: Result) -> None:
    """Warn the caller of `solve` of a λ so large that it was surely meant as a resolution.

    The package's own calls get no note, since its profiles and sliders go there on purpose.
    """
    caller_of_solve = sys._getframe(2).f_globals.get("__name__", "")
    if caller_of_solve.startswith("paramcc_lab.") or result.problem is None:
        return
    if _nothing_attracts(result.problem) and (words := scale_in_words(result)):
        note(words)
