"""`resolution_profile`, and the profile that it returns."""

from __future__ import annotations

import math
import secrets
import time
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from paramcc_lab import metrics
from paramcc_lab._util.arguments import integer, number
from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Status
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.keyed import aligned
from paramcc_lab.problems.shared.labels import label_codes
from paramcc_lab.resolution.parametric import ParametricProblem
from paramcc_lab.results.result import Result
from paramcc_lab.solvers.evaluate import result_of
from paramcc_lab.solvers.table import solver_for

#: The ratios come from at most this many bounds.
_ANCHORS = 12
#: Stability is judged at this many values, and a clustering with an ARI of 0.9 counts about half.
_GRID, _SHARPNESS = 80, 6
#: A chord gives up this share of its height to rounding. Its terms are all positive, so it errs by
#: less than 1e-16 for each operation behind one of them, and those are fewer than a hundred.
_ROUNDING = 1e-13


def resolution_profile(
    problem: Any,
    low: float | None = None,
    high: float | None = None,
    *,
    parameter: str | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
) -> Profile:
    """Find the best clustering for every value of a parameter, and the values at which it changes.

    Parameters
    ----------
    problem : LambdaCC, HyperLam or PBCC
        Its own value of the parameter does not matter.
    low, high : float, optional
        By default from 0 to where nothing changes any more.
    parameter : "lam", or for PBCC "beta" (the default) or "mu"
    seed : int, optional
    time_limit : float, optional
        Seconds for the search. Bounds are computed later, when they are asked for.

    Examples
    --------
    >>> import networkx as nx
    >>> import paramcc_lab as pcc
    >>> ring = pcc.LambdaCC(nx.ring_of_cliques(30, 5))
    >>> len(pcc.solve(ring, seed=0).clusters) < 30
    True
    >>> len(resolution_profile(ring, seed=0).suggest().clusters)
    30
    """
    from paramcc_lab.resolution.envelope import trace

    parametric, budget = ParametricProblem(problem, parameter), Budget(time_limit)
    low = 0.0 if low is None else number("low", low, 0, parametric.limit)
    high = max(parametric.top, low) if high is None else number("high", high, low, parametric.limit)
    seed = secrets.randbits(32) if seed is None else integer("seed", seed)
    rng = np.random.default_rng(seed)
    regimes, stopped = budget.run(
        lambda: (trace(parametric, low, high, rng, budget), budget.stopped), "profile"
    )
    return Profile(
        parametric,
        regimes,
        seed,
        "interrupted" if budget.interrupted else "time_limit" if stopped else "done",
    )


