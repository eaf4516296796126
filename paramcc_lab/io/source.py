"""A file's bytes: unpacked, decoded, and with errors that name the file and the line."""

from __future__ import annotations

import codecs
import io
import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path, PurePath
from typing import IO

from paramcc_lab._util.decisions import AS_ASKED, record
from paramcc_lab._util.files import FilePath
from paramcc_lab.errors import InputError, TooLargeError, note
from paramcc_lab.io import packing

#: A header may count this many nodes more than the file has bytes.
_FREE_NODES = 5_000_000
#: So many characters of another library's error are repeated in ours.
_MAX_CAUSE_LENGTH = 200
#: What a file is packed in, if anything, is told from this many bytes at its start.
_HEAD_BYTES = 1024
#: A file may be packed this many times over, as a gzipped table in a zip archive is.
_MAX_LAYERS = 2

#: How HDF5 begins.
HDF5_SIGNATURE = b"\x89HDF"
#: How Parquet begins. The last byte tells it from a table whose first node is the gene PAR1.
PARQUET_SIGNATURE = b"PAR1\x15"
#: How the files begin whose readers pick out the parts that they need.
_CONTAINERS = (HDF5_SIGNATURE, PARQUET_SIGNATURE, *packing.ZIP_SIGNATURES)
#: The encoding of each byte-order mark. UTF-32 goes first, since one of its marks begins as
#: one of UTF-16 does.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
#: An XML declaration that names an encoding other than Unicode's.
_DECLARED_CODE_PAGE = re.compile(rb"(?i)<\?xml[^>]{0,99}encoding\s*=\s*.(?!utf)(\w[\w.-]*)")


def line_error(path: FilePath, line: int, cause: str) -> InputError:
    """Return the error for a fault at one line of a file."""
    return InputError(f"{path}, line {line}: {cause}")


