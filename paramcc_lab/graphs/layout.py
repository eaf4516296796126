"""The one step that decides which column of a table is what.

It serves files, DataFrames, the attributes of edges and files of known classes. Each describes its
columns as `evidence.Column`s, and gets back a `Layout`: the role of each column, with the reason.
With one good reading it is taken, and with two the error names the option that settles it.
"""

import re
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Literal, NamedTuple

import numpy as np

from paramcc_lab._util.decisions import AS_ASKED, publish
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import (
    COLOR_NAMES,
    WEIGHT_ENDINGS,
    WEIGHT_NAMES,
    ColumnChoice,
    Kind,
    are_twins,
    is_chosen,
    listed,
    named_ends,
    plain,
    position_of,
    spelling_of,
    usual_ends,
    words_of,
)
from paramcc_lab.graphs.ends import Ends, best_ends, why_not_ids
from paramcc_lab.graphs.evidence import Column, match_up

#: What a column can be read as. Each is also the option that names such a column.
Role = Literal["source", "target", "weight", "sign", "color", "node", "label"]
#: What a caller wants of a table. "colored" is a graph whose edges have colours.
Wanted = Kind | Literal["colored"] | None

#: The usual names of a column of nodes, beside their classes.
_NODE_NAMES = ("node", "nodes", "nodeid", "vertex", "id", "name")
#: The usual names of a column of classes, or how those names end, the likeliest first.
_LABEL_NAMES = ("class", "label", "community", "cluster", "group", "category", "type", "truth")
#: The headers that `write` gives to a bipartite graph.
_OUR_BIPARTITE_HEADERS = (["left", "right"], ["left", "right", "weight"])
#: How Cytoscape names an edge in a table that has no columns for its ends.
_CYTOSCAPE_EDGE = re.compile(r".+ \(.+\) .+")


class Question(NamedTuple):
    """The columns of a table, which are logged before the decision, since that may be to ask."""

    columns: Sequence[Column]


@dataclass
class Layout:
    """Which column is what, and why.

    Attributes
    ----------
    names : list
        The name of each column, or without a header its position.
    places : dict
        The position of the column in each role that is filled.
    reasons : dict
        By position, why a column has its role, or why it has none.
    kind : str or None
        "bipartite" or "hypergraph" if the names of the ends say so.
    """

    names: list[Hashable]
    places: dict[Role, int] = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)
    kind: Kind | None = None

    def name_of(self, role: Role) -> Hashable | None:
        """Return the name of the column in this role, if there is one."""
        return self.names[self.places[role]] if role in self.places else None

    def role_at(self, place: int) -> Role | None:
        """Return the role of the column at this position, if it is read."""
        return next((role for role, at in self.places.items() if at == place), None)

    @property
    def unread(self) -> list[int]:
        """The positions of the columns that have no role."""
        taken = set(self.places.values())
        return [place for place in range(len(self.names)) if place not in taken]


def choose_edge_columns(
    columns: Sequence[Column],
    wanted: Wanted = None,
    *,
    has_options: bool = True,
    **given: ColumnChoice,
) -> Layout:
    """Decide the layout of a table with a row for each edge, and tell what was guessed.

    `given` may have `source`, `target`, `weight`, `sign` and `color`. The rest are looked for.
    Unless the caller `has_options` by those names, the advice is to rename the columns.
    """
    publish(Question(columns))
    chooser = _EdgeChooser(columns, given, wanted, has_options)
    chooser.take_ends()
    publish(chooser.layout)  # already, since the next steps may stop with a question
    chooser.take_named_values()
    chooser.guess_values()
    chooser.note_unread("columns")
    return chooser.layout


def choose_attributes(
    values: Mapping[str, Iterable[object]],
    weight: ColumnChoice = True,
    color: ColumnChoice = True,
    sign: ColumnChoice = True,
) -> Layout:
    """Decide which attributes of the edges are their weights, signs and colours.

    `values` has the first values of each attribute. Only names count here, since files also
    carry attributes that just say how to draw an edge.
    """
    columns = [Column.of_values(name, own) for name, own in values.items()]
    given = {"weight": weight, "color": color, "sign": sign}
    for role, name in given.items():
        if is_chosen(name) and plain(name) not in map(plain, values):
            raise InputError(f"{role}={name!r} is not among the edges' attributes, {list(values)}")
    publish(Question(columns))
    chooser = _Chooser(columns, given)
    chooser.take_named_values()
    name = chooser.layout.name_of("weight")
    if weight is True and name is not None and plain(name) not in ("weight", "value"):
        note(f"the edge attribute {name!r} is read as weights; weight=False leaves it out")
    if weight is True:
        chooser.note_unread("edge attributes", ignored=["id"])
    publish(chooser.layout)
    return chooser.layout


