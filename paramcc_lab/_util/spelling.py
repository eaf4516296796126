"""Help with a misspelt name."""

import difflib
from collections.abc import Collection


def suggestion(name: str, known: Collection[str], otherwise: str = "") -> str:
    """Return the end of an error message about an unknown `name`.

    It offers the nearest of the `known` names. If none is near, it is the text `otherwise`, or
    without that a list of all the names.
    """
    nearest = difflib.get_close_matches(name, known, n=1)
    if nearest:
        return f"; did you mean {nearest[0]!r}?"
    if otherwise:
        return otherwise
    if known:
        return f"; there are {', '.join(known)}"
    return ""
