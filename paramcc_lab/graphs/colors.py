"""Edge colours: any hashable value, and one or several to an edge."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from paramcc_lab._util.frozen import read_only
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.ids import in_fixed_order, is_nan, positions

#: For each listed pair: a colour, a list or set of several, or None or NaN for none.
Colors: TypeAlias = Iterable[Hashable | list | set | np.ndarray]
#: An entry of one of these classes holds several colours.
_SEVERAL = (list, set, frozenset, np.ndarray)


class EdgeColors(NamedTuple):
    """Edge e has the colours ``palette[c] for c in codes[indptr[e]:indptr[e + 1]]``."""

    palette: tuple[Hashable, ...]
    indptr: np.ndarray
    codes: np.ndarray

    def of(self, edge: int) -> tuple[Hashable, ...]:
        """Return the colours of one edge."""
        codes = self.codes[self.indptr[edge] : self.indptr[edge + 1]]
        return tuple(self.palette[code] for code in codes)


def edge_colors(colors: Colors, edge_of: np.ndarray, n_edges: int) -> EdgeColors:
    """Gather the colours given row by row. Row r is edge `edge_of[r]`, or dropped if that is -1."""
    flat, edge_of = _flatten(colors, edge_of)
    try:
        palette, codes = positions(flat, None, "colors")
    except InputError as error:
        raise InputError(f"colors must be hashable values, or lists of them: {error}") from None

    # One number stands for each (edge, colour), so that a sort groups them and shows repeats.
    n_colors = max(len(palette), 1)
    keys = (edge_of.astype(np.int64) * n_colors + codes)[edge_of >= 0]
    keys.sort()
    keys = keys[np.diff(keys, prepend=-1) > 0]
    indptr = np.zeros(n_edges + 1, np.int64)
    np.cumsum(np.bincount(keys // n_colors, minlength=n_edges), out=indptr[1:])
    return EdgeColors(palette, read_only(indptr), read_only((keys % n_colors).astype(np.int32)))


def _flatten(colors: Colors, edge_of: np.ndarray) -> tuple[list[Hashable] | np.ndarray, np.ndarray]:
    """Return every colour that is mentioned, and the edge of each mention."""
    if not isinstance(colors, Iterable):
        raise InputError(f"colors must have one entry for each edge, not {colors!r}")
    if isinstance(colors, np.ndarray) and colors.ndim == 1 and colors.dtype.kind in "iu":
        _require_one_for_each_row(len(colors), edge_of)
        return colors, edge_of
    rows = [_colors_in(entry) for entry in colors]
    _require_one_for_each_row(len(rows), edge_of)
    counts = np.array([len(row) for row in rows], np.int64)
    return [color for row in rows for color in row], np.repeat(edge_of, counts)


def _require_one_for_each_row(count: int, edge_of: np.ndarray) -> None:
    """Refuse too many colours, or too few."""
    if count != edge_of.size:
        raise InputError(f"colors has {count} entries for {edge_of.size} edges")


def _colors_in(entry: Hashable | list | set | np.ndarray) -> list[Hashable]:
    """Return the colours of one row. A tuple is one colour, such as (red, green, blue)."""
    if isinstance(entry, _SEVERAL):
        return [color for color in in_fixed_order(entry) if color is not None and not is_nan(color)]
    if entry is None or is_nan(entry):
        return []
    return [entry]
