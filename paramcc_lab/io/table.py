"""A text file as rows of cells, from which whole columns are read at once."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np

from paramcc_lab._util.budget import Budget, side_by_side
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.ids import Nodes, positions
from paramcc_lab.io import scanning
from paramcc_lab.io.cells import NUMBER, doubt_about, typed, unguarded
from paramcc_lab.io.source import Source, bad_line


class Table:
    """Row r has the `widths[r]` cells from number `first[r]`, and stands on `lines[r]`."""

    header_line = 1

    def __init__(
        self, source: Source, separator: str | None = None, *, quotes: bool = False
    ) -> None:
        self.path, self.separator, text = source.path, separator, source.utf8
        self._text, self._quotes = text if text.endswith(b"\n") else text + b"\n", quotes
        self._data = data = np.frombuffer(self._text, np.uint8)
        # Mostly never touched, so they take no memory.
        index = np.int32 if data.size < 2**31 - 2 else np.int64
        self._spans, rows = np.empty((data.size + 1, 2), index), np.empty((data.size + 1, 2), index)
        count, opened = scanning.split(data, ord(separator or "\0"), quotes, self._spans, rows)
        if opened:
            raise bad_line(self.path, opened, "a quote is never closed; the file may be cut short")
        self.first, self.lines = rows[:count, 0].astype(np.int64), rows[:count, 1]
        self.widths = np.diff(rows[: count + 1, 0])

    def keep(self, rows: Any) -> None:
        """Forget all other rows."""
        if not (isinstance(rows, np.ndarray) and rows.dtype == bool and rows.all()):
            self.first, self.lines, self.widths = (
                self.first[rows],
                self.lines[rows],
                self.widths[rows],
            )

    def starts_with(self, characters: str) -> np.ndarray:
        """Mark the rows whose first character is one of these."""
        if not any(byte in self._text for byte in characters.encode()):
            return np.zeros(len(self), bool)
        wanted = np.zeros(256, bool)
        wanted[list(characters.encode())] = True
        return wanted[self._data[self._spans[self.first, 0] * (self.widths > 0)]] & (
            self.widths > 0
        )

    def __len__(self) -> int:
        return self.first.size

    def text(self, cell: Any) -> str:
        """Return one cell, without its quotes."""
        return self._unquoted(self._text[slice(*self._spans[cell])].decode())

    def _unquoted(self, text: str) -> str:
        quoted = self._quotes and len(text) > 1 and text[0] == text[-1] == '"'
        return text[1:-1].replace('""', '"') if quoted else text.strip()

    def row(self, row: Any, most: int | None = None) -> list[str]:
        """Return a row's cells, or its first few."""
        return [self.text(self.first[row] + i) for i in range(min(self.widths[row], most or 2**62))]

    def raw(self, row: Any) -> str:
        """Return a row as it was typed."""
        first = self.first[row]
        return self._text[
            self._spans[first, 0] : self._spans[first + self.widths[row] - 1, 1]
        ].decode()

    def repeat_of(self, row: int) -> int | None:
        """Return the line of a later row that was typed just like this one."""
        text, start = self.raw(row).encode(), self._spans[self.first[row], 0]
        if self._text.find(text, start + 1) < 0:
            return None
        starts, ends = self._spans[self.first, 0], self._spans[self.first + self.widths - 1, 1]
        alike = (ends - starts == len(text)) & (self._data[starts] == text[0]) & (starts > start)
        return next(
            (
                self.lines[r]
                for r in np.flatnonzero(alike)
                if self._text.startswith(text, starts[r])
            ),
            None,
        )

    def cells(self, skip: int = 0) -> tuple[np.ndarray, np.ndarray]:
        """Return the cells of all rows but the first `skip` of each, and each row's offset in
        them."""
        widths = np.maximum(self.widths - skip, 0)
        indptr = np.append(0, np.cumsum(widths, dtype=np.int64))
        return np.repeat(self.first + skip - indptr[:-1], widths) + np.arange(indptr[-1]), indptr

    def filled(self, cells: np.ndarray) -> np.ndarray:
        """Mark the cells that are not empty."""
        return self._spans[cells, 1] > self._spans[cells, 0]

    def fault(self, cell: Any, cause: str) -> InputError:
        """Return the error for a fault in one cell."""
        return bad_line(
            self.path, self.lines[np.searchsorted(self.first, cell, "right") - 1], cause
        )

    def _scan_integers(self, cells: np.ndarray, *, plain: bool) -> tuple[np.ndarray, int]:
        """Return the values and the first cell that fails, or -1. Each half has a thread."""
        values, half = np.empty(cells.size, np.int64), cells.size // 2

        def scan(part: slice) -> int:
            return scanning.integers(self._data, self._spans, cells[part], plain, values[part])

        first, second = side_by_side(
            Budget(), lambda _: scan(slice(half)), lambda _: scan(slice(half, None))
        )
        return values, half + second if first < 0 <= second else first

    def integers(self, cells: np.ndarray) -> np.ndarray:
        """Return the cells as whole numbers."""
        values, bad = self._scan_integers(cells, plain=False)
        if bad >= 0:
            cause = f"{self.text(cells[bad])[:40]!r} is not a whole number of up to 18 digits"
            raise self.fault(cells[bad], cause)
        return values

    def reals(self, cells: np.ndarray, decimal: str = ".") -> np.ndarray:
        """Return the cells as finite numbers."""
        values = np.empty(cells.size)
        scanning.decimals(self._data, self._spans, cells, ord(decimal), values)
        if (rest := np.flatnonzero(np.isnan(values))).size > 100 and decimal == ".":
            texts = scanning.padded(self._data, self._spans, cells[rest], 32)
            try:
                if not (texts[:, -1].any() or (texts == ord("_")).any()):
                    with np.errstate(over="ignore"):
                        values[rest] = texts.view("S32").ravel().astype(np.float64)
            except ValueError:
                pass  # the loop finds which
        for i in np.flatnonzero(~np.isfinite(values)):
            text = self.text(cells[i]).strip()
            plain = text.translate(
                {ord(decimal): ".", ord("." if decimal == "," else ","): "?", 0x2212: "-"}
            )
            values[i] = float(plain) if NUMBER.fullmatch(plain) else math.nan
            if not math.isfinite(values[i]):
                hint = f" with {decimal!r} as its decimal mark; see decimal=" * bool(
                    re.fullmatch(r"[\d.,' -]+", text)
                )
                raise self.fault(
                    cells[i],
                    f"{text[:40]!r} is not a finite number{hint}" if text else "a cell is empty",
                )
        return values

    def ids(self, cells: np.ndarray) -> tuple[Nodes, np.ndarray]:
        """Return the distinct ids in order of first mention, and each cell's position among
        them."""
        values, bad = self._scan_integers(cells, plain=True)
        if bad < 0 and cells.size and values.min() >= 0 and values.max() < 4 * values.size:
            return positions(values, None)
        codes = np.empty(cells.size, np.int32)
        firsts = scanning.distinct(self._data, self._spans, cells, codes)
        spans = self._spans[firsts].tolist()
        texts = [unguarded(self._unquoted(self._text[start:end].decode())) for start, end in spans]
        if "" in texts:
            raise self.fault(firsts[texts.index("")], "a cell is empty")
        nodes, merged = positions(typed(texts), None)  # a quoted id is the unquoted one
        if nodes and isinstance(nodes[0], str) and (doubt := doubt_about(texts)):
            note(f"{self.path}: {doubt}")
        return nodes, codes if len(nodes) == len(texts) else merged[codes]
