"""Converting a DataFrame: of edges, of hyperedges, or a matrix with ids on both sides."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Literal, get_args, overload

import numpy as np

from paramcc_lab._util.arguments import choice, flag
from paramcc_lab._util.numerals import number_in, sign_of
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.bipartite import Bipartite
from paramcc_lab.graphs.columns import (
    ColumnChoice,
    Missing,
    are_twins,
    is_chosen,
    named_ends,
    names_a_value,
    with_members,
)
from paramcc_lab.graphs.edge_layout import choose_edge_columns
from paramcc_lab.graphs.ends import MAX_COMPARED, why_not_ids
from paramcc_lab.graphs.evidence import SAMPLE_SIZE, Column
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph
from paramcc_lab.graphs.ids import positions
from paramcc_lab.graphs.layout import Layout, Role, Wanted, first_clash
from paramcc_lab.graphs.matrix_frames import from_matrix_frame
from paramcc_lab.graphs.tables import from_incidences

if TYPE_CHECKING:
    import pandas as pd

#: NumPy's letters for the types that hold numbers: boolean, signed, unsigned and floating.
_NUMERIC = "biuf"
#: A table of up to this many columns can be an edge list: two ends and a weight.
_EDGE_LIST_WIDTH = 3


@overload
def from_frame(frame: pd.DataFrame, kind: Literal["graph"]) -> Graph: ...
@overload
def from_frame(frame: pd.DataFrame, kind: Literal["bipartite"]) -> Bipartite: ...
@overload
def from_frame(frame: pd.DataFrame, kind: Literal["hypergraph"]) -> Graph | Hypergraph: ...
@overload
def from_frame(
    frame: pd.DataFrame,
    kind: Wanted,
    *,
    missing: Missing | None = None,
    directed: bool = False,
    node: ColumnChoice = None,
    hyperedge: ColumnChoice = None,
    **roles: ColumnChoice,
) -> Graph | Bipartite | Hypergraph: ...
def from_frame(
    frame: pd.DataFrame,
    kind: Wanted,
    *,
    missing: Missing | None = None,
    directed: bool = False,
    node: ColumnChoice = None,
    hyperedge: ColumnChoice = None,
    **roles: ColumnChoice,
) -> Graph | Bipartite | Hypergraph:
    """Convert a DataFrame to the `kind` that is wanted. Hyperedges of two nodes give a `Graph`.

    A reader of files passes on the options of `read`, among them the `roles` of columns, such as
    `source`. A caller who passes none gets advice that needs none.
    """
    has_options = bool(roles) or missing is not None
    roles = with_members(roles, node, hyperedge)
    if not any(map(is_chosen, roles.values())):
        if (matrix := from_matrix_frame(frame, kind)) is not None:
            return matrix
        if kind == "hypergraph" and not named_ends([*frame.index.names, *frame.columns]):
            if not _holds_pairs(frame):
                return _rows_as_hyperedges(frame)
            note(
                "each row is read as a hyperedge of two nodes; if it is a node and its "
                "hyperedge, name the columns 'node' and 'hyperedge'"
            )

    rows = _Rows(frame, has_options)
    wanted = kind if node is None else "bipartite"
    layout = choose_edge_columns(rows.describe(), wanted, roles, has_options)
    if node is not None:
        layout.kind = "hypergraph"
    rows.check_missing(layout, choice("missing", missing or "error", get_args(Missing)) == "skip")
    return _rows_as_pairs(rows, layout, kind or layout.kind, flag("directed", directed))


def _holds_pairs(frame: pd.DataFrame) -> bool:
    """Return whether each row is two nodes and perhaps their values, and not a longer hyperedge."""
    types = [dtype.kind for dtype in frame.infer_objects().dtypes]
    if len(types) == 2 or names_a_value(list(frame.columns)):
        return True
    if len(types) == 1 and frame.index.nlevels == 2:
        return True
    if len(types) != _EDGE_LIST_WIDTH or frame.isna().any(axis=None):
        return False
    return types[2] in _NUMERIC and types[2] != types[1]


class _Rows:
    """A DataFrame's columns, after those levels of its index that may hold the ends."""

    def __init__(self, frame: pd.DataFrame, has_options: bool) -> None:
        self.has_options = has_options
        self.index = frame.index
        levels = [frame.index.get_level_values(i) for i in range(_count_id_levels(frame))]
        self.n_levels = len(levels)
        self.names: list[Hashable] = [
            ("outer index", "inner index")[i] if level.name is None else level.name
            for i, level in enumerate(levels)
        ]
        self.names += list(frame.columns)
        self.columns = [level.to_series() for level in levels]
        self.columns += [frame.iloc[:, place] for place in range(frame.shape[1])]

    def describe(self) -> list[Column]:
        """Return the evidence on each column."""
        described = []
        for place, (name, column) in enumerate(zip(self.names, self.columns, strict=True)):
            head = column.iloc[:SAMPLE_SIZE].astype(object)
            values = head.where(head.notna(), None).tolist()
            described.append(Column.of_values(name, values, index=place < self.n_levels))
        return described

    def check_missing(self, layout: Layout, skips: bool) -> None:
        """Refuse the first row without a value in a column that is read, or skip all such rows."""
        is_kept = np.ones(len(self.index), bool)
        for place in layout.places.values():
            is_missing = self.columns[place].isna().to_numpy()
            if is_missing.any() and not skips:
                way_out = "missing='skip'" if self.has_options else "frame.dropna()"
                cause = f"has no value in the column {self.names[place]!r}"
                raise self.error(int(is_missing.argmax()), f"{cause}; {way_out} skips such rows")
            is_kept &= ~is_missing
        if not is_kept.all():
            note(f"rows skipped for a missing cell: {np.count_nonzero(~is_kept):,}")
            self.index = self.index[is_kept]
            # To hold a missing value, pandas had made floats of a column of whole ids.
            self.columns = [column[is_kept].convert_dtypes() for column in self.columns]

    def error(self, row: int, cause: str) -> InputError:
        """Return the error for a fault in one row, which names it by its index."""
        return InputError(f"row {self.index[row : row + 1].tolist()[0]!r} {cause}")

    def values(self, place: int) -> np.ndarray:
        """Return a column as numbers if it has their type, and otherwise as objects."""
        column = self.columns[place]
        return column.to_numpy() if column.dtype.kind in "iuf" else column.to_numpy(object)

    def numbers(self, place: int, role: Role) -> np.ndarray:
        """Return a column of weights or signs as floats. Text may spell a number or a sign."""
        values = self.values(place)
        if values.dtype.kind not in "iuf":
            values = np.array([_number_or_nan(value) for value in values])
        numbers = values.astype(np.float64)
        is_good = np.isin(numbers, (-1, 0, 1)) if role == "sign" else np.isfinite(numbers)
        if not is_good.all():
            row = int(is_good.argmin())
            found = f"{self.values(place)[row : row + 1].tolist()[0]!r}"
            wanted = "a sign" if role == "sign" else "a finite number"
            raise self.error(row, f"has {found} in the column {self.names[place]!r}, not {wanted}")
        return numbers


