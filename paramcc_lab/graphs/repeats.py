"""From listed pairs to distinct edges: the rules for loops, repeats and both directions."""

from typing import Any

import numpy as np

from paramcc_lab.errors import InputError, note


class Listing:
    """Pairs of positions as they were listed, and their sorted distinct `edges` without loops."""

    def __init__(self, ends: np.ndarray, n: int, directed: bool) -> None:
        u, v = ends.T if directed else (np.minimum(*ends.T), np.maximum(*ends.T))
        bits, row_bits = max(n - 1, 1).bit_length(), max(len(ends) - 1, 1).bit_length()
        keys = (u.astype(np.int64) << bits | v).view(np.uint64)
        keys[u == v] = 0
        if 2 * bits + row_bits <= 64:  # sorting the keys with their rows is far faster than argsort
            keys <<= row_bits
            keys |= np.arange(keys.size, dtype=np.uint64)
            keys.sort()
            order = (keys & (2**row_bits - 1)).view(np.int64)
            keys >>= row_bits
        else:
            order = np.argsort(keys)
            keys = keys[order]
        is_new = np.append(keys[:1] > 0, keys[1:] != keys[:-1])
        self._ends, self._order, self._is_new = ends, order, is_new
        keys, self.edges = keys[is_new], np.empty((np.count_nonzero(is_new), 2), np.int32)
        self.edges[:, 0], self.edges[:, 1] = keys >> bits, keys & (2**bits - 1)

    def edge_of(self) -> np.ndarray:
        """Return each row's edge, which is -1 for a loop."""
        found = np.empty(self._order.size, np.int32)
        found[self._order] = np.cumsum(self._is_new, dtype=np.int32) - 1
        return found

    def merged(self, weights: np.ndarray | None) -> np.ndarray | None:
        """Tell the user about loops and repeats, and return each edge's weight."""
        firsts, places = self._order[self._is_new], np.flatnonzero(~self._is_new)
        edge = places - np.arange(places.size) - 1
        note_loops(np.count_nonzero(edge < 0))
        later, edge = self._order[places[edge >= 0]], edge[edge >= 0]
        directions = np.ones(firsts.size, np.int8)
        directions[edge[self._ends[later, 0] != self._ends[firsts[edge], 0]]] = 2
        if both := np.count_nonzero(directions == 2):
            rule = "" if weights is None else ", with the mean of the two weights"
            note(f"pairs listed in both directions: {both:,}; each is one edge{rule}")
        if repeats := later.size - both:
            rule = "each edge counts once" if weights is None else "their weights are added"
            note(f"repeated edges: {repeats:,}; {rule}")
        if weights is None:
            return None
        merged = weights[firsts]
        merged[edge] /= directions[edge]
        with np.errstate(over="ignore", invalid="ignore"):
            np.add.at(merged, edge, weights[later] / directions[edge])
        if not np.isfinite(merged[edge]).all():
            raise InputError("the weights of a repeated edge add up to more than a float can hold")
        return merged


def note_loops(count: Any) -> None:
    """Tell the user of self-loops, if there were any."""
    if count:
        note(f"self-loops dropped: {count:,}; no clustering can cut one")
