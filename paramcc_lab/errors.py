"""The package's exceptions, and its one warning."""

import sys
import warnings

#: The usual cause of a `SolverError`.
WIDE_WEIGHTS = "; the weights may differ too widely for it, and the method 'auto' takes any"


class InputError(ValueError):
    """Bad data or a bad parameter. The message names the argument, or the file and line."""


class TooLargeError(Exception):
    """Work beyond a stated limit, refused before anything is allocated for it."""


class SolverError(RuntimeError):
    """HiGHS or Clarabel ended without a usable solution."""


class VerificationError(Exception):
    """A result's cost, clusters or bound do not follow from its problem and certificate."""


class InputNote(UserWarning):
    """The input was accepted after a stated change, such as dropping its self-loops."""


def note(message: str) -> None:
    """Warn with an `InputNote` that points at the user's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("paramcc_lab."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputNote, stacklevel=level)
