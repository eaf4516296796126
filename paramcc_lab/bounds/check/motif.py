"""Checking a bound on MotifCC: by `tuples`, or by rows ``t(K1) + t(K2) − t(K3) ≤ 1``.

Such a row holds if K1 and K2 share a node and K3 lies in their union, since two tuples that are
each together, and meet, are in one cluster.
"""

import math
from itertools import chain, combinations
from typing import Any

import numpy as np

from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import require
from paramcc_lab.bounds.check.tuples import derive_tuples


def derive(problem: Any, certificate: Any) -> float:
    """Return the bound that the certificate proves."""
    n, floor = len(problem.nodes), 0.0
    for k, rows, w, background, factor in problem.layers:
        rest = (math.comb(n, k) - len(rows)) * min(background, 1 - background)
        floor += factor * (np.minimum(w, 1 - w).sum() + rest)
    if certificate.kind == "unions":
        return _derive_unions(problem, certificate, floor)
    require(certificate.kind == "tuples", f"a {certificate.kind!r} certificate does not apply here")
    net, groups = np.zeros((n, n)), []
    for layer in problem.layers:
        every = np.fromiter(chain.from_iterable(combinations(range(n), layer.size)), np.int64)
        rows = every.reshape(-1, layer.size)
        number, gains = _distinct(layer, rows)
        gain = gains[number]
        if layer.size == 2:
            net[tuple(rows.T)] = gain
        else:
            groups.append((rows, gain))
    return derive_tuples(net, floor, groups, certificate)


def _distinct(layer: Any, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the distinct sorted tuples of one size. Return each row's number, and their gains."""
    both = np.concatenate([layer.rows, rows])
    order, number = np.lexsort(both.T), np.empty(len(both), np.int64)
    number[order] = np.cumsum(np.diff(both[order], axis=0, prepend=-1).any(axis=1)) - 1
    weights = np.full(number.max(initial=-1) + 1, layer.background)
    weights[number[: len(layer.rows)]] = layer.weights
    return number[len(layer.rows) :], layer.relevance * (2 * weights - 1)


def _derive_unions(problem: Any, certificate: Any, floor: float) -> float:
    y, width = read.multipliers(certificate.arrays), problem.layers[-1].size
    flat = read.integers(certificate.arrays, "tuples", -1, len(problem.nodes))
    require(flat.size == 3 * width * y.size, "the certificate needs three tuples for each row")
    rows = flat.reshape(-1, width)
    in_order = (rows[:, 1:] < 0) | ((rows[:, 1:] > rows[:, :-1]) & (rows[:, :-1] >= 0))
    require(in_order.all(), "a tuple's nodes are not distinct and in order")
    first, second, third = rows[0::3, :, None], rows[1::3, None], rows[2::3, None]
    require(((first == second) & (first >= 0)).any(axis=(1, 2)).all(), "two tuples do not meet")
    inside = (first == third).any(axis=1) | (rows[1::3, :, None] == third).any(axis=1)
    require((inside | (rows[2::3] < 0)).all(), "a tuple is not inside the other two")
    sizes, parts = (rows >= 0).sum(axis=1), np.outer(y, [1, 1, -1]).ravel()
    require(np.isin(sizes, [x.size for x in problem.layers]).all(), "a tuple has an unknown size")
    excess = -y.sum()
    for layer in problem.layers:
        number, gain = _distinct(layer, rows[sizes == layer.size, : layer.size])
        excess += read.paid(gain, np.bincount(number, parts[sizes == layer.size], gain.size))
    return read.settled(floor + excess, 1e-12 * y.sum() + 1e-15 * floor, certificate, floor)


def check_unit(problem: Any, unit: float) -> None:
    """Refuse a unit that does not divide what each tuple can pay."""
    for layer in problem.layers:
        weights = np.append(layer.weights, layer.background)
        read.require_multiples(layer.relevance * np.append(weights, 1 - weights), unit)
