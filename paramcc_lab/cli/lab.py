"""``paramcc lab``: open the notebooks in JupyterLab."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from paramcc_lab._util import files
from paramcc_lab.cli.mistakes import plain_errors


@plain_errors()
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
    from paramcc_lab.runs.notebooks import our_notebooks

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
