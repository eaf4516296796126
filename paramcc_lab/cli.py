"""The ``paramcc`` command. Each subcommand imports what it needs, so that help comes quickly."""

import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Annotated, Any, cast

import typer
from typer.core import TyperCommand, TyperGroup

from paramcc_lab import __version__
from paramcc_lab._util import files, progress
from paramcc_lab._util.arguments import choice, number
from paramcc_lab.errors import InputError, InputNote, SolverError, TooLargeError
from paramcc_lab.solvers.shared.base import MethodName


class _OneLineMistakes(TyperGroup):
    """A mistake in the command itself gets one line too, without the usage around it."""

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except Exception as error:
            if not hasattr(error, "format_message"):
                raise
            typer.echo(f"paramcc: {_one_line(error.format_message())} See --help.", err=True)
            raise typer.Exit(2) from None


app = typer.Typer(
    cls=_OneLineMistakes,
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
def _plain_errors(worded: Callable[[str], str] = str) -> Iterator[None]:
    """End on a user's mistake with one line and the exit code 2."""
    try:
        yield
    except (InputError, TooLargeError, SolverError, OSError, MemoryError) as error:
        typer.echo(f"paramcc: {worded(_one_line(error)) or 'out of memory'}", err=True)
        raise typer.Exit(2) from None


def _one_line(message: Any) -> str:
    """Keep a user's text from breaking the line, or from steering the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(message))


def _for_a_shell(message: str) -> str:
    """Say how to follow advice that is written as a Python argument."""
    from paramcc_lab.workflow import READING

    found = re.search(rf"\b({'|'.join(READING)})=('[^']+'|\w*)", message)
    return f"{message} (here: -p {found[1]} {found[2] or 'VALUE'})" if found else message


def _pairs(settings: list[str] | None) -> list[tuple[str, str]]:
    words = settings or []
    if len(words) % 2:
        raise InputError("-p takes two words, a name and a value")
    return list(zip(words[::2], words[1::2], strict=True))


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

    pairs = _pairs(settings)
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


@app.command(cls=_WithSettings)
@_plain_errors(_for_a_shell)
def solve(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A path, or a dataset's name.")],
    problem: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="signed, editing, lambdacc, pbcc, bicluster, hyperlam, chromatic, motif, "
            "club-deletion, club-splitting or overlapping.",
        ),
    ],
    settings: _Settings = None,
    method: Annotated[str, typer.Option(metavar="NAME", help="One of the problem's.")] = "auto",
    seed: Annotated[int | None, typer.Option(metavar="N", help="Fixes the answer.")] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="For solving.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write .csv, .tsv, .json, or .zip with the proof."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Cluster a file. -p sets a parameter of the problem, of the method, or for reading."""
    from paramcc_lab import workflow
    from paramcc_lab._util.literals import guess
    from paramcc_lab.io.cluster_writer import clusters_json
    from paramcc_lab.io.writing import write
    from paramcc_lab.results import summary

    values = {
        name: text if name in workflow.TEXTS else guess(text) for name, text in _pairs(settings)
    }
    values |= {"sep": "\t"} if values.get("sep") == r"\t" else {}
    if out is not None:
        workflow.check_output(out, file)
    limit = None if time_limit is None else number("--time-limit", time_limit)
    with warnings.catch_warnings(record=True, action="always", category=InputNote) as notes:
        data, _, result, profile = workflow.analyse(
            file, problem, values, method=cast(MethodName, method), seed=seed, time_limit=limit
        )
        if out is not None:
            write(result, out)
    for message in dict.fromkeys(_one_line(each.message) for each in notes):
        typer.echo(f"note: {_for_a_shell(message)}", err=True)
    others = [] if profile is None else profile.alternatives()
    if as_json:
        typer.echo(
            clusters_json(
                result, **({"lam": others[0]["lam"], "alternatives": others[1:]} if others else {})
            )
        )
        return
    typer.echo("\n".join(map(_one_line, [f"Read {data!r}", *summary.as_lines(result)])))
    if others:
        typer.echo("No λ was given, so the most stable one was chosen. -p lam VALUE sets it:")
        for each in others:
            typer.echo(
                f"  lam {each['lam']:<10.4g} {each['n_clusters']:>8,} clusters   stability "
                f"{each['stability']:.2f}"
            )


@app.command(cls=_WithSettings)
@_plain_errors()
def check(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[THEOREM]...", help="Default: all.")
    ] = None,
    settings: _Settings = None,
    factor: Annotated[
        float | None, typer.Option(help="Test this factor, not the proved one.")
    ] = None,
    trials: Annotated[int, typer.Option(help="Random instances for each theorem.")] = 200,
    steps: Annotated[int, typer.Option(help="Changes tried on the worst of them.")] = 0,
    seed: Annotated[int, typer.Option(help="Fixes the instances.")] = 0,
) -> None:
    """Try theorems, and print a table. The exit code is 1 if one has a counterexample."""
    from paramcc_lab import theorems
    from paramcc_lab._util.literals import guess

    values = {name: guess(text) for name, text in _pairs(settings)} | (
        {} if factor is None else {"factor": factor}
    )
    counts = {
        name: values.pop(name, usual)
        for name, usual in (("trials", trials), ("steps", steps), ("seed", seed))
    }
    chosen = list(map(theorems.get, names or theorems.names()))
    if not names:
        chosen = [
            theorem for theorem in chosen if values.keys() <= theorem.parameters.keys()
        ] or chosen
    for theorem in chosen:
        theorem.settings(values)
    broken = []
    for theorem in chosen:
        report = theorems.attack(theorem, **counts, **values)
        if theorem is chosen[0]:
            typer.echo(
                f"{'theorem':28}{'trials':>7}{'worst':>10}{'claimed':>10}"
                f"{'distinct':>10}{'could fail':>12}  verdict"
            )
        figures = f"{report.trials:>7}{round(report.worst, 9):>10.4g}{report.claimed:>10.4g}"
        evidence = f"{report.distinct:>10}{report.could_fail_count():>12}"
        typer.echo(f"{report.name:28}{figures}{evidence}  {'holds' if report.holds else 'FAILS'}")
        broken += [] if report.holds else [report]
    for report in broken:
        typer.echo(f"\n# A counterexample to {report.name}:")
        if step := (report.shrunk or report.worst_case).broken_step:
            typer.echo(f"# The proof says that {step}.")
        typer.echo(report.code, nl=False)
    raise typer.Exit(bool(broken))


@app.command()
@_plain_errors()
def sweep(
    spec: Annotated[
        Path, typer.Argument(metavar="SPEC.yaml", help="A notebook, parameters and a grid.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: papermill_runs/sweep-SPEC.")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Your own Dask scheduler. Default: a local one."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Local workers. Default: one a core.")
    ] = None,
) -> None:
    """Run a notebook at each point of a grid, on Dask. Run again, it does only what is missing."""
    from paramcc_lab.runs import sweep as run_sweep

    found = run_sweep(
        spec,
        out,
        scheduler=scheduler,
        workers=workers,
        tell=lambda line: typer.echo(_one_line(line)),
    )
    if failed := int((found.results["status"] != "done").sum()):
        typer.echo(f"paramcc: {failed} of {len(found.results)} points failed", err=True)
    typer.echo(f"See {found.folder / 'summary.html'} and results.csv")
    raise typer.Exit(bool(failed))
