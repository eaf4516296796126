"""Weighing the evidence that two columns of a table are the ends of its edges.

Each pair of columns gets points for what speaks for it, and loses some for what speaks against it.
The points only rank the evidence: usual names beat all else, and shared ids count for as much as
standing first.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from paramcc_lab.graphs.columns import (
    WEIGHT_ENDINGS,
    Kind,
    are_twins,
    names_a_value,
    plain,
    usual_ends,
    words_of,
)
from paramcc_lab.graphs.evidence import Column, match_up

#: Beyond this many columns, only usual names are looked for.
MAX_COMPARED = 40
#: The usual names of ends that also name the two ends of a period.
_PERIOD_NAMES = {("start", "end"), ("from", "to")}

# What speaks for a pair, with its points.
_USUAL_NAMES = ("they have the usual names", 20)
_NAMED_IDS = ("they are called ids", 5)
_FIRST = ("they are the first two columns that can hold ids", 4)
_SHARED_NAMES = ("they draw on the same ids", 4)
_TWIN_NAMES = ("their names make a pair", 3)
_SHARED_NUMBERS = ("they draw on the same numbers", 2)
# What speaks against it.
_LOOPS = ("most rows have the same value in both", -4)
_UNLIKE = ("one holds numbers and the other text", -3)
_OTHER_PARTNER = ("one shares its ids with another column instead", -3)
_OTHER_TWIN = ("the name of one makes a pair with that of another column", -3)
_PERIOD = ("they may hold years", -3)
_SPAN = ("they may be where something starts and ends", -3)
_TIMES = ("one seems to hold times", -5)
_CATEGORY = ("one has only a few values, and stands between two with many", -5)
_ROW_NAMES = ("one seems to name the rows", -3)
_ROW_COUNT = ("one seems to count the rows", -2)


class Ends(NamedTuple):
    """Two columns as the ends, with the `evidence`: pairs of a finding and its points."""

    source: int
    target: int
    evidence: list[tuple[str, int]]
    kind: Kind | None = None  # what their names suggest

    @property
    def places(self) -> tuple[int, int]:
        return self.source, self.target

    @property
    def points(self) -> int:
        return sum(points for _, points in self.evidence)

    @property
    def reason(self) -> str:
        """What speaks for the pair."""
        findings = [finding for finding, points in self.evidence if points > 0]
        return ", and ".join(findings[:2]) or "no other columns can hold ids"

    @property
    def doubts(self) -> list[str]:
        """What speaks against it."""
        return [finding for finding, points in self.evidence if points < 0]

    @property
    def has_usual_names(self) -> bool:
        return _USUAL_NAMES in self.evidence

    @property
    def may_number_rows(self) -> bool:
        return _ROW_NAMES in self.evidence or _ROW_COUNT in self.evidence

    @property
    def stands_first(self) -> bool:
        return _FIRST in self.evidence

    @property
    def belong_together(self) -> bool:
        """Whether more than their place says that the two are a pair."""
        return any(points > 0 for finding, points in self.evidence if (finding, points) != _FIRST)


def why_not_ids(column: Column) -> str | None:
    """Say why a column is unlikely to hold nodes, if it is."""
    if column.is_unnamed:
        return "it has no name, like the row names of pandas and R"
    if column.content in ("nothing", "fractions", "signs", "dates"):
        return f"it holds {column.content}"
    if names_a_value([column.name]) or plain(column.name).endswith(WEIGHT_ENDINGS):
        return "it has the name of a value"
    # Large ids look like Unix times, so only a name tells those.
    if column.holds_times and {"date", "timestamp", "time", "year"} & set(words_of(column.name)):
        return "it holds times"
    return None


def best_ends(
    columns: Sequence[Column], free: Sequence[int], two_sided: bool, fixed: int | None = None
) -> list[Ends]:
    """Return the one good pair among the `free` columns, or the rivals if there is no best.

    The ends of a `two_sided` table are different things. One end may be `fixed` already.
    """
    ranked = _Weighing(columns, free, two_sided, fixed).ranked()
    best = ranked[0]
    if best.has_usual_names:
        return [best]
    rivals = [pair for pair in ranked if pair.points == best.points]
    first = next((pair for pair in ranked if pair.stands_first), None)
    if first is not None and first not in rivals and _is_a_reading_too(columns, first, best):
        rivals.insert(0, first)
    # Columns that name the same nodes in other words give the same graph.
    if all(_give_one_graph(columns, rivals[0], other) for other in rivals[1:]):
        return rivals[:1]
    return rivals


def lists_edges_beside_index(columns: Sequence[Column], two_sided: bool) -> bool:
    """Return whether a table of numbers with an unnamed first column is edges, and not a matrix.

    Filtering or sorting a DataFrame leaves such a column, with its gaps.
    """
    index, *rest = columns
    names = {str(column.name) for column in rest}
    if index.content != "whole numbers" or len(rest) < 2 or index.distinct <= names:
        return False
    ends = best_ends(rest, range(len(rest)), two_sided)[0]
    one, other = (rest[place] for place in ends.places)
    if not (ends.belong_together or len(rest) == 2) or why_not_ids(one) or why_not_ids(other):
        return False
    if "text" in (one.content, other.content):
        return True
    # The columns of a matrix are all alike, and small counts often meet in a row.
    stems = [plain(column.name).rstrip("0123456789") for column in rest]
    is_series = len(rest) > 2 and len(set(stems)) == 1 and rest[2].content == "whole numbers"
    is_wide = sum(column.content == "whole numbers" for column in rest) > 3
    if (is_series and stems[0]) or (is_wide and (is_series or _TWIN_NAMES not in ends.evidence)):
        return False
    return len(one.distinct | other.distinct) > 2 and 10 * _count_loops(one, other) <= len(
        one.cells
    )


def _is_a_reading_too(columns: Sequence[Column], first: Ends, best: Ends) -> bool:
    """Return whether nothing speaks against the first two columns, though two others beat them."""
    is_apart = not set(first.places) & set(best.places)
    return is_apart and not first.doubts and not columns[first.source].is_index


def _give_one_graph(columns: Sequence[Column], one: Ends, other: Ends) -> bool:
    """Return whether each id of one pair of columns goes with just one id of the other pair."""
    if set(one.places) & set(other.places):
        return False
    ids = [cell for place in one.places for cell in columns[place].cells]
    other_ids = [cell for place in other.places for cell in columns[place].cells]
    return match_up(ids, other_ids)


class _Weighing:
    """The pairs of columns that could be the ends of one table."""

    def __init__(
        self, columns: Sequence[Column], free: Sequence[int], two_sided: bool, fixed: int | None
    ) -> None:
        self.columns = columns
        self.free = free
        self.two_sided = two_sided
        self.fixed = fixed
        #: The columns that are compared, in order. Unlikely ones come in only to make up a pair.
        self.likely = [i for i in free[:MAX_COMPARED] if i == fixed or not why_not_ids(columns[i])]
        if len(self.likely) < 2:
            named = [i for i in free if i == fixed or not columns[i].is_unnamed]
            self.likely = self._first_two(named if len(named) > 1 else free)
        self.first = self._first_two(self.likely)
        #: The places of each two columns whose names make a pair, in either order.
        self.twins = {
            (left, right)
            for left, right in combinations(self.likely, 2)
            if are_twins(columns[left].name, columns[right].name)
            or are_twins(columns[right].name, columns[left].name)
        }

    def _first_two(self, places: Sequence[int]) -> list[int]:
        """Return the first two of these places, of which a fixed end is always one."""
        others = [place for place in places if place != self.fixed]
        return others[:2] if self.fixed is None else sorted([self.fixed, others[0]])

    def ranked(self) -> list[Ends]:
        """Return all pairs, the best first, and among equals the earliest."""
        pairs = [
            self._weigh(*places)
            for places in combinations(self.likely, 2)
            if self.fixed in (None, *places)
        ]
        for source, target, kind in usual_ends([column.name for column in self.columns]):
            if not ({source, target} <= set(self.free) and self.fixed in (None, source, target)):
                continue
            others = [pair for pair in pairs if not {source, target} & set(pair.places)]
            if self._may_be_span(source, target, others):
                return [Ends(source, target, [_USUAL_NAMES, _SPAN], kind)]
            if not (others and self._is_period(source, target)):
                return [Ends(source, target, [_USUAL_NAMES], kind)]
            # Ids that look like years are seldom under start and end, and often under from and to.
            first = self.columns[source]
            may_be_ids = plain(first.name) == "from" and first.holds_years
            if may_be_ids and not any(pair.belong_together for pair in others):
                return [Ends(source, target, [_USUAL_NAMES, _PERIOD], kind)]
            pairs = others
        return sorted(pairs, key=lambda pair: -pair.points)

    def _may_be_span(self, source: int, target: int, others: Sequence[Ends]) -> bool:
        """Return whether start and end may be places, as on a chromosome, after the true ends."""
        start, end = self.columns[source], self.columns[target]
        if (plain(start.name), plain(end.name)) not in _PERIOD_NAMES:
            return False
        if not start.content == end.content == "whole numbers" or self._is_period(source, target):
            return False
        return any(pair.belong_together and pair.source < source for pair in others)

    def _is_period(self, source: int, target: int) -> bool:
        """Return whether columns such as start and end hold when something began and ended."""
        start, end = self.columns[source], self.columns[target]
        if (plain(start.name), plain(end.name)) not in _PERIOD_NAMES:
            return False
        return all(
            column.holds_times or column.holds_years or column.content in ("fractions", "nothing")
            for column in (start, end)
        )

    def _weigh(self, left: int, right: int) -> Ends:
        """Collect the evidence on the columns at two places, of which `left` is the earlier."""
        one, other = self.columns[left], self.columns[right]
        is_reversed = are_twins(other.name, one.name)
        are_varied = self._are_varied(left, right)
        against = self._evidence_against(left, right)

        evidence = []
        if (left, right) in self.twins:
            evidence.append(_TWIN_NAMES)
        if are_varied and self._are_called_ids(left, right):
            evidence.append(_NAMED_IDS)
        # A column that numbers the rows has every small id in it, which shows nothing.
        numbers_rows = _ROW_NAMES in against or _ROW_COUNT in against
        if are_varied and not numbers_rows and self._share_ids(one, other):
            if one.content == "text":
                evidence.append(_SHARED_NAMES)
            elif [left, right] == self.first or _are_interchangeable(one, other):
                evidence.append(_SHARED_NUMBERS)
        if [left, right] == self.first:
            evidence.append(_FIRST)
        source, target = (right, left) if is_reversed else (left, right)
        return Ends(source, target, evidence + against)

    def _are_called_ids(self, left: int, right: int) -> bool:
        """Return whether two names have the word id, and are twins or the only two with it."""
        called_ids = [place for place in self.likely if "id" in words_of(self.columns[place].name)]
        if (left, right) in self.twins:
            return left in called_ids and right in called_ids
        return called_ids == [left, right] == self.first

    def _share_ids(self, one: Column, other: Column) -> bool:
        """Return whether shared ids speak for two columns, which they cannot for two sides."""
        return not self.two_sided and one.content == other.content and one.shares_ids_with(other)

    def _are_varied(self, left: int, right: int) -> bool:
        """Return whether two columns have values enough to oust the first two as the ends.

        This keeps out ratings, cities and the like, which also draw on the same values.
        """
        ousted = [self.columns[place] for place in self.first if place not in (left, right)]
        if len(ousted) == 1 and (ousted[0].is_serial or ousted[0].holds_times):
            return True
        ousted = [column for column in ousted if not (column.names_rows or column.counts_up)]
        n_ousted = max((len(column.distinct) for column in ousted), default=0)
        one, other = self.columns[left], self.columns[right]
        if len(ousted) == 2:
            return 2 * len(one.distinct | other.distinct) >= n_ousted
        return one.content == "text" or len(other.distinct) > n_ousted

    def _evidence_against(self, left: int, right: int) -> list[tuple[str, int]]:
        """Return what speaks against a pair. A table with no other pair has nothing to weigh."""
        if len(self.likely) == 2:
            return []
        one, other = self.columns[left], self.columns[right]
        against = []
        if (left, right) not in self.twins and not self._are_called_ids(left, right):
            if one.names_rows or other.names_rows:
                against.append(_ROW_NAMES)
            elif self._counts_rows(left, right):
                against.append(_ROW_COUNT)
        if (left, right) not in self.twins and any({left, right} & set(two) for two in self.twins):
            against.append(_OTHER_TWIN)
        if self.two_sided:
            return against

        if 2 * _count_loops(one, other) > len(one.cells):
            against.append(_LOOPS)
        # Large ids look like times too, but then both columns have them.
        if one.holds_times and not other.holds_times and self._has_another_partner(right, left):
            against.append(_TIMES)
        rest = [self.columns[place] for place in self.likely if place not in (left, right)]
        if one.content != other.content and not one.shares_ids_with(other):
            against.append(_UNLIKE)
        if not one.shares_ids_with(other):
            texts = [end for end in (one, other) if end.content == "text"]
            if any(self._share_ids(end, third) for end in texts for third in rest):
                against.append(_OTHER_PARTNER)
        if len(rest) == 1 and self.likely[1] in (left, right):
            before, middle, after = (self.columns[place] for place in self.likely)
            if _is_relation(before, middle, after):
                against.append(_CATEGORY)
        return against

    def _counts_rows(self, left: int, right: int) -> bool:
        """Return whether the left one of two columns seems only to count the rows."""
        one, other = self.columns[left], self.columns[right]
        if one.counts_up:
            return not self._is_chain(one, other)
        return one.is_serial and self._has_another_partner(right, left)

    def _has_another_partner(self, place: int, beside: int) -> bool:
        """Return whether a column has numbers like a third's, and none of those `beside` it."""
        column = self.columns[place]
        if column.distinct & self.columns[beside].distinct:
            return False
        thirds = [self.columns[third] for third in self.likely if third not in (place, beside)]
        return any(
            self._share_ids(column, third) and _are_interchangeable(column, third)
            for third in thirds
        )

    @staticmethod
    def _is_chain(counter: Column, other: Column) -> bool:
        """Return whether most of the counted numbers are in the other column too, as on a path."""
        return 4 * len(counter.distinct & other.distinct) >= 3 * len(counter.distinct)


def _count_loops(one: Column, other: Column) -> int:
    """Count the rows that have the same cell in both columns."""
    return sum(a == b for a, b in zip(one.cells, other.cells, strict=True))


def _are_interchangeable(one: Column, other: Column) -> bool:
    """Return whether two columns of numbers look like ids of one kind, and not ids and weights.

    Ids are not negative, run over a like range in both columns, and seldom meet in a row.
    """
    if one.content != "whole numbers" or min(*one.numbers, *other.numbers) < 0:
        return False
    smaller, larger = sorted([max(one.numbers), max(other.numbers)])
    is_rising = all(a < b for a, b in zip(one.numbers, other.numbers, strict=False))
    is_level = is_rising or larger <= 1.25 * smaller + 1
    return is_level and 50 * _count_loops(one, other) <= len(one.cells)


def _is_relation(before: Column, middle: Column, after: Column) -> bool:
    """Return whether a few words recur between two columns of names, as in "a likes b"."""
    if not before.content == middle.content == after.content == "text":
        return False
    if middle.shares_ids_with(before) or middle.shares_ids_with(after):
        return False
    n_rows = len(middle.cells)
    return 4 * len(middle.distinct) <= n_rows < 2 * len(after.distinct) and n_rows >= 8
