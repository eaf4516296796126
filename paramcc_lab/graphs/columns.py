"""Finding the columns of an edge table by their names."""

import re
from collections.abc import Collection, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError, note

_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("origin", "destination"),
    ("start", "end"),
    ("head", "tail"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("id1", "id2"),
    ("fromnodeid", "tonodeid"),
    ("sourceid", "targetid"),
    ("sender", "receiver"),
    ("user", "item"),
    ("u", "v"),
    ("left", "right"),
    ("node", "edge"),
    ("node", "hyperedge"),
    ("nodeid", "edgeid"),
]
#: Pairs of names that tell the kind of data too.
_KINDS = {
    ("left", "right"): "bipartite",
    ("node", "edge"): "hypergraph",
    ("node", "hyperedge"): "hypergraph",
    ("nodeid", "edgeid"): "hypergraph",
}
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
_COLORS = ("color", "colour", "colors", "colours")


class Columns(NamedTuple):
    """The positions of a table's parts, and the kind of data that their names suggest."""

    source: int
    target: int
    weight: int | None
    color: int | None
    kind: str | None


def plain(name: Any) -> str:
    """Return a column's name without case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", str(name).lower())


def spelling_of(name: Any, present: Collection[Any]) -> Any:
    """Return `name` if it is present, or else a name that differs from it only in case."""
    if name is None or name in present:
        return name
    return next((other for other in present if str(other).lower() == str(name).lower()), name)


def edge_attributes(
    samples: Mapping[Any, Any], weight: Any = "weight", color: Any = "color"
) -> tuple[Any, Any]:
    """Return the attributes that hold the weights and the colours, given a value of each one.

    Only the usual names may be absent, which gives None. Case does not matter.
    """
    found = []
    for part, name in (("weight", weight), ("color", color)):
        spelt = spelling_of(name, samples)
        if name and name != part and spelt not in samples:
            raise InputError(f"{part}={name!r} is not among the edges' attributes, {list(samples)}")
        found.append(spelt if spelt in samples else None)
    unread = [k for k, value in samples.items() if isinstance(value, Real) and k not in found]
    if weight and found[0] is None and unread:
        note(
            f"edge attributes not read: {', '.join(map(repr, unread[:8]))}; name one 'weight', or "
            "pass it as weight= to Graph.from_networkx"
        )
    return found[0], found[1]


def named_ends(names: Sequence[Any]) -> tuple[int, int, str | None] | None:
    """Return where a known pair of names for an edge's ends stands, and the kind it suggests."""
    words = [plain(name) for name in names]
    for pair in _ENDS:
        if set(pair) <= set(words):
            return words.index(pair[0]), words.index(pair[1]), _KINDS.get(pair)
    return None


def names_a_value(names: Sequence[Any]) -> bool:
    """Return whether one of the names is that of a weight or a colour."""
    return any(plain(name) in _WEIGHTS + _COLORS for name in names)


def find_columns(
    names: Sequence[Any], is_numeric: Any, colored: bool = False, **given: Any
) -> Columns:
    """Settle each of `source`, `target`, `weight` and `color`, and tell what is not read.

    A given one is a name or a position, True to look for it, or None or False to leave it out.
    ``is_numeric(position)`` judges a column with an unknown name.
    """
    words, found = [plain(name) for name in names], {}
    for part, wanted in given.items():
        if not (wanted is None or isinstance(wanted, bool)):
            found[part] = _position(part, wanted, names)
    ends, kind = named_ends(names), None
    if ends and not {"source", "target"} & found.keys():
        found["source"], found["target"] = ends[:2]
    if ends and (found.get("source"), found.get("target")) == ends[:2]:
        kind = ends[2]

    def free() -> list[int]:
        return [i for i in range(len(names)) if i not in found.values()]

    sought = [part for part in ("weight", "color") if given.get(part, True) is True]
    for part, known in (("weight", _WEIGHTS), ("color", _COLORS)):
        places = [i for word in known for i in free() if words[i] == word]
        if places and part not in found and len(names) > 2:
            found[part if part in sought else f"no {part}"] = places[0]
    for part in ("source", "target"):
        if part not in found and not free():
            raise InputError(
                f"an edge list needs two columns of nodes, and has the columns {list(names)}"
            )
        # A column without a name is an index, if there is another.
        found.setdefault(part, min(free(), key=lambda i: names[i] == "", default=0))
    if len(set(found.values())) < len(found):
        raise InputError(f"one column is given two roles among {', '.join(found)}")
    rest = [i for i in free() if names[i] != ""]
    numeric = [i for i in rest if is_numeric(i)]
    if len(rest) == 1 and rest[0] > 1:
        part = "weight" if numeric and not (colored and "color" not in found) else "color"
        if part in sought and part not in found:
            found[part], rest = rest[0], []
            if not isinstance(names[found[part]], int) or (part == "color" and not colored):
                note(
                    f"the column {names[found[part]]!r} is read as {part}s; {part}=False leaves "
                    "it out"
                )
    elif "weight" in sought and "weight" not in found and numeric and "color" not in found:
        options = ", ".join(repr(names[i]) for i in numeric[:8])
        raise InputError(
            f"the weights could be in the columns {options}: name one with weight=, or pass "
            "weight=False. If each line is a hyperedge, pass kind='hypergraph'; for a matrix, "
            "format='matrix'"
        )
    if rest:
        note(
            f"columns not read: {', '.join(repr(names[i]) for i in rest[:8])}; weight= and "
            "color= take one"
        )
    return Columns(found["source"], found["target"], found.get("weight"), found.get("color"), kind)


def _position(part: str, wanted: Any, names: Sequence[Any]) -> int:
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        return wanted
    for same in (str, plain):
        if (words := [same(name) for name in names]).count(same(wanted)) == 1:
            return words.index(same(wanted))
    raise InputError(
        f"{part}={wanted!r} is not one column{suggestion(str(wanted), list(map(str, names)))}"
    )
