"""The repulsion ``lam·w_i·w_j`` that LambdaCC and HyperLam share."""

import math
from typing import Literal, TypeAlias

import numpy as np

from paramcc_lab._util.arguments import Numbers, choice, finite_array, number
from paramcc_lab._util.floats import ROUNDOFF, exact_product, power_of_two_near
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph, Hypergraph
from paramcc_lab.graphs.keyed import ById, aligned
from paramcc_lab.problems.shared.units import looks_rounded

#: How the w of each node is given: by a rule, in the order of the nodes, or by id.
NodeWeights: TypeAlias = Literal["degree", "unit"] | Numbers | ById[float]

#: The product of two node weights below this is near the smallest double, and can lose digits.
_TINY_MASS = 1e-140


def resolve_node_weights(node_weights: NodeWeights, graph: Graph | Hypergraph) -> np.ndarray:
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


def resolve_lam(
    lam: float | None, resolution: float | None, degrees: np.ndarray, weights: np.ndarray
) -> float:
    """Return `lam` if given, and otherwise ``resolution·volume/(Σw)²``."""
    if lam is not None:
        if resolution is not None:
            raise InputError("give lam or resolution, not both: each fixes the other")
        return number("lam", lam)
    resolution = 1.0 if resolution is None else number("resolution", resolution)
    total = float(weights.sum())
    return resolution * (float(degrees.sum()) / total) / total if total else 0.0


def balanced(mass: np.ndarray, lam: float) -> tuple[np.ndarray, float]:
    """Move a power of two from a huge `lam` into tiny node weights. Every repulsion stays the same.

    The product of two such weights would otherwise underflow before `lam` has made it large again.
    """
    if lam <= 1 or not ((mass > 0) & (mass < _TINY_MASS)).any():
        return mass, lam
    factor = power_of_two_near(math.sqrt(lam))
    with np.errstate(over="ignore"):  # a problem refuses what overflows
        return mass * factor, lam / factor / factor


def rounded_repulsion(pairs: np.ndarray, mass: np.ndarray, lam: float) -> np.ndarray:
    """Return ``lam·mass[u]·mass[v]`` for each pair (u, v), with two roundings."""
    with np.errstate(over="ignore", invalid="ignore"):  # a problem refuses what overflows
        return mass[pairs[:, 0]] * mass[pairs[:, 1]] * lam


def exact_repulsion(pairs: np.ndarray, mass: np.ndarray, lam: float) -> np.ndarray:
    """Return four rows, the largest first, whose columns add up to the pairs' repulsion exactly."""
    product, lost = exact_product(mass[pairs[:, 0]], mass[pairs[:, 1]])
    return np.array([*exact_product(product, lam), *exact_product(lost, lam)])


def net_weights(
    attraction: np.ndarray, pairs: np.ndarray, mass: np.ndarray, lam: float
) -> np.ndarray:
    """Return each pair's attraction less its repulsion, within `units.WEIGHT_ERROR` of the truth.

    A plain subtraction would not do where the two nearly cancel: the repulsion's rounding error
    would then be most of what is left.
    """
    repulsion = rounded_repulsion(pairs, mass, lam)
    with np.errstate(invalid="ignore"):
        net = attraction - repulsion
    close = np.flatnonzero(np.abs(net) < repulsion)
    parts = exact_repulsion(pairs[close], mass, lam)
    net[close] = attraction[close] - parts[0] - parts[1] - parts[2] - parts[3]
    # Where even the second part cancels, the subtractions above are not accurate enough.
    is_tiny = np.abs(net[close]) < 64 * ROUNDOFF * parts[0]
    for column in np.flatnonzero(is_tiny & parts[2].astype(bool)):
        net[close[column]] = math.fsum([attraction[close[column]], *-parts[:, column]])
    return net


def without_noise(
    net: np.ndarray, attraction: np.ndarray, pairs: np.ndarray, mass: np.ndarray, lam: float
) -> np.ndarray:
    """Return the net weights, with 0 for those that only a rounded input keeps from it.

    The double 0.1 is a little more than a tenth. Yet whoever writes it means that an edge of weight
    1 is neutral between nodes of weights 2 and 5. A bound stays true, since no cost is raised.
    """
    tiny = np.flatnonzero(np.abs(net) <= 4 * ROUNDOFF * attraction)
    is_noise = looks_rounded(mass[pairs[tiny]]).any(axis=1) | looks_rounded(lam)
    cleaned = net.copy()
    cleaned[tiny[is_noise]] = 0.0
    return cleaned
