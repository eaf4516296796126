"""What the names of a table's columns say about them."""

import re
from collections.abc import Collection, Hashable, Sequence
from typing import Literal, TypeAlias, TypeVar

from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError

Name = TypeVar("Name", bound=Hashable)

#: The three kinds of data that a table can hold.
Kind: TypeAlias = Literal["graph", "bipartite", "hypergraph"]
#: How a caller asks for a column: by name or position, True to look for it, or None or False to
#: leave it out.
ColumnChoice: TypeAlias = str | int | bool | None
#: What to do with a row that lacks a value which is read.
Missing: TypeAlias = Literal["error", "skip"]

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
    ("subject", "object"): None,
    ("user", "item"): None,
    ("u", "v"): None,
    ("left", "right"): "bipartite",
    ("node", "edge"): "hypergraph",
    ("node", "hyperedge"): "hypergraph",
    ("nodeid", "edgeid"): "hypergraph",
}
#: The words in which twin names differ, as do gene_a and gene_b. The source's word is first.
_TWIN_WORDS = {
    *_ENDS,
    ("0", "1"),
    ("1", "2"),
    ("a", "b"),
    ("i", "j"),
    ("l", "r"),
    ("x", "y"),
    ("row", "col"),
    ("row", "column"),
    ("id", "parent"),
    ("child", "parent"),
    ("node", "parent"),
    ("node", "neighbor"),
    ("node", "neighbour"),
    ("first", "second"),
    ("home", "away"),
    ("query", "subject"),
}
#: The usual names of a column of weights, the likeliest first.
WEIGHT_NAMES = (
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
#: How the longer name of a column of weights ends, as combined_score does.
WEIGHT_ENDINGS = ("weight", "score", "strength", "rating", "similarity")
#: The usual names of a column of colours.
COLOR_NAMES = ("color", "colour", "colors", "colours")
#: The names that programs give to a column which numbers the rows.
ROW_NUMBER_NAME = re.compile(
    r"|unnamed\d*|index|idx|level0|s?uid|id|key|x|\d|no|nr|row(id|no|num|number|names?)?"
    r"|(edge|link|pair|interaction)(id|no|number)"
)
#: A word of a name: in small letters after at most one capital, in capitals, or in digits.
_WORD = re.compile(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])|\d+")
#: The most names that a message lists.
_MAX_LISTED = 12


def plain(name: object) -> str:
    """Return a column's name without case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", str(name).lower())


def words_of(name: object) -> list[str]:
    """Split a name such as unique_id_l or geneA into its words, in lower case."""
    return [word.lower() for word in _WORD.findall(str(name))]


def spelling_of(name: Name, present: Collection[Name]) -> Name:
    """Return `name` if it is present, or else a name that differs from it only in case."""
    if name is None or name in present:
        return name
    for other in present:
        if str(other).lower() == str(name).lower():
            return other
    return name


def usual_ends(names: Sequence[Hashable]) -> list[tuple[int, int, Kind | None]]:
    """Return where each known pair of names for the ends stands, and the kind that it suggests."""
    words = [plain(name) for name in names]
    return [
        (words.index(source), words.index(target), kind)
        for (source, target), kind in _ENDS.items()
        if source in words and target in words
    ]


def named_ends(names: Sequence[Hashable]) -> tuple[int, int, Kind | None] | None:
    """Return the likeliest of the `usual_ends`, if there are any."""
    return next(iter(usual_ends(names)), None)


def are_twins(source: Hashable, target: Hashable) -> bool:
    """Return whether two names differ in one word, as gene_a and gene_b do, and in that order."""
    if not (isinstance(source, str) and isinstance(target, str)):
        return False
    first, second = words_of(source), words_of(target)
    if len(first) != len(second):
        return False
    differences = [pair for pair in zip(first, second, strict=True) if pair[0] != pair[1]]
    return len(differences) == 1 and differences[0] in _TWIN_WORDS


def names_a_value(names: Sequence[Hashable]) -> bool:
    """Return whether one of the names is that of a weight or a colour."""
    return any(plain(name) in WEIGHT_NAMES + COLOR_NAMES for name in names)


def is_chosen(choice: ColumnChoice) -> bool:
    """Return whether a caller has named a column, by its name or its position."""
    return choice is not None and not isinstance(choice, bool)


def with_members(
    roles: dict[str, ColumnChoice], node: ColumnChoice, hyperedge: ColumnChoice
) -> dict[str, ColumnChoice]:
    """Put the columns of a table of memberships, if they are given, in the place of the ends."""
    if node is None and hyperedge is None:
        return roles
    has_ends = any(roles.get(end, True) is not True for end in ("source", "target"))
    if node is None or hyperedge is None or has_ends:
        raise InputError("node= and hyperedge= go together, in place of source= and target=")
    return roles | {"source": node, "target": hyperedge}


def position_of(role: str, wanted: object, names: Sequence[Hashable]) -> int:
    """Return the column that a caller means: by position, by its exact name, or by a loose one."""
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        return wanted
    for spell in (str, plain):
        words = [spell(name) for name in names]
        if words.count(spell(wanted)) == 1:
            return words.index(spell(wanted))
    hint = suggestion(str(wanted), [str(name) for name in names])
    raise InputError(f"{role}={wanted!r} is not one column{hint}")


def listed(names: Sequence[Hashable]) -> str:
    """Return names for a message. Of a long list it has both ends, and counts the rest."""
    shown = [repr(name) for name in names]
    if len(shown) > _MAX_LISTED:
        kept = _MAX_LISTED // 2
        shown[kept:-kept] = [f"({len(shown) - 2 * kept:,} more)"]
    return ", ".join(shown)
