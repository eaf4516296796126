"""Checking a bound with a variable for each pair and for each tuple.

Write t = 1 for a pair or tuple that is together. A tuple is together only if each of its pairs is:
``t_K ≤ t_uv``. A split tuple parts at least k − 1 pairs: ``Σ t_uv − (k − 1)·t_K ≤ C(k − 1, 2)``.
The array `links` has the multipliers, size by size: of the first kind for each pair of each tuple
with a gain, and then of the second for each tuple with a loss. The rest is as in `pairwise`.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import Arrays, require
from paramcc_lab.bounds.check.ledger import Ledger, Loads
from paramcc_lab.bounds.check.pairwise import pair_weights
from paramcc_lab.bounds.check.rows import row_loads
from paramcc_lab.problems.pairwise.form import PairwiseForm


class Tuples(NamedTuple):
    """The tuples of one size above 2, a row of nodes for each, and what each gains if whole."""

    nodes: np.ndarray
    gain: np.ndarray

    @property
    def n_links(self) -> int:
        """The number of their rows."""
        n_pairs = math.comb(self.nodes.shape[1], 2)
        return int((self.gain > 0).sum()) * n_pairs + int((self.gain < 0).sum())


def derive_tuples(pairs: PairwiseForm, groups: Sequence[Tuples], arrays: Arrays) -> float:
    """Return the bound that the arrays prove, where `pairs` has the gains of the pairs."""
    require("classes" not in arrays, "a certificate of tuples has no classes")
    links = read.multipliers(arrays, "links")
    counts = [tuples.n_links for tuples in groups]
    require(links.size == sum(counts), f"the certificate has {links.size} links, not {sum(counts)}")

    ledger = Ledger()
    on_pairs = row_loads(arrays, np.arange(pairs.n), ledger)
    for tuples, own_links in zip(
        groups, np.split(links, np.cumsum(counts, dtype=int)), strict=False
    ):
        _link(tuples, own_links, pairs.n, on_pairs, ledger)
    keys, load = ledger.totals(on_pairs)
    ledger.pay(pair_weights(pairs, *np.divmod(keys, max(pairs.n, 1))), load)
    return ledger.bound()


def _link(tuples: Tuples, links: np.ndarray, n: int, on_pairs: Loads, ledger: Ledger) -> None:
    """Add the rows that tie the tuples of one size to their pairs, and pay for the tuples."""
    k = tuples.nodes.shape[1]
    i, j = np.triu_indices(k, 1)
    inside = read.pair_keys(tuples.nodes[:, i], tuples.nodes[:, j], n)
    gaining, losing = np.flatnonzero(tuples.gain > 0), np.flatnonzero(tuples.gain < 0)
    on_tuples = Loads()

    below_each_pair = links[: gaining.size * i.size].reshape(-1, i.size)
    on_tuples.add(np.repeat(gaining, i.size), below_each_pair.ravel())
    on_pairs.add(inside[gaining], -below_each_pair)

    above_their_sum = links[gaining.size * i.size :]
    on_tuples.add(losing, (1 - k) * above_their_sum)
    on_pairs.add(inside[losing], above_their_sum[:, None])
    ledger.add(-math.comb(k - 1, 2) * above_their_sum)

    ledger.pay(tuples.gain, ledger.totals_for_all(on_tuples, tuples.gain.size))
