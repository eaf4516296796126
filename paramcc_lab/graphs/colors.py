"""Edge colours: any hashable value, and one or several to an edge."""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.frozen import read_only
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.ids import positions


class EdgeColors(NamedTuple):
    """Edge e has the colours ``palette[c] for c in codes[indptr[e]:indptr[e + 1]]``."""

    palette: tuple[Hashable, ...]
    indptr: np.ndarray
    codes: np.ndarray

    def of(self, edge: int) -> tuple[Hashable, ...]:
        """Return the colours of one edge."""
        return tuple(self.palette[c] for c in self.codes[self.indptr[edge] : self.indptr[edge + 1]])


def edge_colors(colors: Iterable[Any], edge_of: np.ndarray, n_edges: int) -> EdgeColors:
    """Gather the colours given row by row. Row r is edge `edge_of[r]`, or dropped if that is -1.

    A list or set is several colours; None and NaN are none.
    """
    if not isinstance(colors, Iterable):
        raise InputError(f"colors must have one entry for each edge, not {colors!r}")
    plain = isinstance(colors, np.ndarray) and colors.ndim == 1 and colors.dtype.kind in "iu"
    given: Any = colors if plain else list(colors)
    if len(given) != edge_of.size:
        raise InputError(f"colors has {len(given)} entries for {edge_of.size} edges")
    if not plain:
        rows = [_colors_in(entry) for entry in given]
        edge_of = np.repeat(edge_of, np.array([len(row) for row in rows], np.int64))
        given = [color for row in rows for color in row]
    try:
        palette, codes = positions(given, None, "colors")
    except InputError as error:
        raise InputError(f"colors must be hashable values, or lists of them: {error}") from None
    width = max(len(palette), 1)
    keys = (edge_of.astype(np.int64) * width + codes)[edge_of >= 0]
    keys.sort()
    keys = keys[np.diff(keys, prepend=-1) > 0]
    indptr = np.zeros(n_edges + 1, np.int64)
    np.cumsum(np.bincount(keys // width, minlength=n_edges), out=indptr[1:])
    return EdgeColors(palette, read_only(indptr), read_only((keys % width).astype(np.int32)))


def _colors_in(entry: Any) -> list[Hashable]:
    if isinstance(entry, set | frozenset):
        entry = sorted(entry, key=repr)  # a set's own order differs from process to process
    several = entry if isinstance(entry, list | np.ndarray) else [entry]
    return [c for c in several if c is not None and not (isinstance(c, float) and c != c)]