def edge_attributes(
    samples: Mapping[str, object], weight: str | None = "weight", color: str | None = "color"
) -> tuple[str | None, str | None]:
    """Return the attributes that another library's graph has under these names, in any case.

    `samples` has a value of each attribute. Only the default names may be absent, which gives None.
    """
    given: dict[str, ColumnChoice] = {}
    for role, name in (("weight", weight), ("color", color)):
        spelt = spelling_of(name, samples)
        given[role] = spelt if spelt in samples or name != role else None
    layout = choose_attributes({name: [value] for name, value in samples.items()}, **given)
    found = [None if role not in layout.places else str(given[role]) for role in given]
    if weight and found[0] is None:
        numeric = [name for name, value in samples.items() if isinstance(value, Real)]
        if unread := [name for name in numeric if name not in found]:
            note(
                f"edge attributes not read: {listed(unread)}; name one 'weight', or "
                "pass it as weight= to Graph.from_networkx"
            )
    return found[0], found[1]


def choose_label_columns(
    columns: Sequence[Column],
    ids: Container[str],
    node: ColumnChoice = None,
    label: ColumnChoice = None,
) -> Layout:
    """Decide which column has the nodes, which are among the `ids`, and which their classes."""
    chooser = _LabelChooser(columns, {"node": node, "label": label})
    if "node" not in chooser.layout.places:
        chooser.take_nodes(ids)
    if "label" not in chooser.layout.places:
        chooser.take_labels()
    chooser.note_guess()
    return chooser.layout


def names_label_columns(names: Sequence[Hashable]) -> bool:
    """Return whether one of the names is a usual one for a column of nodes or of classes."""
    return any(plain(name) in _NODE_NAMES + _LABEL_NAMES for name in names)


def first_clash(weights: np.ndarray, signs: np.ndarray) -> int | None:
    """Return the first row whose weight is negative though its sign is positive, if any is."""
    clashes = (weights < 0) & (signs > 0)
    return int(clashes.argmax()) if clashes.any() else None


class _Chooser:
    """A layout in the making, which starts from the columns that the caller has `given`."""

    def __init__(
        self, columns: Sequence[Column], given: Mapping[str, ColumnChoice], has_options: bool = True
    ) -> None:
        self.columns = columns
        self.given = given
        self.has_options = has_options
        self.layout = Layout([column.name for column in columns])
        #: Columns that get no role and no mention, since the caller has left their role out.
        self.left_out: set[int] = set()
        roles: tuple[Role, ...] = ("source", "target", "weight", "sign", "color", "node", "label")
        for role in roles:
            if is_chosen(given.get(role)):
                self.take(role, position_of(role, given[role], self.layout.names), AS_ASKED)
        if len(set(self.layout.places.values())) < len(self.layout.places):
            raise InputError(f"one column is given two roles among {', '.join(self.layout.places)}")

    def take(self, role: Role, place: int, reason: str) -> None:
        self.layout.places[role] = place
        self.layout.reasons[place] = reason

    def free(self) -> list[int]:
        """Return the positions of the columns that can still get a role."""
        return [place for place in self.layout.unread if place not in self.left_out]

    def is_open(self, role: Role) -> bool:
        """Return whether a column is still being looked for in this role."""
        return self.given.get(role, True) is True and role not in self.layout.places

    def names_at(self, places: Iterable[int]) -> str:
        return listed([self.layout.names[place] for place in places])

    def advice(self, with_options: str, without: str) -> str:
        """Return the advice for a caller who has options, or else that for a bare DataFrame."""
        return with_options if self.has_options else without

    def take_named_values(self) -> None:
        """Take the columns with the usual names of weights and colours, and signs beside them."""
        usual_names: dict[Role, Sequence[str]] = {"weight": WEIGHT_NAMES, "color": COLOR_NAMES}
        for role, usual in usual_names.items():
            words = {place: plain(self.layout.names[place]) for place in self.free()}
            matches = [place for name in usual for place in words if words[place] == name]
            if not matches or role in self.layout.places:
                continue
            if self.is_open(role):
                self.take(role, matches[0], "it has a usual name")
            else:
                self.left_out.add(matches[0])
                self.layout.reasons[matches[0]] = AS_ASKED
        self._take_signs()

    def _take_signs(self) -> None:
        """Take a column named sign that stands beside the weights, which it then multiplies."""
        if not self.is_open("sign") or self.given.get("weight", True) is not True:
            return
        for place in self.layout.unread:
            column = self.columns[place]
            if plain(column.name) == "sign" and column.holds_signs:
                if plain(self.layout.name_of("weight")) == "sign":
                    return
                self.take("sign", place, "it has that name, and holds signs")
                way_out = self.advice("sign=False leaves it out", "drop it to leave them out")
                note(f"the weights get their signs from {column.name!r}; {way_out}")
                return

    def note_unread(self, what: str, ignored: Sequence[str] = ()) -> None:
        """Tell of the columns that are not read, but for an index and empty ones without a name."""
        unread = [
            place
            for place in self.free()
            if self.layout.names[place] not in ignored
            and not self.columns[place].is_index
            and (self.layout.names[place] != "" or (place > 0 and self.columns[place].values))
        ]
        if unread:
            way = self.advice(
                "weight= and color= take one", "name one 'weight' or 'color' to read it"
            )
            times = [place for place in unread if self.columns[place].holds_times]
            why = f" (there are times in {self.names_at(times)})" if times else ""
            note(f"{what} not read: {self.names_at(unread)}{why}; {way}")


