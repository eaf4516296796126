"""Immutability for the classes that hold arrays."""

from typing import Any

import numpy as np


def read_only(array: np.ndarray) -> np.ndarray:
    """Lock `array` against writing, and return it."""
    array.flags.writeable = False
    return array


class Frozen:
    """A base for objects whose attributes are set once, by `_set`."""

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            self.__dict__[name] = read_only(value) if isinstance(value, np.ndarray) else value

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable: build a new one")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable: build a new one")
