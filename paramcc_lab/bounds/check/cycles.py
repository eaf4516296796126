"""Checking the cycle inequalities that bound a pairwise problem.

Write t = 1 for a pair that is together. A row is a path v₀, v₁, …, vₖ. If all of its k steps are
together, then so are its two ends. So every clustering obeys

    t(v₀, v₁) + … + t(vₖ₋₁, vₖ) − t(v₀, vₖ) ≤ k − 1.

That holds for any nodes, as long as each of these pairs has two different ones. A pair's gain is
its net weight, and `ledger` has the rest of the argument.
"""

import numpy as np

from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import Arrays, require
from paramcc_lab.bounds.check.ledger import Ledger, Loads


def cycle_loads(arrays: Arrays, n: int, ledger: Ledger) -> Loads:
    """Enter the rows' limits in the ledger, and return their loads on the pairs of the n nodes."""
    y = read.multipliers(arrays)
    nodes = read.integers(arrays, "nodes", 0, n)
    starts = read.row_starts(arrays, "indptr", nodes.size)
    require(starts.size == y.size + 1, "each cycle needs one multiplier")
    sizes = np.diff(starts)
    require(sizes.all(), "a cycle has no nodes")

    # Each node is paired with the next. The last is paired with the first, with the opposite sign.
    firsts, lasts = starts[:-1], starts[1:] - 1
    following = np.roll(nodes, -1)
    following[lasts] = nodes[firsts]
    require((nodes != following).all(), "a cycle pairs a node with itself")
    parts = np.repeat(y, sizes)
    parts[lasts] *= -1

    ledger.add(-y * (sizes - 2))
    loads = Loads()
    loads.add(read.pair_keys(nodes, following, n), parts)
    return loads
