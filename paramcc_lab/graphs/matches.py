"""From a table of match probabilities to a signed graph. `io.matches.match_graph` has the rules."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.ids import Nodes, node_tuple, positions
from paramcc_lab.graphs.libraries import is_frame, is_series
from paramcc_lab.graphs.match_columns import MatchColumns
from paramcc_lab.graphs.repeats import Listing

if TYPE_CHECKING:
    import pandas as pd

#: A probability of 1 weighs at least this much, which stands for odds of a million to one.
_CERTAIN = math.log(1e6)
#: A probability and a match weight say the same if they differ by no more than this rounding.
_ROUNDING = 1e-3


def scored_frame(pairs: object) -> pd.DataFrame:
    """Return scored pairs, in any of the forms that are not a file, as a DataFrame."""
    import pandas as pd

    if is_frame(pairs):
        return pairs
    if is_series(pairs) and pairs.index.nlevels == 2:
        left, right = map(pairs.index.get_level_values, (0, 1))
        return pd.DataFrame({"left": left, "right": right, "probability": pairs.array})
    if isinstance(pairs, np.ndarray) and pairs.dtype.names:
        return _structured_frame(pairs)
    if isinstance(pairs, list | tuple | np.ndarray):
        for number, row in enumerate(pairs):
            if not isinstance(row, list | tuple | np.ndarray) or len(row) != 3:
                raise InputError(f"row {number} is {row!r}, not two records and a probability")
        return pd.DataFrame(pairs, columns=["left", "right", "probability"])
    raise InputError(
        "the scored pairs must be a DataFrame, dedupe's array, a Series indexed by pairs, a list "
        f"of (id, id, probability) or the path of a file, not a {type(pairs).__name__}"
    )


def _structured_frame(array: np.ndarray) -> pd.DataFrame:
    """Give each field a column. dedupe's field "pairs" holds both ids, and gets two."""
    import pandas as pd

    columns = {}
    for name in array.dtype.names or ():
        values = np.asarray(array[name])
        if values.ndim == 1:
            columns[name] = values
        elif values.shape[1:] == (2,):
            columns[f"{name}_l"], columns[f"{name}_r"] = values.T
        else:
            raise InputError(f"the field {name!r} has the shape {values.shape}, as no column has")
    # An id in text has room for 256 characters there, so pandas must not copy it as it is.
    for name, values in columns.items():
        if values.dtype.kind in "US":
            columns[name] = values.astype(object)
    return pd.DataFrame(columns)


def graph_of_matches(
    frame: pd.DataFrame,
    columns: MatchColumns,
    threshold: float,
    nodes: Iterable[Hashable] | None,
    two_tables: bool,
) -> Graph:
    """Return the graph with an edge for each scored pair, weighted by its log-odds."""
    mentioned, ends = _records(frame, columns, two_tables)
    if nodes is None:
        records = tuple(mentioned)
    else:
        records = node_tuple(_listed_records(nodes, columns))
        ends = _look_up(mentioned, records)[ends]

    weights = _log_odds(frame, columns) - _logit(np.array(threshold))
    is_missing = np.isnan(weights)
    if n_missing := np.count_nonzero(is_missing):
        note(f"pairs without a probability: {n_missing:,}; they count as never scored")
    is_loop = ends[:, 0] == ends[:, 1]
    if n_loops := np.count_nonzero(is_loop):
        note(
            f"pairs of a record with itself: {n_loops:,}; they are dropped. If the two columns "
            "number the records of different tables, pass two_tables=True"
        )
    if n_missing or n_loops:
        is_kept = ~is_missing & ~is_loop
        ends, weights = ends[is_kept], weights[is_kept]
    _make_finite(weights)

    listing = Listing(ends, len(records), directed=False)
    edges, edge_of_row = listing.edges, listing.edge_of()
    del listing  # to lower the peak of memory
    n_edges = len(edges)
    if n_repeats := len(ends) - n_edges:
        note(f"rows that score a pair again: {n_repeats:,}; the pair gets the mean of its weights")
    totals = np.bincount(edge_of_row, weights, n_edges)
    means = totals / np.bincount(edge_of_row, minlength=n_edges)
    return Graph.from_sorted_edges(records, edges, means)


def _records(
    frame: pd.DataFrame, columns: MatchColumns, two_tables: bool
) -> tuple[Iterator[Hashable], np.ndarray]:
    """Return the records in order of first mention, and the two positions in them of each row."""
    import pandas as pd

    # A record's key is the position of its source, times the number of ids, plus that of its id.
    ids, id_codes = _number_values(frame, columns.left[-1], columns.right[-1])
    keys = id_codes.astype(np.int64)
    sources: Nodes | None = None
    if len(columns.left) == 2:
        if two_tables:
            raise InputError("two_tables is for a table without sources, and this one has them")
        sources, source_codes = _number_values(frame, columns.left[0], columns.right[0])
        keys += source_codes * np.int64(len(ids))
    elif two_tables:
        sources = ("left", "right")
        keys[:, 1] += len(ids)

    ends, distinct_keys = pd.factorize(keys.ravel())
    del keys  # to lower the peak of memory
    ends = ends.astype(np.int32).reshape(-1, 2)
    if sources is None:
        return (ids[key] for key in distinct_keys.tolist()), ends
    places = (divmod(int(key), len(ids)) for key in distinct_keys)
    return ((sources[source], ids[place]) for source, place in places), ends


