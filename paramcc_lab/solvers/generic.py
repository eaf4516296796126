"""The solver of an objective that a user has written. It knows only `nodes` and `cost`."""

import hashlib
import math
from contextlib import suppress
from dataclasses import replace
from functools import wraps

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound
from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.graphs.convert import graph_of
from paramcc_lab.heuristics.generic import search_by_cost
from paramcc_lab.problems.shared.base import BuiltinProblem, Problem, Solution, title_of
from paramcc_lab.problems.shared.constraints import Constraints, NoClusteringFoundError
from paramcc_lab.problems.shared.labels import Description, describe_partition
from paramcc_lab.problems.shared.listing import MOST_NODES, partitions
from paramcc_lab.problems.shared.own import own_cost, own_cost_of_labels, own_nodes
from paramcc_lab.problems.shared.units import Unit
from paramcc_lab.solvers.shared.base import Job, Method, MethodName, Outcome, Solver

#: For a subclass of one of our problems, the parent's "auto" gets this share of the time.
_PARENT_SHARE = 0.3


class GenericSolver(Solver):
    """Solves any `Problem` by calling its cost. It has no certificate.

    If the problem is a subclass of one of ours with a cost of its own, `parent` solves its data
    under the old cost. Its methods still suggest clusterings, but its bounds are never used.
    """

    def __init__(self, problem: Problem, parent: Solver | None) -> None:
        self.problem = problem
        self.nodes = own_nodes(problem)
        self._parent = parent
        self._takes_labels = not isinstance(problem, BuiltinProblem) or problem.labels_nodes

    def methods(self) -> dict[MethodName, Method]:
        table: dict[MethodName, Method] = {}
        if self._parent is not None:
            table = {name: _borrow(method) for name, method in self._parent.methods().items()}
        if self._takes_labels:
            table["auto"] = Method(self.auto, brings_bound=True, takes_constraints=True)
            table["exact"] = Method(self.exact, brings_bound=True, takes_constraints=True)
        return table

    def auto(self, job: Job) -> Outcome:
        """Search by annealing, in which the nodes that `together` ties move as one."""
        constraints = job.constraints
        assert constraints is not None
        leaders = constraints.leaders
        starts = [np.arange(leaders.size), np.zeros(leaders.size, np.int64)]
        if self._parent is not None:
            parent_job = Job(job.rng, job.budget.part(_PARENT_SHARE), constraints=constraints)
            with suppress(NoClusteringFoundError):  # the parent's cost may forbid more than ours
                starts.insert(0, self._parent.methods()["auto"].run(parent_job).solution[leaders])
        if constraints.forces_company and constraints.witness is not None:
            starts.append(constraints.witness[leaders])
        if constraints.start is not None:
            starts.insert(0, constraints.start[leaders])

        def cost(labels: np.ndarray) -> float:
            return own_cost_of_labels(self.problem, labels[constraints.blocks])

        def is_allowed(labels: np.ndarray) -> bool:
            return not constraints.binding or constraints.allow(labels[constraints.blocks])

        starts = list(filter(is_allowed, starts)) or starts
        neighbours = self._neighbours(constraints)
        found = search_by_cost(cost, is_allowed, starts, neighbours, job.rng, job.budget)
        if not is_allowed(found):
            raise constraints.none_found()
        if math.isinf(cost(found)):
            title = title_of(self.problem)
            raise InputError(
                f"every clustering that the search tried costs infinity in {title}. Give an "
                "allowed one as initial=, or charge a finite penalty for what is not allowed"
            )
        return Outcome(found[constraints.blocks])

    def exact(self, job: Job) -> Outcome:
        """List every clustering. If the time runs out first, nothing is proved."""
        n, constraints = len(self.nodes), job.constraints
        assert constraints is not None
        if n > MOST_NODES:
            raise TooLargeError(
                f"for a cost of your own, 'exact' lists every clustering of at most {MOST_NODES} "
                f"nodes, not {n:,}. The method 'auto' takes any size"
            )
        best = constraints.blocks if constraints.start is None else constraints.start
        lowest = self._cost_if_allowed(best, constraints)
        for labels in partitions(n):
            if job.budget.stopped and math.isfinite(lowest):
                return Outcome(best)
            if (cost := self._cost_if_allowed(labels, constraints)) < lowest:
                best, lowest = labels, cost
        if math.isinf(lowest):
            which = ""
            if constraints.binding:
                which = f" that obey the constraints ({', '.join(constraints.in_words())})"
            raise InputError(f"all clusterings of {title_of(self.problem)}{which} cost infinity")
        bound = Bound(self.excess(best), "listing")
        return Outcome(best, bound, {"listed": len(partitions(n))})

    def _cost_if_allowed(self, labels: np.ndarray, constraints: Constraints) -> float:
        if constraints.binding and not constraints.allow(labels):
            return math.inf
        return own_cost_of_labels(self.problem, labels)

    def _neighbours(self, constraints: Constraints) -> list[list[int]] | None:
        """Return each block's neighbours, if the problem has a `graph` on its nodes."""
        graph = graph_of(self.problem, self.nodes)
        if graph is None:
            return None
        neighbours: list[list[int]] = [[] for _ in constraints.leaders]
        for u, v in constraints.blocks[graph.edges].tolist():
            if u != v:
                neighbours[u].append(v)
                neighbours[v].append(u)
        return neighbours

    def certify(self, solution: Solution, budget: Budget) -> None:
        return None

    def excess(self, solution: Solution) -> float:
        """Price the solution just as its result will hold it."""
        held = self.solution_in(self.describe(solution))
        return own_cost(self.problem, held)

    def unit(self) -> Unit:
        return Unit()

    def fingerprint(self) -> str:
        if isinstance(self.problem, BuiltinProblem):
            return self.problem.fingerprint
        # Nothing more is known of it. `verify` compares the nodes, and computes the cost again.
        return hashlib.sha256(type(self.problem).__name__.encode()).hexdigest()

    def describe(self, solution: Solution) -> Description:
        if self._parent is not None:
            return self._parent.describe(solution)
        return describe_partition(self.nodes, solution)

    def solution_in(self, description: Description) -> Solution:
        if self._parent is not None:
            return self._parent.solution_in(description)
        return description.labels


def _borrow(method: Method) -> Method:
    """Return a parent's method without its bound, or any figure that is about the parent's cost."""

    @wraps(method.run)
    def run(job: Job, **options: object) -> Outcome:
        outcome = method.run(replace(job, certify=False), **options)
        details = {name: value for name, value in outcome.details.items() if name != "lp_value"}
        return Outcome(outcome.solution, details=details)

    return replace(method, run=run, brings_bound=True)
