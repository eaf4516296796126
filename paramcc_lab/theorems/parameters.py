"""The parameters of a theorem, which `check` may override."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

from paramcc_lab._util.arguments import choice, integer, number
from paramcc_lab.errors import TooLargeError
from paramcc_lab.problems.shared.listing import MOST_NODES

#: What a parameter may be set to.
Value = float | str | None
#: Each parameter's value, by name. Its type depends on the name, so it has no narrower one here.
Settings = Mapping[str, Any]

T = TypeVar("T")

#: A random instance has at least this many nodes.
MIN_NODES = 4


class Parameter(NamedTuple):
    """Something that `check` may override.

    Attributes
    ----------
    default : number, str or None
        None leaves the value to the theorem, or to chance.
    validate : function of a name and a value
        Returns the value, or raises an error that names the parameter.
    """

    default: Value
    validate: Callable[[str, object], Value]


def size_parameter(default: int) -> Parameter:
    """Return the parameter for the most nodes in an instance whose clusterings are listed."""

    def validate(name: str, value: object) -> int:
        size = integer(name, value, MIN_NODES)
        if size > MOST_NODES:
            raise TooLargeError(
                f"{name} is {value}, but a check lists all clusterings of at most {MOST_NODES} "
                "nodes; for a larger instance compare solve's cost with its lower_bound"
            )
        return size

    return Parameter(default, validate)


def whole_number(default: int, low: int, high: int) -> Parameter:
    """Return a parameter that takes a whole number in this range."""

    def validate(name: str, value: object) -> int:
        whole = integer(name, value, low)
        if whole > high:
            raise TooLargeError(f"{name} is {value}, but this check takes {high} at most")
        return whole

    return Parameter(default, validate)


def positive_number(default: float | None) -> Parameter:
    """Return a parameter that takes any number above 0."""
    return Parameter(default, lambda name, value: number(name, value, strict=True))


def one_of(*allowed: str) -> Parameter:
    """Return a parameter that takes one of these words, by default the first."""
    return Parameter(allowed[0], lambda name, value: choice(name, value, allowed))


def setting_or(settings: Settings, name: str, otherwise: T) -> T:
    """Return the setting `name`, or `otherwise` where it is None or the theorem has none."""
    return otherwise if settings.get(name) is None else settings[name]


#: The usual size of an instance...
SIZE = size_parameter(8)
#: ...and that for a check which does more with each clustering.
SMALL_SIZE = size_parameter(6)
#: A factor to test in place of the proved one.
FACTOR = positive_number(None)
#: A number from 0 to 1, which is drawn or given by the theorem unless it is overridden.
FRACTION = Parameter(None, lambda name, value: number(name, value, 0, 1))
#: The same, but not 0.
POSITIVE_FRACTION = Parameter(None, lambda name, value: number(name, value, 0, 1, strict=True))
