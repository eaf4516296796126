"""What every method returns."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from paramcc_lab.bounds.bound import Certificate, proves_optimal
from paramcc_lab.problems.base import Problem


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A clustering, its cost, and a bound on how far that is from optimal."""

    labels: np.ndarray
    clusters: list[list[Hashable]]
    cost: float
    lower_bound: float | None
    status: str
    certificate: Certificate | None
    method: str
    seed: int
    seconds: float
    nodes: tuple[Hashable, ...]
    objective: str
    fingerprint: str
    details: dict[str, Any] = field(default_factory=dict)
    colors: list[Hashable] | None = None
    edge_labels: np.ndarray | None = None
    problem: Problem | None = None

    @property
    def ratio(self) -> float | None:
        """``cost / lower_bound``: the cost is at most this many times the optimum."""
        if self.lower_bound is None:
            return None
        if self.optimal:
            return 1.0
        return self.cost / self.lower_bound if self.lower_bound > 0 else math.inf

    @property
    def optimal(self) -> bool:
        """Whether the bound proves that no clustering costs less."""
        return self.lower_bound is not None and proves_optimal(self.lower_bound, self.cost)
