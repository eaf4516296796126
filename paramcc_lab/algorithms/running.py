"""Running one of a solver's methods for its clustering alone."""

import numpy as np

from paramcc_lab._util.arguments import choice, integer
from paramcc_lab._util.budget import Budget
from paramcc_lab.problems.shared.base import Problem
from paramcc_lab.solvers.shared.base import Job, MethodName
from paramcc_lab.solvers.solve import check_options
from paramcc_lab.solvers.table import solver_for

#: A NumPy generator, the seed of a new one, or None for one that differs each time.
Seed = np.random.Generator | int | None


def run_method(problem: Problem, name: MethodName, rng: Seed, **options: object) -> np.ndarray:
    """Return what the method of that name finds, with no bound. An option of None is left out."""
    solver = solver_for(problem)
    table = solver.methods()
    method = table[choice(f"method for {type(problem).__name__}", name, table)]
    given = {option: value for option, value in options.items() if value is not None}
    check_options(name, method, given)
    if not (rng is None or isinstance(rng, np.random.Generator)):
        rng = integer("rng, if not a NumPy generator,", rng)

    budget = Budget()
    job = Job(np.random.default_rng(rng), budget)
    outcome = budget.run(lambda: method.run(job, **given), name)
    if budget.interrupted:  # labels alone could not say that they are unfinished
        raise KeyboardInterrupt
    return solver.solution_in(solver.describe(outcome.solution))