class Profile:
    """The regimes of a parameter: ranges in which one clustering is the best that was found.

    Each `Result` from it is at some value in its regime, which is in ``result.problem`` and in
    ``result.details`` beside the regime's "low" and "high".

    Attributes
    ----------
    parameter : str
    regimes : list
        Each has `low`, `high` and `labels`.
    seed : int
    status : "done", "time_limit" or "interrupted"
    """

    def __init__(
        self, parametric: ParametricProblem, regimes: list[Any], seed: int, status: Status
    ) -> None:
        self.parameter, self.regimes, self.seed, self.status = (
            parametric.name,
            regimes,
            seed,
            status,
        )
        self.parametric, self.nodes = parametric, parametric.problem.nodes
        self._lows = np.array([regime.low for regime in regimes])
        self._results: dict[float, Result] = {}

    @property
    def breakpoints(self) -> list[float]:
        """The values at which the best clustering changes."""
        return self._lows[1:].tolist()

    @cached_property
    def n_clusters(self) -> np.ndarray:
        """The number of clusters in each regime."""
        return np.array([np.unique(regime.labels).size for regime in self.regimes])

    def regime_at(self, value: Any) -> Any:
        """Return the position of the regime that holds each value."""
        return np.searchsorted(self._lows, value, "right") - 1

    def middle_of(self, index: Any) -> float:
        """Return the value in the middle of the regime at this position."""
        low, high = self.regimes[index].low, self.regimes[index].high
        if not low or self.parameter == "beta":
            return (low + high) / 2
        return min(max(math.sqrt(low) * math.sqrt(high), low), high)

    def at(self, value: float, *, time_limit: float | None = None) -> Result:
        """Return the clustering at this value, with its cost and its bound there."""
        low, high = self.regimes[0].low, self.regimes[-1].high
        value = number(f"{self.parameter}, in this profile's range,", value, low, high)
        if time_limit is None and value in self._results:
            return self._results[value]
        regime = self.regimes[self.regime_at(value)]
        details = {self.parameter: value, "low": regime.low, "high": regime.high}
        started, budget = time.perf_counter(), Budget(time_limit)
        solver = solver_for(self.parametric.at(value))
        result = result_of(solver, regime.labels, "profile", self.seed, budget, started=started)
        status = result.status if self.status == "done" else self.status
        self._results[value] = replace(result, details=result.details | details, status=status)
        return self._results[value]

    def with_clusters(self, k: int, **options: Any) -> Result:
        """Return the regime whose number of clusters is nearest to k; of several, the widest."""
        k = min(integer("k", k, 1), len(self.nodes))
        widths = [-(regime.high - regime.low) / (regime.high or 1) for regime in self.regimes]
        best = np.lexsort((widths, np.abs(self.n_clusters - k)))[0]
        return self.at(self.middle_of(best), **options)

    def suggest(self, **options: Any) -> Result:
        """Return the most stable regime that is not trivial. `options` are those of `at`.

        Stability is the share of the range, on a log scale, over which the clustering stays about
        the same. Trivial is 90% of the linked nodes in one cluster, or half in clusters of 1 or 2.
        """
        return self.at(self.middle_of(self.ranking[0]), **options)

    @cached_property
    def stability(self) -> dict[int, float]:
        """The stability of the regimes that are wide enough to have one, by their position."""
        low, high = self.regimes[0].low, self.regimes[-1].high
        start = max(low, min(self.parametric.bottom, high / 100))
        spaced = np.linspace if self.parameter == "beta" or not high else np.geomspace
        seen, counts = np.unique(
            self.regime_at(spaced(start, high, _GRID).clip(low, high)), return_counts=True
        )
        labels = {
            i: self.regimes[i].labels[self.parametric.linked] for i in range(len(self.regimes))
        }
        return {
            int(i): sum(
                count / _GRID * max(metrics.ari(labels[i], labels[j]), 0) ** _SHARPNESS
                for j, count in zip(seen, counts, strict=True)
            )
            for i in (seen if len(labels) > _GRID else labels)
        }

    @cached_property
    def ranking(self) -> list[int]:
        """The positions of the regimes in `stability`: the trivial last, and else the stablest
        first."""

        def triviality(index: int) -> int:
            sizes = np.bincount(self.regimes[index].labels[self.parametric.linked], minlength=1)
            if sizes.max() >= 0.9 * sizes.sum():
                return 2
            return 3 if sizes.max() == 1 else int(2 * sizes[sizes > 2].sum() < sizes.sum())

        return sorted(self.stability, key=lambda index: (triviality(index), -self.stability[index]))

    def alternatives(self, count: int = 4) -> list[dict[str, float]]:
        """Return the stablest regimes that differ plainly from each other, the suggested first."""
        count = integer("count", count, 1)
        chosen: list[int] = []
        for index in self.ranking:
            labels = self.regimes[index].labels
            if len(chosen) < count and all(
                metrics.ari(labels, self.regimes[i].labels) < 0.7 for i in chosen
            ):
                chosen.append(index)
        return [
            {
                self.parameter: self.middle_of(i),
                "n_clusters": int(self.n_clusters[i]),
                "stability": float(self.stability[i]),
            }
            for i in chosen
        ]

    def fit(self, labels: Any, **options: Any) -> Result:
        """Return the regime with the highest ARI against the known `labels`.

        They are by id, in a dict or Series, or aligned with the nodes. None, NaN or -1 is unknown.
        """
        labels = aligned("labels", labels, self.nodes, partial=True)
        if not hasattr(labels, "__len__") or len(labels) != len(self.nodes):
            raise InputError(
                f"labels must be a dict, or have an entry for each of the {len(self.nodes):,} nodes"
            )
        if any(isinstance(x, list | np.ndarray) for x in labels):
            raise InputError("labels must have one class for each node, and not a list of them")
        known = np.array([not (x is None or x != x or x == -1) for x in labels], bool)
        if known.sum() < 2:
            raise InputError("labels must give the class of at least two nodes")
        given = [x for x, on in zip(labels, known, strict=True) if on]
        truth = label_codes(given, range(len(given)))
        scores = np.array([metrics.ari(truth, regime.labels[known]) for regime in self.regimes])
        ties = np.flatnonzero(scores >= scores.max() - 1e-12)
        return self.at(
            self.middle_of(max(ties, key=lambda i: self.stability.get(int(i), 0))), **options
        )

    def to_frame(self) -> Any:
        """Return a row for each regime: `low`, `high`, `n_clusters`, and the `ratio` at its
        `value`.

        Beyond 12 regimes, the ratios between 12 certified ones come from the chords of their
        bounds, which are bounds too, since the optimum is concave in the parameter.
        """
        import pandas as pd

        values = [self.middle_of(i) for i in range(len(self.regimes))]
        anchors = np.unique(np.linspace(0, len(values) - 1, _ANCHORS).round().astype(int)).tolist()
        ratios = np.empty(len(values))
        ratios[anchors] = [self.at(values[i]).ratio for i in anchors]
        for left, right in pairwise(anchors):
            for i in range(left + 1, right):
                cost = self.parametric.at(values[i]).cost(self.regimes[i].labels)
                bound = self._chord(values[left], values[i], values[right])
                if cost == 0:
                    ratios[i] = 1.0
                else:
                    ratios[i] = cost / bound if bound > 0 else math.inf
        highs = [regime.high for regime in self.regimes]
        columns = {"low": self._lows, "high": highs, "n_clusters": self.n_clusters}
        return pd.DataFrame(columns | {"value": values, "ratio": ratios})

    def _chord(self, left: float, value: float, right: float) -> float:
        """Return a bound on the optimum at `value`, from the certified ones on either side.

        What is concave is the optimum plus the term that all clusterings share. That term may dwarf
        the optimum, so the allowance for rounding is taken before the term is subtracted.
        """
        height = 0.0
        for end, distance in ((left, right - value), (right, value - left)):
            certified = (self.at(end).lower_bound or 0.0) + self.parametric.shared(end)
            height += certified * (distance / (right - left))
        return height * (1 - _ROUNDING) - self.parametric.shared(value)

    def plot(self, title: str | None = None) -> Any:
        """Return a figure of the regimes, and of how the clusters split from one to the next."""
        from paramcc_lab.plots.profiles import plot_profile

        return plot_profile(self, title)

    def __repr__(self) -> str:
        span = f"{self.regimes[0].low:.4g} to {self.regimes[-1].high:.4g}"
        return f"<Profile of {self.parameter} from {span}: {len(self.regimes):,} regimes>"
