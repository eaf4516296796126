"""Asking HiGHS for any clustering that obeys the constraints, where the search has found none.

The program has a variable for each block and each cluster, which is 1 if the block lies there, and
one for each cluster, which is 1 if it is used. A last variable is 1 for giving up, and is the only
one that costs anything. So there is always a solution, and a bound above 0 shows that no clustering
obeys.
"""

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab.errors import InputError
from paramcc_lab.formulations.shared.highs import Program, Run
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.constraints import Constraints

#: The program is not built if its matrix would have more entries than about this.
_MOST_ENTRIES = 5_000_000


def place_blocks(problem: BuiltinProblem, rules: Constraints, budget: Budget) -> np.ndarray | None:
    """Return labels that obey, or None if the time or the size does not allow an answer.

    If no labels can obey, raise `InputError`.
    """
    n, n_blocks = rules.blocks.size, rules.block_sizes.size
    n_places = rules.n_clusters or min(n // rules.min_size, n_blocks)
    is_hard = isinstance(problem, PairwiseProblem) and problem.form.hard
    if n_places * (4 * n_blocks + rules.marks.nnz + (n * n if is_hard else 0)) > _MOST_ENTRIES:
        return None
    marks = rules.marks
    asked = ", ".join(rules.in_words())
    if isinstance(problem, PairwiseProblem) and is_hard:
        marks = sparse.hstack([marks, _marks_of_forbidden_pairs(problem, rules)], "csr")
        asked += ", and every cluster a biclique"

    run = Run(_build_program(rules, marks, n_places))
    is_finished = run.solve(budget)
    if run.best is not None and run.best[-1] < 0.5:
        lies_in = run.best[: n_blocks * n_places].reshape(n_blocks, n_places)
        return np.unique(lies_in.argmax(axis=1), return_inverse=True)[1][rules.blocks]
    if is_finished:
        raise InputError(
            f"the constraints cannot all hold ({asked}): HiGHS has ruled out every clustering"
        )
    return None


def _marks_of_forbidden_pairs(problem: PairwiseProblem, rules: Constraints) -> sparse.csr_array:
    """Return a column as in `Constraints.marks` for each pair that the problem itself forbids."""
    holders = rules.blocks[np.argwhere(np.triu(np.isinf(problem.form.dense())))].ravel()
    entries = np.ones(holders.size), (holders, np.arange(holders.size) // 2)
    return sparse.csr_array(entries, shape=(rules.block_sizes.size, holders.size // 2))


def _build_program(rules: Constraints, marks: sparse.csr_array, n_places: int) -> Program:
    """Return the program in three groups of variables: `lies_in`, `is_used` and `gives_up`."""
    n_blocks, n_marks = marks.shape
    each_place = sparse.eye_array(n_places)
    all_places = np.ones((1, n_places))
    places_of_block = sparse.kron(sparse.eye_array(n_blocks), all_places)
    size_of_place = sparse.kron(rules.block_sizes[None], each_place)
    marks_in_place = sparse.kron(marks.T, each_place)
    used_for_mark = sparse.kron(np.ones((n_marks, 1)), each_place)
    least_used = rules.n_clusters or 0

    # Each family of rows has its parts for the three groups, and then its two limits.
    families = [
        ([places_of_block, None, np.ones((n_blocks, 1))], 1, 1),
        ([size_of_place, -rules.min_size * each_place, None], 0, np.inf),
        ([size_of_place, -rules.max_size * each_place, None], -np.inf, 0),
        ([marks_in_place, -used_for_mark, None], -np.inf, 0),
        (
            [sparse.csr_array((1, n_blocks * n_places)), all_places, [[least_used]]],
            least_used,
            np.inf,
        ),
    ]
    heights = [parts[0].shape[0] for parts, _, _ in families]
    matrix = sparse.block_array([parts for parts, _, _ in families], format="csr", dtype=float)
    # Clusters may be numbered by their first blocks, so block b needs only the first b + 1.
    may_lie_in = np.tri(n_blocks, n_places).ravel()
    n_variables = matrix.shape[1]
    return Program(
        cost=np.append(np.zeros(n_variables - 1), 1.0),
        upper=np.append(may_lie_in, np.ones(n_places + 1)),
        integer=np.ones(n_variables, bool),
        matrix=matrix,
        row_lower=np.repeat([float(lower) for _, lower, _ in families], heights),
        row_upper=np.repeat([float(upper) for _, _, upper in families], heights),
    )
