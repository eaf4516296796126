"""Splitting text into cells, and reading numbers and ids from them, at the speed of the disk.

The kernels share these arrays:

- `data`: the file's bytes, which end in a newline;
- `spans`: a row for each cell of the file, so that cell c is ``data[spans[c, 0]:spans[c, 1]]``;
- `cells`: the numbers of the cells to read, such as those of one column.
"""

import numpy as np

from paramcc_lab._util.compilation import Integer, allocation_free, inlined, kernel

#: The bytes that have a meaning, each under its name.
_TAB = ord("\t")
_NEWLINE = ord("\n")
_RETURN = ord("\r")
_SPACE = ord(" ")
_QUOTE = ord('"')
_HASH = ord("#")
_PERCENT = ord("%")
_PLUS = ord("+")
_MINUS = ord("-")
_ZERO = ord("0")

#: The separator that stands for any run of blanks.
ANY_BLANKS = 0
#: A whole number of this many digits always fits in 64 bits.
MAX_DIGITS = 18
#: A number below this has room for one more digit.
_ROOM_FOR_A_DIGIT = 10 ** (MAX_DIGITS - 1)
#: The largest power of ten that a float holds exactly.
_MAX_EXACT_POWER = 1e22
#: Veltkamp's factor, 2^27 + 1, which splits a float into two halves of 26 bits.
_SPLITTER = 134217729.0
#: A correction is trusted if the rounding is the same when it changes by this share.
_TIE_MARGIN = 1e-9

#: The hash table starts with this many slots, a power of two.
_FIRST_SLOTS = 1024
#: The fields of a slot, and their number.
_KEY, _CODE, _FIRST, _SECOND = range(4)
_SLOT_FIELDS = 4
#: A text of fewer bytes than this is its own key. A longer one is hashed.
_LONG_TEXT = 8
#: The multiplier that hashes a long text: the 64-bit prime of the FNV hash.
_HASH_PRIME = 0x100000001B3
#: The multiplier that spreads keys over the slots: 2^64 over the golden ratio.
_GOLDEN = 0x9E3779B97F4A7C15


@allocation_free
def split_cells(
    data: np.ndarray, separator: int, quotes: bool, spans: np.ndarray, rows: np.ndarray
) -> tuple[int, int]:
    """Fill `spans`, and fill `rows` with each row's first cell and its line, counted from 1.

    Empty cells that end a row are left out. After the last row, `rows` gets the number of cells.
    If `quotes` is set, separators and line breaks inside quotes belong to the cell.

    Return the number of rows, and the line of a quote that never closes, or 0.
    """
    at = 0
    cell = 0
    row = 0
    line = 1
    while at < data.size:
        rows[row, 0] = cell
        rows[row, 1] = line
        after_last_filled = cell
        # A stray quote in a comment must not swallow the lines after it.
        may_be_comment = data[at] == _HASH or data[at] == _PERCENT
        while True:
            while _is_blank(data[at], separator):
                at += 1
            start = at
            if data[at] == _QUOTE and quotes and not may_be_comment:
                at, n_line_breaks = _find_closing_quote(data, at)
                if at >= data.size - 1:
                    return row, line
                line += n_line_breaks
            byte = data[at]
            while not _ends_cell(byte, separator):
                at += 1
                byte = data[at]
            end = at
            while end > start and _is_blank(data[end - 1], separator):
                end -= 1
            if end - start == 2 and quotes and data[start] == _QUOTE and data[start + 1] == _QUOTE:
                end = start  # "" is an empty cell

            spans[cell, 0] = start
            spans[cell, 1] = end
            cell += 1
            if end > start:
                after_last_filled = cell
            at += 1
            if byte in (_NEWLINE, _RETURN):
                break
        if byte == _RETURN and at < data.size and data[at] == _NEWLINE:
            at += 1  # Windows ends a line with both
        cell = after_last_filled
        row += 1
        line += 1
    rows[row, 0] = cell
    return row, 0


@inlined
def _is_blank(byte: int, separator: int) -> bool:
    """Return whether a byte is a space, or a tab that does not separate cells."""
    return byte == _SPACE or (byte == _TAB and separator != _TAB)


@inlined
def _ends_cell(byte: int, separator: int) -> bool:
    """Return whether a byte outside quotes is a separator or a line break."""
    if byte == separator:
        return True
    if byte > _SPACE:  # as nearly all are
        return False
    return byte in (_NEWLINE, _RETURN) or (separator == ANY_BLANKS and _is_blank(byte, separator))


