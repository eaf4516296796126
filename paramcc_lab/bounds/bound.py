"""A lower bound and its proof."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

#: A cost within this relative distance of its bound counts as optimal.
OPTIMALITY_TOLERANCE = 1e-9


def proves_optimal(bound: float, cost: float, floor: float = 0.0) -> bool:
    """Return whether `bound` meets `cost`, as nearly as floating point allows.

    A `floor` that every clustering pays can dwarf the rest, so it adds almost no tolerance.
    """
    return cost < math.inf and bound >= cost - OPTIMALITY_TOLERANCE * (cost - floor) - 4e-16 * floor


def round_up(value: float, unit: float) -> float:
    """Raise a bound to the next multiple of `unit`, which divides every cost; 0 means no unit."""
    if not unit:
        return value
    return max(value, unit * math.ceil(value / unit * (1 - 1e-10) - 1e-6))


@dataclass(frozen=True, eq=False)
class Certificate:
    """The data from which `verify` derives a bound again. docs/certificates.md has the formats.

    Attributes
    ----------
    kind : str
        The argument that the arrays make.
    value : float
        What they prove, before any rounding.
    arrays : dict of str to ndarray
        Inequalities that every clustering obeys, and a multiplier for each.
    unit : float
        Every cost is a multiple of it, so the bound may be rounded up. 0 if there is none.
    """

    kind: str
    value: float
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    unit: float = 0.0

    @property
    def bound(self) -> float:
        """The bound proved: `value`, rounded up to a multiple of `unit`."""
        return round_up(self.value, self.unit)

    def __repr__(self) -> str:
        rows = self.arrays.get("multipliers")
        size = "" if rows is None else f", {rows.size:,} inequalities"
        return f"Certificate({self.kind!r}{size}, proves {self.bound:.10g})"


@dataclass(frozen=True, eq=False)
class Bound:
    """A number that no clustering's cost is below.

    Attributes
    ----------
    value : float
        Valid however early the solver stopped.
    relaxation, solver : str
    status : str
        "done", "time_limit", "interrupted", or "stalled" if it gave up short of the `gap` asked.
    certificate : Certificate or None
        What `verify` checks. Any part of `value` above `certificate.bound` rests on the solver.
    distances : ndarray of shape (n, n), or None
        For "metric": a feasible point of the LP, in which 0 is together and 1 is apart.
    upper : float or None
        The LP's objective at `distances`. The LP's optimum lies between `value` and this.
    seconds : float
    """

    value: float
    relaxation: str
    solver: str = "native"
    status: str = "done"
    certificate: Certificate | None = None
    distances: np.ndarray | None = field(default=None, repr=False)
    upper: float | None = None
    seconds: float = 0.0
