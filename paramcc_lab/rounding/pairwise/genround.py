"""GenRound: Algorithm 2 of Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in
Hypergraphs and Bipartite Graphs"."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.arguments import choice, flag, integer, number
from paramcc_lab._util.budget import Budget
from paramcc_lab.errors import InputError
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.shared.labels import by_size
from paramcc_lab.rounding.pairwise.guarantees import guarantee
from paramcc_lab.rounding.pairwise.pivoting import cheapest_order, in_order

#: The thresholds of the paper's Figure 2, and its random roundings for each.
_RANGE, _ROUNDINGS = tuple(step / 20 for step in range(1, 20)), 10
#: LP optima are full of distances such as 1/2, which a solver returns with noise. One that is
#: this little below δ counts as δ.
_TIE = 5e-4


class Rounding(NamedTuple):
    """A clustering, its cost, and the threshold that gave it."""

    labels: np.ndarray
    cost: float
    delta: float


def genround(
    problem: PairwiseProblem,
    distances: Any,
    *,
    seed: int | np.random.Generator | None = None,
    delta: Any = None,
    deterministic: bool = False,
    budget: Budget | None = None,
) -> Rounding:
    """Run Pivot on the pairs whose distance is below δ.

    A distance within 0.0005 of δ counts as δ, so as apart. For `BiclusterDeletion` a node stays
    out of a cluster that it would keep from being a biclique, whatever δ and the distances are.

    Parameters
    ----------
    problem : a pairwise problem
    distances : symmetric array of shape (n, n)
        Such as ``lower_bound(problem, "metric").distances``.
    seed : int or Generator, optional
    delta : float in [0, 1], sequence of them, "theorem" or "range", optional
        A number is rounded once, and so is "theorem", the δ of `guarantee`. A sequence gives the
        best of ten roundings for each δ; "range" is the paper's 0.05, 0.10, ..., 0.95. The default
        is "theorem" where one applies, and otherwise "range".
    deterministic : bool
        Choose pivots by van Zuylen and Williamson's rule, which meets a theorem's factor always
        and not only in expectation.
    budget : Budget, optional
        Once it stops, the best rounding so far is returned.

    Returns
    -------
    Rounding
        With `labels`, `cost` and `delta`.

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
    deltas, roundings = _plan(problem, check_delta(delta))
    deterministic = flag("deterministic", deterministic)
    x, weights = _checked_distances(distances, problem.form.n), problem.form.dense()
    if not (seed is None or isinstance(seed, np.random.Generator)):
        seed = integer("seed", seed)
    rng, clock = np.random.default_rng(seed), budget or Budget()

    def attempts() -> Iterator[tuple[np.ndarray, float, float]]:
        for threshold in deltas:
            near = near_pairs(x, threshold)
            for _ in range(1 if deterministic else roundings):
                if deterministic:
                    order = cheapest_order(near, weights, x, clock.flag)
                else:
                    order = rng.permutation(len(x))
                yield (*in_order(near, weights, order), threshold)
                if clock.stopped:
                    return

    labels, _, best = max(attempts(), key=lambda attempt: attempt[1])
    return Rounding(by_size(labels), problem.cost(labels), best)


def near_pairs(distances: np.ndarray, delta: float) -> np.ndarray:
    """Return the paper's Ẽ⁺ as a boolean matrix, with a true diagonal."""
    near = distances < max(delta - _TIE, delta / 2)
    np.fill_diagonal(near, True)
    return near


def check_delta(delta: Any, problem: PairwiseProblem | None = None) -> Any:
    """Return `delta` as None, a word, a float or a tuple of floats, or refuse it.

    Given the problem, also refuse "theorem" where none applies.
    """
    if isinstance(delta, str):
        choice("delta, if not a number or a sequence,", delta, ("theorem", "range"))
        if problem is not None:
            _plan(problem, delta)
    elif isinstance(delta, list | tuple | range) or np.ndim(delta):
        delta = tuple(number(f"delta[{i}]", value, 0, 1) for i, value in enumerate(delta))
        if not delta:
            raise InputError("delta is an empty sequence; give at least one threshold")
    elif delta is not None:
        delta = number("delta", delta, 0, 1)
    return delta


def _plan(problem: PairwiseProblem, delta: Any) -> tuple[tuple[float, ...], int]:
    """Return the thresholds to try, and the random roundings for each."""
    if isinstance(delta, float):
        return (delta,), 1
    if isinstance(delta, tuple):
        return delta, _ROUNDINGS
    if delta != "range" and (proved := guarantee(problem)):
        return (proved.delta,), 1
    if delta == "theorem":
        raise InputError(
            "delta='theorem' needs BiclusterDeletion, or PBCC with mu1 = mu2 and beta >= 0.5, "
            f"not {problem!r}; give a number or 'range'"
        )
    return _RANGE, _ROUNDINGS


def _checked_distances(distances: Any, n: int) -> np.ndarray:
    """Return a symmetric copy within [0, 1], forgiving only a solver's noise."""
    try:
        x = np.asarray(distances, np.float64)
    except (TypeError, ValueError):
        x = None
    if x is None or x.shape != (n, n):
        found = type(distances).__name__ if x is None or not x.ndim else f"the shape {x.shape}"
        raise InputError(
            f"distances must be a {n} × {n} matrix, such as lower_bound(problem, 'metric')"
            f".distances, not {found}"
        )
    if (outside := ~(np.abs(x - 0.5) <= 0.5 + _TIE)).any():
        i, j = np.argwhere(outside)[0]
        raise InputError(f"distances[{i}, {j}] is {x[i, j]:g}, not between 0 and 1")
    if (uneven := np.abs(x - x.T) > _TIE).any():
        i, j = np.argwhere(uneven)[0]
        raise InputError(f"distances is not symmetric: [{i}, {j}] differs from [{j}, {i}]")
    return np.ascontiguousarray(np.clip((x + x.T) / 2, 0, 1))
