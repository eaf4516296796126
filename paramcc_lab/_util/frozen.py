"""Immutability for the classes that hold arrays."""

from inspect import get_annotations

import numpy as np


def read_only(array: np.ndarray) -> np.ndarray:
    """Lock `array` against writing, and return it."""
    array.flags.writeable = False
    return array


class Frozen:
    """A base for objects whose attributes are set once, by `_set`.

    A subclass outside this package may add attributes of its own, and change those.
    """

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            self.__dict__[name] = read_only(value) if isinstance(value, np.ndarray) else value

    def __setstate__(self, state: dict[str, object]) -> None:
        self._set(**state)

    def __setattr__(self, name: str, value: object) -> None:
        ours = [kind for kind in type(self).__mro__ if is_ours(kind)]
        declared = any(name in vars(kind) or name in get_annotations(kind) for kind in ours)
        if declared or is_ours(type(self)):
            raise AttributeError(f"{type(self).__name__} is immutable: build a new one")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable: build a new one")


def is_ours(definition: object) -> bool:
    """Return whether a class or function is defined in this package, and not by a user."""
    return getattr(definition, "__module__", "").startswith("paramcc_lab.")
