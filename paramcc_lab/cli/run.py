"""``paramcc run``: execute notebooks."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from paramcc_lab._util import progress
from paramcc_lab._util.arguments import choice, number
from paramcc_lab.cli.mistakes import FAILED, complain, plain_errors
from paramcc_lab.cli.settings import Settings, pair_up
from paramcc_lab.runs.claims import text_table

if TYPE_CHECKING:
    from paramcc_lab.runs.plan import Run


@plain_errors()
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
    settings: Settings = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to write. Default: papermill_runs/PROFILE."),
    ] = None,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="The limit for each cell; 0 for none.")
    ] = 1800,
) -> None:
    """Execute notebooks, write each as .ipynb and .html, and print its claims."""
    from paramcc_lab.runs.plan import PROFILES, plan

    pairs = pair_up(settings)
    if profile is not None:
        pairs.insert(0, ("profile", choice("--profile", profile, PROFILES)))
    cell_timeout = number("--timeout", timeout) or None
    runs = plan(notebooks or [], pairs, None if out is None else out.expanduser())

    failed = []
    for planned in runs:
        if not _execute_and_report(planned, cell_timeout):
            failed.append(planned.output.stem)
    if failed:
        if len(runs) > 1:
            complain(f"{len(failed)} of {len(runs)} notebooks failed: {', '.join(failed)}")
        raise typer.Exit(FAILED)


def _execute_and_report(planned: "Run", cell_timeout: float | None) -> bool:
    """Execute one notebook, print its claims and how it ended, and return whether it ended well."""
    from paramcc_lab.runs.execute import execute

    name = planned.output.stem
    _tell(f"Running {name}")
    outcome = execute(planned, cell_timeout, _tell)
    if outcome.claims:
        typer.echo(f"\n{text_table(outcome.claims)}\n")
    if outcome.failure:
        complain(f"{name} failed in {outcome.failure}")
    verb = "stopped after" if outcome.failure else "ran in"
    typer.echo(f"{name} {verb} {outcome.seconds:.0f} s: see {planned.output} and .html")
    return not outcome.failure


def _tell(line: str) -> None:
    """Show a line of progress, unless progress is switched off."""
    if progress.enabled():
        typer.echo(line.rstrip(), err=True)
