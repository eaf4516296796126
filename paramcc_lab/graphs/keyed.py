"""Values that are given by node id, as a dict or a pandas Series, in the order of the nodes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeVar

from paramcc_lab.errors import InputError
from paramcc_lab.graphs.libraries import is_series

#: The end of a message about a Series whose index does not fit the nodes.
_BY_POSITION = "; to read a Series by position, pass its .to_numpy()"

Value = TypeVar("Value", covariant=True)


class ById(Protocol[Value]):
    """Values by node id: a dict or a pandas Series."""

    def items(self) -> Iterable[tuple[Hashable, Value]]:
        """Return each id with its value."""


def keys_of(values: object) -> list[Hashable] | None:
    """Return a dict's keys or a Series' index, unless that only counts its rows from 0."""
    if isinstance(values, Mapping):
        return list(values)
    if is_series(values) and list(values.index) != list(range(len(values))):
        return list(values.index)
    return None


def aligned(name: str, values: Any, nodes: Sequence[Hashable], *, partial: bool = False) -> Any:
    """Return a value for each node: by id if they have keys, and otherwise as they are.

    If `partial`, a node without a value gets None. The types are `Any` because whatever has no
    keys is handed back unchecked, for the caller to judge.
    """
    keys = keys_of(values)
    if keys is not None:
        return _look_up(name, values, keys, nodes, partial)
    if not is_series(values):
        return values
    counted = range(len(nodes))
    if list(nodes) != list(counted) and set(nodes) == set(counted):
        raise InputError(
            f"the index of {name} could be ids or positions, since the nodes are the same "
            f"numbers in another order. To read it by id, pass its .to_dict(){_BY_POSITION}"
        )
    return values.tolist()


def _look_up(
    name: str, values: ById[Value], keys: list[Hashable], nodes: Sequence[Hashable], partial: bool
) -> list[Value | None]:
    """Return each node's value. The keys must be distinct nodes, and all unless `partial`."""
    by_id = dict(values.items())
    hint = _BY_POSITION if is_series(values) else ""
    if len(by_id) < len(keys):
        raise InputError(f"the index of {name} repeats an id{hint}")
    known = set(nodes)
    for key in keys:
        if key not in known:
            raise InputError(f"{name} names {key!r}, which is not one of the nodes{hint}")
    if not partial:
        for node in nodes:
            if node not in by_id:
                raise InputError(f"{name} has no value for the node {node!r}")
    return [by_id.get(node) for node in nodes]
