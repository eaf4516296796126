"""The pairwise integer program on HiGHS, with triangle rows added when a solution breaks them."""

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.ascent import Rows
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.bounds.pairwise.expansion import expand_over_pairs
from paramcc_lab.bounds.pairwise.separation import find_triangles
from paramcc_lab.errors import TooLargeError
from paramcc_lab.formulations.shared.branching import Branched, better_of, clusters_of
from paramcc_lab.formulations.shared.constraint_rows import ConstraintRows, constraint_rows
from paramcc_lab.formulations.shared.highs import Program
from paramcc_lab.formulations.shared.tiers import minimize
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.constraints import Constraints

#: Branching has a binary variable for each pair, so it takes at most this many nodes.
MAX_NODES = 1_000
#: A signed graph is dense if this share of its pairs are edges.
_DENSE_SHARE = 0.25
#: An integer point breaks a triangle by 1 or not at all, and this lies safely between.
_LEAST_VIOLATION = 0.5


def lists_many_pairs(form: PairwiseForm) -> bool:
    """Return whether a signed graph is so dense that rows over all its pairs pay off."""
    return form.net.size >= _DENSE_SHARE * form.n * (form.n - 1) / 2


def suits_all_pairs(form: PairwiseForm) -> bool:
    """Return whether a signed graph is dense, and small enough to have a variable for each pair."""
    return form.n <= MAX_NODES and lists_many_pairs(form)


def branch_and_cut(
    problem: PairwiseProblem,
    labels: np.ndarray,
    certificate: Certificate,
    budget: Budget,
    rules: Constraints | None = None,
) -> Branched:
    """Start from `labels` and from the rows of a certificate of the excess.

    Each program has only some of the rows, so its own bound holds for the whole problem. Any
    `rules` are on pairs alone, and `labels` obey them.
    """
    n = problem.form.n
    unit = problem.cost_unit
    if n > MAX_NODES:
        raise TooLargeError(
            f"the native bound leaves a gap, and branching is limited to {MAX_NODES:,} nodes, not "
            f"{n:,}. The method 'auto' takes any size, and says how large the gap is"
        )
    lower = np.tri(n, dtype=bool)  # a pair's variable is its entry in the lower triangle
    net = problem.form.dense()[lower]
    bound = certificate.bound
    pool = _pool_of(certificate)
    class_sizes = np.ones(n, np.int64)  # no twins are merged
    state = random_state(np.random.default_rng(0))
    asked = None if rules is None else constraint_rows(rules, _variable_numbers(n), net.size)

    excess = problem.excess_cost(labels)
    while not (unit.proves_optimal(bound, excess) or budget.stopped):
        start = (labels[:, None] == labels)[lower].astype(np.float64)
        program = _build_program(net, expand_over_pairs(pool, n), asked)
        answer = minimize(program, excess, unit, budget, start)
        bound = max(bound, answer.bound)
        together = np.zeros((n, n))
        together[lower] = together.T[lower] = start if answer.point is None else answer.point
        broken = find_triangles(together, class_sizes, _LEAST_VIOLATION, state, budget.flag)
        is_clustering = not (broken.size or budget.stopped)
        found = clusters_of(together)
        if rules is None or rules.allow(found):
            labels = better_of(problem, labels, found, answer.is_best and is_clustering)
        if is_clustering and answer.is_counted:
            return Branched(labels, bound, is_counted=True)
        # A much cheaper clustering changes the scale, so it is proved in a run of its own.
        previous_excess = excess
        excess = problem.excess_cost(labels)
        if is_clustering and excess >= previous_excess / 2:
            break
        pool |= Pool.from_triples(broken)
    return Branched(labels, bound)


def _pool_of(certificate: Certificate) -> Pool:
    """Return a certificate's rows, with members as `expand_over_pairs` reads them.

    A certificate of another kind has none, and the branching then finds all its rows itself.
    """
    if certificate.kind != "rows":
        return Pool.from_triples(np.zeros(0, np.int32))
    arrays = certificate.arrays
    members = 2 * arrays["nodes"] + (arrays["signs"] > 0)
    return Pool.from_rows(arrays["indptr"].copy(), members)


def _variable_numbers(n: int) -> np.ndarray:
    """Return the symmetric matrix of each pair's place in the lower triangle."""
    larger, smaller = np.maximum(*np.indices((n, n))), np.minimum(*np.indices((n, n)))
    return larger * (larger + 1) // 2 + smaller


def _build_program(net: np.ndarray, rows: Rows, asked: ConstraintRows | None) -> Program:
    """Return the program in t, which is 1 for a pair that is together."""
    is_allowed = np.isfinite(net)
    parts = rows.coefficient.astype(np.float64), rows.variable, rows.indptr
    matrix = sparse.csr_array(parts, shape=(rows.limit.size, net.size))
    lower, upper = np.full(rows.limit.size, -np.inf), rows.limit
    if asked is not None:
        matrix = sparse.vstack([matrix, asked.matrix], "csr")
        lower, upper = np.append(lower, asked.lower), np.append(upper, asked.upper)
    return Program(
        cost=np.where(is_allowed, -net, 0.0),
        upper=is_allowed.astype(np.float64),
        integer=np.ones(net.size, bool),
        matrix=matrix,
        row_lower=lower,
        row_upper=upper,
    )
