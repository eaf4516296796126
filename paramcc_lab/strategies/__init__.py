"""For each family of problems, a module that says which methods and bounds it has."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple

from paramcc_lab.bounds.bound import Bound
from paramcc_lab.budget import Budget
from paramcc_lab.errors import InputError
from paramcc_lab.problems.base import Problem


class Job(NamedTuple):
    """What every method gets beside the problem."""

    rng: Any
    budget: Budget
    certify: bool


class Outcome(NamedTuple):
    """What a method returns. If it has no bound, `solve` asks the strategy for one."""

    solution: Any
    bound: Bound | None = None
    details: Mapping[str, Any] = {}


@dataclass(frozen=True)
class Strategy:
    """How one problem is solved and bounded.

    Attributes
    ----------
    methods
        ``method(problem, job, *, options...) -> Outcome``. The keyword-only parameters are the
        options that `solve` accepts. A method checks ``job.budget`` and, once that has stopped,
        returns a feasible solution at once.
    relaxations
        ``relaxation(problem, budget, *, solver, gap) -> Bound``, including "auto".
    certify
        ``certify(problem, solution, budget) -> Bound``, for a method that brought no bound.
    self_certifying
        The methods that bring their own bound, and so get all of the time.
    solvers
        The values of `solver` that each relaxation takes; only "native" if it is not listed.
    refused
        The methods that only say why they do not apply with this problem's parameters.
    """

    methods: Mapping[str, Callable[..., Outcome]]
    relaxations: Mapping[str, Callable[..., Bound]]
    certify: Callable[[Any, Any, Budget], Bound]
    self_certifying: tuple[str, ...] = ("auto", "exact")
    solvers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    refused: tuple[str, ...] = ()


def strategy_for(problem: Any) -> Strategy:
    """Load the problem's family and return its strategy."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a problem, such as LambdaCC(graph), not a {type(problem).__name__}"
        )
    return import_module(f"{__name__}.{problem._family}").strategy(problem)
