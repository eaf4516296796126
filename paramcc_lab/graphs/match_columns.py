"""Which columns of a table of scored pairs hold the two records, and which their probability."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError, note

#: A column's name, or two names in a list: that of a record's source, and that of its id there.
RecordChoice = Hashable | list[Hashable]

#: Splink's name for a record's id, before the ending "_l" or "_r".
SPLINK_ID = "unique_id"
#: The same for the table that the record came from.
SPLINK_SOURCE = "source_dataset"
#: Splink's name for the logarithm of the odds, to the base 2.
_SPLINK_WEIGHT = "match_weight"
#: The usual names of a column of probabilities, the most telling first.
_PROBABILITY_NAMES = ("match_probability", "probability", "proba", "prob", "p", "score")
#: What pandas calls the column of row numbers that it writes into a file, and reads back.
_ROW_NUMBERS = ("", "Unnamed: 0")


class MatchColumns(NamedTuple):
    """The names of the columns that are read.

    Attributes
    ----------
    left, right : tuple
        For each of the two records, the column of its id, after that of its source if it has one.
    probability : name or None
    match_weight : name or None
        Splink's column of log-odds. At least one of this and `probability` is there.
    """

    left: tuple[Hashable, ...]
    right: tuple[Hashable, ...]
    probability: Hashable | None
    match_weight: Hashable | None

    @property
    def scores(self) -> list[Hashable]:
        """The columns that hold numbers."""
        return [name for name in (self.probability, self.match_weight) if name is not None]


def find_match_columns(
    names: Sequence[Hashable],
    left: RecordChoice = None,
    right: RecordChoice = None,
    probability: Hashable = None,
) -> MatchColumns:
    """Take the columns that the user has named, and tell the others from the `names`."""
    if (left is None) != (right is None):
        raise InputError("left= and right= go together: name the columns of both records")
    candidates = [name for name in names if name not in _ROW_NUMBERS]
    match_weight = None
    if probability is None:
        probability = _usual_probability(candidates)
        if probability is None or str(probability).lower() == "match_probability":
            match_weight = _by_lower_case(names).get(_SPLINK_WEIGHT)
    others = [name for name in candidates if name not in (probability, match_weight)]

    if left is not None:
        ends = _as_tuple(left), _as_tuple(right)
    else:
        ends = _splink_ends(others) or _leading_ends(others, len(candidates), names)
    if probability is None and match_weight is None:
        left_over = [name for name in others if name not in ends[0] + ends[1]]
        if len(left_over) != 1:
            raise InputError(f"name the column of probabilities with probability={_among(names)}")
        probability = left_over[0]

    columns = MatchColumns(*ends, probability, match_weight)
    _check(columns, names)
    return columns


def _by_lower_case(names: Sequence[Hashable]) -> dict[str, Hashable]:
    """Return each name by its text in lower case, since some databases write capitals."""
    return {str(name).lower(): name for name in names}


def _usual_probability(names: Sequence[Hashable]) -> Hashable | None:
    """Return the column whose name says that it holds probabilities, if there is one."""
    by_lower_case = _by_lower_case(names)
    for usual in _PROBABILITY_NAMES:
        if usual in by_lower_case:
            return by_lower_case[usual]
    return None


def _as_tuple(chosen: RecordChoice) -> tuple[Hashable, ...]:
    """Return a user's one or two names as a tuple."""
    return tuple(chosen) if isinstance(chosen, list | tuple) else (chosen,)


def _splink_ends(
    names: Sequence[Hashable],
) -> tuple[tuple[Hashable, ...], tuple[Hashable, ...]] | None:
    """Return the records' columns if they end in "_l" and "_r", as Splink's do.

    Splink writes the source first, then the id, and then the fields that it has compared. Its
    users can give the first two other names.
    """
    named = _by_lower_case(names)
    stems = [name[:-2] for name in named if name.endswith("_l") and f"{name[:-2]}_r" in named]
    fields = [stem for stem in stems if stem != SPLINK_SOURCE]
    if not fields:
        return None
    id_stem = SPLINK_ID if SPLINK_ID in fields else fields[0]
    if len(fields) > 1 and fields[0] != SPLINK_ID:
        note(
            f"the records' ids are taken from '{id_stem}_l' and '{id_stem}_r'; left= and right= "
            "name other columns, each as [source, id] if ids are unique only within a source"
        )
    used = [SPLINK_SOURCE, id_stem] if SPLINK_SOURCE in stems else [id_stem]
    left, right = (tuple(named[stem + ending] for stem in used) for ending in ("_l", "_r"))
    return left, right


def _leading_ends(
    others: Sequence[Hashable], n_columns: int, names: Sequence[Hashable]
) -> tuple[tuple[Hashable], tuple[Hashable]]:
    """Return the first two of the `others`, if the table leaves no doubt that they are the ids."""
    if len(others) != 2 and not len(others) == n_columns == 3:
        raise InputError(
            f"name the columns of the two records with left= and right={_among(names)}"
        )
    return (others[0],), (others[1],)


def _check(columns: MatchColumns, names: Sequence[Hashable]) -> None:
    """Refuse columns that the table lacks or has twice, and one column in two roles."""
    if len(columns.left) != len(columns.right) or len(columns.left) not in (1, 2):
        raise InputError("left= and right= must each be one column, or each be [source, id]")
    used = [*columns.left, *columns.right, *columns.scores]
    for name in used:
        if name not in names:
            hint = suggestion(str(name), [str(each) for each in names])
            raise InputError(f"the table has no column {name!r}{hint}")
        if names.count(name) > 1:
            raise InputError(f"the table has two columns named {name!r}")
    # The two records may share a column of sources, but nothing else.
    if len({columns.left[-1], columns.right[-1], *columns.scores}) < 2 + len(columns.scores):
        raise InputError("the two records and their probability need three different columns")


def _among(names: Sequence[Hashable]) -> str:
    """Return the end of an error message, which lists the columns."""
    return f"; the table has {', '.join(map(repr, names)) or 'no columns'}"
