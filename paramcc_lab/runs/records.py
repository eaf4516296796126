"""Values that a notebook hands to a sweep."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from paramcc_lab.errors import InputError

#: The key and version under which an output's metadata holds the values.
_KEY, _VERSION = "paramcc_record", 1


def record(**values: Any) -> None:
    """Show numbers, text or truth values, and give each a column in a sweep's results.csv.

    Examples
    --------
    >>> record(cost=12, method="auto")
    cost = 12, method = 'auto'
    """
    from IPython.core.getipython import get_ipython
    from IPython.display import display

    plain = {name: v.item() if isinstance(v, np.generic) else v for name, v in values.items()}
    for name, value in plain.items():
        if not (value is None or isinstance(value, str | int | float)):
            raise InputError(
                f"record takes numbers and text, but {name} is a {type(value).__name__}"
            )
    text = ", ".join(
        f"{k} = {v:.6g}" if isinstance(v, float) else f"{k} = {v!r}" for k, v in plain.items()
    )
    if get_ipython() is None:
        print(text)
        return
    # JSON has no infinity, so every float travels as text.
    stored = {k: {"float": repr(v)} if isinstance(v, float) else v for k, v in plain.items()}
    display(
        {"text/plain": text}, raw=True, metadata={_KEY: {"version": _VERSION, "values": stored}}
    )


def recorded(outputs: Iterable[dict[str, Any]]) -> dict[str, Any]:
    """Return what `record` left in a notebook's outputs. A later value replaces an earlier one."""
    found = (output.get("metadata", {}).get(_KEY) for output in outputs)
    values = {name: value for each in found if each for name, value in each["values"].items()}
    return {k: float(v["float"]) if isinstance(v, dict) else v for k, v in values.items()}
