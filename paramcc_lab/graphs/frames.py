"""Converting a DataFrame: of edges, of hyperedges, or a matrix with ids on both sides."""

from typing import Any

import numpy as np

from paramcc_lab._util.arguments import finite_array
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.bipartite import Bipartite
from paramcc_lab.graphs.columns import find_columns, named_ends, names_a_value
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph
from paramcc_lab.graphs.ids import positions
from paramcc_lab.graphs.tables import from_incidences, from_table


def from_frame(frame: Any, kind: str) -> Any:
    """Convert it to the `kind` "graph", "bipartite" or "hypergraph". Pairs give a `Graph`."""
    names, types = list(frame.columns), [dtype.kind for dtype in frame.infer_objects().dtypes]
    numeric = [each in "biuf" for each in types]
    if all(numeric) and _is_matrix(frame, kind):
        if kind == "hypergraph" and list(frame.index) == list(range(len(frame))) != names:
            note("the DataFrame's rows are the nodes; if each is a hyperedge, pass frame.T")
        return from_table(frame.to_numpy(np.float64), list(frame.index), names, kind)
    if kind == "hypergraph" and not named_ends(names):
        weighted = (
            len(names) == 3
            and numeric[2]
            and types[2] != types[1]
            and not frame.isna().any(axis=None)
        )
        if len(names) != 2 and not (weighted or names_a_value(names)):
            return _hyperedges(frame)
        note(
            "each row is read as a hyperedge of two nodes; if it is a node and its hyperedge, "
            "name the columns 'node' and 'hyperedge'"
        )
    found = find_columns(names, numeric.__getitem__)
    if found.color is not None and kind != "graph":
        note(f"the column {names[found.color]!r} is not read, since only a graph has colours")

    def column(place: int) -> np.ndarray:
        values = frame.iloc[:, place]
        if (missing := values.isna()).any():
            row = frame.index[missing.to_numpy().argmax()]
            raise InputError(f"row {row!r} has no value in the column {frame.columns[place]!r}")
        return values.to_numpy() if values.dtype.kind in "iuf" else values.to_numpy(object)

    first, second = column(found.source), column(found.target)
    weights = (
        None if found.weight is None else finite_array("weights", column(found.weight), len(frame))
    )
    if kind == found.kind == "hypergraph":
        (nodes, node), (edges, edge) = positions(first, None), positions(second, None)
        return from_incidences(nodes, node, edge, len(edges), weights)
    pairs = np.column_stack(
        [x.astype(x.dtype if first.dtype == second.dtype else object) for x in (first, second)]
    )
    if kind == "bipartite":
        return Bipartite.from_edges(pairs, weights=weights)
    return Graph.from_edges(
        pairs, weights=weights, colors=None if found.color is None else column(found.color)
    )


def _is_matrix(frame: Any, kind: str) -> bool:
    """Whether a table of numbers has ids in its index and its columns."""
    if frame.empty:
        return False
    counted = frame.index.dtype.kind in "iu"
    if frame.shape[0] == frame.shape[1] and set(frame.index) == set(frame.columns):
        even = frame.T.equals(frame) and len(set(frame.to_numpy().diagonal())) == 1
        return not counted or len(frame) > 3 or even
    if kind == "graph" or named_ends(frame.columns):
        return False
    marks = frame.isin([0, 1]).all(axis=None)
    if frame.columns.name is not None or (marks and (frame.shape[1] > 2 or not counted)):
        return True  # crosstab and pivot name the columns
    if not counted and frame.shape[1] < 4:
        note("the DataFrame is read as a matrix; for edges, pass frame.reset_index(drop=True)")
    return not counted


def _hyperedges(frame: Any) -> Hypergraph:
    """Read a hyperedge from each row. pandas makes floats of integers where it pads short rows."""
    cells, filled = frame.convert_dtypes().to_numpy(object), frame.notna().to_numpy()
    return Hypergraph.from_edges(
        [row[kept].tolist() for row, kept in zip(cells, filled, strict=True)]
    )
