"""Several methods on several problems, in one table."""

import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from paramcc_lab._util.arguments import integer
from paramcc_lab._util.budget import Budget
from paramcc_lab._util.floats import add_down
from paramcc_lab._util.progress import Tally, compilation
from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError, note
from paramcc_lab.problems.shared.base import Problem, Solution, title_of
from paramcc_lab.solvers.evaluate import function_name, result_of
from paramcc_lab.solvers.shared.base import MethodName, Solver
from paramcc_lab.solvers.shared.clusterings import solution_of_labels
from paramcc_lab.solvers.solve import MethodFunction, solve
from paramcc_lab.solvers.table import solver_for

if TYPE_CHECKING:
    import pandas as pd

#: A method in a comparison. Its function takes whatever kind of problem is compared.
Contender = MethodName | MethodFunction[Any]

#: The clusterings that take no work, which every table has. Each makes labels for n nodes.
BASELINES: dict[str, Callable[[int], np.ndarray]] = {
    "singletons": np.arange,
    "one_cluster": lambda n: np.zeros(n, np.int64),
}
#: The columns that every table has.
COLUMNS = ["problem", "method", "seed", "cost", "lower_bound", "ratio", "n_clusters", "seconds"]


def compare(
    problems: Mapping[str, Problem] | Problem,
    methods: Sequence[Contender] | Mapping[str, Contender],
    seeds: int | Iterable[int] = 5,
    time_limit: float | None = None,
) -> "pd.DataFrame":
    """Run each method on each problem with each seed, and set the costs beside one bound.

    Rows for "singletons" and "one_cluster" are always there, so that a method which loses to doing
    nothing is seen to. A method that raises an exception loses only its own rows, with a warning.
    Ctrl-C returns the rows that are finished.

    Parameters
    ----------
    problems : dict of Problem by name, or one Problem
        The instances. They may be of different kinds.
    methods : list, or dict by the name to show
        Each is a method of `solve`: its name, or a function of a problem and a NumPy generator.
    seeds : int or list of int
        How many seeds to try, counting from 0, or else the seeds themselves.
    time_limit : float, optional
        Seconds for each run, and for each problem's bound.

    Returns
    -------
    DataFrame
        A row for each `problem`, `method` and `seed`, with the columns `cost`, `lower_bound`,
        `ratio`, `n_clusters` and `seconds`. The ratio is cost / bound, and the seconds leave out
        the bound and any compilation. A clustering that is not allowed costs infinity, and the
        bound of an objective of your own is NaN unless "exact" finds it. If a run failed, its
        figures are NaN and a column `error` says why. If a problem has a floor, the columns
        `excess` and `excess_bound` have the cost and the bound above it.

    See Also
    --------
    paramcc_lab.plots.plot_comparison : Draw the table.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> def halves(problem, rng):
    ...     return [0, 0, 0, 1, 1, 1]
    >>> bow_tie = pcc.Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])
    >>> table = pcc.compare({"bow tie": pcc.ClusterEditing(bow_tie)}, ["auto", halves], seeds=1)
    >>> table[["method", "cost", "lower_bound", "ratio"]]
            method  cost  lower_bound  ratio
    0         auto   1.0          1.0    1.0
    1       halves   1.0          1.0    1.0
    2   singletons   7.0          1.0    7.0
    3  one_cluster   8.0          1.0    8.0
    """
    solvers = {name: solver_for(problem) for name, problem in _named_problems(problems).items()}
    contenders = _named_methods(methods, solvers.values())
    seed_list = _seed_list(seeds)
    Budget(time_limit)  # which refuses a bad limit before any work is done

    comparisons = [_Comparison(name, solver, time_limit) for name, solver in solvers.items()]
    steps = len(comparisons) * (len(contenders) * len(seed_list) + 1)
    with Tally("compare", steps) as tally:
        try:
            for comparison in comparisons:
                comparison.run(contenders, seed_list, tally)
        except KeyboardInterrupt:
            note("compare was interrupted, so the table has only the runs that had finished")
    return _table([row for comparison in comparisons for row in comparison.rows()])


@dataclass
class _Entry:
    """One run. Its `excess` is the cost above the problem's floor, and NaN if it failed."""

    method: str
    seed: int
    excess: float = math.nan
    n_clusters: int | None = None
    seconds: float = math.nan
    error: str | None = None