class _EdgeChooser(_Chooser):
    """The steps of `choose_edge_columns`."""

    def __init__(
        self,
        columns: Sequence[Column],
        given: Mapping[str, ColumnChoice],
        wanted: Wanted,
        has_options: bool,
    ) -> None:
        super().__init__(columns, given, has_options)
        self.wanted = wanted
        self.name_the_ends = self.advice(
            "source= and target= name the ends", "columns named 'source' and 'target' are the ends"
        )

    def take_ends(self) -> None:
        """Settle the two ends, and tell of them unless they are obvious."""
        places = self.layout.places
        open_roles: list[Role] = [role for role in ("source", "target") if role not in places]
        if len(self.free()) < len(open_roles):
            raise InputError(
                f"an edge list needs two columns of nodes, and has the columns {self.layout.names}"
            )
        if open_roles:
            ends = self._find_ends(places.get("source", places.get("target")))
            found = [place for place in ends.places if place not in places.values()]
            for role, place in zip(open_roles, found, strict=True):
                self.take(role, place, ends.reason)
            self._note_ends(ends)
        for source, target, kind in usual_ends(self.layout.names):
            if (source, target) == (places["source"], places["target"]):
                self.layout.kind = kind
        if self.layout.kind == "bipartite":
            self._check_sides()

    def _find_ends(self, fixed: int | None) -> Ends:
        """Return the best pair of columns, or ask which it is."""
        free = sorted([*self.free(), *([] if fixed is None else [fixed])])
        rivals = best_ends(self.columns, free, self.wanted == "bipartite", fixed)
        if not rivals[0].has_usual_names and self._is_from_cytoscape():
            raise InputError(
                "this table from Cytoscape has both ends in one cell, as in 'a (pp) b': export "
                "the network as SIF or GraphML instead"
            )
        if len(rivals) > 1:
            pairs = " or ".join(f"({self.names_at(pair.places)})" for pair in rivals[:4])
            raise InputError(f"the ends could be the columns {pairs}: {self.name_the_ends}")
        return rivals[0]

    def _is_from_cytoscape(self) -> bool:
        return any(
            column.name in ("name", "shared name")
            and "interaction" in self.layout.names
            and all(map(_CYTOSCAPE_EDGE.fullmatch, column.cells))
            for column in self.columns
        )

    def _note_ends(self, ends: Ends) -> None:
        """Tell of ends that are absurd, or that the reader might not expect."""
        opening = f"the ends are the columns {self.names_at(ends.places)}"
        one, other = (self.columns[place] for place in ends.places)
        for column in (one, other):
            if column.content in ("fractions", "signs"):
                doubt = f"{column.name!r} holds {column.content}, which are seldom ids"
                note(f"{opening}, though {doubt}; {self.name_the_ends}")
                return
        if one.distinct | other.distinct == {"0", "1"} and len(one.cells) > 2:
            matrix = self.advice("format='matrix' reads a matrix", "pass a matrix as an array")
            note(f"{opening}, though they hold only 0 and 1; {matrix}, and {self.name_the_ends}")
            return
        if ends.has_usual_names:
            return
        if one.names_rows and not one.shares_ids_with(other) and not ends.belong_together:
            note(f"{opening}, though {one.name!r} seems to name the rows; {self.name_the_ends}")
            return
        earlier = self.columns[: max(ends.places)]
        passes_over = sum(column.name != "" for column in earlier) > 1 or one.is_index
        passes_over = passes_over or named_ends(self.layout.names) is not None
        has_rivals = sum(not why_not_ids(self.columns[place]) for place in self.free()) > 1
        could_be_shifted = ends.may_number_rows and any(
            self.columns[place].content == other.content for place in self.free()
        )
        if passes_over or has_rivals or could_be_shifted:
            doubt = f", though {ends.doubts[0]}" if ends.doubts else f", since {ends.reason}"
            note(f"{opening}{doubt}; {self.name_the_ends}")

    def _check_sides(self) -> None:
        """Settle whether left and right are two sides, or two records that are compared."""
        left, right = (self.columns[self.layout.places[role]] for role in ("source", "target"))
        if not left.distinct & right.distinct or self.wanted in ("bipartite", "hypergraph"):
            return
        if self.wanted is None and not self._compares_records(left, right):
            note("left and right are read as two sides, though they share ids; see kind='graph'")
            return
        self.layout.kind = None
        two_sides = self.advice("kind='bipartite' keeps them apart", "PBCC keeps them apart")
        note(f"an id that is both left and right is one node; {two_sides}")

    def _compares_records(self, left: Column, right: Column) -> bool:
        """Return whether shared ids are no accident: they are names, or pairs in rising order."""
        if self.layout.names in _OUR_BIPARTITE_HEADERS:
            return False
        if left.content == right.content == "whole numbers":
            steps = [b - a for a, b in zip(left.numbers, right.numbers, strict=False)]
            return min(steps) > 0 or max(steps) < 0
        return True

    def guess_values(self) -> None:
        """Read the further columns by what they hold, where that leaves one reading."""
        further = [
            place
            for place in self.free()
            if not (self.columns[place].is_unnamed or self.columns[place].is_index)
        ]
        usable = [place for place in further if not self._explain_unusable(place)]
        if self.wanted == "colored" and self.is_open("color"):
            self._guess_needed_colors(further, usable)
            if len(further) == 1:
                return
        numeric = [i for i in usable if i in self.free() and self.columns[i].is_numeric]
        # Beside a column of colours, weights are not expected.
        is_expected = len(further) == 1 or "color" not in self.layout.places
        if numeric and self.is_open("weight") and is_expected:
            self._guess_weights(numeric)
        left = [place for place in further if place in self.free()]
        if len(left) == 1 and left[0] in usable and left[0] not in numeric:
            follows_an_end = left[0] > min(self.layout.places[end] for end in ("source", "target"))
            if self.is_open("color") and follows_an_end:
                self._take_guess("color", left[0], "it is the one further column of text")

    def _explain_unusable(self, place: int) -> bool:
        """Return whether a column is neither weights nor colours, and keep the reason."""
        column = self.columns[place]
        stands_first = place < min(self.layout.places[end] for end in ("source", "target"))
        rises = column.content == "whole numbers" and column.numbers == sorted(set(column.numbers))
        if column.content == "nothing" and not column.is_numeric:
            self.layout.reasons[place] = "it is empty"
        elif column.holds_times:
            self.layout.reasons[place] = "it holds times"
        elif column.names_rows or (stands_first and rises and len(column.numbers) > 1):
            self.layout.reasons[place] = "it only tells the rows apart"
        elif column.content == "whole numbers" and self._holds_ids(column):
            self.layout.reasons[place] = "it holds other ids"
        else:
            return False
        return True

    def _holds_ids(self, column: Column) -> bool:
        """Return whether a column is called an id, or has a twin and follows one of the ends."""
        if "id" in words_of(column.name):
            return self.wanted != "colored"
        names = self.layout.names
        if not any(are_twins(column.name, name) or are_twins(name, column.name) for name in names):
            return False
        ends = [self.columns[self.layout.places[end]] for end in ("source", "target")]
        return len(column.distinct) > 1 and any(match_up(column.cells, end.cells) for end in ends)

    def _guess_needed_colors(self, further: list[int], usable: list[int]) -> None:
        """Find the colours of a table that is known to have some."""
        texts = [place for place in usable if not self.columns[place].is_numeric]
        whole = [place for place in usable if self.columns[place].content != "fractions"]
        candidates = further if len(further) == 1 else texts or whole
        if len(candidates) > 1:
            raise InputError(
                f"the colours could be in the columns {self.names_at(candidates)}: name one "
                + self.advice("with color=", "'color'")
            )
        if candidates:
            self._take_guess("color", candidates[0], "no other column can hold the colours")

    def _guess_weights(self, numeric: list[int]) -> None:
        """Take the one column of numbers, or the one whose name ends as that of weights does."""
        named = [i for i in numeric if plain(self.layout.names[i]).endswith(WEIGHT_ENDINGS)]
        if len(numeric) == 1:
            content = "signs" if self.columns[numeric[0]].content == "signs" else "numbers"
            self._take_guess("weight", numeric[0], f"it is the one further column of {content}")
        elif len(named) == 1:
            self._take_guess("weight", named[0], "it alone has a name like that of weights")
        else:
            way_out = self.advice(
                "name one with weight=, or pass weight=False. If each line is a hyperedge, pass "
                "kind='hypergraph'; for a matrix, format='matrix'",
                "name one 'weight', or drop them. A matrix needs the same ids on both sides",
            )
            choices = self.names_at([*named, *(i for i in numeric if i not in named)])
            raise InputError(f"the weights could be in the columns {choices}: {way_out}")

    def _take_guess(self, role: Role, place: int, reason: str) -> None:
        """Give a column its guessed role. Say so, unless a third column usually has that role."""
        self.take(role, place, reason)
        name = self.layout.names[place]
        is_usual = name == place == 2 and (role == "weight" or self.wanted == "colored")
        if not is_usual:
            way_out = self.advice(f"{role}=False leaves it out", "drop it if it holds none")
            note(f"the column {name!r} is read as {role}s; {way_out}")


