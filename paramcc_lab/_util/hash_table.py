"""A hash table for kernels: rows of (key, value), in which the key 0 marks a free row."""

from typing import Any

import numpy as np

from paramcc_lab._util.compilation import inlined


def new_table(most: int) -> np.ndarray:
    """Return an empty table with room for `most` keys."""
    return np.zeros((2 ** int(1.5 * most + 1).bit_length(), 2), np.int64)


@inlined
def row_of(table: np.ndarray, key: int) -> Any:
    """Return the row that holds `key`, or else the free row where it belongs."""
    mixed = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)
    row = np.int64(mixed >> np.uint64(28)) & (len(table) - 1)
    while table[row, 0] != 0 and table[row, 0] != key:
        row = (row + 1) & (len(table) - 1)
    return row