@inlined
def _find_closing_quote(data: np.ndarray, opening: int) -> tuple[int, int]:
    """Return where the quote closes, or else the end of `data`, and the line breaks on the way."""
    at = opening + 1
    n_line_breaks = 0
    while at < data.size - 1:
        if data[at] == _QUOTE:
            if data[at + 1] != _QUOTE:
                break
            at += 1  # two quotes stand for one
        elif data[at] == _NEWLINE:
            n_line_breaks += 1
        at += 1
    return at, n_line_breaks


@kernel
def read_integers(
    data: np.ndarray, spans: np.ndarray, cells: np.ndarray, plain: bool, values: np.ndarray
) -> int:
    """Fill `values` with each cell's whole number. Return the first index that fails, or -1.

    A `plain` integer has no plus sign and no leading zero, so that it spells its own value.
    """
    for i in range(cells.size):
        start = np.int64(spans[cells[i], 0])
        end = np.int64(spans[cells[i], 1])
        negative = data[start] == _MINUS
        if negative or (data[start] == _PLUS and not plain):
            start += 1
        n_digits = end - start
        if not 0 < n_digits <= MAX_DIGITS:
            return i
        if plain and data[start] == _ZERO and (n_digits > 1 or negative):
            return i
        value = 0
        for at in range(np.uint64(start), np.uint64(end)):  # unsigned indices are faster
            digit = _digit_value(data[at])
            if not 0 <= digit <= 9:
                return i
            value = 10 * value + digit
        values[i] = -value if negative else value
    return -1


@inlined
def _digit_value(byte: int) -> int:
    """Return 0 to 9 for a digit, and a number outside that range for any other byte."""
    return int(np.int64(byte) - _ZERO)


@kernel
def read_decimals(
    data: np.ndarray, spans: np.ndarray, cells: np.ndarray, decimal_mark: int, values: np.ndarray
) -> None:
    """Fill `values` with each cell's number, correctly rounded, or with NaN if it is not simple.

    A simple number has up to 18 digits, and besides them only a minus sign and a decimal mark.
    """
    for i in range(cells.size):
        start = np.int64(spans[cells[i], 0])
        end = np.int64(spans[cells[i], 1])
        sign = 1.0
        if data[start] == _MINUS:
            sign = -1.0
            start += 1
        # The digits so far stand for numerator / denominator.
        numerator = 0
        denominator = 1.0
        in_fraction = False
        is_simple = False
        for at in range(start, end):
            digit = _digit_value(data[at])
            if data[at] == decimal_mark and not in_fraction:
                in_fraction = True
            elif (
                0 <= digit <= 9 and numerator < _ROOM_FOR_A_DIGIT and denominator < _MAX_EXACT_POWER
            ):
                is_simple = True
                numerator = 10 * numerator + digit
                if in_fraction:
                    denominator *= 10
            else:
                is_simple = False
                break
        values[i] = sign * _divide(numerator, denominator) if is_simple else np.nan


@inlined
def _divide(numerator: int, denominator: float) -> float:
    """Return the nearest float to the exact quotient, or NaN if two are too nearly tied.

    A plain division would round twice, since the numerator may have more bits than a float. So the
    remainder is worked out, and corrects the quotient.
    """
    rounded = float(numerator)
    quotient = rounded / denominator
    product = quotient * denominator
    product_error = _product_error(quotient, denominator, product)
    remainder = (rounded - product) - product_error + (numerator - int(rounded))
    correction = remainder / denominator
    with_less = quotient + correction * (1 - _TIE_MARGIN)
    with_more = quotient + correction * (1 + _TIE_MARGIN)
    return with_less if with_less == with_more else np.nan


@inlined
def _product_error(a: float, b: float, product: float) -> float:
    """Return exactly what was lost in rounding a × b to `product`, by Dekker's method."""
    a_high = _high_half(a)
    b_high = _high_half(b)
    a_low = a - a_high
    b_low = b - b_high
    return ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low


@inlined
def _high_half(value: float) -> float:
    """Round a float to 26 bits, so that the product of two such halves is exact."""
    scaled = _SPLITTER * value
    return scaled - (scaled - value)


@kernel
def pad_cells(data: np.ndarray, spans: np.ndarray, cells: np.ndarray, width: int) -> np.ndarray:
    """Return a row of `width` bytes for each cell, cut off or filled up with zeros."""
    padded = np.zeros((cells.size, width), np.uint8)
    for i in range(cells.size):
        start = spans[cells[i], 0]
        length = spans[cells[i], 1] - start
        for offset in range(min(length, width)):
            padded[i, offset] = data[start + offset]
    return padded


