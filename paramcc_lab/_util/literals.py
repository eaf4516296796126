"""What a value typed on the command line stands for.

The results are typed `Any`, since only the text says which type they have.
"""

import ast
import math
from typing import Any

#: The words that stand for a value in upper or lower case, though Python does not spell it so.
_WORDS: dict[str, bool | float | None] = {
    "true": True,
    "false": False,
    "none": None,
    "null": None,
    "inf": math.inf,
    "-inf": -math.inf,
}
#: The characters that open a list, a tuple, a dict or a string.
_OPENINGS = ("[", "(", "{", "'", '"')


def constant(source: str | ast.expr | None, otherwise: str | None = None) -> Any:
    """Return the value of a Python literal, or `otherwise` if `source` is not one."""
    if source is None:
        return otherwise
    try:
        return ast.literal_eval(source)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return otherwise


def guess(text: str) -> Any:
    """Read a Python literal, a truth value or infinity. Anything else is text."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if "#" in text and not text.startswith(_OPENINGS):  # Python would see a comment
        return text
    value = constant(text, otherwise=text)
    # No parameter takes these types, so "2j" or "..." is meant as text.
    if isinstance(value, complex | bytes) or value is ...:
        return text
    return value
