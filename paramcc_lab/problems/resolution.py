"""The repulsion ``lam·w_i·w_j`` that LambdaCC and HyperLam share."""

from typing import Any

import numpy as np

from paramcc_lab.arguments import choice, finite_array, number
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.keyed import aligned


def resolve_node_weights(node_weights: Any, graph: Any) -> np.ndarray:
    """Return w for ``"degree"``, ``"unit"``, an array, or a dict or Series by id."""
    degrees = graph.degrees
    if isinstance(node_weights, str):
        kind = choice("node_weights", node_weights, ("degree", "unit"))
        return degrees if kind == "degree" else np.ones(degrees.size)
    node_weights = aligned("node_weights", node_weights, graph.nodes)
    weights = finite_array("node_weights", node_weights, degrees.size)
    if (negative := np.flatnonzero(weights < 0)).size:
        raise InputError(f"node_weights[{negative[0]}] is {weights[negative[0]]:g}, below 0")
    return weights


def resolve_lam(lam: Any, resolution: Any, degrees: np.ndarray, weights: np.ndarray) -> float:
    """Return `lam` if given, and otherwise ``resolution·volume/(Σw)²``."""
    if lam is not None:
        if resolution is not None:
            raise InputError("give lam or resolution, not both: each fixes the other")
        return number("lam", lam)
    resolution = 1.0 if resolution is None else number("resolution", resolution)
    total = float(weights.sum())
    return resolution * (float(degrees.sum()) / total) / total if total else 0.0
