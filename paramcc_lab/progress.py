"""What the user sees while waiting. ``PARAMCC_PROGRESS=0`` turns all of it off."""

import os
import sys
import time
from typing import Any

#: Work that ends sooner than this many seconds shows no bar.
_QUIET_SECONDS = 2.0


def enabled() -> bool:
    """Return whether bars and notices are wanted."""
    return os.environ.get("PARAMCC_PROGRESS", "1") != "0"


class _Compilation:
    """Counts the seconds spent compiling kernels, and explains the first wait.

    Numba compiles under one global lock, so `begin` and `end` never race.
    """

    def __init__(self) -> None:
        self._depth = 0
        self._clock: tuple[float, float | None] = (0.0, None)  # seconds so far, running since

    def begin(self) -> None:
        if self._clock == (0.0, None) and enabled():
            print(
                "paramcc-lab: compiling kernels for this machine. Each takes a few seconds on "
                "first use, and is cached for later runs.",
                file=sys.stderr,
            )
        self._depth += 1
        self._clock = (self.seconds(), time.perf_counter())

    def end(self) -> None:
        self._depth -= 1
        self._clock = (self.seconds(), time.perf_counter() if self._depth else None)

    def seconds(self) -> float:
        total, since = self._clock
        return total if since is None else total + time.perf_counter() - since


compilation = _Compilation()


class Bar:
    """A progress bar that appears only once the work has proved long, and leaves no trace."""

    def __init__(self, title: str, time_limit: float | None) -> None:
        self._title, self._time_limit = title, time_limit
        self._bar: Any = None

    def show(self, seconds: float, status: str) -> None:
        """Draw the bar, as a share of the time limit if there is one."""
        if seconds < _QUIET_SECONDS or not enabled():
            return
        if self._bar is None:
            from tqdm import tqdm

            limited = "{percentage:3.0f}%|{bar}| {n:.0f} of {total:g} s"
            self._bar = tqdm(
                desc=self._title,
                total=self._time_limit,
                bar_format="{desc}: "
                + (limited if self._time_limit else "{n:.0f} s")
                + "{postfix}",
                leave=False,
                miniters=0,
                mininterval=0.25,
                # A bar is for people: a notebook gets one, and a log file does not.
                disable=False if "ipykernel" in sys.modules else None,
            )
        self._bar.set_postfix_str(status, refresh=False)
        self._bar.update(min(seconds, self._time_limit or seconds) - self._bar.n)

    def close(self) -> None:
        """Remove the bar."""
        if self._bar is not None:
            self._bar.close()
