"""A grid of papermill runs on Dask. Dask, pandas and papermill load when one is started."""

import logging
import os
import pickle
import sys
import time
import warnings
from asyncio import CancelledError
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from paramcc_lab._util.arguments import integer
from paramcc_lab._util.files import atomic_write, make_folder
from paramcc_lab.errors import InputError

#: The table is written again after at least this many seconds.
_REFRESH = 2.0


class Sweep(NamedTuple):
    """The output `folder`, the `results` as a DataFrame, and how many points `ran` this time."""

    folder: Path
    results: Any
    ran: int


def sweep(
    spec: Any,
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
    """
    from paramcc_lab.runs import sweep_report
    from paramcc_lab.runs.points import stored_outcome
    from paramcc_lab.runs.spec import read_spec

    checked = read_spec(spec)
    if workers is not None and (integer("workers", workers, 1) and scheduler):
        raise InputError("workers sizes the local cluster, so it cannot go with a scheduler")
    name = checked.name if isinstance(spec, dict) else Path(spec).stem
    folder = Path(out or f"papermill_runs/sweep-{name}").expanduser()
    sweep_report.require_ours(folder)
    make_folder(folder / "points")
    with _locked(folder):
        for leftover in [*folder.glob(".*.partial"), *folder.glob("points/.*.partial")]:
            leftover.unlink()
        paths = {point.key: folder / "points" / f"{point.key}.ipynb" for point in checked.points}
        stored = {key: stored_outcome(path) for key, path in paths.items()}
        outcomes = {
            key: found for key, found in stored.items() if found and found["status"] == "done"
        }
        missing = [point for point in checked.points if point.key not in outcomes]
        tell(f"{len(paths)} points, of which {len(outcomes)} are already done")
        try:
            sweep_report.write_table(folder, checked, outcomes)
            written = time.monotonic()
            for point, content in _executed(checked, missing, scheduler, workers, tell):
                if isinstance(content, bytes):
                    with atomic_write(paths[point.key]) as file:
                        file.write(content)
                    outcome = stored_outcome(paths[point.key]) or {}
                else:
                    outcome = {"status": "failed", "error": f"{type(content).__name__}: {content}"}
                outcomes[point.key] = outcome
                varied = ", ".join(f"{k}={point.settings[k]!r}" for k in checked.grid)
                tell(
                    f"{len(outcomes)}/{len(paths)} {outcome['status']}: {varied} {outcome['error']}"
                )
                if lost := outcome.get("not_kept"):
                    tell(f"  not kept: {', '.join(lost[:5])}; pcc.record keeps a value")
                if time.monotonic() - written > _REFRESH:
                    sweep_report.write_table(folder, checked, outcomes)
                    written = time.monotonic()
        finally:
            table = sweep_report.write_table(folder, checked, outcomes)
        sweep_report.write_page(folder, checked, table)
    return Sweep(folder, table, len(missing))


def _executed(
    spec: Any,
    points: list[Any],
    scheduler: str | None,
    workers: int | None,
    tell: Callable[[str], None],
) -> Iterator[tuple[Any, bytes | BaseException]]:
    """Yield each point as it ends, with its notebook, or with what went wrong around it."""
    if not points:
        return
    import nbformat
    from distributed import as_completed

    from paramcc_lab.runs.points import run_point

    with _client(scheduler, workers, len(points), tell) as client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        # Each input travels once, and pickled values are safe from being taken for Dask's keys.
        used = {digest for point in points for digest in point.files.values()}
        shared = {digest: client.submit(bytes, spec.contents[digest]) for digest in used}
        text, futures = nbformat.writes(spec.notebook).encode(), {}
        for point in points:
            job = pickle.dumps((point.key, point.values, list(point.files), spec.timeout))
            contents = [shared[digest] for digest in point.files.values()]
            futures[client.submit(run_point, job, text, contents, pure=False, retries=1)] = point
        for future in as_completed(list(futures), loop=client.loop):
            try:
                content = future.result()
            except (Exception, CancelledError) as error:  # from a worker, so of any kind
                content = error
            yield futures.pop(future), content


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep a second sweep out. The lock ends with the process, however that ends."""
    with (folder / ".lock").open("w") as file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"another sweep is writing to {folder}") from None
        yield


@contextmanager
def _client(
    scheduler: str | None, workers: int | None, points: int, tell: Callable[[str], None]
) -> Iterator[Any]:
    from dask.system import CPU_COUNT
    from distributed import Client, LocalCluster

    with ExitStack() as stack:
        if not scheduler:  # it logs a traceback for each connection that closes with the cluster
            log = logging.getLogger("distributed.batched")
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.WARNING)
        # Each point has a kernel process of its own, so the local workers need only be threads.
        cluster = scheduler or stack.enter_context(
            LocalCluster(
                n_workers=min(workers or CPU_COUNT, points),
                threads_per_worker=1,
                processes=False,
                protocol="tcp://",
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                worker_dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=None,
                silence_logs=logging.CRITICAL,
            )
        )
        try:
            client = stack.enter_context(Client(cluster, timeout=10, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler {scheduler}: {error}") from None
        if not client.nthreads():
            tell("The scheduler has no workers yet; waiting for them")
        yield client
