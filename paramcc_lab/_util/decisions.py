"""A log of the choices that are made in reading a file, for whoever wants to show them.

A reader calls `record` where it chooses, and need not know whether anybody listens. So a preview
is made by the very code that reads, and the two cannot drift apart.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

#: The reason for a choice that the user has made.
AS_ASKED = "as you asked"

_log: ContextVar[list[object] | None] = ContextVar("decisions", default=None)


class Decision(NamedTuple):
    """One choice: the `option` of `read` that would fix it, its `value`, and the `reason`."""

    option: str
    value: object
    reason: str


def record(option: str, value: object, reason: str) -> None:
    """Log that a file is read as if `option` had this `value`."""
    publish(Decision(option, value, reason))


def publish(finding: object) -> None:
    """Log any finding, such as the layout of a table."""
    log = _log.get()
    if log is not None:
        log.append(finding)


@contextmanager
def listening() -> Iterator[list[object]]:
    """Collect, in order, all that this thread logs within the block."""
    log: list[object] = []
    token = _log.set(log)
    try:
        yield log
    finally:
        _log.reset(token)
