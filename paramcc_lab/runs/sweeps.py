"""A grid of papermill runs on Dask. Dask, pandas and papermill load when one is started."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from paramcc_lab._util.arguments import integer
from paramcc_lab.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from paramcc_lab.runs.spec import Point
    from paramcc_lab.runs.sweep_folder import SweepFolder

#: Of the files that a point wrote in vain, this many are named.
_NAMED_FILES = 5


class Sweep(NamedTuple):
    """What `sweep` returns.

    Parameters
    ----------
    folder : Path
        It has results.csv, summary.html, manifest.json, and a notebook for each point.
    results : DataFrame
        A row for each point: its parameters, its `status`, and the values that it recorded.
    ran : int
        How many points were run this time.
    """

    folder: Path
    results: pd.DataFrame
    ran: int


def sweep(
    spec: Mapping[str, object] | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    tell: Callable[[str], None] = lambda line: None,
) -> Sweep:
    """Run a notebook at each point of a grid that is not already done in `out`.

    Parameters
    ----------
    spec : path of a YAML file, or dict
        With `notebook`, and any of `parameters`, `grid`, `inputs` and `timeout`: see
        docs/sweeps.md.
    out : folder, optional
        By default papermill_runs/sweep-NAME.
    scheduler : str, optional
        The address of a Dask scheduler. By default, a local cluster on loopback.
    workers : int, optional
        The local cluster's size. By default, one for each core.
    tell : function
        Gets a line of progress for each point.

    Returns
    -------
    Sweep
        The `folder`, the table of `results`, and how many points `ran`. A point that fails stops
        no other, and has its error in the table.
    """
    from paramcc_lab.runs.spec import read_spec
    from paramcc_lab.runs.sweep_folder import open_sweep_folder
    from paramcc_lab.runs.sweep_report import write_page

    checked = read_spec(spec)
    if workers is not None:
        integer("workers", workers, 1)
        if scheduler:
            raise InputError("workers sizes the local cluster, so it cannot go with a scheduler")
    name = checked.name if isinstance(spec, Mapping) else Path(spec).stem
    path = Path(out or f"papermill_runs/sweep-{name}").expanduser()

    with open_sweep_folder(path, checked) as folder:
        missing = [point for point in checked.points if point.key not in folder.outcomes]
        tell(f"{len(checked.points)} points, of which {len(folder.outcomes)} are already done")
        try:
            folder.write_table()
            if missing:
                _run_missing(folder, missing, scheduler, workers, tell)
        finally:
            table = folder.write_table()
        write_page(path, checked, table)
    return Sweep(path, table, len(missing))


def _run_missing(
    folder: SweepFolder,
    missing: list[Point],
    scheduler: str | None,
    workers: int | None,
    tell: Callable[[str], None],
) -> None:
    """Run these points, and store and tell of each as it ends."""
    from paramcc_lab.runs.cluster import run_points

    spec = folder.spec
    for point, ending in run_points(spec, missing, scheduler, workers, tell):
        outcome = folder.store(point, ending)
        progress = f"{len(folder.outcomes)}/{len(spec.points)}"
        varied = ", ".join(f"{name}={point.settings[name]!r}" for name in spec.grid)
        tell(f"{progress} {outcome.status}: {varied} {outcome.error}")
        if outcome.not_kept:
            files = ", ".join(outcome.not_kept[:_NAMED_FILES])
            tell(f"  not kept: {files}; pcc.record keeps a value")