def _count_id_levels(frame: pd.DataFrame) -> int:
    """Return how many levels of the index are weighed as columns: two, a named end, or none."""
    names = list(frame.columns)
    if named_ends(names):
        return 0
    if frame.index.nlevels == 2:
        return 2
    name = frame.index.name
    if frame.index.nlevels > 2 or name is None:
        return 0
    has_partner = named_ends([name, *names]) or any(are_twins(name, other) for other in names)
    columns = [
        Column.of_values(other, frame.iloc[:SAMPLE_SIZE, place])
        for place, other in enumerate(names[:MAX_COMPARED])
    ]
    lacks_an_end = sum(not why_not_ids(column) for column in columns) == 1
    return int(bool(has_partner or lacks_an_end))


def _number_or_nan(value: object) -> float:
    """Return the number that a value is, or that it spells as a numeral or as a sign."""
    if isinstance(value, str):
        number = sign_of(value) if "," in value or number_in(value) is None else number_in(value)
        return np.nan if number is None or "," in value else number
    try:
        return float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return np.nan


def _rows_as_pairs(
    rows: _Rows, layout: Layout, kind: Wanted, directed: bool
) -> Graph | Bipartite | Hypergraph:
    """Read an edge from each row, or a node and its hyperedge if the columns are named so."""
    places = layout.places
    if "color" in places and kind in ("bipartite", "hypergraph"):
        note(f"the column {layout.name_of('color')!r} is not read, since only a graph has colours")
    sources = rows.values(places["source"])
    targets = rows.values(places["target"])
    weights = _read_weights(rows, layout)

    if kind == layout.kind == "hypergraph":
        nodes, node = positions(sources, None)
        hyperedges, edge = positions(targets, None)
        return from_incidences(nodes, node, edge, len(hyperedges), weights)

    # Stacking columns of two types would turn whole ids into floats.
    dtype = sources.dtype if sources.dtype == targets.dtype else object
    pairs = np.column_stack([sources.astype(dtype), targets.astype(dtype)])
    if kind == "bipartite":
        return Bipartite.from_edges(pairs, weights=weights)
    colors = rows.values(places["color"]) if "color" in places else None
    return Graph.from_edges(pairs, weights=weights, colors=colors, directed=directed)


def _read_weights(rows: _Rows, layout: Layout) -> np.ndarray | None:
    """Return the weights, with the signs that another column gives them."""
    places = layout.places
    weights = rows.numbers(places["weight"], "weight") if "weight" in places else None
    if "sign" not in places:
        return weights
    signs = rows.numbers(places["sign"], "sign")
    if weights is None:
        return signs
    if (row := first_clash(weights, signs)) is not None:
        raise rows.error(row, "has a negative weight and a positive sign")
    return np.abs(weights) * signs


def _rows_as_hyperedges(frame: pd.DataFrame) -> Hypergraph:
    """Read a hyperedge from each row."""
    # Where pandas pads short rows it makes floats of integers, which this undoes.
    cells = frame.convert_dtypes().to_numpy(object)
    is_filled = frame.notna().to_numpy(bool)
    hyperedges = [row[kept].tolist() for row, kept in zip(cells, is_filled, strict=True)]
    if len(hyperedges) > 1 and max(map(len, hyperedges)) == 1:
        note(
            "no hyperedge has two nodes, so nothing joins them; a row should have a cell for each "
            "node, and a column of lists is passed as frame[name].tolist()"
        )
    return Hypergraph.from_edges(hyperedges)
