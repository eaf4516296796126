"""A sweep's folder while it runs: which points it has, and storing more as they end."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from paramcc_lab._util.files import atomic_write, make_folder
from paramcc_lab.errors import InputError
from paramcc_lab.runs import sweep_report
from paramcc_lab.runs.points import PointOutcome, read_outcome
from paramcc_lab.runs.spec import Point, Spec

#: While points come in, the table is written again after at least this many seconds.
_REFRESH_SECONDS = 2.0


class SweepFolder:
    """The outcomes of a spec's points, kept in step with the files at `path`."""

    def __init__(self, path: Path, spec: Spec) -> None:
        self.path = path
        self.spec = spec
        #: By each point's key. Of an earlier sweep's points, only those that are done count.
        self.outcomes: dict[str, PointOutcome] = {}
        for point in spec.points:
            outcome = read_outcome(path / sweep_report.notebook_path(point))
            if outcome is not None and outcome.status == "done":
                self.outcomes[point.key] = outcome
        self._table_written_at = time.monotonic()

    def store(self, point: Point, ending: bytes | BaseException) -> PointOutcome:
        """Keep a point's executed notebook, or the error in its place, and return its outcome."""
        if isinstance(ending, bytes):
            file = self.path / sweep_report.notebook_path(point)
            with atomic_write(file) as out:
                out.write(ending)
            unreadable = PointOutcome("failed", "the worker sent a notebook of another format")
            outcome = read_outcome(file) or unreadable
        else:
            outcome = PointOutcome("failed", f"{type(ending).__name__}: {ending}")
        self.outcomes[point.key] = outcome
        if time.monotonic() - self._table_written_at > _REFRESH_SECONDS:
            self.write_table()
        return outcome

    def write_table(self) -> pd.DataFrame:
        """Write the manifest and results.csv as things stand, and return the table."""
        table = sweep_report.write_table(self.path, self.spec, self.outcomes)
        self._table_written_at = time.monotonic()
        return table


@contextmanager
def open_sweep_folder(path: Path, spec: Spec) -> Iterator[SweepFolder]:
    """Make or take over a folder, and clear away the half-written files of a killed sweep."""
    sweep_report.require_ours(path)
    make_folder(path / "points")
    with _lock(path):
        for leftover in [*path.glob(".*.partial"), *path.glob("points/.*.partial")]:
            leftover.unlink()
        yield SweepFolder(path, spec)


@contextmanager
def _lock(path: Path) -> Iterator[None]:
    """Keep a second sweep out. The lock ends with the process, however that ends."""
    with (path / ".lock").open("w") as file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"another sweep is writing to {path}") from None
        yield
