"""From the user's node ids to positions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from paramcc_lab.errors import InputError, note

if TYPE_CHECKING:
    import pandas as pd

#: Distinct ids. A node's *position* is its place among them.
Nodes = tuple[Hashable, ...]
#: Pairs of ids, such as a list of tuples or an m × 2 array.
Pairs: TypeAlias = Iterable[Collection[Hashable]]

#: Whole ids are looked up in an array if it needs fewer than this many entries for each mention.
_TABLE_SLACK = 4


def is_nan(value: object) -> bool:
    """Return whether a value is the float NaN, which stands for a missing one."""
    return isinstance(value, float) and value != value


def in_fixed_order(values: Iterable[Hashable]) -> Iterable[Hashable]:
    """Sort a set, whose own order differs from process to process. Leave others as they are."""
    return sorted(values, key=repr) if isinstance(values, (set, frozenset)) else values


def node_tuple(nodes: Iterable[Hashable], name: str = "nodes") -> Nodes:
    """Return distinct, hashable ids as a tuple, with NumPy's scalars as Python's."""
    if isinstance(nodes, range):
        return tuple(nodes)
    try:
        ids = tuple(node.item() if isinstance(node, np.generic) else node for node in nodes)
        distinct = len(set(ids))
    except TypeError as error:
        raise InputError(f"{name} must be a sequence of hashable ids ({error})") from None
    if distinct < len(ids):
        repeated, _ = Counter(ids).most_common(1)[0]
        raise InputError(f"{name} lists {repeated!r} more than once")
    if any(map(is_nan, ids)):
        raise InputError(f"{name} has the id NaN, which stands for a missing value")
    return ids


def sized_nodes(nodes: Iterable[Hashable] | None, default: range, name: str = "nodes") -> Nodes:
    """Return the ids of a matrix's rows or columns: `nodes`, or else the `default`."""
    ids = node_tuple(default if nodes is None else nodes, name)
    if len(ids) != len(default):
        raise InputError(f"{name} has {len(ids)} ids, but the matrix needs {len(default)}")
    return ids


def positions(
    ids: Sequence[Hashable] | np.ndarray, nodes: Iterable[Hashable] | None, name: str = "nodes"
) -> tuple[Nodes, np.ndarray]:
    """Return the nodes, in order of first mention unless given, and each id's position."""
    if isinstance(ids, np.ndarray):
        if _are_small_integers(ids):
            return _integer_positions(ids, nodes, name)
        ids = ids.tolist()
    index: dict[Hashable, int] = {}
    if nodes is not None:
        index = {node: i for i, node in enumerate(node_tuple(nodes, name))}
    known = len(index)
    try:
        found = np.fromiter((index.setdefault(i, len(index)) for i in ids), np.int32, len(ids))
    except TypeError as error:
        raise InputError(f"node ids must be hashable ({error})") from None
    if nodes is not None and len(index) > known:
        raise InputError(f"an edge has the node {list(index)[known]!r}, which is not in {name}")
    return node_tuple(index, name), found


def _are_small_integers(ids: np.ndarray) -> bool:
    """Return whether the ids can index an array that is not much longer than they are."""
    if ids.dtype.kind not in "iu" or not ids.size:
        return False
    return bool(ids.min() >= 0 and ids.max() < _TABLE_SLACK * ids.size)


def _integer_positions(
    ids: np.ndarray, nodes: Iterable[Hashable] | None, name: str
) -> tuple[Nodes, np.ndarray]:
    """Look up each distinct id once, and the rest through a table."""
    narrowest = np.min_scalar_type(ids.size)
    first_mention = np.full(int(ids.max()) + 1, ids.size, narrowest)
    np.minimum.at(first_mention, ids, np.arange(ids.size, dtype=narrowest))
    distinct = ids[np.sort(first_mention[first_mention < ids.size])]
    ordered = tuple(distinct.tolist())
    table = np.zeros(first_mention.size, np.int32)
    if nodes is None:
        table[distinct] = np.arange(distinct.size)
    else:
        ordered, found = positions(ordered, nodes, name)
        table[distinct] = found
    return ordered, table[ids]


def pair_array(pairs: Pairs) -> np.ndarray:
    """Return pairs of ids as an m × 2 array, of objects unless it was an array already."""
    if isinstance(pairs, np.ndarray) and pairs.ndim == 2 and pairs.shape[1] == 2:
        return pairs
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise InputError(f"pairs must be a sequence of (u, v), not {type(pairs).__name__}")
    flat: list[Hashable] = []
    for i, pair in enumerate(pairs):
        if isinstance(pair, str | bytes) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"edge {i} is {pair!r}, not two nodes; weights go in weights=")
        flat.extend(pair)
    return np.fromiter(flat, object, len(flat)).reshape(-1, 2)


def id_frame(nodes: Nodes, columns: dict[str, np.ndarray]) -> pd.DataFrame:
    """Return a DataFrame of the ids at these positions, and tell of the nodes that it lacks."""
    import pandas as pd

    mentioned = np.unique(np.concatenate(list(columns.values())))
    if n_isolated := len(nodes) - mentioned.size:
        note(f"nodes without an edge: {n_isolated:,}; a table of edges leaves them out")
    ids = np.fromiter(nodes, object, len(nodes))
    frame = pd.DataFrame({name: ids[places] for name, places in columns.items()}, dtype=object)
    # With ids of several types, pandas would turn the whole numbers into floats.
    has_one_type = len(set(map(type, nodes))) == 1
    return frame.infer_objects() if has_one_type else frame
