"""What the first cells of a column say about it. `layout` decides from this evidence."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import islice, pairwise
from typing import Literal

from paramcc_lab._util.numerals import PLAIN_SIGNS, is_number, number_in, sign_of
from paramcc_lab.graphs.columns import ROW_NUMBER_NAME, plain, words_of

#: What a column can hold, in the words that a reason uses.
Content = Literal["nothing", "whole numbers", "fractions", "signs", "dates", "text"]

#: A column is judged by this many of its first cells.
SAMPLE_SIZE = 200
#: A cell that says nothing of its column's type: empty, missing, infinite or a spreadsheet's error.
NO_VALUE = re.compile(r"[+-]?(nan|inf|infinity|na|n/a|null|none|<na>|\\N|#.*)|", re.IGNORECASE)
#: The name of a month in English, short or long.
_MONTH = r"(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?"
#: A day: in digits with the year first or last, or with the month's name.
_DAY = (
    r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d"
    rf"|\d\d?[- ]{_MONTH}[- ]\d\d(\d\d)?|{_MONTH} \d\d?, \d{{4}}"
)
#: A day, perhaps with a time, or a time alone.
_DATE = re.compile(rf"({_DAY})([ T]\d\d?:.*)?|\d\d?:\d\d:\d\d(\.\d+)?")
#: The seconds since 1970 that are taken for times: from 1989 to 2039.
_UNIX_SECONDS = (6e8, 2.2e9)
#: Unix times are in seconds, or in a thousand, a million or a billion parts of one.
_TICKS_PER_SECOND = (1, 1e3, 1e6, 1e9)
#: A day as one number, such as 20240131.
_DAY_NUMBER = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
#: The whole numbers that can be years.
_YEARS = (1500, 2100)
#: The words in the name of a column of years.
_YEAR_WORDS = {"year", "season", "start", "begin", "from", "since", "end", "to", "until"}
#: Two columns of numbers draw on the same ids if this share of their values is in both...
_SHARED_NUMBERS = 0.25
#: ...or, since a sample of a large graph repeats few ids, if each has this many over a like range.
_MANY_IDS = 20
#: Fewer cells than this may count up by chance.
_FEW_CELLS = 6


class Column:
    """A column's `name` and the text of its first `cells`, of which a missing one is empty.

    Without a header, the name is the column's position. An `index` is a DataFrame's.
    """

    def __init__(self, name: Hashable, cells: Sequence[str], index: bool = False) -> None:
        self.name = name
        self.cells = cells
        self.is_index = index

    @classmethod
    def of_values(cls, name: Hashable, values: Iterable[object], index: bool = False) -> Column:
        """Describe Python's or NumPy's values as those of a file would be described."""
        return cls(name, [_spell(value) for value in islice(values, SAMPLE_SIZE)], index)

    @cached_property
    def values(self) -> list[str]:
        """The cells that say anything."""
        return [cell for cell in self.cells if not NO_VALUE.fullmatch(cell)]

    @cached_property
    def numbers(self) -> list[float]:
        """The values of those cells that are plainly numbers."""
        return [number for number in map(number_in, self.values) if number is not None]

    @cached_property
    def distinct(self) -> set[str]:
        """The different values, with 2.0 taken for 2."""
        return {cell.removesuffix(".0") for cell in self.values}

    @cached_property
    def content(self) -> Content:
        """The kind of value that the column holds."""
        if not self.values:
            return "text" if any(cell.startswith("#") for cell in self.cells) else "nothing"
        if all(cell.lower() in PLAIN_SIGNS for cell in self.values):
            return "signs"
        if all(map(_DATE.fullmatch, self.values)):
            return "dates"
        if len(self.numbers) < len(self.values):
            return "text"
        return "whole numbers" if all(x.is_integer() for x in self.numbers) else "fractions"

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it is meant to hold numbers: most values are, and the rest are then faults."""
        if self.content in ("signs", "dates"):
            return self.content == "signs"
        if not self.values:
            return any(self.cells) and not any(map(_is_html_color, self.cells))
        n_numbers = sum(is_number(cell) or cell in PLAIN_SIGNS for cell in self.values)
        return 2 * n_numbers >= len(self.values)

    @cached_property
    def holds_signs(self) -> bool:
        """Whether it is meant to hold signs. Ones and zeros alone may as well be yes and no."""
        signs = set(map(sign_of, self.distinct))
        if None in signs and self.content != "text":
            return False
        return bool(signs - {None}) and (0 not in signs or -1 in signs)

    @cached_property
    def holds_years(self) -> bool:
        """Whether each value could be a year."""
        return self.content == "whole numbers" and self._lies_within(*_YEARS)

    @cached_property
    def holds_times(self) -> bool:
        """Whether it holds dates, Unix times, or numbers under a name such as year."""
        if self.content == "dates":
            return True
        if self.content not in ("whole numbers", "fractions"):
            return False
        if {"date", "timestamp", "datetime"} & set(words_of(self.name)):
            return True
        if _YEAR_WORDS & set(words_of(self.name)) and self.holds_years:
            return True
        if all(map(_DAY_NUMBER.fullmatch, self.values)):
            return True
        first, last = _UNIX_SECONDS
        return any(self._lies_within(first * unit, last * unit) for unit in _TICKS_PER_SECOND)

    @cached_property
    def is_unique(self) -> bool:
        """Whether no value stands twice."""
        return len(self.distinct) == len(self.values)

    @cached_property
    def is_serial(self) -> bool:
        """Whether each number is one more than the last, for longer than chance explains."""
        if self.content != "whole numbers" or len(self.numbers) < _FEW_CELLS:
            return False
        return all(b == a + 1 for a, b in pairwise(self.numbers))

    @cached_property
    def counts_up(self) -> bool:
        """Whether it is serial, and starts from 0 or 1."""
        return self.is_serial and self.numbers[0] in (0, 1)

    @cached_property
    def is_unnamed(self) -> bool:
        """Whether the header leaves it out, as pandas and R do with their row names."""
        return self.name == "" or str(self.name).startswith("Unnamed: ")

    @cached_property
    def names_rows(self) -> bool:
        """Whether its name and its values both say that it only tells the rows apart."""
        if self.is_unnamed:
            return True
        if not isinstance(self.name, str) or self.name.isdecimal() or not self.is_unique:
            return False
        if self.name == "x":  # R's name is a capital, and this one is often that of an end
            return False
        return self.content != "fractions" and bool(ROW_NUMBER_NAME.fullmatch(plain(self.name)))

    def shares_ids_with(self, other: Column) -> bool:
        """Return whether two columns draw on the same ids. Small numbers often meet by chance."""
        shared = self.distinct & other.distinct
        if not self.content == other.content == "whole numbers":
            return bool(shared)
        if len(shared) >= _SHARED_NUMBERS * len(self.distinct | other.distinct):
            return True
        smaller, larger = sorted([max(self.numbers), max(other.numbers)])
        return min(len(self.distinct), len(other.distinct)) >= _MANY_IDS and larger <= 2 * smaller

    def _lies_within(self, low: float, high: float) -> bool:
        return low <= min(self.numbers) and max(self.numbers) <= high


def columns_of(names: Sequence[Hashable], rows: Sequence[Sequence[str]]) -> list[Column]:
    """Return the columns of a table's first `rows`. A short row has empty cells."""
    return [
        Column(name, [row[place] if place < len(row) else "" for row in rows])
        for place, name in enumerate(names)
    ]


def match_up(cells: Sequence[str], others: Sequence[str]) -> bool:
    """Return whether each value among the `cells` goes with one among the `others`, and back."""
    return len(set(cells)) == len(set(others)) == len(set(zip(cells, others, strict=True)))


def _spell(value: object) -> str:
    """Return a value as a cell. True and False are numbers, as they are to NumPy."""
    if value is None:
        return ""
    text = str(value)
    return text if isinstance(value, str) else {"True": "1", "False": "0"}.get(text, text)


def _is_html_color(cell: str) -> bool:
    return bool(re.fullmatch(r"#[0-9a-fA-F]{3,8}", cell))
