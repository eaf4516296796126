"""Checking the weights that come with edges."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence

import numpy as np

from paramcc_lab._util.arguments import finite_array
from paramcc_lab.errors import InputError

#: An error shows this many nodes of a hyperedge.
_SHOWN_NODES = 6


def edge_weights(
    weights: object, count: int, nodes_of: Callable[[int], Sequence[Hashable]]
) -> np.ndarray:
    """Return `count` finite floats. An error names its edge, whose ids ``nodes_of(row)`` gives."""
    if isinstance(weights, np.ma.MaskedArray) and weights.dtype.kind in "biuf":
        weights = np.ma.filled(weights.astype(np.float64), np.nan)
    if isinstance(weights, Iterable) and not hasattr(weights, "__array__"):
        weights = list(weights)
    try:
        return finite_array("weights", weights, count)
    except InputError as error:
        row = _find_bad_weight(weights, count)
        if row is None:
            raise
        nodes = nodes_of(row)
        shown = ", ".join(map(repr, nodes[:_SHOWN_NODES]))
        if len(nodes) > _SHOWN_NODES:
            shown += ", ..."
        raise InputError(f"the edge ({shown}) has no finite weight: {error}") from None


def _find_bad_weight(weights: object, count: int) -> int | None:
    """Return the first row without a finite number, if there is a value for each of the rows."""
    values = weights if isinstance(weights, list) else np.asarray(weights).tolist()
    if not isinstance(values, list) or len(values) != count:
        return None
    for row, weight in enumerate(values):
        try:
            if not math.isfinite(weight):
                return row
        except (TypeError, ValueError, OverflowError):
            return row
    return None
