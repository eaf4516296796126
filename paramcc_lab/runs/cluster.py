"""Running a sweep's points on a Dask cluster."""

import logging
import pickle
import warnings
from asyncio import CancelledError
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import nbformat
from dask.system import CPU_COUNT
from distributed import Client, Future, LocalCluster, as_completed

from paramcc_lab.errors import InputError
from paramcc_lab.runs.points import Job, run_point
from paramcc_lab.runs.spec import Point, Spec

#: A scheduler has this many seconds to answer.
_CONNECT_SECONDS = 10


def run_points(
    spec: Spec,
    points: list[Point],
    scheduler: str | None,
    workers: int | None,
    tell: Callable[[str], None],
) -> Iterator[tuple[Point, bytes | BaseException]]:
    """Yield each point as it ends, with its notebook, or with what went wrong around it."""
    n_workers = min(workers or CPU_COUNT, len(points))
    with _connect(scheduler, n_workers) as client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        if not client.nthreads():
            tell("The scheduler has no workers yet; waiting for them")
        # Each input travels once. Its future is held to the end, for a point that is tried again.
        digests = {digest for point in points for digest in point.files.values()}
        inputs = {digest: client.submit(bytes, spec.contents[digest]) for digest in digests}
        running = _submit(client, spec, points, inputs)
        for future in as_completed(list(running), loop=client.loop):
            try:
                ending = future.result()
            except (Exception, CancelledError) as error:  # from a worker, so of any kind
                ending = error
            yield running.pop(future), ending


def _submit(
    client: Client, spec: Spec, points: list[Point], inputs: dict[str, Future]
) -> dict[Future, Point]:
    """Hand the points to the cluster. `inputs` has each file's content by its digest."""
    source = nbformat.writes(spec.notebook).encode()
    running = {}
    for point in points:
        # Pickled values are safe from being taken for Dask's keys.
        job = pickle.dumps(Job(point.key, point.values, list(point.files), spec.timeout))
        contents = [inputs[digest] for digest in point.files.values()]
        future = client.submit(run_point, job, source, contents, pure=False, retries=1)
        running[future] = point
    return running


@contextmanager
def _connect(scheduler: str | None, n_workers: int) -> Iterator[Client]:
    """Connect to the scheduler at this address, or else to a new cluster on this machine."""
    with ExitStack() as stack:
        cluster = scheduler or stack.enter_context(_local_cluster(n_workers))
        try:
            client = stack.enter_context(
                Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler {scheduler}: {error}") from None
        yield client


@contextmanager
def _local_cluster(n_workers: int) -> Iterator[LocalCluster]:
    """Run a quiet cluster that listens only on loopback."""
    # This logger writes a traceback for each connection that closes with the cluster.
    log = logging.getLogger("distributed.batched")
    usual_level = log.level
    log.setLevel(logging.WARNING)
    try:
        # Each point has a kernel process of its own, so the workers need only be threads.
        with LocalCluster(
            n_workers=n_workers,
            threads_per_worker=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            memory_limit=None,
            silence_logs=logging.CRITICAL,
        ) as cluster:
            yield cluster
    finally:
        log.setLevel(usual_level)
