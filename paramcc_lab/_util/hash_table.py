"""The hash table that kernels use, and a digest that turns a set of numbers into a key.

A table is an int64 array with a row, or *slot*, for each entry. It is open-addressed: a key whose
slot is taken goes to the next free one. Nothing is ever removed.
"""

import numpy as np

from paramcc_lab._util.compilation import inlined

#: The column of the keys. The key 0 marks a free slot.
KEY = 0
#: The column of the values.
VALUE = 1

#: Multiplying by this odd number, 2⁶⁴ over the golden ratio, spreads neighbouring keys far apart.
_SPREAD = np.uint64(0x9E3779B97F4A7C15)
#: A second odd multiplier, from Steele, Lea and Flood's SplitMix64.
_SCRAMBLE = np.uint64(0xBF58476D1CE4E5B9)


def new_table(max_keys: int) -> np.ndarray:
    """Return an empty table. A third of it or more stays free, which keeps searches short."""
    n_slots = 2 ** int(1.5 * max_keys + 1).bit_length()
    return np.zeros((n_slots, 2), np.int64)


@inlined
def find_slot(table: np.ndarray, key: int) -> int:
    """Return the slot that holds `key`, or else the free slot where it belongs."""
    mask = len(table) - 1
    slot = int(np.int64((np.uint64(key) * _SPREAD) >> np.uint64(28))) & mask
    while table[slot, KEY] != 0 and table[slot, KEY] != key:
        slot = (slot + 1) & mask
    return slot


@inlined
def digest(items: np.ndarray, first: int, last: int) -> int:
    """Return a key for the integers ``items[first:last]``, whatever their order.

    An item of -1 is padding, and changes nothing. Two different sets have the same key with a
    chance of about 2⁻⁶⁴.
    """
    total = np.uint64(0)
    for i in range(first, last):
        mixed = (np.uint64(items[i]) + np.uint64(1)) * _SPREAD
        mixed = (mixed ^ (mixed >> np.uint64(32))) * _SCRAMBLE
        total += mixed ^ (mixed >> np.uint64(29))
    return int(np.int64(total))
