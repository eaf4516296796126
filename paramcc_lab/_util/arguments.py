"""Checks of numbers and choices that users pass in. Each failure names the argument."""

import math
import numbers
from collections.abc import Collection
from typing import Any, TypeVar, cast

import numpy as np

from paramcc_lab.errors import InputError

Word = TypeVar("Word", bound=str)


def number(
    name: str, value: Any, low: float = 0.0, high: float = math.inf, *, strict: bool = False
) -> float:
    """Return `value` as a finite float in [low, high], or in (low, high] if `strict`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    result = float(value)
    if not (math.isfinite(result) and low <= result <= high) or (strict and result == low):
        allowed = f"above {low:g}" if strict else f"at least {low:g}"
        allowed += f" and at most {high:g}" if high < math.inf else " and finite"
        raise InputError(f"{name} must be {allowed}, not {'NaN' if result != result else value}")
    return result


def integer(name: str, value: Any, low: int = 0) -> int:
    """Return `value` as an int of at least `low`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < low:
        raise InputError(f"{name} must be a whole number of at least {low}, not {value!r}")
    return int(value)


def flag(name: str, value: Any) -> bool:
    """Return `value` as a bool. The text "false" is refused, since it would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def choice(name: str, value: object, allowed: Collection[Word]) -> Word:
    """Return `value` if it is one of `allowed`."""
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")
    return cast(Word, value)


def finite_array(name: str, values: Any, length: int) -> np.ndarray:
    """Return a new array of `length` finite floats."""
    try:
        given = np.asarray(values if hasattr(values, "__array__") else list(values))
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
    return f"{'NaN' if value != value else 'infinite'}; only finite numbers are allowed"
