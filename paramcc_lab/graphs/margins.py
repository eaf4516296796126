"""The ids beside and above a matrix: which column is which row, and which are only totals."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence

import numpy as np
from scipy import sparse

from paramcc_lab.errors import note
from paramcc_lab.graphs import matrices

#: The ids of a matrix's rows, or of its columns.
Ids = Sequence[Hashable]

#: What spreadsheets, pandas and R call a row or a column that sums up the others.
_TOTAL = re.compile(r"(?i)\W*((grand|row|col|column)[\W_]?)?(totals?|sums?|all|mean|average)\W*")
#: A total may differ from the sum by this share, since a saved table is often rounded.
_TOTAL_TOLERANCE = 0.01
#: The names that R, pandas and MATLAB give to columns that have none, such as V1 and X2.
_NUMBERED = re.compile(r"(V|X|Var|\.\.\.|)(\d+)")


def names_a_total(name: Hashable) -> bool:
    """Return whether an id is a usual word for a total."""
    return isinstance(name, str) and bool(_TOTAL.fullmatch(name))


def without_totals(ids: Ids) -> Ids:
    """Return the ids without a last one, or else a first one, that is a word for totals."""
    if ids and names_a_total(ids[-1]):
        return ids[:-1]
    return ids[1:] if ids and names_a_total(ids[0]) else ids


def drop_totals(table: np.ndarray, rows: Ids, columns: Ids) -> tuple[np.ndarray, Ids, Ids]:
    """Leave out a first or last row, and such a column, that are called totals and are no nodes."""
    if sparse.issparse(table):
        return table, rows, columns
    kept_rows = _find_rows_to_keep(table, rows, columns, "row")
    kept_columns = _find_rows_to_keep(table.T, columns, rows, "column")
    return table[kept_rows, kept_columns], rows[kept_rows], columns[kept_columns]


def _find_rows_to_keep(table: np.ndarray, rows: Ids, columns: Ids, side: str) -> slice:
    """Return all rows but one that is named as totals, and sums the rest or alone has no column."""
    if len(rows) < 3 or not columns or len(without_totals(rows)) == len(rows):
        return slice(None)
    at, others = (-1, slice(-1)) if names_a_total(rows[-1]) else (0, slice(1, None))
    values = np.ma.masked_invalid(table.astype(np.float64)).filled(0)
    if len(columns) > 1:  # the corner, where two totals meet, may be blank
        values = values[:, [not names_a_total(column) for column in columns]]
    with np.errstate(over="ignore", invalid="ignore"):
        gaps = abs(values[at] - values[others].sum(axis=0))
        is_sum = (gaps <= _TOTAL_TOLERANCE * abs(values[others]).sum(axis=0)).all()
    if not is_sum and not have_same_ids(rows[others], columns):
        return slice(None)
    note(f"the {side} {rows[at]!r} is taken for totals and left out")
    return others


def order_columns(
    table: np.ndarray, rows: Ids, columns: Ids, *, is_graph: bool
) -> tuple[np.ndarray, Ids] | None:
    """Return the table with column i for row i, and the nodes; or None if the two sides differ.

    A symmetric table needs no matching ids if it `is_graph`, if one side is only numbered, or if
    most of its ids do match.
    """
    if len(rows) != len(columns):
        return None
    if rows == columns:
        return table, rows
    if (order := _match_ids(rows, columns)) is not None:
        respelt = [(columns[j], row) for row, j in zip(rows, order, strict=True)]
        for column, row in respelt:
            if str(column) != str(row):
                note(f"the columns are taken for the rows, as {column!r} is for {row!r}")
                break
        return table[:, order], rows
    if (padded := _pad_staggered(table, rows, columns)) is not None:
        return padded

    rows_are_numbered, columns_are_numbered = _are_numbered(rows), _are_numbered(columns)
    # Columns that only count say nothing against being the rows.
    if not (is_graph and columns_are_numbered) and not is_symmetric(table):
        if columns_are_numbered and len(rows) > 2:
            note("the matrix is square, and its columns are only numbered; see kind='graph'")
        return None
    pairs = zip(columns, rows, strict=True)
    unlike = [(column, row) for column, row in pairs if str(column) != str(row)]
    is_likely = rows_are_numbered or columns_are_numbered or 2 * len(unlike) < len(rows)
    if not unlike or (len(rows) < 3 and not is_graph):
        return None
    if not (is_graph or is_likely):
        note("the matrix is symmetric, but its two sides have different ids; see kind='graph'")
        return None
    note(
        f"the columns are taken for the rows in their order, as {unlike[0][0]!r} is for "
        f"{unlike[0][1]!r}; kind='bipartite' or PBCC keeps them apart"
    )
    return table, columns if rows_are_numbered and not columns_are_numbered else rows


def have_same_ids(rows: Ids, columns: Ids) -> bool:
    """Return whether both sides name the same nodes, perhaps in other spellings."""
    return _match_ids(rows, columns) is not None


def _match_ids(rows: Ids, columns: Ids) -> list[int] | None:
    """Return the place of each row's column, by the strictest spelling in which all have one."""
    if len(rows) != len(columns):
        return None
    spellings: list[Callable[[Hashable], Hashable]] = [
        lambda name: name,
        str,
        lambda name: unicodedata.normalize("NFKC", str(name)).casefold(),
        _spell_as_r_does,
    ]
    for spell in spellings:
        place_of = {spell(column): place for place, column in enumerate(columns)}
        wanted = [spell(row) for row in rows]
        if len(place_of) == len(rows) and set(wanted) == set(place_of):
            return [place_of[name] for name in wanted]
    # R makes two names that it has spelt alike differ again, so that A-1 and A+1 get A.1 and A.1.1.
    pairs = list(zip(map(_spell_as_r_does, rows), map(str, columns), strict=True))
    is_renamed = all(row in (column, re.sub(r"\.\d*$", "", column)) for row, column in pairs)
    return list(range(len(rows))) if is_renamed and len(set(columns)) == len(rows) else None


