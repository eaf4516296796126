"""Reading a certificate that may say anything."""

from collections.abc import Iterator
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


def multipliers(arrays: dict[str, np.ndarray], name: str = "multipliers") -> np.ndarray:
    """Return the multipliers, one for each inequality, if all are finite and at least 0."""
    array = np.asarray(arrays.get(name))
    require(array.ndim == 1 and array.dtype.kind == "f", f"the certificate lacks {name}")
    require(
        np.isfinite(array).all() and (array >= 0).all(), "a multiplier is negative or not finite"
    )
    return array.astype(np.float64)


def row_starts(
    arrays: dict[str, np.ndarray], n_rows: int, n_entries: int, name: str = "indptr"
) -> np.ndarray:
    """Return `indptr`, if it cuts `n_entries` entries into `n_rows` rows."""
    indptr = integers(arrays, name, 0, n_entries + 1)
    fits = indptr.size == n_rows + 1 and indptr[0] == 0 and indptr[-1] == n_entries
    require(fits and (np.diff(indptr) >= 0).all(), "the certificate's rows do not fit together")
    return indptr


def require_multiples(values: Any, unit: float) -> None:
    """Refuse a `unit` that does not divide all `values`, up to their floating-point spelling."""
    counts = np.asarray(values, np.float64) / unit
    exact = np.abs(counts - np.rint(counts)) <= 1e-11 * np.abs(counts)
    require(exact.all(), f"the costs are not all multiples of the certificate's unit, {unit!r}")


def settled(value: float, errors: float, certificate: Any, floor: float) -> float:
    """Return `value` less its possible rounding `errors`, or the `floor` that needs no proof."""
    require(np.isfinite(value - errors), "the multipliers overflow")
    # The solver added the same terms in another order: its figure stands if it is as careful.
    if abs(value - errors - certificate.value) <= errors / 2:
        return float(certificate.value)
    return float(max(value - errors, floor))


def paid(net: np.ndarray, load: np.ndarray) -> float:
    """Return the least that free choices in [0, 1] pay, given their net gains and their loads."""
    return float(np.where(net > 0, np.minimum(load, net), np.minimum(load - net, 0)).sum())


def totals(keys: list[np.ndarray], parts: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct keys, which are at least 0, and the sum of the parts of each."""
    key = np.concatenate([np.zeros(0, np.int64), *map(np.ravel, keys)])
    part = np.concatenate([np.zeros(0), *map(np.ravel, parts)])
    order = np.argsort(key)
    key = key[order]
    first = np.flatnonzero(np.diff(key, prepend=-1))
    return key[first], np.add.reduceat(part[order], first)


def by_length(indptr: np.ndarray, entries: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each length of run, yield the numbers of those runs, and their entries as a matrix."""
    sizes = np.diff(indptr)
    for size in np.unique(sizes):
        rows = np.flatnonzero(sizes == size)
        yield rows, entries[indptr[rows, None] + np.arange(size)]


def edge_numbers(edges: np.ndarray, n: int, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """Return the row of the sorted `edges` that joins u and v, or -1."""
    listed = np.append(edges[:, 0].astype(np.int64) * n + edges[:, 1], n * n)
    wanted = np.minimum(u, v) * n + np.maximum(u, v)
    at = np.searchsorted(listed, wanted)
    return np.where(listed[at] == wanted, at, -1)
