"""The named datasets and the published tables, as the data folder lists them."""

from __future__ import annotations

import csv
import tomllib
from functools import cache
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any

from paramcc_lab._util.arguments import choice, flag
from paramcc_lab._util.files import shipped
from paramcc_lab._util.spelling import suggestion
from paramcc_lab.datasets import loaders
from paramcc_lab.datasets.dataset import Dataset
from paramcc_lab.datasets.fetch import Source, fetch
from paramcc_lab.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_FOLDER = shipped("data")


@cache
def _sources() -> dict[str, Source]:
    with (_FOLDER / "files.csv").open(encoding="utf-8", newline="") as file:
        return {row["file"]: Source(**row) for row in csv.DictReader(file)}


@cache
def _entries() -> dict[str, dict[str, Any]]:
    """Return each dataset's entry. A collection gives one for each file in its folder."""
    entries = {}
    for name, entry in tomllib.loads((_FOLDER / "datasets.toml").read_text("utf-8")).items():
        if "collection" not in entry:
            entries[name] = {"files": [], **entry}
            continue
        for file in _sources():
            if file.startswith(f"{entry['collection']}/"):
                entries[f"{name}/{PurePosixPath(file).stem}"] = {**entry, "files": [file]}
    return entries


def names() -> list[str]:
    """Return every name that `load` takes.

    Examples
    --------
    >>> names()[:4]
    ['karate', 'davis', 'les_miserables', 'florentine']
    """
    return list(_entries())


def _entry(name: str) -> dict[str, Any]:
    if not isinstance(name, str) or name not in _entries():
        hint = suggestion(str(name).lower(), names(), "; datasets.names() lists them all")
        raise InputError(f"no dataset has the name {name!r}{hint}")
    return _entries()[name]


def require(*wanted: str) -> None:
    """Find or download these datasets' files now, before long work that will load them.

    Raises
    ------
    InputError
        With a line for each file that is damaged or cannot be had.
    """
    faults = []
    for file in dict.fromkeys(file for name in wanted for file in _entry(name)["files"]):
        try:
            fetch(_sources()[file])
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults))


def load(name: str, *, all_colors: bool = False) -> Dataset:
    """Load a named dataset, downloading its files on first use.

    Files are looked for under the folder that ``PARAMCC_DATA`` names, and then in the user's
    cache. ``PARAMCC_OFFLINE=1`` forbids downloads. Every load checks the files' checksums.

    Parameters
    ----------
    name : str
        One of `names`. "karate", "davis", "les_miserables" and "florentine" need no file.
    all_colors : bool
        In a dataset with coloured edges, give each edge all its colours, and not just the first.

    Raises
    ------
    InputError
        If the name is unknown, or a file is damaged or cannot be had.

    Examples
    --------
    >>> load("davis").data
    Bipartite(18 × 14 nodes, 89 edges)
    """
    entry = _entry(name)
    options = dict(entry.get("options", {}))
    if flag("all_colors", all_colors):
        if not entry.get("colored"):
            raise InputError(f"all_colors applies to coloured edges, and {name} has none")
        options["all_colors"] = True
    paths = [fetch(_sources()[file]) for file in entry["files"]]
    content: loaders.Content = getattr(loaders, entry["loader"])(*paths, **options)
    return Dataset(name, *content, citation=entry["citation"], description=entry["description"])


def published(name: str) -> pd.DataFrame:
    """Return a table of reference figures, to set beside your own.

    Parameters
    ----------
    name : {"pbcc_lp", "pbcc_best", "pace", "cplib", "chromatic", "clubs", "clubs_distances", "lfr"}
        In all but the last, the column ``dataset`` holds the names that `load` takes.

    Examples
    --------
    >>> published("cplib").set_index("dataset").at["cplib/zoo", "min_disagreement"].item()
    3076
    """
    import pandas as pd

    tables = {path.stem: path for path in sorted((_FOLDER / "published").glob("*.csv"))}
    path = tables[choice("name", name, tables)]
    table = pd.read_csv(path, true_values=["yes"], false_values=["no"])
    if "file" in table and "dataset" not in table:
        table.insert(0, "dataset", [f"{name}/{PurePosixPath(file).stem}" for file in table["file"]])
    return table
