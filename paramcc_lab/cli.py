"""The ``paramcc`` command. Each subcommand imports what it needs, so that help comes quickly."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from paramcc_lab import __version__, files, progress
from paramcc_lab.arguments import choice, number
from paramcc_lab.errors import InputError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

_Settings = Annotated[
    list[str] | None,
    typer.Option("--parameter", "-p", metavar="NAME VALUE", help="Set a parameter. Repeatable."),
]


class _WithSettings(TyperCommand):
    """Typer cannot repeat an option of two values, so ``-p NAME VALUE`` reaches it as two -p."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        rewritten, words = [], iter(args)
        for word in words:
            if word in ("-p", "--parameter"):
                rewritten += [f"--parameter={part}" for part in islice(words, 2)] or [word]
            else:
                rewritten.append(word)
        return super().parse_args(ctx, rewritten)


@contextmanager
def _plain_errors() -> Iterator[None]:
    """End on a user's mistake with one line and the exit code 2."""
    try:
        yield
    except (InputError, OSError) as error:
        typer.echo(f"paramcc: {error}", err=True)
        raise typer.Exit(2) from None


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"paramcc-lab {__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """A workbench for correlation clustering."""


@app.command(cls=_WithSettings)
@_plain_errors()
def run(
    notebooks: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NOTEBOOK]...", help="Names of ours, or paths. Default: all ours."),
    ] = None,
    profile: Annotated[
        str | None,
        typer.Option(
            metavar="quick|paper",
            help="quick, the default, needs no network; paper uses the papers' data.",
        ),
    ] = None,
    settings: _Settings = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to write. Default: papermill_runs/PROFILE."),
    ] = None,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="The limit for each cell; 0 for none.")
    ] = 1800,
) -> None:
    """Execute notebooks, write each as .ipynb and .html, and print its claims."""
    from paramcc_lab.runs.claims import text_table
    from paramcc_lab.runs.plan import PROFILES, plan

    words = settings or []
    if len(words) % 2:
        raise InputError("-p takes two words, a name and a value")
    pairs = list(zip(words[::2], words[1::2], strict=True))
    if profile is not None:
        pairs.insert(0, ("profile", choice("--profile", profile, PROFILES)))
    limit = number("--timeout", timeout) or None
    runs = plan(notebooks or [], pairs, out and out.expanduser())

    from paramcc_lab.runs.execute import execute

    def tell(line: str) -> None:
        if progress.enabled():
            typer.echo(line.rstrip(), err=True)

    failed = []
    for each in runs:
        name = each.output.stem
        tell(f"Running {name}")
        outcome = execute(each, limit, tell)
        if outcome.claims:
            typer.echo(f"\n{text_table(outcome.claims)}\n")
        if outcome.failure:
            failed.append(name)
            typer.echo(f"paramcc: {name} failed in {outcome.failure}", err=True)
        verb = "stopped after" if outcome.failure else "ran in"
        typer.echo(f"{name} {verb} {outcome.seconds:.0f} s: see {each.output} and .html")
    if failed:
        if len(runs) > 1:
            summary = f"{len(failed)} of {len(runs)} notebooks failed: {', '.join(failed)}"
            typer.echo(f"paramcc: {summary}", err=True)
        raise typer.Exit(1)


@app.command()
@_plain_errors()
def lab(
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="[DIR]",
            help="Where to copy them. Default: a checkout's own folder, or ./paramcc-notebooks.",
        ),
    ] = None,
) -> None:
    """Open JupyterLab on the notebooks. A copy that is already in DIR is left as it is."""
    from paramcc_lab.runs.plan import our_notebooks

    default = files.shipped("notebooks") if files.in_checkout() else Path("paramcc-notebooks")
    folder = (folder or default).expanduser()
    files.make_folder(folder)
    for source in our_notebooks().values():
        if not (folder / source.name).exists():
            with files.atomic_write(folder / source.name) as copy:
                copy.write(source.read_bytes())
    command = [sys.executable, "-m", "jupyterlab", str(folder.resolve())]
    # This environment's kernel then comes before any other that is named python3.
    os.execve(sys.executable, command, os.environ | {"JUPYTER_PREFER_ENV_PATH": "1"})
