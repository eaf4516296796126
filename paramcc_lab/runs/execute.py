"""Executing one notebook, and storing it as ``.ipynb`` and ``.html``."""

import html
import logging
import re
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import nbformat
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.engines import NotebookExecutionManager

from paramcc_lab._util.files import atomic_write
from paramcc_lab.runs import claims, kernel, parameters
from paramcc_lab.runs.paths import remove_machine_paths, without_machine_paths
from paramcc_lab.runs.plan import Run

#: papermill's tag for a cell that reports a failure; a later run removes such cells.
_BANNER = "papermill-error-cell-tag"
#: Progress is told at each heading, and between headings after this many seconds.
_QUIET_SECONDS = 10.0

TIMED_OUT = "still running after"

#: nbclient logs each failure that `execute` reports anyway.
_log = logging.Logger(__name__, logging.CRITICAL)


class Outcome(NamedTuple):
    """What a run found. `failure` names the cell and the cause, or is None."""

    claims: list[claims.Claim]
    failure: str | None
    seconds: float


def execute(run: Run, timeout: float | None, tell: Callable[[str], None]) -> Outcome:
    """Execute `run`, giving each cell `timeout` seconds, and store it even if a cell fails."""
    from paramcc_lab.runs.page import to_html

    outcome = fill(run.notebook, run.values, timeout, tell)
    page = to_html(run.notebook, run.output.stem)
    with atomic_write(run.output) as ipynb, atomic_write(run.output.with_suffix(".html")) as web:
        ipynb.write(as_bytes(run.notebook))
        web.write(page.encode(errors="backslashreplace"))
    return outcome


def as_bytes(notebook: nbformat.NotebookNode) -> bytes:
    """Return the content of an ``.ipynb`` file."""
    return f"{nbformat.writes(notebook)}\n".encode(errors="backslashreplace")


def fill(
    notebook: nbformat.NotebookNode,
    values: dict[str, Any],
    timeout: float | None,
    tell: Callable[[str], None],
    folder: str | None = None,
) -> Outcome:
    """Execute the notebook in place.

    Given a `folder` it is one of many: it runs there on one thread, and `timeout` is for all of it.
    """
    notebook.cells = [c for c in notebook.cells if _BANNER not in c.metadata.get("tags", ())]
    parameters.inject(notebook, values)
    notebook.metadata.pop("widgets", None)
    notebook.metadata.papermill = {}
    notebook.metadata.kernelspec = {
        "name": "python3",
        "display_name": "Python 3",
        "language": "python",
    }
    progress = _Progress(notebook, tell)
    failure = _run_cells(notebook, timeout, progress, folder)
    found = claims.recorded(out for cell in notebook.cells for out in cell.get("outputs", ()))
    remove_machine_paths(notebook)
    if failure:
        notebook.cells.insert(0, _banner(without_machine_paths(failure)))
    return Outcome(found, failure, progress.seconds)


class _Progress:
    """Follows the run from cell to cell. Code cells are numbered as Jupyter numbers them."""

    def __init__(self, notebook: nbformat.NotebookNode, tell: Callable[[str], None]) -> None:
        self.index = 0
        self._tell, self._start = tell, time.monotonic()
        self._told: tuple[str | None, float] = (None, 0.0)
        self._places: dict[int, tuple[int, str]] = {}
        heading = ""
        for index, cell in enumerate(notebook.cells):
            if cell.cell_type == "markdown":
                heading = [heading, *re.findall(r"(?m)^#{1,3} +(.*\S)", cell.source)][-1]
            elif cell.cell_type == "code" and cell.source.strip():
                self._places[index] = len(self._places) + 1, heading

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._start

    def starting(self, cell: Any, cell_index: int) -> None:
        self.index = cell_index
        number, heading = self._places[cell_index]
        if heading != self._told[0] or self.seconds - self._told[1] > _QUIET_SECONDS:
            self._told = heading, self.seconds
            self._tell(f"{self.seconds:5.0f} s  cell {number}/{len(self._places)}  {heading}")

    def name(self, index: int) -> str:
        number, heading = self._places[index]
        return f"cell {number}" + f' (under "{heading}")' * bool(heading)


def _run_cells(
    notebook: nbformat.NotebookNode, timeout: float | None, progress: _Progress, folder: str | None
) -> str | None:
    """Fill in the notebook's outputs, and return what went wrong, if anything."""
    manager = NotebookExecutionManager(notebook, progress_bar=False)
    client = kernel.Client(
        manager,
        timeout_func=lambda cell: (
            max(timeout - progress.seconds, 0.1) if folder and timeout else timeout
        ),
        resources={"metadata": {"path": folder}},
        on_cell_execute=progress.starting,
        startup_timeout=300,
        iopub_timeout=60,
        record_timing=False,
        coalesce_streams=True,
        log=_log,
    )
    manager.notebook_start()
    stop = None
    try:
        client.execute(env=kernel.environment(one_thread=folder is not None))
    except CellTimeoutError:
        setting = "the spec's timeout" if folder else "--timeout"
        stop = progress.index, f"{TIMED_OUT} {timeout:g} s; {setting} sets the limit"
    except DeadKernelError:
        stop = progress.index, "the kernel died; it may have run out of memory"
    error = stop or client.error  # ending a stuck kernel raises an error of its own
    if error is None and notebook.metadata.papermill["exception"]:
        error = progress.index, "the cell failed without a message"
    if error:
        manager.cell_exception(notebook.cells[error[0]])
    manager.notebook_complete()
    return error and f"{progress.name(error[0])}: {error[1]}"


def _banner(failure: str) -> nbformat.NotebookNode:
    text = html.escape(" ".join(failure.split()))
    cell = nbformat.v4.new_markdown_cell(f'<pre style="color:#d55e00">Failed in {text}</pre>')
    cell.metadata.tags = [_BANNER]
    return cell
