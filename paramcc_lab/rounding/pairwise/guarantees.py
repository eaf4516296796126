"""The thresholds and factors that Veldt, Wirth and Gleich prove for GenRound."""

from typing import NamedTuple

from paramcc_lab.problems.pairwise.bipartite import PBCC, BiclusterDeletion
from paramcc_lab.problems.shared.base import Problem, has_builtin_cost


class Guarantee(NamedTuple):
    """What a theorem promises of `genround`.

    Parameters
    ----------
    theorem : str
        The theorem's number in the paper, such as "5.3".
    delta : float
        The threshold δ at which to round.
    factor : float
        The expected cost is then at most this many times the LP's value.
    """

    theorem: str
    delta: float
    factor: float


#: For bicluster deletion.
THEOREM_5_2 = Guarantee("5.2", 1 / 2, 4.0)
#: For PBCC with mu1 = mu2 and beta ≥ 1/2.
THEOREM_5_4 = Guarantee("5.4", 2 / 5, 5.0)


def theorem_5_3(beta: float) -> Guarantee:
    """Return what Theorem 5.3 promises for PBCC with mu1 = mu2 = 0 and this `beta` ≥ 1/2."""
    return Guarantee("5.3", 2 * beta / (6 * beta - 1), 6 - 1 / beta)


def guarantee(problem: Problem) -> Guarantee | None:
    """Return the best of Theorems 5.2 to 5.4 that covers the problem, or None.

    - Theorem 5.2, for `BiclusterDeletion`: δ = 1/2 gives a factor of 4.
    - Theorem 5.3, for `PBCC` with μ₁ = μ₂ = 0 and β ≥ 1/2: δ = 2β/(6β − 1) gives 6 − 1/β.
    - Theorem 5.4, for `PBCC` with μ₁ = μ₂ and β ≥ 1/2: δ = 2/5 gives 5.

    Parameters
    ----------
    problem : Problem
        Any problem. No theorem covers a subclass that has a `cost` of its own.

    Returns
    -------
    Guarantee or None
        The theorem, its threshold and its factor, or None if no theorem applies.

    References
    ----------
    Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in Hypergraphs and Bipartite
    Graphs", Section 5.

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
