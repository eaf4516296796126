"""From the user's node ids to positions."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from paramcc_lab.errors import InputError, note

Nodes = tuple[Hashable, ...]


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
        raise InputError(f"{name} lists {Counter(ids).most_common(1)[0][0]!r} more than once")
    if any(isinstance(node, float) and node != node for node in ids):
        raise InputError(f"{name} has the id NaN, which stands for a missing value")
    return ids


def sized_nodes(nodes: Iterable[Hashable] | None, default: range, name: str = "nodes") -> Nodes:
    """Return the ids of a matrix's rows or columns."""
    ids = node_tuple(default if nodes is None else nodes, name)
    if len(ids) != len(default):
        raise InputError(f"{name} has {len(ids)} ids, but the matrix needs {len(default)}")
    return ids


def positions(
    ids: Sequence[Hashable] | np.ndarray, nodes: Iterable[Hashable] | None, name: str = "nodes"
) -> tuple[Nodes, np.ndarray]:
    """Return the nodes, in order of first mention unless given, and each id's position."""
    if isinstance(ids, np.ndarray):
        if ids.dtype.kind in "iu" and ids.size and ids.min() >= 0 and ids.max() < 4 * ids.size:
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


def _integer_positions(
    ids: np.ndarray, nodes: Iterable[Hashable] | None, name: str
) -> tuple[Nodes, np.ndarray]:
    """Look up each distinct id once, and the rest through a table."""
    first = np.full(int(ids.max()) + 1, ids.size)
    np.minimum.at(first, ids, np.arange(ids.size))
    distinct = ids[np.sort(first[first < ids.size])]
    ordered, found = tuple(distinct.tolist()), np.arange(distinct.size)
    if nodes is not None:
        ordered, found = positions(ordered, nodes, name)
    table = np.zeros(first.size, np.int32)
    table[distinct] = found
    return ordered, table[ids]


def pair_array(pairs: Any) -> np.ndarray:
    """Return pairs of ids as an m × 2 array, of objects unless it was an array already."""
    if isinstance(pairs, np.ndarray) and pairs.ndim == 2 and pairs.shape[1] == 2:
        return pairs
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise InputError(f"pairs must be a sequence of (u, v), not {type(pairs).__name__}")
    flat: list[Any] = []
    for i, pair in enumerate(pairs):
        if isinstance(pair, str | bytes) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"edge {i} is {pair!r}, not two nodes; weights go in weights=")
        flat.extend(pair)
    return np.fromiter(flat, object, len(flat)).reshape(-1, 2)


def id_frame(nodes: Nodes, columns: dict[str, np.ndarray]) -> Any:
    """Return a DataFrame of the ids at these positions, and tell of the nodes that it lacks."""
    import pandas as pd

    if lost := len(nodes) - np.unique(np.concatenate(list(columns.values()))).size:
        note(f"nodes without an edge: {lost:,}; a table of edges leaves them out")
    ids = np.fromiter(nodes, object, len(nodes))
    frame = pd.DataFrame({name: ids[places] for name, places in columns.items()}, dtype=object)
    return frame.infer_objects() if len(set(map(type, nodes))) == 1 else frame
