"""The bound of `OverlappingCC` is always 0, since a cluster for each edge costs nothing."""

from typing import Any

from paramcc_lab.bounds.check.arrays import require


def derive(problem: Any, certificate: Any) -> float:
    """No cost is negative."""
    require(certificate.kind == "zero", f"a {certificate.kind!r} certificate does not apply here")
    require(certificate.unit == 0, "a bound of 0 has no unit")
    return 0.0