class Source:
    """The `content` of the file at `path`, with the encoding that the user named, if any.

    Attributes
    ----------
    name : str
        The file's name, or that of the one file in its zip archive. It has the extension.
    is_partial : bool
        Whether the file goes on beyond the limit that `open` was given.
    """

    def __init__(self, path: FilePath, content: bytes, encoding: str | None = None) -> None:
        self.path = path
        self.content = content
        self.encoding = encoding
        self.name = PurePath(path).name
        self.is_partial = False
        #: The bytes that the file takes on the disk.
        self._stored_size = len(content)

    @staticmethod
    def open(path: FilePath, encoding: str | None = None, limit: int | None = None) -> Source:
        """Read a file, and unpack it if it is packed.

        With a `limit`, take no more than that many bytes of its content, in whole lines.
        """
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of a file, not a {type(path).__name__}")
        try:
            with Path(path).expanduser().open("rb") as file:
                if file.seekable():
                    source = _load(path, file, limit)
                else:  # a pipe, which can be read only once
                    source = _load(path, io.BytesIO(file.read()), limit)
        except InputError:
            raise
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
        source.encoding = encoding
        if limit is not None and source.size > limit:
            source._cut(limit)
        return source

    def _cut(self, limit: int) -> None:
        """Keep the whole lines within the first `limit` bytes."""
        self.is_partial = True
        if self.content.startswith(_CONTAINERS):
            return
        head = self.content[:limit]
        wide = _detect_wide_encoding(head)
        # In UTF-16 and UTF-32 a line's end is followed by null bytes, or comes after them.
        width = 1 if wide is None else 4 if wide == "utf-32" else 2
        end = max(head.rfind(b"\n"), head.rfind(b"\r"))
        if end < 0:  # in one long line, cut before an ASCII character, and so between two
            end = len(head.rstrip(bytes(range(128, 256)))) - 1
        self.content = self.content[: (end // width + 1) * width]

    @property
    def size(self) -> int:
        """The number of bytes in the unpacked file."""
        return len(self.content)

    def open_binary(self) -> IO[bytes]:
        """Return the unpacked file, for a library that reads it by itself."""
        return io.BytesIO(self.content)

    @property
    def is_zip(self) -> bool:
        """Whether the content is a zip archive, as a workbook is."""
        return self.content.startswith(packing.ZIP_SIGNATURES)

    @contextmanager
    def open_zip(self) -> Iterator[zipfile.ZipFile]:
        """Open the content as a zip archive."""
        with self.open_binary() as file, packing.open_zip(self.path, file) as archive:
            yield archive

    def open_member(self, name: str) -> Source:
        """Return one of the files in a zip archive."""
        with self.open_zip() as archive:
            content = packing.unpack_member(self.path, archive, name, self._stored_size, None)
        return Source(f"{self.path}/{name}", content, self.encoding)

    def check_growth(self, unpacked_bytes: int) -> None:
        """Refuse parts of a file that unpack to far more than its own size."""
        packing.check_growth(self.path, self._stored_size, unpacked_bytes)

    def check_count(self, count: int, things: str, times: int = 1) -> None:
        """Refuse a count that the file's size cannot back. `times` multiplies the usual limit."""
        limit = times * (_FREE_NODES + self.size)
        if count > limit:
            raise TooLargeError(
                f"{self.path} announces {count:,} {things}; for a file of its size the limit is "
                f"{limit:,}"
            )

    @cached_property
    def utf8(self) -> bytes:
        """The text as UTF-8, without a byte-order mark."""
        text = self.content
        encoding = self.encoding or _detect_wide_encoding(text) or _find_declared_encoding(text)
        if encoding:
            record("encoding", encoding, AS_ASKED if self.encoding else "its first bytes say so")
        elif text.isascii():
            record("encoding", "utf-8", "it is plain ASCII")
        if encoding or (not text.isascii() and b"\0" not in text):
            text = self._decode(encoding).removeprefix("\ufeff").encode(errors="replace")
        null_byte = text.find(b"\0")
        if null_byte >= 0:
            cause = "this is not text, nor a format that is known; or its encoding= must be given"
            raise self.byte_error(text, null_byte, cause)
        return text

    def _decode(self, encoding: str | None) -> str:
        """Decode the content. Without an `encoding`, try UTF-8 and then Windows-1252."""
        try:
            text = self.content.decode(encoding or "utf-8")
        except (LookupError, TypeError):
            raise InputError(f"there is no encoding {encoding!r}") from None
        except UnicodeDecodeError as error:
            bad_byte = error.start
        except ValueError as error:  # as from a codec that is not meant for files
            raise InputError(f"cannot read {self.path} as {encoding!r}: {error}") from None
        else:
            if not encoding:
                record("encoding", "utf-8", "it is valid UTF-8")
            return text
        cause = f"the text is not {encoding or 'UTF-8'}, or is cut short; encoding= names another"
        undecodable = self.byte_error(self.content, bad_byte, cause)
        # Text that has been UTF-8 so far is damaged, and not in a code page.
        if encoding or not self.content[:bad_byte].isascii():
            raise undecodable
        try:
            text = self.content.decode("cp1252")
        except UnicodeDecodeError:
            raise undecodable from None
        record("encoding", "cp1252", "it is not valid UTF-8")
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


class _SourceOnDisk(Source):
    """A zip archive, or an HDF5 or Parquet file, of which `content` holds only the start.

    Such a file may be far larger than the graph in it, so its reader takes what it needs.
    """

    @property
    def size(self) -> int:
        return self._stored_size

    def open_binary(self) -> IO[bytes]:
        return Path(self.path).expanduser().open("rb")

    @cached_property
    def utf8(self) -> bytes:
        raise InputError(f"{self.path} is not text: leave out format=")


def _load(path: FilePath, file: IO[bytes], limit: int | None) -> Source:
    """Take off any packing, and read what is left, or a little more than `limit` bytes of it."""
    stored_size = file.seek(0, os.SEEK_END)
    name = PurePath(path).name
    for _ in range(_MAX_LAYERS):
        layer = _unpack_layer(path, file, stored_size, limit)
        if limit is not None and layer is not None and _needs_its_end(layer[0]):
            layer = _unpack_layer(path, file, stored_size, None)
        if layer is None:
            break
        content, member = layer
        name = PurePath(member or name).name
        file = io.BytesIO(content)

    head = _peek(file)
    if isinstance(file, io.BytesIO):
        source = Source(path, file.getvalue())
    elif head.startswith(_CONTAINERS):
        source = _SourceOnDisk(path, head)
    else:
        source = Source(path, file.read(-1 if limit is None else limit + _HEAD_BYTES))
    source.name = name
    source._stored_size = stored_size
    return source


def _unpack_layer(
    path: FilePath, file: IO[bytes], stored_size: int, limit: int | None
) -> tuple[bytes, str | None] | None:
    """Return the one file that is packed in this one, and any name that it has there."""
    head = _peek(file)
    if packing.is_packed(head):
        return packing.unpack(path, file, head, stored_size, limit), None
    if not head.startswith(packing.ZIP_SIGNATURES):
        return None
    with packing.open_zip(path, file) as archive:
        members = packing.list_members(archive)
        if len(members) != 1 or members[0].endswith(".npy"):  # which makes it NumPy's npz
            return None
        return packing.unpack_member(path, archive, members[0], stored_size, limit), members[0]


def _needs_its_end(content: bytes) -> bool:
    """Return whether the start of this content is of no use without the rest."""
    return packing.is_packed(content) or content.startswith(_CONTAINERS)


def _peek(file: IO[bytes]) -> bytes:
    """Return the start of a file, and go back to it."""
    file.seek(0)
    head = file.read(_HEAD_BYTES)
    file.seek(0)
    return head


def _find_declared_encoding(content: bytes) -> str | None:
    """Return the code page that an XML file declares, if it does."""
    declaration = _DECLARED_CODE_PAGE.match(content)
    return declaration[1].decode() if declaration else None


def _detect_wide_encoding(content: bytes) -> str | None:
    """Tell UTF-16 and UTF-32 by a byte-order mark, or UTF-16 by a null in its first character."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    if len(content) > 3 and content[:2].count(0) == 1:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return None
