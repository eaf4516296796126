"""Telling a file's format from its content and its extension."""

import re
import warnings
from collections.abc import Callable
from typing import TypeVar

from paramcc_lab.errors import InputError, TooLargeError, note
from paramcc_lab.graphs import Graph, Hypergraph
from paramcc_lab.io.formats import EXTENSIONS, Format, Kind, extension
from paramcc_lab.io.source import Source

#: What a METIS or an hMETIS file holds.
Counted = TypeVar("Counted", Graph, Hypergraph)

#: A text format is told from this many bytes at the start of the file.
_HEAD_BYTES = 20_000
#: How the formats that are not text begin.
_BINARY_SIGNATURES: dict[Format, bytes] = {
    "xlsx": rb"PK\x03\x04",
    "mat": rb"MATLAB \d|\x89HDF",
}
#: How the text formats begin, after any blanks and comments.
_TEXT_SIGNATURES: dict[Format, bytes] = {
    "mtx": rb"(?i)\s*%%?MatrixMarket",
    "hif": rb'\s*\{\s*["}]|\s*(\[\s*)+[{"\d]|(\[\s*){9}',  # any JSON object or list
    "graphml": rb"\s*<(\?xml|graphml|!--)",
    "pace": rb"(c\b.*\s+|\s)*+p\s+cep\s",
    "multicut": rb"([c#%].*\s+|\s)*+MULTICUT[ \t]*(\r|\n|$)",
    "gml": rb"(?m)(\s|#.*|(Creator|Version)\b.*)*+graph\s*\[",
}
#: The header of METIS and hMETIS, after any comments: two counts, and perhaps a format code.
_COUNTS = re.compile(rb"(%.*\s+|\s)*+\d+ +\d+(?P<code> +\d+){0,2} *[\r\n]")


def detect_format(source: Source, kind: Kind | None, has_options: bool) -> Format:
    """Go by the signature, then by the extension, then by counts that fit. The rest are tables."""
    if signed := _match_signature(source):
        return signed
    ending = extension(source.name)
    named = EXTENSIONS.get(ending)
    if named and ending != "graph":  # a .graph file may be hMETIS as well as METIS
        return named
    # METIS and hMETIS take no options, so a user who gives some means a table.
    if not has_options and (counted := _match_counts(source, kind)):
        if not named:
            note(
                f"{source.path} is read as {counted}, since its first line counts the rest; "
                "see format="
            )
        return counted
    return named or "csv"


def _match_signature(source: Source) -> Format | None:
    """Return the format that begins as this file does, if there is one."""
    for format, signature in _BINARY_SIGNATURES.items():
        if re.match(signature, source.content):
            return format
    head = source.utf8[:_HEAD_BYTES]
    for format, signature in _TEXT_SIGNATURES.items():
        if re.match(signature, head):
            return format
    return None


def _match_counts(source: Source, kind: Kind | None) -> Format | None:
    """Know METIS and hMETIS, which have no signature: counts that fit the rest are no accident."""
    header = _COUNTS.match(source.utf8[:_HEAD_BYTES])
    if not header:
        return None
    if source.is_partial:
        return _match_first_counts(source, kind)
    from paramcc_lab.io.metis import read_hmetis, read_metis  # which load Numba

    if kind != "hypergraph" and _try_reading(read_metis, source) is not None:
        return "metis"
    hypergraph = _try_reading(read_hmetis, source)
    if hypergraph is None:
        return None
    # Lines of two nodes each are more likely an edge list, unless something says otherwise.
    if (hypergraph.sizes == 2).all() and not header["code"] and kind != "hypergraph":
        return None
    return "hmetis"


def _try_reading(reader: Callable[[Source], Counted], source: Source) -> Counted | None:
    """Read without notes. Return None if that fails, or finds too few edges to rule out chance."""
    try:
        with warnings.catch_warnings(action="ignore"):
            data = reader(source)
    except (InputError, TooLargeError):
        return None
    return data if data.n_edges > 1 else None


def _match_first_counts(source: Source, kind: Kind | None) -> Format | None:
    """Judge the start of a file. The whole is counted only if its rows differ in width."""
    lines = [line for line in source.utf8[:_HEAD_BYTES].splitlines() if not line.startswith(b"%")]
    if len({len(line.split()) for line in lines[1:-1]} - {0}) < 2:
        return None
    if not all(cell.isdigit() for line in lines for cell in line.split()):
        return None
    return _match_counts(Source.open(source.path, source.encoding), kind)
