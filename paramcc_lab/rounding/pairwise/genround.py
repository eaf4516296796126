"""GenRound: Algorithm 2 of Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in
Hypergraphs and Bipartite Graphs"."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from paramcc_lab._util.arguments import choice, flag, integer, number
from paramcc_lab._util.budget import Budget
from paramcc_lab.errors import InputError
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.shared.labels import by_size
from paramcc_lab.rounding.pairwise.guarantees import guarantee
from paramcc_lab.rounding.pairwise.pivoting import cheapest_order, pivot_near_pairs

#: What a user may give as `delta`: a threshold, several, or a word that stands for some.
Delta: TypeAlias = float | Sequence[float] | np.ndarray | Literal["theorem", "range"] | None
#: The same after `check_delta`.
_CheckedDelta: TypeAlias = float | tuple[float, ...] | Literal["theorem", "range"] | None

#: The thresholds of the paper's Figure 2.
_RANGE = tuple(step / 20 for step in range(1, 20))
#: Its number of random roundings for each.
_ROUNDINGS = 10
#: LP optima are full of distances such as 1/2, which a solver returns with noise. One that is
#: this little below δ counts as δ.
_TIE = 5e-4


class Rounding(NamedTuple):
    """What `genround` returns.

    Parameters
    ----------
    labels : int array
        Each node's cluster. They are numbered from 0, the largest first.
    cost : float
        What the clustering costs.
    delta : float
        The threshold that gave it.
    """

    labels: np.ndarray
    cost: float
    delta: float


class _Attempt(NamedTuple):
    """One run of Pivot. The more net weight is inside its clusters, the less it costs."""

    labels: np.ndarray
    weight_inside: float
    delta: float


def genround(
    problem: PairwiseProblem,
    distances: ArrayLike | None,
    *,
    seed: int | np.random.Generator | None = None,
    delta: Delta = None,
    deterministic: bool = False,
    budget: Budget | None = None,
) -> Rounding:
    """Run Pivot on the pairs whose distance is below δ.

    A distance within 0.0005 of δ counts as δ, so as apart. For `BiclusterDeletion` a node stays
    out of a cluster that it would keep from being a biclique, whatever δ and the distances are.

    Parameters
    ----------
    problem : a pairwise problem
        Such as `PBCC`, `LambdaCC` or `SignedCC`.
    distances : symmetric array of shape (n, n)
        Such as ``lower_bound(problem, "metric").distances``.
    seed : int or Generator, optional
        Fixes the random order of the pivots.
    delta : float in [0, 1], sequence of them, "theorem" or "range", optional
        A number is rounded once, and so is "theorem", the δ of `guarantee`. A sequence gives the
        best of ten roundings for each δ; "range" is the paper's 0.05, 0.10, ..., 0.95. The default
        is "theorem" where one applies, and otherwise "range".
    deterministic : bool, default False
        Choose pivots by van Zuylen and Williamson's rule, which meets a theorem's factor always
        and not only in expectation.
    budget : Budget, optional
        Once it stops, the best rounding so far is returned.

    Returns
    -------
    Rounding
        With `labels`, `cost` and `delta`.

    References
    ----------
    Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in Hypergraphs and Bipartite
    Graphs", Algorithm 2.

    van Zuylen and Williamson, "Deterministic Pivoting Algorithms for Constrained Ranking and
    Clustering Problems".

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> problem = pcc.PBCC(np.array([[1, 1, 0], [1, 1, 1], [0, 0, 1]]), beta=0.75)
    >>> lp = pcc.lower_bound(problem, "metric")
    >>> genround(problem, lp.distances, deterministic=True).cost
    0.25
    """
    if not isinstance(problem, PairwiseProblem):
        raise InputError(f"genround takes a pairwise problem, not {type(problem).__name__}")
    thresholds, roundings = _plan_roundings(problem, check_delta(delta))
    deterministic = flag("deterministic", deterministic)
    lp_solution = _check_distances(distances, problem.form.n)
    if not (seed is None or isinstance(seed, np.random.Generator)):
        seed = integer("seed", seed)
    rng = np.random.default_rng(seed)
    weights = problem.form.dense()
    clock = Budget() if budget is None else budget

    def attempts() -> Iterator[_Attempt]:
        for threshold in thresholds:
            near = near_pairs(lp_solution, threshold)
            for _ in range(1 if deterministic else roundings):
                if deterministic:
                    order = cheapest_order(near, weights, lp_solution, clock.flag)
                else:
                    order = rng.permutation(problem.form.n)
                labels, weight_inside = pivot_near_pairs(near, weights, order)
                yield _Attempt(labels, weight_inside, threshold)
                if clock.stopped:
                    return

    best = max(attempts(), key=lambda attempt: attempt.weight_inside)
    return Rounding(by_size(best.labels), problem.cost(best.labels), best.delta)


def near_pairs(distances: np.ndarray, delta: float) -> np.ndarray:
    """Return the paper's Ẽ⁺ as a boolean matrix, with a true diagonal."""
    near = distances < max(delta - _TIE, delta / 2)  # at a tiny δ, a distance of 0 is still near
    np.fill_diagonal(near, True)
    return near


