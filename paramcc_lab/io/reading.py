"""`read`: telling a file's format, and handing it to that format's reader."""

import inspect
import os
import re
import warnings
from importlib import import_module
from pathlib import PurePath
from typing import Any

from paramcc_lab._util.arguments import choice
from paramcc_lab.errors import InputError, TooLargeError, note
from paramcc_lab.graphs import Bipartite, Hypergraph, as_bipartite, as_hypergraph
from paramcc_lab.io.source import Source

KINDS = ("graph", "colored", "bipartite", "hypergraph")
#: Each format's module and function, which load on first use.
_READERS = {
    **dict.fromkeys(
        ("csv", "tsv", "xlsx", "edgelist", "matrix", "hyperedges"), "delimited.read_table"
    ),
    "hmetis": "metis.read_hmetis",
    "metis": "metis.read_metis",
    "pace": "pace.read_pace",
    "mtx": "matrix_market.read_matrix_market",
    "mat": "matlab.read_matlab",
    "hif": "hif.read_hif",
    "graphml": "markup.read_graphml",
    "gml": "markup.read_gml",
}
EXTENSIONS = {name: name for name in _READERS if name != "matrix"}
EXTENSIONS |= {
    "hgr": "hmetis",
    "graph": "metis",
    "gr": "pace",
    "json": "hif",
    "edges": "edgelist",
    "xlsm": "xlsx",
}
_SIGNATURES = {
    "xlsx": rb"PK\x03\x04",
    "mat": rb"MATLAB \d|\x89HDF",
    "mtx": rb"(?i)\s*%%?MatrixMarket",
    "hif": rb'\s*\{\s*["}]|\s*(\[\s*)+[{"\d]|(\[\s*){9}',
    "graphml": rb"\s*<(\?xml|graphml|!--)",
    "pace": rb"(c\b.*\s+|\s)*+p\s+cep\s",
    "gml": rb"(?m)(\s|#.*|(Creator|Version)\b.*)*+graph\s*\[",
}


def extension(path: Any) -> str:
    """Return a file's extension in lower case, looking past ``.gz``."""
    return PurePath(os.fspath(path).lower().removesuffix(".gz")).suffix[1:]


def read(
    path: str | os.PathLike[str],
    *,
    kind: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    **options: Any,
) -> Any:
    """Read a file, plain or gzipped, as a `Graph`, a `Bipartite` or a `Hypergraph`.

    Whatever is changed or left out on the way gives an `InputNote`. docs/formats.md has the rules.

    Parameters
    ----------
    path : str or Path
    kind : "graph", "colored", "bipartite" or "hypergraph", optional
        By default, what the file holds. "colored" is a graph whose third column is a colour.
    format : str, optional
        "edgelist", "matrix" or "hyperedges" for a table; or "hmetis", "metis", "pace", "mtx",
        "mat", "hif", "graphml" or "gml". By default it is told from the content and the extension.
    encoding : str, optional
    sheet : str, optional
        Of a workbook.
    **options
        For a table: `header`, `sep`, `decimal`, `comment`, `skip`, `directed`, and the columns
        `source`, `target`, `weight` and `color`, each a name or a position from 0, or False to
        leave it out. `node` and `hyperedge` are the columns of a table with a row for each
        membership. For GraphML and GML, `weight` and `color`. For MATLAB, `variable`.

    Raises
    ------
    InputError
        Naming the file and the line, and for an ambiguous file the option that settles it.
    TooLargeError
    """
    kind = None if kind is None else choice("kind", kind, KINDS)
    source = Source.open(path, encoding)
    format = (
        _format_of(source, kind, options) if format is None else choice("format", format, _READERS)
    )
    module, name = _READERS[format].split(".")
    reader = getattr(import_module(f"paramcc_lab.io.{module}"), name)
    allowed = list(inspect.signature(reader).parameters)[1:]
    unweighted = "weight" not in allowed and options.get("weight", True) in (None, False)
    options = {key: value for key, value in options.items() if key != "weight" or not unweighted}
    for option in options.keys() - (set(allowed) - {"shape"}):
        offer = ", ".join(key for key in allowed if key not in ("kind", "shape")) or "none"
        raise InputError(
            f"{path} is read as {format}, which has no option {option!r}; it has {offer}"
        )
    if module == "delimited":
        from paramcc_lab.io.shapes import SHAPES

        if format == "xlsx" or source.is_zip:
            from paramcc_lab.io.workbook import sheet_as_text

            source, options = sheet_as_text(source, sheet), options | {"sep": "\t"}
        options["shape"] = format if format in SHAPES else None
    with source.naming():
        data = _as_kind(
            reader(source, **options, **({"kind": kind} if "kind" in allowed else {})), kind
        )
    if unweighted and isinstance(data, Hypergraph):
        return Hypergraph.from_sorted_members(data.nodes, data.indptr, data.members)
    return data.unweighted() if unweighted else data


def _format_of(source: Source, kind: str | None, options: dict[str, Any]) -> str:
    for name, signature in _SIGNATURES.items():
        if re.match(
            signature, source.content[:8] if name in ("xlsx", "mat") else source.utf8[:20_000]
        ):
            return name
    named = EXTENSIONS.get(extension(source.path))
    if named and extension(source.path) != "graph":
        return named
    # METIS and hMETIS have no signature, but counts that fit the rest are no accident.
    counted = re.match(rb"(%.*\s+|\s)*+\d+ +\d+( +\d+){0,2} *[\r\n]", source.utf8[:20_000])
    coded = counted and counted[2]
    for name in ("metis", "hmetis") if counted and not options else ():
        from paramcc_lab.io import metis

        try:
            with warnings.catch_warnings(action="ignore"):
                data = getattr(metis, f"read_{name}")(source)
        except (InputError, TooLargeError):
            continue
        pairs = name == "hmetis" and not coded and (data.sizes == 2).all() and kind != "hypergraph"
        if data.n_edges > 1 and not pairs and (name, kind) != ("metis", "hypergraph"):
            if not named:
                note(
                    f"{source.path} is read as {name}, since its first line counts the rest; "
                    "see format="
                )
            return name
    return named or "csv"


def _as_kind(data: Any, kind: str | None) -> Any:
    if kind == "hypergraph":
        return as_hypergraph(data)
    if kind and isinstance(data, Hypergraph):
        if kind != "bipartite":
            raise InputError("it holds a hypergraph, which HyperLam takes, and not a graph")
        from paramcc_lab.graphs.expansions import star_expansion

        return star_expansion(data)
    if kind == "bipartite":
        return as_bipartite(data)
    return data.graph if kind and isinstance(data, Bipartite) else data
