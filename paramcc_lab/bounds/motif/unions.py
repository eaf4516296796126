"""Bounds on MotifCC from rows ``t(K1) + t(K2) − t(K3) ≤ 1``: all of LP1, or a greedy packing."""

from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import below, kernel, stopped
from paramcc_lab._util.hash_table import new_table, row_of
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.allowance import allowance, most_repeats
from paramcc_lab.bounds.engine.ascent import Rows
from paramcc_lab.bounds.engine.cutting import CuttingLP
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.bounds.pairwise.tuples import uniform_rows
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.unions import only_layer, upsilon

#: The packing's most rows; for one tuple, the partners that it tries, and the K3 for each.
_MOST_ROWS, _PARTNERS, _DRAWS = 400_000, 30, 6


def _certificate(triples: np.ndarray, y: np.ndarray, value: float) -> Certificate:
    """`triples` has the nodes of each row's three tuples, padded with -1."""
    arrays = {"tuples": triples[y > 0].astype(np.int32).ravel(), "multipliers": y[y > 0]}
    value -= allowance(4 * y.sum(), most_repeats(arrays["tuples"][arrays["tuples"] >= 0]))
    return Certificate("unions", max(float(value), 0.0), arrays)


class UnionLP(CuttingLP):
    """LP1. Its pool holds the rows of Υ that have been violated."""

    def __init__(self, problem: MotifCC, budget: Budget) -> None:
        super().__init__(0.0, budget)
        layer, n = only_layer(problem), len(problem.nodes)
        self._upsilon = upsilon(n, layer.size)
        self._tuples, weights = layer.complete(n)
        self.gain = layer.gain(weights)
        self.inertia = np.maximum(np.abs(self.gain), 1e-3 * (layer.relevance or 1))
        self.t = (self.gain > 0).astype(np.float64)

    def round(self) -> None:
        """Add the violated rows, and take a few steps."""
        rows = self._upsilon[self.t[self._upsilon] @ [1, 1, -1] > 1 + 1e-12]
        members = (2 * rows + [1, 1, 0]).astype(np.int32).ravel()
        self.advance(Pool.fresh(3 * np.arange(len(rows) + 1), members), (8, 5))

    def expand(self, pool: Pool) -> Rows:
        """Write the rows over the variables."""
        rows = uniform_rows(pool.members.reshape(-1, 3) >> 1, [1, 1, -1], 1)
        return rows._replace(multiplier=pool.multiplier)

    def certificate(self) -> Certificate:
        """Return the proof of `value`."""
        _, members, y = self.best_rows()
        return _certificate(self._tuples[members.reshape(-1, 3) >> 1], y, self.value)


def pack_unions(problem: MotifCC, budget: Budget) -> Certificate:
    """Pair up motifs that gain and meet, and charge them to tuples in their union that lose."""
    layers, widest = problem.layers, problem.layers[-1].size
    rows = np.concatenate(
        [np.pad(x.rows, ((0, 0), (0, widest - x.size)), constant_values=-1) for x in layers]
    )
    gain, others = np.concatenate([x.gain(x.weights) for x in layers]), np.zeros(widest + 1)
    others[[x.size for x in layers]] = [x.gain(x.background) for x in layers]
    tuples, places = np.nonzero((rows >= 0) & (gain > 0)[:, None])
    shape = len(problem.nodes), len(rows)
    at = sparse.csr_array((np.ones(tuples.size, bool), (rows[tuples, places], tuples)), shape)
    most = min(_MOST_ROWS, _PARTNERS * _DRAWS * len(rows))
    triples, y = _pack(
        rows,
        gain,
        others,
        (at.indptr.astype(np.int64), at.indices.astype(np.int64)),
        new_table(len(rows) + most * 2),
        most,
        budget.flag,
    )
    return _certificate(triples, y, y.sum())


@kernel
def _digest(nodes: np.ndarray) -> Any:
    total = np.uint64(0)
    for v in nodes:
        mixed = np.uint64(v + 1) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
        total += mixed ^ (mixed >> np.uint64(29))
    return np.int64(total)


@kernel
def _pack(
    rows: np.ndarray,
    gain: np.ndarray,
    others: np.ndarray,
    incident: tuple[np.ndarray, np.ndarray],
    table: np.ndarray,
    most: int,
    flag: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """`left` is what each tuple can still bear: above 0 for a gain, and below 0 for a loss."""
    (indptr, tuples), width, state = incident, rows.shape[1], np.ones(1, np.uint64)
    left, known = np.concatenate((gain, np.zeros(most))), gain.size
    for r in range(known):
        row = row_of(table, _digest(rows[r]))
        table[row, 0], table[row, 1] = _digest(rows[r]), r
    triples, y, count = np.empty((most, 3, width), np.int32), np.empty(most), 0
    union, sizes = np.empty(2 * width, np.int32), (rows >= 0).sum(axis=1)
    for a in range(gain.size):
        for _ in range(_PARTNERS):
            if left[a] <= 0 or count == most or stopped(flag):
                break
            v = rows[a, below(state, sizes[a])]
            b, size = tuples[indptr[v] + below(state, indptr[v + 1] - indptr[v])], sizes[a]
            union[:size] = rows[a, :size]
            for u in rows[b, : sizes[b]]:
                union[size] = u
                size += u not in rows[a]
            for _ in range(_DRAWS if a != b else 0):
                k = min(width - below(state, 2) * below(state, width - 1), size)
                for place in range(k):
                    other = place + below(state, size - place)
                    union[place], union[other] = union[other], union[place]
                key = _digest(union[:k])
                row = row_of(table, key)
                c = table[row, 1] if table[row, 0] else known
                if count < most and not table[row, 0]:
                    left[c] = others[k]
                if count < most and min(left[a], left[b], -left[c]) > 0:
                    y[count] = amount = min(left[a], left[b], -left[c])
                    left[a], left[b], left[c] = left[a] - amount, left[b] - amount, left[c] + amount
                    table[row, 0], table[row, 1], known = key, c, known + (c == known)
                    triples[count, 0], triples[count, 1], triples[count, 2] = rows[a], rows[b], -1
                    triples[count, 2, :k] = np.sort(union[:k])
                    count += 1
    return triples[:count], y[:count]