def number_texts(
    data: np.ndarray, spans: np.ndarray, cells: np.ndarray, codes: np.ndarray
) -> np.ndarray:
    """Number the distinct texts in order of first mention, and fill `codes` with each cell's.

    Return the first cell that has each text.
    """
    slots = np.zeros((_FIRST_SLOTS, _SLOT_FIELDS), np.int64)
    first_cells = np.empty(cells.size, np.int64)
    n_done = n_texts = 0
    while True:
        n_done, n_texts = _number_until_full(
            data, spans, cells, codes, slots, first_cells, n_done, n_texts
        )
        if n_done == cells.size:
            return first_cells[:n_texts].copy()
        larger = np.zeros((2 * len(slots), _SLOT_FIELDS), np.int64)
        _move_slots(slots, larger)
        slots = larger


@allocation_free
def _number_until_full(
    data: np.ndarray,
    spans: np.ndarray,
    cells: np.ndarray,
    codes: np.ndarray,
    slots: np.ndarray,
    first_cells: np.ndarray,
    n_done: int,
    n_texts: int,
) -> tuple[int, int]:
    """Go on from the first `n_done` cells, until half of the `slots` are taken.

    `slots` is a hash table with linear probing. Each has a text's key, which is 0 for no text, its
    code, and the two numbers of `_witness`. Return the new `n_done` and `n_texts`.
    """
    for i in range(n_done, cells.size):
        start = np.int64(spans[cells[i], 0])
        end = np.int64(spans[cells[i], 1])
        key = _text_key(data, start, end)
        first, second = _witness(data, start, end)
        slot = _first_slot(key, len(slots))
        while slots[slot, _KEY]:
            if slots[slot, _KEY] == np.int64(key):
                # Two long texts can share a key, so their witnesses must agree too.
                if slots[slot, _FIRST] == first and slots[slot, _SECOND] == second:
                    break
                are_places = max(first, slots[slot, _FIRST]) < data.size
                if are_places and _same_bytes(
                    data, start, end, slots[slot, _FIRST], slots[slot, _SECOND]
                ):
                    break
            slot = (slot + 1) & (len(slots) - 1)
        if not slots[slot, _KEY]:
            slots[slot, _KEY] = np.int64(key)
            slots[slot, _CODE] = n_texts
            slots[slot, _FIRST] = first
            slots[slot, _SECOND] = second
            first_cells[n_texts] = cells[i]
            n_texts += 1
        codes[i] = slots[slot, _CODE]
        if 2 * n_texts > len(slots):
            return i + 1, n_texts
    return cells.size, n_texts


@inlined
def _text_key(data: np.ndarray, start: Integer, end: Integer) -> np.uint64:
    """Return a key that is never 0: a short text's bytes after a 1, or a hash with its top bit."""
    is_long = end - start >= _LONG_TEXT
    factor = np.uint64(_HASH_PRIME) if is_long else np.uint64(256)
    key = np.uint64(1)
    for at in range(start, end):
        key = key * factor + np.uint64(data[at])
    if is_long:
        key |= np.uint64(1) << np.uint64(63)
    return key


@inlined
def _witness(data: np.ndarray, start: Integer, end: Integer) -> tuple[np.int64, np.int64]:
    """Return two numbers that settle whether a text is the same as another with its key.

    If the text is two short ones, they are those ones' keys, of which the first is larger than any
    place in `data`. That spares a look at a distant part of the file. Otherwise they are the
    text's `start` and `end`.
    """
    if end - start < _LONG_TEXT:
        return np.int64(0), np.int64(0)  # it is its own key
    middle = start + _LONG_TEXT - 1
    if end - middle < _LONG_TEXT:
        return np.int64(_text_key(data, start, middle)), np.int64(_text_key(data, middle, end))
    return np.int64(start), np.int64(end)


@inlined
def _same_bytes(
    data: np.ndarray, start: Integer, end: Integer, other_start: int, other_end: int
) -> bool:
    """Return whether two stretches of `data` hold the same text."""
    same = end - start == other_end - other_start
    if same:
        for offset in range(end - start):
            same &= data[start + offset] == data[other_start + offset]
    return same


@inlined
def _first_slot(key: np.uint64, n_slots: int) -> int:
    """Return the slot at which the search for a key starts."""
    mixed = (key ^ (key >> np.uint64(29))) * np.uint64(_GOLDEN)
    return int(np.int64(mixed >> np.uint64(32)) & (n_slots - 1))


@allocation_free
def _move_slots(old: np.ndarray, slots: np.ndarray) -> None:
    """Put the entries of the hash table `old` into the larger and empty one, `slots`."""
    for entry in range(len(old)):
        if not old[entry, _KEY]:
            continue
        slot = _first_slot(np.uint64(old[entry, _KEY]), len(slots))
        while slots[slot, _KEY]:
            slot = (slot + 1) & (len(slots) - 1)
        for field in range(_SLOT_FIELDS):
            slots[slot, field] = old[entry, field]