@dataclass
class _Comparison:
    """All the runs on one problem, and its bound, which leaves out the floor too."""

    name: str
    solver: Solver
    time_limit: float | None
    entries: list[_Entry] = field(default_factory=list)
    bound: float = math.nan
    #: The cheapest solution so far, and its excess.
    best: tuple[Solution, float] | None = None
    #: The excess that "exact" proved optimal, if it did.
    optimum: float = math.nan

    def run(self, contenders: Mapping[str, Contender], seeds: list[int], tally: Tally) -> None:
        """Run the methods and the baselines, and then bound the problem once."""
        baselines = [self._baseline(name) for name in BASELINES]
        try:
            for name, method in contenders.items():
                for seed in seeds:
                    tally.begin(f"{self.name}, {name}")
                    self.entries.append(self._attempt(name, method, seed))
                    tally.finish()
        finally:
            for entry in baselines:
                self.entries += [replace(entry, seed=seed) for seed in seeds]
        tally.begin(f"{self.name}, the bound")
        self._find_bound()
        tally.finish()

    def _keep_if_best(self, solution: Solution, excess: float) -> None:
        if math.isfinite(excess) and (self.best is None or excess < self.best[1]):
            self.best = solution, excess

    def _baseline(self, name: str) -> _Entry:
        solver = self.solver
        labels = BASELINES[name](len(solver.nodes))
        solution = solution_of_labels(solver.problem, solver.nodes, labels)
        excess = solver.excess(solution)
        self._keep_if_best(solution, excess)
        return _Entry(name, 0, excess, np.unique(labels).size, 0.0)

    def _attempt(self, name: str, method: Contender, seed: int) -> _Entry:
        compiling_before = compilation.seconds()
        try:
            result = solve(
                self.solver.problem,
                method,
                seed=seed,
                time_limit=self.time_limit,
                certify=method == "exact",  # whose proof is part of the method
            )
        except Exception as error:
            return _Entry(name, seed, error=f"{type(error).__name__}: {error}")
        if result.status == "interrupted":
            raise KeyboardInterrupt
        self._keep_if_best(self.solver.solution_in(result.description), result.excess)
        if result.excess_bound is not None:
            self.bound = np.fmax(self.bound, result.excess_bound)
        if result.optimal:
            self.optimum = result.excess
        seconds = result.seconds - (compilation.seconds() - compiling_before)
        return _Entry(name, seed, result.excess, len(result.clusters), seconds)

    def _find_bound(self) -> None:
        if self.best is None or not math.isnan(self.optimum):
            return
        budget, started = Budget(self.time_limit), time.perf_counter()
        result = result_of(self.solver, self.best[0], "best", 0, budget, started=started)
        if result.excess_bound is not None:
            self.bound = np.fmax(self.bound, result.excess_bound)
        if result.optimal:
            self.optimum = result.excess
        if result.status == "interrupted":
            raise KeyboardInterrupt

    def rows(self) -> list[dict[str, object]]:
        """Return the problem's rows of the table."""
        floor = self.solver.floor
        lower_bound = add_down(floor, float(self.bound))
        rows: list[dict[str, object]] = []
        for entry in self.entries:
            row: dict[str, object] = {"problem": self.name, **vars(entry)}
            row["cost"] = floor + entry.excess
            row["lower_bound"] = lower_bound
            row["excess_bound"] = float(self.bound)
            row["ratio"] = self._ratio(entry.excess, lower_bound)
            row["has_floor"] = bool(floor)
            rows.append(row)
        return rows

    def _ratio(self, excess: float, lower_bound: float) -> float:
        """Return what `Result.ratio` would be, or NaN where that is None."""
        if math.isnan(excess) or math.isnan(lower_bound):
            return math.nan
        if excess <= self.optimum:
            return 1.0
        if lower_bound <= 0:
            return math.inf if lower_bound == 0 else math.nan
        return (self.solver.floor + excess) / lower_bound


def _table(rows: list[dict[str, object]]) -> "pd.DataFrame":
    """Return the rows as a table, and warn once for each method that failed on a problem."""
    import pandas as pd

    columns = list(COLUMNS)
    if any(row["has_floor"] for row in rows):
        columns += ["excess", "excess_bound"]
    failures = {(row["problem"], row["method"]): row["error"] for row in rows if row["error"]}
    if failures:
        columns.append("error")
    for (problem, method), error in failures.items():
        note(f"{method} failed on {problem}, so its rows have no cost. {error}")
    return pd.DataFrame(rows, columns=columns)


def _named_problems(problems: Mapping[str, Problem] | Problem) -> Mapping[str, Problem]:
    if isinstance(problems, Problem):
        return {title_of(problems): problems}
    if not isinstance(problems, Mapping) or not problems:
        found = "an empty dict" if isinstance(problems, Mapping) else f"a {type(problems).__name__}"
        raise InputError(
            f"problems must be a dict by name, such as {{'karate': ClusterEditing(graph)}}, not "
            f"{found}"
        )
    return problems


def _named_methods(
    methods: Sequence[Contender] | Mapping[str, Contender], solvers: Iterable[Solver]
) -> dict[str, Contender]:
    """Give each method a name of its own, and refuse a name that none of the problems has."""
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        raise InputError(f"methods must be a list, such as ['auto', my_method], not {methods!r}")
    known = list(dict.fromkeys(name for solver in solvers for name in solver.methods()))
    given = methods.items() if isinstance(methods, Mapping) else ((None, each) for each in methods)
    named: dict[str, Contender] = {}
    for shown, method in given:
        if not (callable(method) or isinstance(method, str)):
            raise InputError(f"a method must be a name or a function, not {method!r}")
        if isinstance(method, str) and method in BASELINES:
            continue  # it is always there
        if isinstance(method, str) and method not in known:
            hint = suggestion(method, known)
            raise InputError(f"none of the problems has the method {method!r}{hint}")
        stem = shown or (method if isinstance(method, str) else function_name(method))
        name, count = stem, 1
        while name in named or name in BASELINES:
            count += 1
            name = f"{stem} {count}"
        named[name] = method
    return named


def _seed_list(seeds: int | Iterable[int]) -> list[int]:
    if not isinstance(seeds, Iterable):
        return list(range(integer("seeds", seeds, 1)))
    listed = [integer("a seed", seed) for seed in seeds]
    if not listed:
        raise InputError("seeds is empty; give how many to try, or a list of them")
    return listed
