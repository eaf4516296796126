"""The methods of OverlappingCC, whose bound is always 0."""

from typing import ClassVar

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound, Certificate, Relaxation
from paramcc_lab.bounds.engine.goal import Goal
from paramcc_lab.graphs import as_hypergraph
from paramcc_lab.heuristics.overlapping import overlap
from paramcc_lab.problems.overlapping import OverlappingCC
from paramcc_lab.solvers.shared.base import NATIVE, BuiltinSolver, Job, Method, MethodName, Outcome


class OverlappingSolver(BuiltinSolver[OverlappingCC]):
    """Solves OverlappingCC."""

    relaxations: ClassVar = {"auto": NATIVE, "packing": NATIVE}

    def methods(self) -> dict[MethodName, Method]:
        return {
            "auto": Method(self.auto, brings_bound=True),
            "exact": Method(self.exact, brings_bound=True),
        }

    def prove(self, relaxation: Relaxation, budget: Budget, goal: Goal, gap: float) -> Bound:
        return Bound(0.0, "packing", certificate=Certificate("zero", 0.0))

    def auto(self, job: Job) -> Outcome:
        """Search for communities, with a charge for each further cluster of a node."""
        return Outcome(overlap(self.problem, job.rng, job.budget))

    def exact(self, job: Job) -> Outcome:
        """Return the optimum: a cluster for each edge that attracts."""
        graph = self.problem.graph
        return Outcome(as_hypergraph(graph).incidence()[graph.weights > self.problem.lam])
