"""One point of a sweep: run on a worker, and stored as one notebook that holds its own outcome."""

import contextvars
import json
import pickle
import platform
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from jupyter_core.utils import ensure_event_loop

from paramcc_lab import __version__
from paramcc_lab.runs.execute import TIMED_OUT, Outcome, as_bytes, fill
from paramcc_lab.runs.records import recorded

#: The key and version under which a notebook's metadata holds the outcome.
_KEY, VERSION = "paramcc_point", 1
_PACKAGES = ("numpy", "scipy", "numba", "pandas", "cvxpy", "highspy", "papermill", "distributed")


def versions() -> dict[str, str]:
    """Return the versions of Python and of the packages that results depend on."""
    ours = {"python": platform.python_version(), "paramcc-lab": __version__}
    return ours | {name: version(name) for name in _PACKAGES}


def run_point(job: bytes, text: bytes, contents: list[bytes]) -> bytes:
    """Execute the notebook `text` in an empty folder with its input files, and return it."""
    (name, values, places, timeout), notebook = pickle.loads(job), nbformat.reads(text.decode(), 4)
    with tempfile.TemporaryDirectory(prefix="paramcc-", ignore_cleanup_errors=True) as folder:
        for place, content in zip(places, contents, strict=True):
            Path(folder, place).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, place).write_bytes(content)
        _, failure, seconds = contextvars.Context().run(_fill, notebook, values, timeout, folder)
        found = (path.relative_to(folder) for path in Path(folder).rglob("*") if path.is_file())
        given = set(map(Path, places))
        written = sorted(str(x) for x in found if x not in given and "__pycache__" not in x.parts)
    status = "done" if not failure else "timeout" if f": {TIMED_OUT} " in failure else "failed"
    outcome = {"status": status, "error": failure or "", "seconds": round(seconds, 2)}
    notebook.metadata[_KEY] = {"version": VERSION, "key": name, "versions": versions(), **outcome}
    notebook.metadata[_KEY]["not_kept"] = written
    return as_bytes(notebook)


def _fill(notebook: Any, values: dict[str, Any], timeout: float | None, folder: str) -> Outcome:
    """Jupyter keeps its event loop in the context, which Dask would share among its threads."""
    with closing(ensure_event_loop()):
        return fill(notebook, values, timeout, lambda line: None, folder)


def stored_outcome(path: Path) -> dict[str, Any] | None:
    """Return a stored point's outcome, with its `recorded` values, or None if there is none."""
    try:
        notebook = json.loads(path.read_bytes())
        outcome = notebook["metadata"][_KEY]
        outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", ())]
        fits = outcome["version"] == VERSION and outcome["key"] == path.stem
        return outcome | {"recorded": recorded(outputs)} if fits else None
    except (OSError, ValueError, LookupError, TypeError):
        return None
