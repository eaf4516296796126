"""The bound of `OverlappingCC` is always 0, since a cluster for each edge costs nothing."""

from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.problems.overlapping import OverlappingCC


def derive(problem: OverlappingCC, certificate: Certificate) -> float:
    """No cost is negative."""
    return 0.0
