"""From listed pairs to distinct edges: the rules for loops, repeats and both directions."""

import numpy as np

from paramcc_lab._util.budget import Budget, share_out
from paramcc_lab.errors import InputError, note

#: The bits in a sort key.
_KEY_BITS = 64
#: From this many keys on, a second thread is worth starting.
_MANY_KEYS = 1_000_000


class Listing:
    """Pairs of positions as they were listed, one to a *row*, and the edges that they make.

    Attributes
    ----------
    edges : int32 array of shape (m, 2)
        The distinct pairs without loops, sorted.
    """

    def __init__(self, ends: np.ndarray, n: int, directed: bool) -> None:
        u, v = ends.T if directed else (np.minimum(*ends.T), np.maximum(*ends.T))
        node_bits = max(n - 1, 1).bit_length()
        keys = u.astype(np.int64)  # changed in place, since large new arrays are slow to get
        keys <<= node_bits
        keys |= v
        keys = keys.view(np.uint64)
        keys[u == v] = 0  # so the loops come first, and no edge has their key
        order = _sort_in_place(keys, 2 * node_bits)

        self._ends = ends
        #: The rows, sorted by their pairs.
        self._order = order
        #: For each row in that order, whether it is the first of an edge.
        self._is_first = np.append(keys[:1] > 0, keys[1:] != keys[:-1])

        keys = keys[self._is_first]
        self.edges = np.empty((keys.size, 2), np.int32)
        np.right_shift(keys, node_bits, out=self.edges[:, 0], casting="unsafe")
        np.bitwise_and(keys, 2**node_bits - 1, out=self.edges[:, 1], casting="unsafe")

    def edge_of(self) -> np.ndarray:
        """Return each row's edge, which is -1 for a loop."""
        edge = np.empty(self._order.size, np.int32)
        edge[self._order] = np.cumsum(self._is_first, dtype=np.int32) - 1
        return edge

    def merge_weights(self, weights: np.ndarray | None) -> np.ndarray | None:
        """Tell the user about loops and repeats, and return each edge's weight."""
        first_rows = self._order[self._is_first]
        others = np.flatnonzero(~self._is_first)
        # A row belongs to the last edge that began before it, and a loop to none.
        edge = others - np.arange(others.size) - 1
        is_repeat = edge >= 0
        note_loops(np.count_nonzero(~is_repeat))
        later_rows = self._order[others[is_repeat]]
        edge = edge[is_repeat]

        n_directions = np.ones(first_rows.size, np.int8)
        is_reversed = self._ends[later_rows, 0] != self._ends[first_rows[edge], 0]
        n_directions[edge[is_reversed]] = 2
        n_two_way = int(np.count_nonzero(n_directions == 2))
        _note_repeats(n_two_way, later_rows.size - n_two_way, weighted=weights is not None)
        if weights is None:
            return None

        merged = weights[first_rows]
        merged[edge] /= n_directions[edge]
        with np.errstate(over="ignore", invalid="ignore"):
            np.add.at(merged, edge, weights[later_rows] / n_directions[edge])
        if not np.isfinite(merged[edge]).all():
            raise InputError("the weights of a repeated edge add up to more than a float can hold")
        return merged


def _sort_in_place(keys: np.ndarray, used_bits: int) -> np.ndarray:
    """Sort unsigned keys that fit in `used_bits`, and return the row that each came from."""
    row_bits = max(keys.size - 1, 1).bit_length()
    if used_bits + row_bits > _KEY_BITS:
        order = np.argsort(keys)
        keys[:] = keys[order]
        return order
    # Sorting the keys with their rows in the spare bits is far faster than argsort.
    keys <<= row_bits
    rows = np.arange(keys.size, dtype=np.uint64)
    keys |= rows
    _sort_on_two_threads(keys)
    np.bitwise_and(keys, 2**row_bits - 1, out=rows)
    keys >>= row_bits
    return rows.view(np.int64)


def _sort_on_two_threads(keys: np.ndarray) -> None:
    """Sort in place. Many keys are first split at their median, and the halves sorted at once."""
    if keys.size < _MANY_KEYS:
        keys.sort()
        return
    half = keys.size // 2
    keys.partition(half)
    share_out(Budget(), np.ndarray.sort, [keys[:half], keys[half:]])


def _note_repeats(n_two_way: int, n_repeats: int, *, weighted: bool) -> None:
    """Tell the user of pairs that were listed in both directions, or again in the same one."""
    if n_two_way:
        rule = ", with the mean of the two weights" if weighted else ""
        note(f"pairs listed in both directions: {n_two_way:,}; each is one edge{rule}")
    if n_repeats:
        rule = "their weights are added" if weighted else "each edge counts once"
        note(f"repeated edges: {n_repeats:,}; {rule}")


def note_loops(count: int | np.integer) -> None:
    """Tell the user of self-loops, if there were any."""
    if count:
        note(f"self-loops dropped: {count:,}; no clustering can cut one")
