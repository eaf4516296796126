"""A file's bytes: unpacked, decoded, and with errors that name the file and the line."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from paramcc_lab._util.files import FilePath
from paramcc_lab.errors import InputError, TooLargeError, note

#: A packed file may unpack to this many times its own size.
_MAX_GROWTH = 250
#: However small it is, it may unpack to this many bytes.
_FREE_BYTES = 2**24
#: However large it is, it may unpack to no more than this many bytes.
_MAX_BYTES = 2**32
#: It is unpacked in pieces of this many bytes, and its growth is checked after each.
_CHUNK_BYTES = 2**20
#: A header may count this many nodes more than the file has bytes.
_FREE_NODES = 5_000_000
#: So many characters of another library's error are repeated in ours.
_MAX_CAUSE_LENGTH = 200

#: How a file packed with gzip, bzip2 or xz begins, and what opens it.
_UNPACKERS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P\x90)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
#: How a zip archive begins.
_ZIP = b"PK\x03\x04"
#: How a file packed with zstd begins.
_ZSTD = b"\x28\xb5\x2f\xfd"
#: How an xls workbook begins, and an xlsx workbook with a password.
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
#: The encoding of each byte-order mark. UTF-32 goes first, since one of its marks begins as
#: one of UTF-16 does.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def line_error(path: FilePath, line: int, cause: str) -> InputError:
    """Return the error for a fault at one line of a file."""
    return InputError(f"{path}, line {line}: {cause}")


class Source:
    """The `content` of the file at `path`, with the encoding that the user named, if any."""

    def __init__(self, path: FilePath, content: bytes, encoding: str | None = None) -> None:
        self.path = path
        self.content = content
        self._encoding = encoding

    @classmethod
    def open(cls, path: FilePath, encoding: str | None = None) -> Source:
        """Read a file, and unpack it if it is packed."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of a file, not a {type(path).__name__}")
        try:
            source = cls(path, Path(path).expanduser().read_bytes(), encoding)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
        for signature, unpacker in _UNPACKERS.items():
            if re.match(signature, source.content):
                source.content = source._unpack(unpacker)
                break
        if source.content.startswith(_ZSTD):
            raise InputError(f"{path} is packed with zstd: unpack it, or use gzip")
        if source.content.startswith(_OLD_WORKBOOK):
            raise InputError(
                f"{path} is an old Excel workbook, or is locked: save it as xlsx or CSV"
            )
        return source

    def _unpack(self, unpacker: Callable[[io.BytesIO], io.BufferedIOBase]) -> bytes:
        """Undo the packing, and stop as soon as the content has grown too much."""
        packed = io.BytesIO(self.content)
        unpacked = io.BytesIO()
        try:
            with unpacker(packed) as stream:
                while chunk := stream.read(_CHUNK_BYTES):
                    unpacked.write(chunk)
                    self.check_growth(packed.tell(), unpacked.tell())
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"{self.path} is truncated or damaged: {error}") from None
        return unpacked.getvalue()

    @property
    def is_zip(self) -> bool:
        """Whether the content is a zip archive, as a workbook is."""
        return self.content.startswith(_ZIP)

    def check_growth(self, packed_bytes: int, unpacked_bytes: int) -> None:
        """Refuse a file that unpacks to far more than its own size."""
        if unpacked_bytes > min(max(_FREE_BYTES, _MAX_GROWTH * packed_bytes), _MAX_BYTES):
            raise TooLargeError(
                f"{self.path} unpacks to over {_MAX_GROWTH} times its size, or to over 4 GB; if "
                "that is meant, unpack it or save it as CSV first"
            )

    def check_count(self, count: int, things: str, times: int = 1) -> None:
        """Refuse a count that the file's size cannot back. `times` multiplies the usual limit."""
        limit = times * (_FREE_NODES + len(self.content))
        if count > limit:
            raise TooLargeError(
                f"{self.path} announces {count:,} {things}; for a file of its size the limit is "
                f"{limit:,}"
            )

    @cached_property
    def utf8(self) -> bytes:
        """The text as UTF-8, without a byte-order mark."""
        text = self.content
        encoding = self._encoding or _detect_wide_encoding(text)
        if encoding or not text.isascii():
            text = self._decode(encoding).removeprefix("\ufeff").encode(errors="replace")
        null_byte = text.find(b"\0")
        if null_byte >= 0:
            cause = "this is not text, or its encoding= must be given"
            raise self.byte_error(text, null_byte, cause)
        return text

    def _decode(self, encoding: str | None) -> str:
        """Decode the content. Without an `encoding`, try UTF-8 and then Windows-1252."""
        try:
            return self.content.decode(encoding or "utf-8")
        except (LookupError, TypeError):
            raise InputError(f"there is no encoding {encoding!r}") from None
        except UnicodeDecodeError as error:
            bad_byte = error.start
        cause = f"the text is not {encoding or 'UTF-8'}, or is cut short; encoding= names another"
        undecodable = self.byte_error(self.content, bad_byte, cause)
        # Text that has been UTF-8 so far is damaged, and not in a code page.
        if encoding or not self.content[:bad_byte].isascii():
            raise undecodable
        try:
            text = self.content.decode("cp1252")
        except UnicodeDecodeError:
            raise undecodable from None
        note(f"{self.path} is not UTF-8, so it is read as Windows-1252; encoding= names another")
        return text

    def byte_error(self, content: bytes, at: int, cause: str) -> InputError:
        """Return the error for a fault at byte number `at` of `content`, which names its line."""
        return line_error(self.path, content.count(b"\n", 0, at) + 1, cause)

    @contextmanager
    def naming_errors(self) -> Iterator[None]:
        """Put the file's name before any error that lacks it."""
        try:
            yield
        except InputError as error:
            if str(self.path) in str(error):
                raise
            raise InputError(f"{self.path}: {error}") from None

    @contextmanager
    def parsing_as(self, format_name: str) -> Iterator[None]:
        """Turn whatever another library's parser raises on a bad file into one of our errors."""
        try:
            yield
        except (InputError, TooLargeError):
            raise
        except (RecursionError, MemoryError):
            raise TooLargeError(f"{self.path} is nested too deeply, or is too large") from None
        except Exception as error:  # the parsers' errors share no base class
            one_line = " ".join(str(error).split())
            cause = one_line[:_MAX_CAUSE_LENGTH] or type(error).__name__
            raise InputError(f"cannot read {self.path} as {format_name}: {cause}") from None


def _detect_wide_encoding(content: bytes) -> str | None:
    """Tell UTF-16 and UTF-32 by a byte-order mark, or UTF-16 by a null in its first character."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    if len(content) > 3 and b"\0" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return None
