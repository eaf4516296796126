"""Which solver takes which problem."""

from collections.abc import Callable
from functools import cache
from typing import Any

from paramcc_lab.errors import InputError
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.clubs import ClubDeletion, ClubSplitting
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.overlapping import OverlappingCC
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.shared.base import Problem, builtin_parent, cost_class, has_builtin_cost
from paramcc_lab.solvers.generic import GenericSolver
from paramcc_lab.solvers.shared.base import Solver


@cache
def solver_table() -> dict[type, Callable[[Any], Solver]]:
    """Return the solver for each class that defines a cost. Each takes the class beside it.

    They are imported here, so that importing the package does not load Numba.
    """
    from paramcc_lab.solvers.chromatic import ChromaticSolver
    from paramcc_lab.solvers.clubs import ClubSolver
    from paramcc_lab.solvers.hyperlam import HyperLamSolver
    from paramcc_lab.solvers.motif import MotifSolver
    from paramcc_lab.solvers.overlapping import OverlappingSolver
    from paramcc_lab.solvers.pairwise import PairwiseSolver

    return {
        PairwiseProblem: PairwiseSolver,
        HyperLam: HyperLamSolver,
        ChromaticCC: ChromaticSolver,
        MotifCC: MotifSolver,
        ClubDeletion: ClubSolver,
        ClubSplitting: ClubSolver,
        OverlappingCC: OverlappingSolver,
    }


def solver_for(problem: Problem) -> Solver:
    """Return the solver of the class that defines the problem's cost, or else the generic one."""
    if not isinstance(problem, Problem):
        found = f"a {type(problem).__name__}"
        if isinstance(problem, type):
            found = f"the class {problem.__name__} itself"
        raise InputError(f"expected a problem, such as LambdaCC(graph), not {found}")
    if has_builtin_cost(problem):
        return solver_table()[cost_class(problem)](problem)
    parent = builtin_parent(problem)
    return GenericSolver(problem, None if parent is None else solver_for(parent))