class _LabelChooser(_Chooser):
    """The steps of `choose_label_columns`."""

    #: Whether a column was chosen by neither its name nor its usual place.
    has_guessed = False

    def take_nodes(self, ids: Container[str]) -> None:
        """Take the column that names nodes, each once. Names and then places break a tie."""
        free = self.free()

        def merit(place: int) -> tuple[bool, ...]:
            column = self.columns[place]
            names_nodes = any(cell in ids for cell in column.cells)
            has_usual_name = plain(column.name) in _NODE_NAMES
            is_row_number = len(self.columns) > 2 and column.names_rows and not has_usual_name
            return (
                names_nodes and (column.is_unique or has_usual_name or place == free[0]),
                plain(column.name) in _NODE_NAMES[:4],
                has_usual_name,
                not plain(column.name).endswith(_LABEL_NAMES),
                column.is_unique,
                not is_row_number,
            )

        place = max(free, key=merit)
        self.take("node", place, "it names the nodes")
        self.has_guessed = place != free[0] and plain(self.layout.names[place]) not in _NODE_NAMES

    def take_labels(self) -> None:
        """Take the column of classes: by its name, or as the one whose values repeat."""
        free = self.free()
        named = [i for i in free if not self.columns[i].is_unnamed] or free
        named = [i for i in named if not self.columns[i].names_rows] or named
        filled = [i for i in named if self.columns[i].content != "nothing"] or named
        discrete = [i for i in filled if self.columns[i].content != "fractions"] or filled
        repeating = [i for i in discrete if not self.columns[i].is_unique] or discrete
        for name in _LABEL_NAMES:
            # Gephi's column Label has the names of the nodes, so that one must repeat.
            for place in repeating if name == "label" else discrete:
                if plain(self.layout.names[place]).endswith(name):
                    self.take("label", place, "it has a usual name")
                    self.has_guessed |= len(repeating) > 1
                    return
        follows_nodes = repeating[0] == self.layout.places["node"] + 1
        if len(repeating) > 1 and not follows_nodes:
            raise InputError(
                f"the classes could be in the columns {self.names_at(repeating)}: name one with "
                "label="
            )
        self.take("label", repeating[0], "it is the first that can hold classes")
        self.has_guessed |= len(named) > 1

    def note_guess(self) -> None:
        """Name the two columns if others might have been meant."""
        if self.has_guessed:
            nodes, classes = (self.layout.name_of(role) for role in ("node", "label"))
            note(
                f"the nodes are in the column {nodes!r} and their classes in {classes!r}; node= "
                "and label= name others"
            )
