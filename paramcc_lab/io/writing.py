"""`write`: graphs and clusters, to a file that appears whole or not at all."""

import gzip
import json
import os
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from paramcc_lab._util.arguments import choice
from paramcc_lab._util.files import atomic_write
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph
from paramcc_lab.io.cells import spelt
from paramcc_lab.io.reading import EXTENSIONS, extension

_SEPARATORS = {"csv": ",", "tsv": "\t", "edgelist": " "}
_GRAPH_FORMATS = (*_SEPARATORS, "hmetis", "metis", "pace", "hif")
RESULT_FORMATS = ("csv", "tsv", "json", "zip")
CLUSTERS_FORMAT, CLUSTERS_VERSION = "paramcc-clusters", 1


def write(data: Any, path: str | os.PathLike[str], *, format: str | None = None) -> None:
    """Write a graph or a result, gzipped if the name ends in ``.gz``.

    Parameters
    ----------
    data : Graph, Bipartite, Hypergraph or Result
    path : str or Path
    format : str, optional
        By default, told from the extension. For a graph: "csv", "tsv" or "edgelist", "hmetis",
        "metis", "pace" or "hif". For a result: "csv" or "tsv", "json", or "zip" as `Result.save`.

    Raises
    ------
    InputError
        If the format cannot hold all of the data.
    """
    ending, packed = extension(path), os.fspath(path).lower().endswith(".gz")
    if isinstance(data, Graph | Bipartite | Hypergraph):
        ending = "edgelist" if ending == "txt" else EXTENSIONS.get(ending, ending)
        lines = _graph_lines(
            data, choice(f"the format of {path}", format or ending, _GRAPH_FORMATS)
        )
    elif hasattr(data, "clusters") and hasattr(data, "cost"):
        if (format := choice(f"the format of {path}", format or ending, RESULT_FORMATS)) == "zip":
            if packed:
                raise InputError(f"cannot write {path}: a zip is packed already, so leave out .gz")
            return data.save(path)
        lines = (
            iter([clusters_json(data)])
            if format == "json"
            else _cluster_lines(data, _SEPARATORS[format])
        )
    else:
        raise InputError(
            f"write takes a Graph, Bipartite, Hypergraph or Result, not a {type(data).__name__}"
        )
    content = "".join(f"{line}\n" for line in lines).encode()
    with atomic_write(path) as file:
        file.write(gzip.compress(content, 6, mtime=0) if packed else content)


def _graph_lines(data: Any, format: str) -> Iterator[str]:
    if format in _SEPARATORS:
        return import_module("paramcc_lab.io.edge_writer").edge_list_lines(
            data, _SEPARATORS[format]
        )
    if format == "hif":
        return iter([import_module("paramcc_lab.io.hif").hif_text(data)])
    module = import_module(f"paramcc_lab.io.{format.removeprefix('h')}")
    return getattr(module, f"{format}_lines")(data)


def _cluster_lines(result: Any, separator: str) -> Iterator[str]:
    names = dict(zip(result.nodes, spelt(result.nodes, separator), strict=True))
    palette = [color for color in dict.fromkeys(result.colors or ()) if color is not None]
    colors = dict(zip(palette, spelt(palette, separator), strict=True))
    yield separator.join(["node", "cluster", *["color"] * (result.colors is not None)])
    for node, clusters in result.memberships().items():
        for number in clusters:
            color = [] if result.colors is None else [colors.get(result.colors[number], "")]
            yield separator.join([names[node], str(number), *color])


def clusters_json(result: Any, **more: Any) -> str:
    """Return a result as one JSON object. An id that JSON has no word for becomes text."""
    names = ("objective", "cost", "lower_bound", "optimal", "status", "method", "seed", "clusters")
    fields = {"format": CLUSTERS_FORMAT, "version": CLUSTERS_VERSION}
    fields |= {name: getattr(result, name) for name in names}
    fields |= {} if result.colors is None else {"colors": result.colors}
    return json.dumps(fields | more, default=str, allow_nan=False)
