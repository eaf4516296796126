"""Finding the columns of an edge table by their names."""

import re
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from numbers import Real
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError, note

Name = TypeVar("Name", bound=Hashable)

#: The three kinds of data that a table can hold.
Kind: TypeAlias = Literal["graph", "bipartite", "hypergraph"]
#: How a caller asks for a column: by name or position, True to look for it, or None or False to
#: leave it out.
ColumnChoice: TypeAlias = str | int | bool | None

#: The usual names of an edge's two ends, as `plain` writes them, and the kind that they suggest.
_ENDS: dict[tuple[str, str], Kind | None] = {
    ("source", "target"): None,
    ("from", "to"): None,
    ("src", "dst"): None,
    ("src", "dest"): None,
    ("src", "tgt"): None,
    ("source", "destination"): None,
    ("origin", "destination"): None,
    ("start", "end"): None,
    ("head", "tail"): None,
    ("node1", "node2"): None,
    ("nodea", "nodeb"): None,
    ("id1", "id2"): None,
    ("fromnodeid", "tonodeid"): None,
    ("sourceid", "targetid"): None,
    ("sender", "receiver"): None,
    ("user", "item"): None,
    ("u", "v"): None,
    ("left", "right"): "bipartite",
    ("node", "edge"): "hypergraph",
    ("node", "hyperedge"): "hypergraph",
    ("nodeid", "edgeid"): "hypergraph",
}
#: The usual names of a column of weights, the likeliest first.
_WEIGHTS = (
    "weight",
    "weights",
    "w",
    "wt",
    "value",
    "score",
    "strength",
    "count",
    "rating",
    "sign",
    "similarity",
)
#: The usual names of a column of colours.
_COLORS = ("color", "colour", "colors", "colours")
#: The most names that a message lists.
_MAX_LISTED = 8


class Columns(NamedTuple):
    """The positions of a table's parts, and the kind of data that their names suggest."""

    source: int
    target: int
    weight: int | None
    color: int | None
    kind: Kind | None


def plain(name: object) -> str:
    """Return a column's name without case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", str(name).lower())


def spelling_of(name: Name, present: Collection[Name]) -> Name:
    """Return `name` if it is present, or else a name that differs from it only in case."""
    if name is None or name in present:
        return name
    for other in present:
        if str(other).lower() == str(name).lower():
            return other
    return name


def edge_attributes(
    samples: Mapping[str, object], weight: str | None = "weight", color: str | None = "color"
) -> tuple[str | None, str | None]:
    """Return the attributes that hold the weights and the colours, given a value of each one.

    Only the usual names may be absent, which gives None. Case does not matter.
    """
    found = _find_attribute("weight", weight, samples), _find_attribute("color", color, samples)
    if weight and found[0] is None:
        numeric = [name for name, value in samples.items() if isinstance(value, Real)]
        if unread := [name for name in numeric if name not in found]:
            note(
                f"edge attributes not read: {_listed(unread)}; name one 'weight', or "
                "pass it as weight= to Graph.from_networkx"
            )
    return found


def _find_attribute(role: str, name: str | None, present: Collection[str]) -> str | None:
    """Return the spelling of the attribute that was named for the `role` "weight" or "color"."""
    spelt = spelling_of(name, present)
    if spelt in present:
        return spelt
    if name and name != role:
        raise InputError(f"{role}={name!r} is not among the edges' attributes, {list(present)}")
    return None


def named_ends(names: Sequence[Hashable]) -> tuple[int, int, Kind | None] | None:
    """Return where a known pair of names for an edge's ends stands, and the kind it suggests."""
    words = [plain(name) for name in names]
    for (source, target), kind in _ENDS.items():
        if source in words and target in words:
            return words.index(source), words.index(target), kind
    return None


def names_a_value(names: Sequence[Hashable]) -> bool:
    """Return whether one of the names is that of a weight or a colour."""
    return any(plain(name) in _WEIGHTS + _COLORS for name in names)


def find_columns(
    names: Sequence[Hashable],
    is_numeric: Callable[[int], bool],
    colored: bool = False,
    **given: ColumnChoice,
) -> Columns:
    """Settle each of `source`, `target`, `weight` and `color`, and tell what is not read.

    Those that are not `given` are looked for. ``is_numeric(position)`` judges a column with an
    unknown name. If the table is known to be `colored`, a lone further column holds colours.
    """
    roles = _Roles(names, given)
    kind = roles.find_named_ends()
    roles.find_named_values()
    roles.fill_ends()
    roles.guess_further_columns(is_numeric, colored)
    place = roles.place
    return Columns(place["source"], place["target"], place.get("weight"), place.get("color"), kind)


