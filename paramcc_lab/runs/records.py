"""Values that a notebook hands to a sweep."""

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.runs.outputs import JsonObject, show_and_store, stored_under

#: What can be recorded. A truth value is an int.
Scalar = str | int | float | None

#: The key under which an output's metadata holds the values.
_KEY = "paramcc_record"
#: The version of their format.
_VERSION = 1


def record(**values: Scalar | np.generic) -> None:
    """Show some values, and give each a column in a sweep's results.csv.

    Parameters
    ----------
    **values : number, str, bool or None
        Each by the name of its column. A later call with the same name replaces the value.

    Examples
    --------
    >>> record(cost=12, method="auto")
    cost = 12, method = 'auto'
    """
    shown = []
    stored: dict[str, Scalar | dict[str, str]] = {}
    for name, given in values.items():
        value = given.item() if isinstance(given, np.generic) else given
        if isinstance(value, float):
            shown.append(f"{name} = {value:.6g}")
            stored[name] = {"float": repr(value)}  # as text, since JSON has no infinity
        elif value is None or isinstance(value, str | int):
            shown.append(f"{name} = {value!r}")
            stored[name] = value
        else:
            raise InputError(
                f"record takes numbers and text, but {name} is a {type(value).__name__}"
            )
    show_and_store({"text/plain": ", ".join(shown)}, _KEY, {"version": _VERSION, "values": stored})


def read_records(notebook: JsonObject) -> dict[str, Scalar]:
    """Return what `record` left in an executed notebook. A later value replaces an earlier one."""
    values: dict[str, Scalar] = {}
    for call in stored_under(_KEY, notebook):
        for name, stored in call["values"].items():
            values[name] = float(stored["float"]) if isinstance(stored, dict) else stored
    return values