def _number_values(
    frame: pd.DataFrame, left: Hashable, right: Hashable
) -> tuple[Nodes, np.ndarray]:
    """Return the distinct values of two columns, and the two positions in them of each row."""
    codes = np.empty((len(frame), 2), np.int32)
    values: list[Hashable] = []
    # Each column is numbered alone, since joining columns of two types would change their values.
    for side, name in enumerate((left, right)):
        try:
            own_codes, own_values = frame[name].factorize()
        except TypeError as error:
            raise InputError(f"the ids in the column {name!r} must be hashable ({error})") from None
        if own_codes.min(initial=0) < 0:
            row = _row_name(frame, own_codes.argmin())
            raise InputError(f"{row} has no value in the column {name!r}")
        codes[:, side] = own_codes + len(values)
        values += own_values.tolist()
    distinct, position_of = positions(values, None)
    return distinct, position_of[codes]


def _listed_records(nodes: Iterable[Hashable], columns: MatchColumns) -> Iterable[Hashable]:
    """Return the user's `nodes`. A DataFrame has them in the columns that Splink read them from."""
    if not is_frame(nodes):
        return nodes
    names = [str(name).removesuffix("_l") for name in columns.left]
    if not all(name in nodes.columns for name in names):
        raise InputError(
            f"as a DataFrame, nodes needs the columns {names}; or pass the ids themselves, such "
            "as its .index"
        )
    ids = nodes[names[-1]].tolist()
    if len(names) == 1:
        return ids
    # The records of a source share one object for its name, to save memory.
    codes, sources = nodes[names[0]].factorize(use_na_sentinel=False)
    return zip(np.array(sources, object)[codes], ids, strict=True)


def _look_up(mentioned: Iterable[Hashable], records: Nodes) -> np.ndarray:
    """Return the position in `records` of each record that is mentioned."""
    position = {record: place for place, record in enumerate(records)}
    try:
        return np.fromiter(map(position.__getitem__, mentioned), np.int32)
    except KeyError as error:
        raise InputError(f"a pair has the record {error}, which is not in nodes") from None


def _log_odds(frame: pd.DataFrame, columns: MatchColumns) -> np.ndarray:
    """Return each row's log-odds: infinite for a probability of 0 or 1, and NaN for none."""
    if columns.probability is None:
        return _numbers(frame, columns.match_weight) * math.log(2)
    probabilities = _numbers(frame, columns.probability)
    is_outside = (probabilities < 0) | (probabilities > 1)
    if is_outside.any():
        row = is_outside.argmax()
        raise InputError(
            f"{_row_name(frame, row)} has {probabilities[row].item()!r} in the column "
            f"{columns.probability!r}, and a probability is from 0 to 1; probability= names "
            "another column"
        )
    if columns.match_weight is None:
        return _logit(probabilities)

    # A match weight keeps the digits that a probability near 1 has lost. But someone may have
    # corrected a probability since, and then that is what counts.
    log_odds = _numbers(frame, columns.match_weight) * math.log(2)
    with np.errstate(over="ignore"):
        agrees = np.abs(1 / (1 + np.exp(-log_odds)) - probabilities) <= _ROUNDING
    if n_differing := np.count_nonzero(~agrees & ~np.isnan(probabilities)):
        note(
            f"rows whose {columns.match_weight} does not fit their {columns.probability}: "
            f"{n_differing:,}; the probability is used"
        )
    log_odds[~agrees] = _logit(probabilities[~agrees])
    return log_odds


def _logit(probabilities: np.ndarray) -> np.ndarray:
    """Return the natural logarithm of the odds."""
    with np.errstate(divide="ignore"):
        return np.log(probabilities / (1 - probabilities))


def _numbers(frame: pd.DataFrame, name: Hashable) -> np.ndarray:
    """Return a column as floats, with NaN where a value is missing."""
    try:
        return frame[name].to_numpy(np.float64, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"the column {name!r} must hold numbers ({error}); probability= names another"
        ) from None


def _make_finite(weights: np.ndarray) -> None:
    """Give the probabilities of 1 and 0 finite weights, in place, that no other pair exceeds."""
    is_finite = np.isfinite(weights)
    highest = weights.max(initial=_CERTAIN, where=is_finite)
    lowest = weights.min(initial=-_CERTAIN, where=is_finite)
    for probability, infinite, weight in [(1, np.inf, highest), (0, -np.inf, lowest)]:
        is_certain = weights == infinite
        if n_certain := np.count_nonzero(is_certain):
            weights[is_certain] = weight
            note(
                f"pairs with the probability {probability}: {n_certain:,}; each gets the weight "
                f"{weight:.3g}"
            )


def _row_name(frame: pd.DataFrame, position: int | np.integer) -> str:
    """Name a row by its index. A table that was read from text is indexed by "line"."""
    word = "line" if frame.index.name == "line" else "row"
    return f"{word} {frame.index[position]}"


def record_sources(graph: Graph) -> list[Hashable]:
    """Return the source of each record, to pass as `distinct` to `solve`.

    Parameters
    ----------
    graph : Graph
        What `match_graph` has made of a table with sources, or with ``two_tables=True``. Each of
        its nodes is a pair ``(source, id)``.

    Returns
    -------
    list
        The sources, in the order of the nodes.

    Raises
    ------
    InputError
        If the records have no sources.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> graph = pcc.match_graph([(1, 1, 0.9), (2, 1, 0.8)], two_tables=True)
    >>> graph.nodes
    (('left', 1), ('right', 1), ('left', 2))
    >>> record_sources(graph)
    ['left', 'right', 'left']
    """
    if not isinstance(graph, Graph):
        raise InputError(f"expected the Graph from match_graph, not a {type(graph).__name__}")
    sources = []
    for node in graph.nodes:
        if not isinstance(node, tuple) or len(node) != 2:
            raise InputError(
                f"the record {node!r} has no source: the table needs Splink's source_dataset_l "
                "and source_dataset_r, or left= and right= as [source, id], or two_tables=True"
            )
        sources.append(node[0])
    return sources