class _Roles:
    """The columns of one table, as `find_columns` gives them their roles step by step."""

    def __init__(self, names: Sequence[Hashable], given: Mapping[str, ColumnChoice]) -> None:
        self.names = names
        #: The position of the column for each role that is settled.
        self.place = {
            role: _position(role, wanted, names)
            for role, wanted in given.items()
            if wanted is not None and not isinstance(wanted, bool)
        }
        #: The roles of values that the caller has left to be looked for.
        self.sought = [role for role in ("weight", "color") if given.get(role, True) is True]

    def free_columns(self) -> list[int]:
        """Return the positions of the columns that have no role yet."""
        return [i for i in range(len(self.names)) if i not in self.place.values()]

    def is_open(self, role: str) -> bool:
        """Return whether a column is still being looked for in this role."""
        return role in self.sought and role not in self.place

    def find_named_ends(self) -> Kind | None:
        """Take a usual pair of names for the ends, and return the kind that they suggest."""
        ends = named_ends(self.names)
        if ends is None:
            return None
        source, target, kind = ends
        if "source" not in self.place and "target" not in self.place:
            self.place.update(source=source, target=target)
        if self.place.get("source") == source and self.place.get("target") == target:
            return kind
        return None

    def find_named_values(self) -> None:
        """Take the usual names of weights and colours, unless the ends need every column."""
        if len(self.names) <= 2:
            return
        words = [plain(name) for name in self.names]
        for role, usual in (("weight", _WEIGHTS), ("color", _COLORS)):
            free = self.free_columns()
            matches = [i for word in usual for i in free if words[i] == word]
            if matches and role not in self.place:
                # A column that the caller leaves out is set aside, so that it gets no other role.
                self.place[role if role in self.sought else f"no {role}"] = matches[0]

    def fill_ends(self) -> None:
        """Give an end that has no column yet the first free one."""
        for role in ("source", "target"):
            if role in self.place:
                continue
            free = self.free_columns()
            if not free:
                raise InputError(
                    "an edge list needs two columns of nodes, and has the columns "
                    f"{list(self.names)}"
                )
            # A column without a name is an index, if there is another.
            named = [i for i in free if self.names[i] != ""]
            self.place[role] = named[0] if named else free[0]
        if len(set(self.place.values())) < len(self.place):
            raise InputError(f"one column is given two roles among {', '.join(self.place)}")

    def guess_further_columns(self, is_numeric: Callable[[int], bool], colored: bool) -> None:
        """Read a lone further column by what it holds. Refuse to choose among several weights."""
        further = [i for i in self.free_columns() if self.names[i] != ""]
        numeric = [i for i in further if is_numeric(i)]
        if len(further) == 1 and further[0] > 1:
            lacks_colors = colored and "color" not in self.place
            role = "weight" if numeric and not lacks_colors else "color"
            if self.is_open(role):
                self._take_guess(role, further[0], colored)
                return
        elif numeric and self.is_open("weight") and "color" not in self.place:
            raise InputError(
                f"the weights could be in the columns {_listed([self.names[i] for i in numeric])}: "
                "name one with weight=, or pass weight=False. If each line is a hyperedge, pass "
                "kind='hypergraph'; for a matrix, format='matrix'"
            )
        if further:
            unread = _listed([self.names[i] for i in further])
            note(f"columns not read: {unread}; weight= and color= take one")

    def _take_guess(self, role: str, column: int, colored: bool) -> None:
        """Give a column its guessed role. Say so, unless a third column usually has that role."""
        self.place[role] = column
        name = self.names[column]
        if not isinstance(name, int) or (role == "color" and not colored):
            note(f"the column {name!r} is read as {role}s; {role}=False leaves it out")


def _position(role: str, wanted: str | int, names: Sequence[Hashable]) -> int:
    """Return the column that a caller means: by position, by its exact name, or by a loose one."""
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        return wanted
    for spell in (str, plain):
        words = [spell(name) for name in names]
        if words.count(spell(wanted)) == 1:
            return words.index(spell(wanted))
    hint = suggestion(str(wanted), [str(name) for name in names])
    raise InputError(f"{role}={wanted!r} is not one column{hint}")


def _listed(names: Sequence[Hashable]) -> str:
    """Return the first few names, for a message."""
    return ", ".join(repr(name) for name in names[:_MAX_LISTED])
