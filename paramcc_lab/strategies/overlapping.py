"""The methods of `OverlappingCC`, whose bound is always 0."""

from typing import Any

from paramcc_lab.bounds.bound import Bound, Certificate
from paramcc_lab.graphs import as_hypergraph
from paramcc_lab.heuristics.overlap import overlap
from paramcc_lab.problems.overlapping import OverlappingCC
from paramcc_lab.strategies import Job, Outcome, Strategy, proofs


def _zero(*arguments: Any, **options: Any) -> Bound:
    return proofs.certified(Certificate("zero", 0.0), "packing")


def _edges(problem: OverlappingCC, job: Job) -> Outcome:
    """The optimum: a cluster for each edge that attracts."""
    incidence = as_hypergraph(problem.graph).incidence()
    return Outcome(incidence[problem.graph.weights > problem.lam])


def strategy(problem: OverlappingCC) -> Strategy:
    """Return what applies to `problem`."""
    return Strategy(
        methods={"auto": lambda p, job: Outcome(overlap(p, job.rng, job.budget)), "exact": _edges},
        relaxations={"auto": _zero, "packing": _zero},
        certify=_zero,
    )
