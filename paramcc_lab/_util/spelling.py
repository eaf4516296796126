"""Help with a misspelt name."""

import difflib
from collections.abc import Collection


def suggestion(name: str, known: Collection[str], otherwise: str = "") -> str:
    """Return the end of an error message: the nearest of the `known` names, or else all of them
    unless `otherwise` is given."""
    if close := difflib.get_close_matches(name, known, n=1):
        return f"; did you mean {close[0]!r}?"
    return otherwise or (f"; there are {', '.join(known)}" if known else "")
