"""The integer program on HiGHS, with triangle rows added only when a solution breaks them."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab.bounds.ascent import Rows
from paramcc_lab.bounds.bound import Certificate, proves_optimal, round_up
from paramcc_lab.bounds.pool import Pool, expanded
from paramcc_lab.bounds.separation import violated_triangles
from paramcc_lab.budget import Budget
from paramcc_lab.compiled import random_state
from paramcc_lab.errors import TooLargeError
from paramcc_lab.formulations.branching import SCALED_COST, Run
from paramcc_lab.problems.pairwise import PairwiseForm

#: Branching has a binary variable for each pair.
MAX_NODES = 1_000


def branch_and_cut(
    form: PairwiseForm, labels: np.ndarray, certificate: Certificate, budget: Budget
) -> tuple[np.ndarray, float]:
    """Start from `labels` and the certificate's rows; return the best clustering and a bound.

    Each program has only some of the rows, so its own bound holds for the whole problem.
    """
    if form.n > MAX_NODES:
        raise TooLargeError(
            f"the native bound leaves a gap, and branching is limited to {MAX_NODES:,} nodes, not "
            f"{form.n:,}. The method 'auto' takes any size, and says how large the gap is"
        )
    lower, arrays = np.tri(form.n, dtype=bool), certificate.arrays
    net, bound = form.dense()[lower], certificate.bound
    pool = Pool.fresh(arrays["indptr"].copy(), 2 * arrays["nodes"] + (arrays["signs"] > 0))
    sizes, state = np.ones(form.n, np.int64), random_state(np.random.default_rng(0))
    while not (proves_optimal(bound, cost := form.cost(labels)) or budget.stopped):
        excess = cost - form.constant
        scale = certificate.unit or excess / SCALED_COST
        # No better clustering gets a pair wrong that weighs more than this one's whole cost.
        gain = np.clip(net, -2 * excess, 2 * excess) / scale
        start = (labels[:, None] == labels)[lower].astype(np.float64)
        run = _run(gain, np.isfinite(net), expanded(pool, form.n), start)
        solved = run.solve(budget)
        bound = max(bound, round_up(form.constant + scale * (run.bound - 1e-4), certificate.unit))
        together = np.zeros((form.n, form.n))
        together[lower] = together.T[lower] = np.rint(run.best)
        found = csgraph.connected_components(sparse.csr_array(together))[1].astype(np.int32)
        labels = min(labels, found, key=form.cost)
        if solved:
            members = violated_triangles(together, sizes, 0.5, state, budget.flag)
            pool |= Pool.fresh(np.arange(0, members.size + 1, 3), members)
            # A much cheaper clustering changes the scale, so it is proved in a run of its own.
            if not (members.size or budget.stopped) and form.cost(labels) > cost - excess / 2:
                bound = form.cost(labels)
    return labels, min(bound, form.cost(labels))


def _run(gain: np.ndarray, allowed: np.ndarray, rows: Rows, start: np.ndarray) -> Run:
    """One program: minimize the disagreements over binary t."""
    parts = rows.coefficient.astype(np.float64), rows.variable, rows.indptr
    matrix = sparse.csr_array(parts, shape=(rows.limit.size, gain.size))
    return Run(
        -gain,
        np.maximum(gain, 0).sum(),
        (np.zeros(gain.size), allowed.astype(np.float64), np.ones(gain.size, np.uint8)),
        (np.full(rows.limit.size, -np.inf), matrix, rows.limit),
        start * allowed,
    )
