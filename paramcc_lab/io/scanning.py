"""Splitting text into cells, and reading numbers and ids from them, at the speed of the disk."""

from typing import Any

import numpy as np

from paramcc_lab._util.compilation import inlined, kernel

_TAB, _NEWLINE, _RETURN, _SPACE, _QUOTE, _HASH, _PERCENT = 9, 10, 13, 32, 34, 35, 37
_PLUS, _MINUS, _ZERO = 43, 45, 48


@inlined
def _blank(byte: int, separator: int) -> bool:
    return byte == _SPACE or (byte == _TAB and separator != _TAB)


@kernel
def split(
    data: np.ndarray, separator: int, quotes: bool, spans: np.ndarray, rows: np.ndarray
) -> tuple[int, int]:
    """Fill each cell's (start, end) and each row's (first cell, line); return the rows' number.

    `data` ends in a newline, and a `separator` of 0 stands for any blanks. Empty cells that end a
    row are left out. Also return the line of a quote that never closes, or 0.
    """
    at, cell, row, line = 0, 0, 0, 1
    while at < data.size:
        rows[row, 0], rows[row, 1], kept = cell, line, cell
        remark = data[at] == _HASH or data[at] == _PERCENT
        while True:
            while _blank(data[at], separator):
                at += 1
            start = at
            if data[at] == _QUOTE and quotes and not remark:
                opened, at = line, at + 1
                while at < data.size - 1 and (data[at] != _QUOTE or data[at + 1] == _QUOTE):
                    line += data[at] == _NEWLINE
                    at += 1 + (data[at] == _QUOTE)
                if at >= data.size - 1:
                    return row, opened
            byte = data[at]
            while byte != separator and byte != _NEWLINE and byte != _RETURN:
                if not separator and _blank(byte, separator):
                    break
                at += 1
                byte = data[at]
            end = at
            while end > start and _blank(data[end - 1], separator):
                end -= 1
            if end - start == 2 and quotes and data[start] == _QUOTE and data[start + 1] == _QUOTE:
                end = start
            spans[cell, 0], spans[cell, 1], cell = start, end, cell + 1
            kept, at = cell if end > start else kept, at + 1
            if byte in (_NEWLINE, _RETURN):
                break
        at += data[at - 1] == _RETURN and at < data.size and data[at] == _NEWLINE
        cell, row, line = kept, row + 1, line + 1
    rows[row, 0] = cell
    return row, 0


@kernel
def integers(
    data: np.ndarray, spans: np.ndarray, cells: np.ndarray, plain: bool, out: np.ndarray
) -> int:
    """Read up to 18 digits from each cell, and return the first that fails, or -1.

    A `plain` integer has no plus sign and no leading zero, so that it spells its own value.
    """
    for i in range(cells.size):
        at, end = np.int64(spans[cells[i], 0]), np.int64(spans[cells[i], 1])
        negative = data[at] == _MINUS
        at += negative or (data[at] == _PLUS and not plain)
        if not 0 < end - at <= 18 or (plain and data[at] == _ZERO and (end - at > 1 or negative)):
            return i
        value = 0
        for place in range(np.uint64(at), np.uint64(end)):  # unsigned indices are faster
            digit: Any = np.int64(data[place]) - _ZERO
            if not 0 <= digit <= 9:
                return i
            value = 10 * value + digit
        out[i] = -value if negative else value
    return -1


@kernel
def decimals(
    data: np.ndarray, spans: np.ndarray, cells: np.ndarray, point: int, out: np.ndarray
) -> None:
    """Read plain decimals of up to 18 digits, correctly rounded, and leave NaN for all else."""
    for i in range(cells.size):
        at, end = np.int64(spans[cells[i], 0]), np.int64(spans[cells[i], 1])
        sign, value, scale, digits, after = -1.0 if data[at] == _MINUS else 1.0, 0, 1.0, 0, False
        for place in range(at + (sign < 0), end):
            digit: Any = np.int64(data[place]) - _ZERO
            if data[place] == point and not after:
                after = True
            elif 0 <= digit <= 9 and value < 10**17 and scale < 1e22:
                value, digits, scale = 10 * value + digit, digits + 1, scale * (10 if after else 1)
            else:
                digits = 0
                break
        out[i] = sign * _quotient(value, scale) if digits else np.nan


@inlined
def _quotient(value: int, scale: float) -> float:
    """Return the nearest float to value / scale, or NaN if two are too nearly tied.

    Dekker's product gives the remainder of the rounded division exactly.
    """
    rounded = float(value)
    quotient = rounded / scale
    a, b = 134217729.0 * quotient, 134217729.0 * scale
    a, b, product = a - (a - quotient), b - (b - scale), quotient * scale
    error = ((a * b - product) + a * (scale - b) + (quotient - a) * b) + (quotient - a) * (
        scale - b
    )
    rest = ((rounded - product) - error + (value - int(rounded))) / scale
    low, high = quotient + rest * (1 - 1e-9), quotient + rest * (1 + 1e-9)
    return low if low == high else np.nan


@kernel
def padded(data: np.ndarray, spans: np.ndarray, cells: np.ndarray, width: int) -> np.ndarray:
    """Return the cells' bytes as rows of one width."""
    out = np.zeros((cells.size, width), np.uint8)
    for i in range(cells.size):
        start = spans[cells[i], 0]
        for place in range(min(spans[cells[i], 1] - start, width)):
            out[i, place] = data[start + place]
    return out


@kernel
def distinct(
    data: np.ndarray, spans: np.ndarray, cells: np.ndarray, codes: np.ndarray
) -> np.ndarray:
    """Number the cells' texts in order of first mention, and return the first cell of each.

    A row of the table is a key and a number. Up to seven bytes are their own key.
    """
    table, firsts, count = np.zeros((1024, 2), np.uint64), np.empty(cells.size, np.int64), 0
    for i in range(cells.size):
        start, end, key = np.int64(spans[cells[i], 0]), np.int64(spans[cells[i], 1]), np.uint64(1)
        factor = np.uint64(256) if end - start < 8 else np.uint64(0x100000001B3)
        for place in range(start, end):
            key = key * factor + np.uint64(data[place])
        key |= np.uint64(end - start >= 8) << np.uint64(63)
        row = _home(key, len(table))
        while table[row, 0]:
            same = table[row, 0] == key
            if same and end - start >= 8:
                other = spans[firsts[table[row, 1]]]
                same = other[1] - other[0] == end - start
                for place in range((end - start) * same):
                    same &= data[start + place] == data[other[0] + place]
            if same:
                break
            row = (row + 1) & (len(table) - 1)
        if not table[row, 0]:
            table[row, 0], table[row, 1], firsts[count], count = key, count, cells[i], count + 1
        codes[i] = table[row, 1]
        if 2 * count > len(table):
            old, table = table, np.zeros((2 * len(table), 2), np.uint64)
            for entry in range(len(old)):
                if old[entry, 0]:
                    row = _home(old[entry, 0], len(table))
                    while table[row, 0]:
                        row = (row + 1) & (len(table) - 1)
                    table[row, 0], table[row, 1] = old[entry, 0], old[entry, 1]
    return firsts[:count].copy()


@inlined
def _home(key: np.uint64, size: int) -> Any:
    mixed = (key ^ (key >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
    return np.int64(mixed >> np.uint64(32)) & (size - 1)
