"""A theorem as something to run: a way to draw instances, and a claim about each."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.arguments import choice, integer, number
from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.problems.shared.base import Problem
from paramcc_lab.problems.shared.listing import MOST_NODES

Settings = Mapping[str, Any]

#: A value may pass its claim by this much, for floating point and the gap left in the LP.
_TOLERANCE = 1e-6


def within(value: float, claimed: float) -> bool:
    """Return whether `value` is at most `claimed`, up to the tolerance. A NaN never is."""
    return bool(value <= claimed + _TOLERANCE * max(claimed, 1))


class Inequality(NamedTuple):
    """A step of a proof, in words, by which `value` is at most `claimed` on one instance."""

    statement: str
    value: float
    claimed: float

    @property
    def holds(self) -> bool:
        """Whether the step is true of this instance."""
        return within(self.value, self.claimed)

    def __str__(self) -> str:
        return f"{self.statement}, but here {self.value:.6g} is above {self.claimed:.6g}"


class ProofCheck(NamedTuple):
    """What came of holding a method to the inequalities in the proof of its factor.

    Attributes
    ----------
    broken : Inequality or None
        The first that does not hold.
    could_break : bool
        Whether some clustering, in the place of the method's, is known to break one.
    """

    broken: Inequality | None
    could_break: bool

    @classmethod
    def of(cls, inequalities: Iterable[Inequality], could_break: bool) -> "ProofCheck":
        """Look through the inequalities for one that is broken."""
        return cls(next((step for step in inequalities if not step.holds), None), could_break)


@dataclass(frozen=True, eq=False)
class Trial:
    """One instance, on which the theorem says that `value` is at most `claimed`.

    Attributes
    ----------
    problem : Problem
    value, claimed : float
    details : dict
        The figures behind `value`, such as the cost and the optimum.
    could_break_claim : bool or None
        Whether a wrong answer on this instance would put `value` above `claimed`. For an
        approximation, that is whether some allowed clustering breaks the factor. None if unknown.
    proof : ProofCheck or None
        Present where the inequalities of the theorem's proof are checked too.
    """

    problem: Problem
    value: float
    claimed: float
    details: dict[str, Any] = field(default_factory=dict)
    could_break_claim: bool | None = None
    proof: ProofCheck | None = None

    @property
    def broken_step(self) -> Inequality | None:
        """The inequality of the proof that this instance breaks, if any."""
        return None if self.proof is None else self.proof.broken

    @property
    def holds(self) -> bool:
        """Whether the claim, and each step of its proof that is checked, is true here."""
        return within(self.value, self.claimed) and self.broken_step is None

    @property
    def could_fail(self) -> bool | None:
        """Whether the trial failed, or would have with a wrong answer. None if unknown."""
        if not self.holds or (self.proof is not None and self.proof.could_break):
            return True
        return self.could_break_claim


def worst_of(trials: Iterable[Trial]) -> Trial:
    """Return the trial of the largest value, among the counterexamples if there are any."""
    return max(trials, key=lambda trial: (not trial.holds, trial.value))


class Parameter(NamedTuple):
    """Something that `check` may override. None leaves it to the theorem, or to chance."""

    default: Any
    validate: Callable[[str, Any], Any]


def _size(name: str, value: Any) -> int:
    if integer(name, value, 4) > MOST_NODES:
        raise TooLargeError(
            f"{name} is {value}, but a check lists all clusterings of at most {MOST_NODES} nodes; "
            "for a larger instance compare solve's cost with its lower_bound"
        )
    return int(value)


SIZE = Parameter(8, _size)
SMALL_SIZE = Parameter(6, _size)
FACTOR = Parameter(None, lambda name, value: number(name, value, strict=True))
FRACTION = Parameter(None, lambda name, value: number(name, value, 0, 1))


def whole(default: int, low: int, high: int) -> Parameter:
    """Return a parameter that takes a whole number in this range."""

    def validate(name: str, value: Any) -> int:
        if integer(name, value, low) > high:
            raise TooLargeError(f"{name} is {value}, but this check takes {high} at most")
        return int(value)

    return Parameter(default, validate)


def one_of(*allowed: str) -> Parameter:
    """Return a parameter that takes one of these words, by default the first."""
    return Parameter(allowed[0], lambda name, value: choice(name, value, allowed))


def given(settings: Settings, name: str, otherwise: Any) -> Any:
    """Return the setting `name`, or `otherwise` where it is None or the theorem has none."""
    return otherwise if settings.get(name) is None else settings[name]


@dataclass(frozen=True, eq=False)
class Theorem:
    """An executable statement.

    Attributes
    ----------
    name, statement : str
    quantity : str
        What a trial's value is.
    draw : function of a generator and the settings
        Returns an instance, which meets the hypotheses unless an override breaks them.
    measure : function of an instance and the settings
        Returns its `Trial`. It uses no randomness, so an instance can be changed and tried again.
    parameters : mapping of str to Parameter
    hypotheses : mapping of str to overrides
        Each hypothesis in words, and the overrides that drop it.
    covers : function of an instance
        Whether the statement is about it. The search for worse instances keeps to those.
    exact : bool
        Whether the proved `factor` is 1.
    """

    name: str
    statement: str
    quantity: str
    draw: Callable[[np.random.Generator, Settings], Any]
    measure: Callable[[Any, Settings], Trial]
    parameters: Mapping[str, Parameter]
    hypotheses: Mapping[str, Settings] = field(default_factory=dict)
    covers: Callable[[Any], bool] = lambda instance: True
    exact: bool = False

    @property
    def approximates(self) -> bool:
        """Whether the statement is that some method is within a factor above 1."""
        return "factor" in self.parameters and not self.exact

    def settings(self, overrides: Settings) -> dict[str, Any]:
        """Return every parameter's value, having checked the overrides."""
        settings = {name: parameter.default for name, parameter in self.parameters.items()}
        for name, value in overrides.items():
            if name not in settings:
                known = [*settings, "trials", "seed"]
                raise InputError(f"{self.name} has no override {name!r}{suggestion(name, known)}")
            if value is not None:
                settings[name] = self.parameters[name].validate(name, value)
        return settings
