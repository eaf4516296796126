"""Reading the values of `distinct` from a table of nodes."""

import os
import warnings
from collections.abc import Hashable, Sequence

from paramcc_lab.errors import InputError, InputNote, note
from paramcc_lab.io.labels import read_labels

#: What other programs write for a missing value. Here each is a value like any other.
_LOOKS_MISSING = ("NA", "N/A", "NaN", "nan", "NULL", "null", "None")


def means_sources(distinct: object) -> bool:
    """Return whether `distinct` is the word for the records' own sources, and names no file."""
    return isinstance(distinct, str) and distinct == "sources" and not os.path.isfile(distinct)


def file_and_column(source: str | os.PathLike[str]) -> tuple[str, str | None]:
    """Take ``FILE`` or ``FILE:COLUMN`` apart. A file's own name may have a colon in it."""
    whole = os.path.expanduser(source)
    if os.path.exists(whole):
        return whole, None
    path, _, column = whole.rpartition(":")
    if not os.path.isfile(path):
        raise InputError(
            f"distinct names {whole!r}, which is no file. Give a table with a column of nodes and "
            "a column of values, as FILE, or as FILE:COLUMN if it has several"
        )
    return path, column


def read_distinct(source: str | os.PathLike[str], nodes: Sequence[Hashable]) -> dict[Hashable, str]:
    """Read a value for each node from ``FILE`` or ``FILE:COLUMN``. An empty cell is no value."""
    path, column = file_and_column(source)

    def reworded(message: object) -> str:
        """Turn advice on the arguments of `read_labels` into advice that can be followed here."""
        text = str(message).replace("node= and label= name others", "label= names other values")
        return "distinct: " + text.replace("label=", f"{path}:COLUMN")

    try:
        with warnings.catch_warnings(record=True, action="always", category=InputNote) as notes:
            values = read_labels(path, nodes, label=column)
    except InputError as error:
        raise InputError(reworded(error)) from None
    for each in notes:
        note(reworded(each.message))
    if not values:
        raise InputError(f"distinct: {path} gives no value for any node")
    for text in sorted(set(values.values()).intersection(_LOOKS_MISSING)):
        note(f"{path}: {text!r} is taken as a value of distinct; leave a cell empty for none")
    return values
