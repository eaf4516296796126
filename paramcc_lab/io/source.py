"""A file's bytes: unpacked, decoded, and with errors that name the file and the line."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from paramcc_lab.errors import InputError, TooLargeError, note

#: A packed file may grow this many times over, once it is past this many bytes; and to this size.
_MOST_GROWTH, _SMALL, _MOST_BYTES = 250, 2**24, 2**32
#: A header may count this many nodes more than the file has bytes.
_FREE_NODES = 5_000_000
_MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")]
_MARKS += [(codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]


def bad_line(path: Any, line: int, cause: str) -> InputError:
    """Return the error for a fault at one line of a file."""
    return InputError(f"{path}, line {line}: {cause}")


class Source:
    """The `content` of the file at `path`."""

    def __init__(self, path: Any, content: bytes, encoding: str | None = None) -> None:
        self.path, self.content, self._encoding = path, content, encoding

    @classmethod
    def open(cls, path: Any, encoding: str | None = None) -> Source:
        """Read a file, and unpack it if it is gzipped."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of a file, not a {type(path).__name__}")
        try:
            source = cls(path, Path(path).expanduser().read_bytes(), encoding)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
        if source.content.startswith(b"\x1f\x8b"):
            packed, plain = io.BytesIO(source.content), io.BytesIO()
            try:
                with gzip.open(packed) as stream:
                    while plain.write(stream.read(2**20)):
                        source.require_growth(packed.tell(), plain.tell())
            except (OSError, EOFError, zlib.error) as error:
                raise InputError(f"{path} is truncated or damaged: {error}") from None
            source.content = plain.getvalue()
        if re.match(rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd", source.content):
            raise InputError(f"{path} is packed with bzip2, xz or zstd: unpack it, or use gzip")
        if source.content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(
                f"{path} is an old Excel workbook, or is locked: save it as xlsx or CSV"
            )
        return source

    @property
    def is_zip(self) -> bool:
        """Whether the content is a zip archive, as a workbook is."""
        return self.content.startswith(b"PK\x03\x04")

    def require_growth(self, packed: int, plain: int) -> None:
        """Refuse a file that unpacks to far more than its own size."""
        if plain > min(max(_SMALL, _MOST_GROWTH * packed), _MOST_BYTES):
            raise TooLargeError(
                f"{self.path} unpacks to over {_MOST_GROWTH} times its size, or to over 4 GB; if "
                "that is meant, unpack it or save it as CSV first"
            )

    def require_count(self, count: int, things: str, times: int = 1) -> None:
        """Refuse a count in a header that the rest of the file cannot back."""
        if count > (limit := times * (_FREE_NODES + len(self.content))):
            raise TooLargeError(
                f"{self.path} announces {count:,} {things}; for a file of its size the limit is "
                f"{limit:,}"
            )

    @cached_property
    def utf8(self) -> bytes:
        """The text as UTF-8, without a byte-order mark."""
        content = self.content
        encoding = self._encoding or next(
            (e for mark, e in _MARKS if content.startswith(mark)), None
        )
        if encoding is None and len(content) > 3 and b"\0" in content[:2]:
            encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
        if encoding or not content.isascii():
            content = self._decoded(encoding).removeprefix("\ufeff").encode(errors="replace")
        if (at := content.find(b"\0")) >= 0:
            raise self.fault_at(content, at, "this is not text, or its encoding= must be given")
        return content

    def _decoded(self, encoding: str | None) -> str:
        try:
            return self.content.decode(encoding or "utf-8")
        except (LookupError, TypeError):
            raise InputError(f"there is no encoding {encoding!r}") from None
        except UnicodeDecodeError as error:
            cause = (
                f"the text is not {encoding or 'UTF-8'}, or is cut short; encoding= names another"
            )
            fault = self.fault_at(self.content, error.start, cause)
            # Text that has been UTF-8 so far is damaged, and not in a code page.
            if encoding or not self.content[: error.start].isascii():
                raise fault from None
        try:
            text = self.content.decode("cp1252")
        except UnicodeDecodeError:
            raise fault from None
        note(f"{self.path} is not UTF-8, so it is read as Windows-1252; encoding= names another")
        return text

    def fault_at(self, content: bytes, at: int, cause: str) -> InputError:
        """Return the error for a fault at one byte."""
        return bad_line(self.path, content.count(b"\n", 0, at) + 1, cause)

    @contextmanager
    def naming(self) -> Iterator[None]:
        """Put the file's name before any error that lacks it."""
        try:
            yield
        except InputError as error:
            if str(self.path) in str(error):
                raise
            raise InputError(f"{self.path}: {error}") from None

    @contextmanager
    def library(self, kind: str) -> Iterator[None]:
        """Turn whatever another library raises on a bad file into one of our errors."""
        try:
            yield
        except (InputError, TooLargeError):
            raise
        except (RecursionError, MemoryError):
            raise TooLargeError(f"{self.path} is nested too deeply, or is too large") from None
        except Exception as error:  # the parsers' errors share no base class
            cause = " ".join(str(error).split())[:200] or type(error).__name__
            raise InputError(f"cannot read {self.path} as {kind}: {cause}") from None
