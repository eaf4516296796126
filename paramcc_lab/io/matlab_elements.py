"""Checking a variable of a MATLAB file of version 5 to 7, before SciPy loads it.

Such a file is a header and then a run of *elements*, each with a tag that has its type and its
length. A matrix is an element that holds others. SciPy looks a type up without checking it, so a
damaged one would crash the process.
"""

import math
import struct
import zlib
from collections.abc import Iterator

from paramcc_lab.errors import InputError
from paramcc_lab.io.source import Source

#: The header has this many bytes, of which the last two show the byte order.
_HEADER_BYTES = 128
#: The types of the elements that hold numbers or text, a matrix, and a compressed matrix.
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_MATRIX = 14
_COMPRESSED = 15
#: The classes of matrix that hold other matrices: cells, structs and objects.
_NESTING_CLASSES = (1, 2, 3)
#: The classes of text, of sparse matrices, and of dense ones.
_TEXT_CLASS = 4
_SPARSE_CLASS = 5
_DENSE_CLASSES = range(6, 16)
#: The flag of a matrix that has imaginary parts too.
_COMPLEX = 0x800
#: A compressed variable is unpacked in pieces of this many bytes.
_CHUNK_BYTES = 2**12


def check_variable(source: Source, place: int, times: int) -> None:
    """Refuse the variable at this place if it is damaged, or unpacks to too many bytes.

    `times` is as in `Source.check_count`.
    """
    content = memoryview(source.content)
    order = {b"IM": "<", b"MI": ">"}.get(source.content[_HEADER_BYTES - 2 : _HEADER_BYTES])
    if order is None:  # version 4, which has no elements
        return
    end = _HEADER_BYTES
    for _ in range(place + 1):
        element_type, length = struct.unpack_from(f"{order}II", content, end)
        start, end = end + 8, end + 8 + length
    body = content[start:end]
    if element_type == _COMPRESSED:
        unpacker = zlib.decompressobj()
        unpacked = bytearray()
        for at in range(0, len(body), _CHUNK_BYTES):
            unpacked += unpacker.decompress(body[at : at + _CHUNK_BYTES])
            source.check_count(len(unpacked), "bytes or more", times=times)
        body = memoryview(unpacked)[8:]  # past the matrix's own tag
    _check_matrix(body, order)


def _check_matrix(body: memoryview, order: str) -> None:
    """Refuse a matrix unless it has its flags, its shape, its name and what its class needs."""
    if not body:  # an empty cell or field
        return
    parts = list(_split_elements(body, order))
    if len(parts) < 3 or len(parts[0][1]) != 8:
        raise _damage()
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    matlab_class = flags & 0xFF
    children = [content for element_type, content in parts if element_type == _MATRIX]
    holds_arrays = matlab_class in (_TEXT_CLASS, _SPARSE_CLASS, *_DENSE_CLASSES)
    if holds_arrays or matlab_class in _NESTING_CLASSES:
        shape = struct.unpack_from(f"{order}{len(parts[1][1]) // 4}I", parts[1][1])
        # SciPy makes room for all of these before it reads them.
        is_set_aside = matlab_class in (_TEXT_CLASS, *_NESTING_CLASSES)
        if not shape or (is_set_aside and math.prod(shape) > len(body)):
            raise _damage()
    n_parts = (6 if matlab_class == _SPARSE_CLASS else 4) + bool(flags & _COMPLEX)
    if holds_arrays and (children or len(parts) != n_parts):
        raise _damage()
    for child in children:
        _check_matrix(child, order)


def _split_elements(body: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Yield the type and the content of each element. A short one shares 8 bytes with its tag."""
    at = 0
    while at + 8 <= len(body):
        word, length = struct.unpack_from(f"{order}II", body, at)
        if word >> 16:
            element_type, start, length, end = word & 0xFFFF, at + 4, word >> 16, at + 8
        else:
            element_type, start, end = word, at + 8, at + 8 + length + -length % 8
        if element_type not in (*_PLAIN_TYPES, _MATRIX) or start + length > min(end, len(body)):
            raise _damage()
        yield element_type, body[start : start + length]
        at = end


def _damage() -> InputError:
    """Return the error for a variable that is not laid out as the format says."""
    return InputError("the MATLAB file is truncated or damaged")