def check_delta(delta: Delta, problem: PairwiseProblem | None = None) -> _CheckedDelta:
    """Return `delta` as None, a word, a float or a tuple of floats, or refuse it.

    Given the problem, also refuse "theorem" where none applies.
    """
    if delta is None:
        return None
    if isinstance(delta, str):
        words: tuple[Literal["theorem", "range"], ...] = ("theorem", "range")
        word = choice("delta, if not a number or a sequence,", delta, words)
        if problem is not None:
            _plan_roundings(problem, word)
        return word
    if isinstance(delta, Iterable) and (
        isinstance(delta, list | tuple | range) or np.ndim(delta) > 0
    ):
        thresholds = tuple(number(f"delta[{i}]", value, 0, 1) for i, value in enumerate(delta))
        if not thresholds:
            raise InputError("delta is an empty sequence; give at least one threshold")
        return thresholds
    return number("delta", delta, 0, 1)


def _plan_roundings(problem: PairwiseProblem, delta: _CheckedDelta) -> tuple[Sequence[float], int]:
    """Return the thresholds to try, and the random roundings for each."""
    if isinstance(delta, float):
        return (delta,), 1
    if isinstance(delta, tuple):
        return delta, _ROUNDINGS
    proved = guarantee(problem)
    if delta != "range" and proved is not None:
        return (proved.delta,), 1
    if delta == "theorem":
        raise InputError(
            "delta='theorem' needs BiclusterDeletion, or PBCC with mu1 = mu2 and beta >= 0.5, "
            f"not {problem!r}; give a number or 'range'"
        )
    return _RANGE, _ROUNDINGS


def _check_distances(distances: ArrayLike | None, n: int) -> np.ndarray:
    """Return a symmetric copy within [0, 1], forgiving only a solver's noise."""
    matrix = _as_square_matrix(distances, n)
    is_in_range = np.abs(matrix - 0.5) <= 0.5 + _TIE  # false for NaN too
    if not is_in_range.all():
        i, j = np.argwhere(~is_in_range)[0]
        raise InputError(f"distances[{i}, {j}] is {matrix[i, j]:g}, not between 0 and 1")
    is_uneven = np.abs(matrix - matrix.T) > _TIE
    if is_uneven.any():
        i, j = np.argwhere(is_uneven)[0]
        raise InputError(f"distances is not symmetric: [{i}, {j}] differs from [{j}, {i}]")
    return np.ascontiguousarray(np.clip((matrix + matrix.T) / 2, 0, 1))


def _as_square_matrix(distances: ArrayLike | None, n: int) -> np.ndarray:
    """Return the distances as an n × n array. Refuse the None of a bound that has none."""
    expected = (
        f"distances must be a {n} × {n} matrix, such as lower_bound(problem, 'metric').distances"
    )
    try:
        matrix = np.asarray(distances, np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{expected}, not {type(distances).__name__}") from None
    if matrix.ndim == 0:
        raise InputError(f"{expected}, not {type(distances).__name__}")
    if matrix.shape != (n, n):
        raise InputError(f"{expected}, not the shape {matrix.shape}")
    return matrix
