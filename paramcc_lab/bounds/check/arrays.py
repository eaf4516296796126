"""Reading a certificate that may say anything."""

from typing import Any

import numpy as np

from paramcc_lab.errors import VerificationError


def require(condition: Any, failure: str) -> None:
    """Raise `VerificationError` unless `condition` holds."""
    if not condition:
        raise VerificationError(failure)


def integers(arrays: dict[str, np.ndarray], name: str, low: int, high: int) -> np.ndarray:
    """Return the flat array `name` as int64, if all of it lies in [low, high)."""
    array = np.asarray(arrays.get(name))
    require(array.ndim == 1 and array.dtype.kind in "iu", f"the certificate lacks integer {name}")
    require(((array >= low) & (array < high)).all(), f"the certificate's {name} are out of range")
    return array.astype(np.int64)


def multipliers(arrays: dict[str, np.ndarray]) -> np.ndarray:
    """Return the multipliers, one for each inequality, if all are finite and at least 0."""
    array = np.asarray(arrays.get("multipliers"))
    require(array.ndim == 1 and array.dtype.kind == "f", "the certificate lacks multipliers")
    require(
        np.isfinite(array).all() and (array >= 0).all(), "a multiplier is negative or not finite"
    )
    return array.astype(np.float64)


def row_starts(arrays: dict[str, np.ndarray], n_rows: int, n_entries: int) -> np.ndarray:
    """Return `indptr`, if it cuts `n_entries` entries into `n_rows` rows."""
    indptr = integers(arrays, "indptr", 0, n_entries + 1)
    fits = indptr.size == n_rows + 1 and indptr[0] == 0 and indptr[-1] == n_entries
    require(fits and (np.diff(indptr) >= 0).all(), "the certificate's rows do not fit together")
    return indptr


def require_multiples(values: Any, unit: float) -> None:
    """Refuse a `unit` that does not divide all `values`, up to their floating-point spelling."""
    counts = np.asarray(values, np.float64) / unit
    exact = np.abs(counts - np.rint(counts)) <= 1e-11 * np.abs(counts)
    require(exact.all(), f"the costs are not all multiples of the certificate's unit, {unit!r}")
