"""Checking a bound on MotifCC: by `tuples`, or by rows ``t(K1) + t(K2) − t(K3) ≤ 1``.

Such a row holds if K1 and K2 share a node and K3 lies in their union, since two tuples that are
each together, and meet, are in one cluster.
"""

import math
from itertools import chain, combinations

import numpy as np

from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import Arrays, require
from paramcc_lab.bounds.check.ledger import Ledger, Loads
from paramcc_lab.bounds.check.tuples import Tuples, derive_tuples
from paramcc_lab.problems.motif import Layer, MotifCC
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: Checking "tuples" lists every tuple. No solver writes such a certificate for more than this.
MOST_TUPLES = 16_000_000


def derive(problem: MotifCC, certificate: Certificate) -> float:
    """Return the bound on the excess that the certificate proves."""
    if certificate.kind == "unions":
        return _derive_unions(problem, certificate.arrays)
    n = len(problem.nodes)
    count = sum(math.comb(n, layer.size) for layer in problem.layers)
    require(count <= MOST_TUPLES, f"a certificate of tuples cannot cover {count:,} of them")

    pairs = Tuples(np.zeros((0, 2), np.int64), np.zeros(0))
    larger = []
    for layer in problem.layers:
        flat = np.fromiter(chain.from_iterable(combinations(range(n), layer.size)), np.int64)
        every = flat.reshape(-1, layer.size)
        number, gains = _numbered(layer, every)
        if layer.size == 2:
            pairs = Tuples(every, gains[number])
        else:
            larger.append(Tuples(every, gains[number]))
    form = PairwiseForm.one_sided(pairs.nodes, pairs.gain, np.zeros(n), 0)
    return derive_tuples(form, larger, certificate.arrays)


def _numbered(layer: Layer, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the distinct sorted tuples of one size. Return each row's number, and their gains."""
    both = np.concatenate([layer.rows, rows])
    order = np.lexsort(both.T)
    is_new = np.diff(both[order], axis=0, prepend=-1).any(axis=1)
    number = np.empty(len(both), np.int64)
    number[order] = np.cumsum(is_new) - 1
    weights = np.full(number.max(initial=-1) + 1, layer.background)
    weights[number[: len(layer.rows)]] = layer.weights
    return number[len(layer.rows) :], layer.relevance * (2 * weights - 1)


def _derive_unions(problem: MotifCC, arrays: Arrays) -> float:
    y = read.multipliers(arrays)
    tuples = _valid_unions(problem, arrays, y.size)
    sizes = (tuples >= 0).sum(axis=1)
    known_sizes = [layer.size for layer in problem.layers]
    require(np.isin(sizes, known_sizes).all(), "a tuple has a size that the problem does not")

    ledger = Ledger()
    ledger.add(-y)
    parts = np.outer(y, [1, 1, -1]).ravel()
    for layer in problem.layers:
        chosen = sizes == layer.size
        number, gain = _numbered(layer, tuples[chosen, : layer.size])
        loads = Loads()
        loads.add(number, parts[chosen])
        ledger.pay(gain, ledger.totals_for_all(loads, gain.size))
    return ledger.bound()


def _valid_unions(problem: MotifCC, arrays: Arrays, n_rows: int) -> np.ndarray:
    """Return K1, K2 and K3 of each row in turn, as sorted nodes that are padded with -1."""
    width = problem.layers[-1].size
    flat = read.integers(arrays, "tuples", -1, len(problem.nodes))
    require(flat.size == 3 * width * n_rows, "the certificate needs three tuples for each row")
    tuples = flat.reshape(-1, width)
    earlier, later = tuples[:, :-1], tuples[:, 1:]
    require(
        ((later < 0) | (later > earlier)).all(), "a tuple's nodes are not distinct and in order"
    )
    require(((later < 0) | (earlier >= 0)).all(), "a tuple has a node after its padding")

    first, second, third = tuples[0::3], tuples[1::3], tuples[2::3]
    require((_is_in(first, second) & (first >= 0)).any(axis=1).all(), "two tuples do not meet")
    in_union = _is_in(third, first) | _is_in(third, second)
    require((in_union | (third < 0)).all(), "a tuple is not inside the other two")
    return tuples


def _is_in(nodes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Mark the entries of each row of `nodes` that the same row of `others` has too."""
    return (nodes[:, :, None] == others[:, None, :]).any(axis=2)
