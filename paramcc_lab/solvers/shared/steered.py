"""What "auto" and "exact" do differently under constraints: their bound, and a first clustering."""

from collections.abc import Callable
from dataclasses import replace

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound, Relaxation, higher
from paramcc_lab.bounds.check.constrained import ProblemWithPairs, form_of_pairs
from paramcc_lab.bounds.constrained.bound import bound_under
from paramcc_lab.bounds.engine.goal import Goal
from paramcc_lab.formulations.shared.placement import place_blocks
from paramcc_lab.heuristics.pairwise import matching
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.pairwise.bipartite import PBCC
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.constraints import Constraints
from paramcc_lab.solvers.shared.base import BuiltinSolver, Job

#: Where both are run, the bound that ignores the constraints gets this share of the time.
_PLAIN_SHARE = 0.5
#: With a time limit, HiGHS may look for a first allowed clustering for this share of it.
_PLACING_SHARE = 0.8


def bound_for(
    problem: BuiltinProblem,
    job: Job,
    plain: Callable[[Budget], Bound],
    budget: Budget,
    goal: Goal,
    gap: float,
) -> Bound:
    """Return a bound that uses the job's `together`, `apart` and `distinct`, if it has any.

    `plain` gives the family's own bound, which ignores all constraints.
    """
    rules = job.constraints
    if rules is None or not (rules.together.size or rules.apart.size or rules.distinct is not None):
        return plain(budget)
    assert isinstance(problem, ProblemWithPairs)

    def prove(penalized: BuiltinProblem, relaxation: Relaxation, part: Budget, rest: Goal) -> Bound:
        from paramcc_lab.solvers.table import solver_for  # the table imports this module

        solver = solver_for(penalized)
        assert isinstance(solver, BuiltinSolver)
        return solver.prove(relaxation, part, rest, gap)

    if not _plain_may_be_higher(problem, rules):
        return bound_under(problem, rules, prove, budget, goal) or plain(budget)

    first = plain(budget.part(_PLAIN_SHARE))
    if goal.is_met_by(first.value):
        return first
    second = bound_under(problem, rules, prove, budget, goal)
    # On a tie the plain bound is kept, since it says more.
    return first if second is None or second.value == first.value else higher(first, second)


def _plain_may_be_higher(problem: ProblemWithPairs, rules: Constraints) -> bool:
    """Return whether the bound that ignores the constraints is worth running too.

    It may use what the penalized problem lacks, which is colours or a vertex cover. And where all
    pairs repel, the heavy penalties of tied pairs can slow the spectral bound and the packing.
    """
    if isinstance(problem, ChromaticCC) and len(problem.colors.palette) > 1:
        return True
    if isinstance(problem, PBCC) and matching.applies(problem):
        return True
    return bool(rules.together.size and form_of_pairs(problem).repulsion.any())


def with_allowed_start(problem: BuiltinProblem, job: Job) -> Job:
    """Let HiGHS settle whether the constraints can hold, where `read_constraints` left that open.

    If they cannot, raise `InputError`. If HiGHS cannot tell either, the search may still succeed.
    """
    rules = job.constraints
    if rules is None or rules.witness is not None:
        return job
    labels = place_blocks(problem, rules, job.budget.part(_PLACING_SHARE))
    return replace(job, constraints=replace(rules, witness=labels))
