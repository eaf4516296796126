"""Checking a bound with a variable for each pair and for each tuple.

Write t = 1 for a pair or tuple that is together. A tuple is together only if each of its pairs is:
``t_K ≤ t_uv``. A split tuple parts at least k − 1 pairs: ``Σ t_uv − (k − 1)·t_K ≤ C(k − 1, 2)``.
The array `links` has the multipliers, size by size: of the first kind for each pair of each tuple
with a gain, and then of the second for each tuple with a loss. The rest is as in `pairwise`.
"""

from typing import Any

import numpy as np

from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import require
from paramcc_lab.bounds.check.pairwise import pair_loads


def derive_tuples(
    net: np.ndarray, constant: float, groups: list[tuple[np.ndarray, np.ndarray]], certificate: Any
) -> float:
    """Return the bound, given the n × n gains of pairs, and each size's sorted tuples and gains."""
    n, links = len(net), read.multipliers(certificate.arrays, "links")
    require("classes" not in certificate.arrays, "a certificate of tuples has no classes")
    pairs, load, limits, errors = pair_loads(certificate.arrays, n)
    keys, parts, value = [pairs], [load], constant - limits
    for rows, gain in groups:
        k, (i, j) = rows.shape[1], np.triu_indices(rows.shape[1], 1)
        inside, up, down = rows[:, i].astype(np.int64) * n + rows[:, j], gain > 0, gain < 0
        require(links.size >= up.sum() * i.size + down.sum(), "the certificate lacks some links")
        below, above, links = np.split(links, np.cumsum([up.sum() * i.size, down.sum()]))
        keys += [inside[up], inside[down]]
        parts += [-below, np.repeat(above, i.size)]
        value += read.paid(gain[up], below.reshape(-1, i.size).sum(axis=1))
        value += read.paid(gain[down], (1 - k) * above) - above.sum() * (k - 1) * (k - 2) / 2
        errors += 1e-13 * k * k * (below.sum() + above.sum())
    require(not links.size, "the certificate has links to spare")
    pairs, load = read.totals(keys, parts)
    value += read.paid(net.ravel()[pairs], load)
    return read.settled(value, errors + 1e-15 * constant, certificate, constant)
