"""How a command ends when something is wrong: with one line, and an exit code."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import typer
from typer.core import TyperGroup

from paramcc_lab._util.words import printable
from paramcc_lab.errors import InputError, SolverError, TooLargeError

#: The exit code when the work was done, and a notebook, a point or a theorem failed.
FAILED = 1
#: The exit code when the work could not be done.
REFUSED = 2

#: Click's context. Typer's releases take that class from different packages, so it has no name
#: that all of them share.
ClickContext = Any


class OneLineMistakes(TyperGroup):
    """Gives a mistake in the command line itself one line too, without the usage around it."""

    def invoke(self, ctx: ClickContext) -> object:
        try:
            return super().invoke(ctx)
        except Exception as error:
            if not hasattr(error, "format_message"):  # which Click's own errors have
                raise
            complain(f"{printable(error.format_message())} See --help.")
            raise typer.Exit(REFUSED) from None


@contextmanager
def plain_errors(reword: Callable[[str], str] = str) -> Iterator[None]:
    """End a command on a user's mistake with one line, which `reword` may add to."""
    try:
        yield
    except (InputError, TooLargeError, SolverError, OSError, MemoryError) as error:
        complain(reword(printable(error)) or "out of memory")  # a MemoryError may have no text
        raise typer.Exit(REFUSED) from None


def complain(message: str) -> None:
    """Write what went wrong to the standard error."""
    typer.echo(f"paramcc: {message}", err=True)
