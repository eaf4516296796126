"""The option ``-p NAME VALUE``, which several commands have."""

from itertools import islice
from typing import Annotated

import typer
from typer.core import TyperCommand

from paramcc_lab.cli.mistakes import ClickContext
from paramcc_lab.errors import InputError

#: The words that follow each -p, all in one list: a name, its value, the next name, and so on.
Settings = Annotated[
    list[str] | None,
    typer.Option("--parameter", "-p", metavar="NAME VALUE", help="Set a parameter. Repeatable."),
]


class CommandWithSettings(TyperCommand):
    """Typer cannot repeat an option of two values, so ``-p NAME VALUE`` reaches it as two -p."""

    def parse_args(self, ctx: ClickContext, args: list[str]) -> list[str]:
        rewritten = []
        words = iter(args)
        for word in words:
            if word in ("-p", "--parameter") and (pair := list(islice(words, 2))):
                rewritten += [f"--parameter={part}" for part in pair]
            else:
                rewritten.append(word)
        return super().parse_args(ctx, rewritten)


def pair_up(settings: list[str] | None) -> list[tuple[str, str]]:
    """Return each name with the text of its value."""
    words = settings or []
    if len(words) % 2:
        raise InputError("-p takes two words, a name and a value")
    return list(zip(words[::2], words[1::2], strict=True))
