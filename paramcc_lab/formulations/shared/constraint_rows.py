"""A user's constraints as rows of an integer program on the pairs.

The rows are written in t, which is 1 for a pair that is together. They take it that other rows make
t a clustering. To count the clusters, each node u has one more variable, `first[u]`, which is 1 if
no earlier node is in u's cluster. The rows force it to be 0 or 1 wherever t is.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from paramcc_lab.problems.shared.constraints import Constraints


class ConstraintRows(NamedTuple):
    """The rows ``lower ≤ matrix·v ≤ upper``. v is t, and then `first` if `n_clusters` is given."""

    matrix: sparse.csr_array
    lower: np.ndarray
    upper: np.ndarray


class _Family(NamedTuple):
    """Rows of one kind: each has a 1 for some variables, and their sum lies within two limits."""

    row: np.ndarray  # for each entry, counted from 0 within the family
    variable: np.ndarray  # for each entry
    lower: ArrayLike  # one number, or one for each row
    upper: np.ndarray  # one for each row


def constraint_rows(rules: Constraints, pair: np.ndarray, n_pairs: int) -> ConstraintRows:
    """Return rows that a clustering obeys just if it obeys the rules.

    `pair[u, v]` is the number of that pair's variable, which is below `n_pairs`.
    """
    families = [*_on_pairs(rules, pair), *_on_sizes(rules, pair), *_on_values(rules, pair)]
    n_variables = n_pairs
    if rules.n_clusters is not None:
        families += _on_count(rules.n_clusters, pair, n_pairs)
        n_variables += len(pair)
    blocks = [
        sparse.csr_array((np.ones(row.size), (row, variable)), shape=(upper.size, n_variables))
        for row, variable, _, upper in families
    ]
    return ConstraintRows(
        matrix=sparse.csr_array(sparse.vstack(blocks)),
        lower=np.concatenate([np.broadcast_to(each.lower, each.upper.size) for each in families]),
        upper=np.concatenate([each.upper for each in families]),
    )


def _other_nodes(n: int) -> tuple[np.ndarray, ...]:
    """Return (u, v) for each node u and each other node v."""
    return np.nonzero(~np.eye(n, dtype=bool))


def _on_pairs(rules: Constraints, pair: np.ndarray) -> Iterator[_Family]:
    """Fix the pairs of `together` at 1, and those of `apart` at 0."""
    for ends, value in ((rules.together, 1.0), (rules.apart, 0.0)):
        u, v = ends[ends[:, 0] != ends[:, 1]].T
        yield _Family(np.arange(u.size), pair[u, v], value, np.full(u.size, value))


def _on_sizes(rules: Constraints, pair: np.ndarray) -> Iterator[_Family]:
    """Limit the number of other nodes that each node is together with."""
    n = len(pair)
    least, most = rules.min_size, rules.largest_possible
    if rules.n_clusters is not None:  # a cluster has what the others leave
        least = max(least, n - (rules.n_clusters - 1) * rules.max_size)
    if least > 1 or most < n:
        u, v = _other_nodes(n)
        yield _Family(u, pair[u, v], least - 1.0, np.full(n, most - 1.0))


def _on_values(rules: Constraints, pair: np.ndarray) -> Iterator[_Family]:
    """Let each node be together with none of its own value, and with one of any other value."""
    if rules.distinct is None:
        return
    n_values = int(rules.distinct.max()) + 1
    u, v = _other_nodes(len(pair))
    has_value = rules.distinct[v] >= 0
    u, v = u[has_value], v[has_value]
    is_own = rules.distinct[:, None] == np.arange(n_values)
    yield _Family(u * n_values + rules.distinct[v], pair[u, v], 0.0, 1.0 - is_own.ravel())


def _on_count(n_clusters: int, pair: np.ndarray, n_pairs: int) -> Iterator[_Family]:
    """Make `first` mark each cluster's first node, and ask for `n_clusters` of them."""
    n = len(pair)
    nodes = np.arange(n)
    first = n_pairs + nodes
    later, earlier = np.tril_indices(n, -1)
    with_earlier = pair[later, earlier]

    # A node that is together with an earlier one is not first, and any other node is.
    rows = np.tile(np.arange(later.size), 2)
    yield _Family(rows, np.append(first[later], with_earlier), 0.0, np.ones(later.size))
    yield _Family(np.append(nodes, later), np.append(first, with_earlier), 1.0, nodes + 1.0)
    yield _Family(np.zeros(n, np.int64), first, n_clusters, np.full(1, float(n_clusters)))

    # This follows from the rest, but not in the LP: equal clusters join the fewest pairs.
    size, n_larger = divmod(n, n_clusters)
    fewest = n_clusters * math.comb(size, 2) + n_larger * size
    yield _Family(np.zeros(later.size, np.int64), with_earlier, fewest, np.full(1, later.size))
