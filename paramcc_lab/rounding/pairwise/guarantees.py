"""The thresholds and factors that Veldt, Wirth and Gleich prove for GenRound."""

from typing import NamedTuple

from paramcc_lab.problems.pairwise.bipartite import PBCC, BiclusterDeletion
from paramcc_lab.problems.shared.base import Problem, has_builtin_cost


class Guarantee(NamedTuple):
    """By `theorem`, GenRound with the threshold `delta` costs at most `factor` times the LP."""

    theorem: str
    delta: float
    factor: float


THEOREM_5_2 = Guarantee("5.2", 1 / 2, 4.0)
THEOREM_5_4 = Guarantee("5.4", 2 / 5, 5.0)


def theorem_5_3(beta: float) -> Guarantee:
    """Return what Theorem 5.3 promises at `beta`."""
    return Guarantee("5.3", 2 * beta / (6 * beta - 1), 6 - 1 / beta)


def guarantee(problem: Problem) -> Guarantee | None:
    """Return the best of Theorems 5.2 to 5.4 that covers the problem, or None.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> guarantee(pcc.PBCC(pcc.datasets.load("davis").data, beta=0.5))
    Guarantee(theorem='5.3', delta=0.5, factor=4.0)
    """
    if not has_builtin_cost(problem):
        return None
    if isinstance(problem, BiclusterDeletion):
        return THEOREM_5_2
    if isinstance(problem, PBCC) and problem.mu1 == problem.mu2 and problem.beta >= 0.5:
        return THEOREM_5_4 if problem.mu1 else theorem_5_3(problem.beta)
    return None
