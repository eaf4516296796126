"""Checks of numbers and choices that users pass in. Each failure names the argument.

A check takes any `object`, since it exists for the callers who pass the wrong thing.
"""

import math
import numbers
from collections.abc import Collection, Iterable
from typing import SupportsFloat, TypeAlias, TypeVar, cast

import numpy as np

from paramcc_lab.errors import InputError

Word = TypeVar("Word", bound=str)

#: What `finite_array` accepts, such as a list, an array or a Series.
Numbers: TypeAlias = Iterable[SupportsFloat]


def number(
    name: str, value: object, low: float = 0.0, high: float = math.inf, *, strict: bool = False
) -> float:
    """Return `value` as a finite float in [low, high], or in (low, high] if `strict`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    result = float(value)
    is_high_enough = result > low if strict else result >= low
    if math.isfinite(result) and is_high_enough and result <= high:
        return result
    lower = f"above {low:g}" if strict else f"at least {low:g}"
    upper = f"at most {high:g}" if high < math.inf else "finite"
    found = "NaN" if math.isnan(result) else value
    raise InputError(f"{name} must be {lower} and {upper}, not {found}")


def integer(name: str, value: object, low: int = 0) -> int:
    """Return `value` as an int of at least `low`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < low:
        raise InputError(f"{name} must be a whole number of at least {low}, not {value!r}")
    return int(value)


def flag(name: str, value: object) -> bool:
    """Return `value` as a bool. The text "false" is refused, since it would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def choice(name: str, value: object, allowed: Collection[Word]) -> Word:
    """Return `value` if it is one of `allowed`."""
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")
    return cast(Word, value)


def finite_array(name: str, values: object, length: int) -> np.ndarray:
    """Return a new array of `length` finite floats."""
    try:
        if isinstance(values, Iterable) and not hasattr(values, "__array__"):
            values = list(values)  # NumPy would take a generator or a view for one object
        given = np.asarray(values)
        if given.ndim == 0:
            raise TypeError(f"found a single {type(values).__name__}")
        if given.dtype.kind not in "biufO":
            raise TypeError(f"found {given.dtype} values")
        array = given.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be real numbers ({error})") from None
    if array.shape != (length,):
        raise InputError(f"{name} must be {length} numbers, not an array of shape {array.shape}")
    bad = np.flatnonzero(~np.isfinite(array))
    if bad.size:
        raise InputError(f"{name}[{bad[0]}] is {not_finite(array[bad[0]])}")
    return array


def not_finite(value: float) -> str:
    """Say what is wrong with a value that is not finite."""
    found = "NaN" if math.isnan(value) else "infinite"
    return f"{found}; only finite numbers are allowed"
