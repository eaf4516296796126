"""A file of scored pairs, as a DataFrame of just the columns that are needed."""

import math
from collections.abc import Callable, Hashable, Sequence

import numpy as np
import pandas as pd

from paramcc_lab._util.numerals import MISSING_MARKERS, is_number
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.match_columns import MatchColumns
from paramcc_lab.graphs.matches import scored_frame
from paramcc_lab.io.decimals import read_numbers
from paramcc_lab.io.detection import detect_binary
from paramcc_lab.io.dialect import open_table
from paramcc_lab.io.numpy_files import load_npy
from paramcc_lab.io.parquet import load_table
from paramcc_lab.io.source import Source
from paramcc_lab.io.table import Table
from paramcc_lab.io.workbook import sheet_as_text

#: From the names of all the columns to those that are read.
Choose = Callable[[Sequence[Hashable]], MatchColumns]

#: What programs write for a score that is missing or infinite, in lower case.
_WORDS_FOR_SCORES = {
    **dict.fromkeys(["", *map(str.lower, MISSING_MARKERS)], math.nan),
    **dict.fromkeys(["inf", "+inf", "infinity"], math.inf),
    **dict.fromkeys(["-inf", "-infinity"], -math.inf),
}


def read_scored_pairs(source: Source, choose: Choose) -> tuple[pd.DataFrame, MatchColumns]:
    """Read Parquet, NumPy's format, a workbook or text. Return the table and its columns."""
    format = detect_binary(source)
    if format == "parquet":
        return _read_parquet(source, choose)
    if format == "npy":
        frame = scored_frame(load_npy(source))
        return frame, choose(list(frame.columns))
    if format == "xlsx":
        return _read_text(open_table(sheet_as_text(source, None), "\t")[0], choose)
    if format is not None:
        raise InputError(f"scored pairs are not read from the format {format!r}; save them as CSV")
    return _read_text(open_table(source)[0], choose)


def _read_parquet(source: Source, choose: Choose) -> tuple[pd.DataFrame, MatchColumns]:
    """Read the chosen columns, and leave the many others that Splink writes."""
    chosen: list[MatchColumns] = []

    def needed(names: list[str]) -> list[str]:
        columns = choose([name for name in names if not name.startswith("__index_level")])
        chosen.append(columns)
        return [name for name in names if name in (*columns.left, *columns.right, *columns.scores)]

    table = load_table(source, needed)
    return table.to_pandas(ignore_metadata=True, use_threads=False), chosen[0]


def _read_text(table: Table, choose: Choose) -> tuple[pd.DataFrame, MatchColumns]:
    """Read a table whose first row names the columns, or is two ids and a probability."""
    if not len(table):
        raise InputError("the file has no rows")
    first_row = table.row(0)
    names: list[Hashable] = list(first_row)
    if len(first_row) == 3 and is_number(first_row[2]) and first_row != ["0", "1", "2"]:
        names = [0, 1, 2]
    else:
        table.drop_first_row()
    columns = choose(names)

    # A row may end before its score, which is then missing, but not before its ids.
    needed = 1 + max(map(names.index, columns.left + columns.right))
    is_wrong = (table.widths < needed) | (table.widths > len(names))
    if is_wrong.any():
        row = int(is_wrong.argmax())
        raise table.row_error(row, f"expected {len(names)} cells, found {table.widths[row]}")

    values: dict[Hashable, object] = {}
    for left, right in zip(columns.left, columns.right, strict=True):
        # Both sides are read at once, so that "7" is a number on both, or text on both.
        cells = np.concatenate([table.column(names.index(name)) for name in (left, right)])
        ids, codes = table.read_ids(cells)
        categories = pd.Index(ids, dtype=object)
        for name, own_codes in zip((left, right), np.split(codes, 2), strict=True):
            values[name] = pd.Categorical.from_codes(own_codes, categories)
    for name in columns.scores:
        values[name] = _read_scores(table, names.index(name))
    return pd.DataFrame(values, pd.Index(table.lines.copy(), name="line")), columns


def _read_scores(table: Table, place: int) -> np.ndarray:
    """Return a column of numbers, which may be infinite, with NaN for those that are missing."""
    scores = np.full(len(table), np.nan)
    rows = np.flatnonzero(table.widths > place)
    cells = table.column(place)[rows]
    is_numeral = table.ends_in_digit(cells)
    for i in np.flatnonzero(~is_numeral):
        word = table.text(cells[i]).lower()
        if word in _WORDS_FOR_SCORES:
            scores[rows[i]] = _WORDS_FOR_SCORES[word]
        else:
            is_numeral[i] = True  # it is in quotes, or reading it will name the mistake
    scores[rows[is_numeral]] = read_numbers(table, cells[is_numeral], None)
    return scores
