"""How long a view may keep someone waiting who has just moved a slider."""

from paramcc_lab.problems.shared.base import Problem

#: A problem of up to this many nodes is solved quickly enough with the usual effort.
_SMALL = 40
#: A larger one gets this many seconds.
_SECONDS = 0.25


def time_limit_for(problem: Problem) -> float | None:
    """Return the time limit with which a view solves this problem."""
    return None if len(problem.nodes) <= _SMALL else _SECONDS
