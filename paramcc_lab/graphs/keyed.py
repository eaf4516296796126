"""Values that are given by node id, as a dict or a pandas Series, in the order of the nodes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeVar

from paramcc_lab.errors import InputError
from paramcc_lab.graphs.libraries import is_from

_BY_POSITION = "; to read a Series by position, pass its .to_numpy()"

Value = TypeVar("Value", covariant=True)


class ById(Protocol[Value]):
    """Values by node id: a dict or a pandas Series."""

    def items(self) -> Iterable[tuple[Hashable, Value]]:
        """Return each id with its value."""


def keys_of(values: Any) -> list[Hashable] | None:
    """Return a dict's keys or a Series' index, unless that only counts its rows from 0."""
    if isinstance(values, Mapping):
        return list(values)
    if is_from(values, "pandas", "Series") and list(values.index) != list(range(len(values))):
        return list(values.index)
    return None


def aligned(name: str, values: Any, nodes: Sequence[Hashable], *, partial: bool = False) -> Any:
    """Return a value for each node: by id if they have keys, and otherwise as they are.

    If `partial`, a node without a value gets None.
    """
    series = is_from(values, "pandas", "Series")
    if (keys := keys_of(values)) is None:
        counted = range(len(nodes))
        if series and list(nodes) != list(counted) and set(nodes) == set(counted):
            raise InputError(
                f"the index of {name} could be ids or positions, since the nodes are the same "
                f"numbers in another order. To read it by id, pass its .to_dict(){_BY_POSITION}"
            )
        return values.tolist() if series else values
    found, hint, known = dict(values.items()), _BY_POSITION * series, set(nodes)
    if len(found) < len(keys):
        raise InputError(f"the index of {name} repeats an id{hint}")
    for key in (key for key in keys if key not in known):
        raise InputError(f"{name} names {key!r}, which is not one of the nodes{hint}")
    for node in (node for node in nodes if node not in found and not partial):
        raise InputError(f"{name} has no value for the node {node!r}")
    return [found.get(node) for node in nodes]
