"""What a value typed on the command line stands for."""

import ast
import math
from typing import Any

_WORDS = {"true": True, "false": False, "none": None, "null": None}
_WORDS_FOR_NUMBERS = {"inf": math.inf, "-inf": -math.inf}


def constant(source: Any, otherwise: Any = None) -> Any:
    """Return the value of a Python literal, or `otherwise`."""
    try:
        return ast.literal_eval(source)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return otherwise


def guess(text: str) -> Any:
    """Read a Python literal, a truth value or infinity. Anything else is text."""
    words: dict[str, Any] = _WORDS | _WORDS_FOR_NUMBERS
    if text.lower() in words:
        return words[text.lower()]
    if "#" in text and not text.startswith(tuple("[({'\"")):  # Python would see a comment
        return text
    value = constant(text, text)
    return text if isinstance(value, complex | bytes) or value is ... else value
