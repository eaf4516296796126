"""How numbers, signs and missing values are spelt in text."""

import re

#: A number with a point as its decimal mark, and perhaps an exponent.
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
#: The minus sign of typesetting, which some programs write in place of a hyphen.
UNICODE_MINUS = "\u2212"
#: What programs write for a missing value.
MISSING_MARKERS = frozenset(
    {"NA", "NaN", "nan", "NULL", "null", "None", "N/A", "n/a", "#N/A", "<NA>", "\\N"}
)
#: The words that can only be signs, in lower case, with their values.
PLAIN_SIGNS = {
    **dict.fromkeys(["+", "pos", "positive", "plus"], 1.0),
    **dict.fromkeys(["-", UNICODE_MINUS, "\u2013", "neg", "negative", "minus"], -1.0),
}
#: Those, and the words that are signs in a column which is known to hold weights.
_SIGNS = {
    **PLAIN_SIGNS,
    **dict.fromkeys(["friend", "ally", "trust", "like", "agree", "activation", "same"], 1.0),
    **dict.fromkeys(["enemy", "foe", "distrust", "dislike", "disagree", "inhibition"], -1.0),
    **dict.fromkeys(["repression", "different"], -1.0),
    "neutral": 0.0,
}
#: A mark of decimals or of thousands, between two digits.
_DIGIT_MARK = re.compile(r"(?<=\d)[,.' \u2019\xa0\u202f](?=\d)")


def is_number(text: str) -> bool:
    """Return whether a cell is a number with either decimal mark, or is meant as one."""
    digits = _DIGIT_MARK.sub("", text.strip().replace(UNICODE_MINUS, "-"))
    return bool(NUMBER.fullmatch(digits))


def number_in(text: str) -> float | None:
    """Return the value of a number with either decimal mark, or None for any other text."""
    with_point = text.strip().replace(UNICODE_MINUS, "-").replace(",", ".")
    return float(with_point) if NUMBER.fullmatch(with_point) else None


def sign_of(value: object) -> float | None:
    """Return 1, -1 or 0 for a sign such as "+", "negative" or -1, and None for anything else."""
    text = str(value).strip().lower()
    if text in _SIGNS:
        return _SIGNS[text]
    number = number_in(text)
    return number if number in (1, -1, 0) else None