def _spell_as_r_does(name: Hashable) -> str:
    """Return the name that R's data frames make of an id: X101 of 101, and IL.6 of IL-6."""
    text = str(name)
    if not re.match(r"[^\W\d_]|\.(?!\d)", text):
        text = f"X{text}"
    return re.sub(r"[^\w.]", ".", text)


def _pad_staggered(table: np.ndarray, rows: Ids, columns: Ids) -> tuple[np.ndarray, Ids] | None:
    """Complete a triangle that leaves out the row and the column in which it has no entries.

    R prints distances so, with the rows b, c, d and the columns a, b, c.
    """
    if sparse.issparse(table) or len(rows) < 2:
        return None
    values = np.ma.masked_invalid(table.astype(np.float64))
    is_above = ~np.tri(len(rows), dtype=bool)
    for half, left, top in ((values, rows, columns), (values.T, columns, rows)):
        is_staggered = list(map(str, left[:-1])) == list(map(str, top[1:]))
        if is_staggered and np.ma.getmaskarray(half)[is_above].all():
            padded = np.ma.masked_all((len(rows) + 1, len(rows) + 1))
            padded[1:, :-1] = half
            return padded, [top[0], *left]
    return None


def _are_numbered(ids: Ids) -> bool:
    """Return whether the ids only count, from 0 or from 1, as V1, V2, V3 do."""
    matches = [_NUMBERED.fullmatch(str(name)) for name in ids]
    digits = [match[2] for match in matches if match]
    return any(digits == [str(start + i) for i in range(len(ids))] for start in (0, 1))


def is_symmetric(table: np.ndarray) -> bool:
    """Return whether a square table equals its transpose, or has only one triangle."""
    if sparse.issparse(table):
        return not (table != table.T).nnz
    values = np.ma.masked_invalid(matrices.real_matrix(table).astype(np.float64))
    is_missing = np.ma.getmaskarray(values)
    is_lower = np.tri(len(values), k=-1, dtype=bool)
    if is_missing[is_lower].all() or is_missing[is_lower.T].all():
        return True
    return bool(np.allclose(values.filled(0), values.filled(0).T, rtol=1e-6, atol=1e-6))


def show_difference(rows: Ids, columns: Ids) -> str:
    """Name an id that only one side has, for a message."""
    row_set, column_set = set(rows), set(columns)
    for row in rows:
        if row not in column_set:
            return f"the row {row!r} has no column"
    for column in columns:
        if column not in row_set:
            return f"the column {column!r} has no row"
    return "an id is repeated"
