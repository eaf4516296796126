"""Telling a file's format from its content and its extension."""

import re
import warnings
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from paramcc_lab._util.decisions import record
from paramcc_lab.errors import InputError, TooLargeError, note
from paramcc_lab.graphs import Graph, Hypergraph
from paramcc_lab.io import packing, refusals
from paramcc_lab.io.formats import EXTENSIONS, PAIRED_NAME, Format, Kind, extension
from paramcc_lab.io.refusals import HEAD_BYTES
from paramcc_lab.io.source import HDF5_SIGNATURE, PARQUET_SIGNATURE, Source

#: What a METIS or an hMETIS file holds.
Counted = TypeVar("Counted", Graph, Hypergraph)

#: How the formats begin that are neither text, nor zip archives, nor HDF5.
_BINARY_SIGNATURES: dict[Format, bytes] = {
    "mat": rb"MATLAB \d",
    "npy": rb"\x93NUMPY",
    "parquet": PARQUET_SIGNATURE,
}
#: How the text formats begin, after any blanks and comments.
_TEXT_SIGNATURES: dict[Format, bytes] = {
    "mtx": rb"(?i)\s*%%?MatrixMarket",
    "pace": rb"(c\b.*\s+|\s)*+p\s+cep\s",
    "multicut": rb"(?i)([c#%].*\s+|\s)*+MULTICUT[ \t]*(\n|$)",
    "gml": rb"(?m)(\s|#.*|(Creator|Version)\b.*)*+graph\s*\[",
    "pajek": rb"(?i)(\s|[%#].*|\*network\b.*)*+\*vertices\s",
    "konect": rb"\s*%[ \t]*(sym|asym|bip)[ \t]+(\w*(weighted|positive|signed)|dynamic)\s",
}
#: How a JSON object begins, and no printed set of ids does.
_JSON_OBJECT = re.compile(rb'\s*\{\s*(\}\s*$|"(?:[^"\\]|\\.)*+"\s*:)')
#: What only HIF has, and what only node-link JSON has.
_HIF_FIELD = re.compile(rb'"incidences"\s*:')
_NODE_LINK_FIELD = re.compile(rb'"(links|multigraph|elements|source|from|id)"\s*:')
#: How XML begins, up to the name of its outermost tag.
_XML = re.compile(
    rb"(?s)(?P<lead>(\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(\[.*?\]\s*)?>)*+)"
    rb"<([\w.-]+:)?(?P<root>[\w.-]+)(?P<after>\s+[\w:]+\s*=)?"
)
#: The header of METIS and hMETIS, after any comments: two counts, and perhaps a format code.
_COUNTS = re.compile(rb"(%.*\s+|\s)*+\d+ +\d+(?P<code> +\d+){0,2} *[\r\n]")


class Verdict(NamedTuple):
    """A file's format, and the reason for it."""

    format: Format
    reason: str


def detect_format(source: Source, kind: Kind | None, has_options: bool) -> Format:
    """Go by the signature, then by the extension, then by counts that fit. The rest are tables.

    A format that is known and not read is refused by its name.
    """
    format = detect_binary(source)
    if format is None:
        format, reason = _detect_text(source, kind, has_options)
    else:
        reason = "the file begins as such a file does"
    record("format", format, reason)
    return format


def detect_binary(source: Source) -> Format | None:
    """Return the format of a file that is not text, or refuse it. Text gives None."""
    for format, signature in _BINARY_SIGNATURES.items():
        if re.match(signature, source.content):
            return format
    if source.is_zip:
        return _detect_archive(source)
    if source.content.startswith(HDF5_SIGNATURE):
        from paramcc_lab.io.hdf5 import find_writer  # which loads h5py

        writer = find_writer(source)
        if writer == "matlab" or extension(source.name) == "mat":
            return "mat"
        return "h5ad" if writer == "anndata" else "hdf5"
    refusals.refuse_foreign_binary(source)
    return None


def _detect_archive(source: Source) -> Format:
    """Tell the format of a zip archive from the names of its files."""
    with source.open_zip() as archive:
        members = packing.list_members(archive)
    if any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in members):
        return "xlsx"
    if members and all(name.endswith(".npy") for name in members):
        return "npz"
    if any(re.search(PAIRED_NAME, name) for name in members):
        return "simplices"
    refusals.refuse_archive(source, members)


def _detect_text(source: Source, kind: Kind | None, has_options: bool) -> Verdict:
    """Tell the format of a text."""
    ending = extension(source.name)
    named = EXTENSIONS.get(ending)
    by_extension = f"its extension is .{ending}"
    if named == "mat" and b"\0" in source.content[:HEAD_BYTES]:  # version 4 has no signature
        return Verdict(named, by_extension)
    if signed := _match_signature(source):
        return Verdict(signed, "the file begins as such a file does")
    if named and ending != "graph":  # a .graph file may be hMETIS as well as METIS
        return Verdict(named, by_extension)
    if _is_half_of_a_pair(source):
        return Verdict("simplices", "it is named as one of Benson's two files")
    # These formats take no options, so a user who gives some means a table.
    if not has_options and (counted := _match_counts(source, kind)):
        if not named:
            note(
                f"{source.path} is read as {counted}, since its first line counts the rest; "
                "see format="
            )
        return Verdict(counted, "its first line counts the rest")
    if named:
        return Verdict(named, by_extension)
    return Verdict("csv", "it is text in none of the other formats")


def _match_signature(source: Source) -> Format | None:
    """Return the text format that begins as this file does, or refuse one that is not read."""
    head = source.utf8[:HEAD_BYTES].replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    for format, signature in _TEXT_SIGNATURES.items():
        if re.match(signature, head):
            return format
    xml = _XML.match(head)
    if xml and xml["root"] in (b"graphml", b"gexf"):
        return "graphml" if xml["root"] == b"graphml" else "gexf"
    refusals.refuse_foreign_text(source)
    if xml and (xml["lead"].strip() or xml["after"]):  # a bare <b> may be an id
        refusals.refuse_xml(source, xml["root"].decode())
    if not _JSON_OBJECT.match(head):
        return None
    if _HIF_FIELD.search(source.utf8):
        return "hif"
    refusals.refuse_foreign_json(source)
    return "nodelink" if _NODE_LINK_FIELD.search(source.utf8) else "hif"


def _is_half_of_a_pair(source: Source) -> bool:
    """Return whether the file is named as one of Benson's two, and has a number on each line."""
    if not re.search(PAIRED_NAME, source.name):
        return False
    return all(
        line.strip().isdigit() for line in source.utf8[:HEAD_BYTES].strip().splitlines() if line
    )


def _match_counts(source: Source, kind: Kind | None) -> Format | None:
    """Know the formats that have no signature: counts that fit the rest are no accident."""
    head = source.utf8[:HEAD_BYTES]
    if _starts_a_triangle(source):
        return "cplib"
    header = _COUNTS.match(head)
    if not header:
        return None
    if source.is_partial and not (_has_rows_of_many_widths(head) or _lists_neighbours(source)):
        return None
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


def _starts_a_triangle(source: Source) -> bool:
    """Return whether a lone count n stands above rows of n - 1, n - 2 and n - 3 numbers."""
    count = re.match(rb"\s*(\d{1,6})[ \t]*(\r\n?|\n)", source.utf8)
    if not count or int(count[1]) < 4:
        return False
    n = int(count[1])
    rows = source.utf8[count.end() : count.end() + 100 * n].splitlines()[:3]
    are_numbers = all(re.fullmatch(rb"[-+.\deE \t]+", row) for row in rows)
    return are_numbers and [len(row.split()) for row in rows] == [n - 1, n - 2, n - 3]


def _has_rows_of_many_widths(head: bytes) -> bool:
    """Tell the start of a file, whose rows cannot be counted, from that of an edge list."""
    lines = [line for line in head.splitlines() if not line.startswith(b"%")]
    return len({len(line.split()) for line in lines[1:-1]} - {0}) > 1


def _lists_neighbours(source: Source) -> bool:
    """Return whether line i names j just where line j names i, as far as the lines are there.

    That tells the start of a METIS file from an edge list, even if all nodes have one degree.
    """
    lines = [line for line in source.utf8.splitlines() if not line.startswith(b"%")][1:]
    rows = {b"%d" % node: line.split() for node, line in enumerate(lines, 1)}
    n_mutual = 0
    for node, neighbours in rows.items():
        for neighbour in rows.keys() & neighbours:
            if node not in rows[neighbour]:
                return False
            n_mutual += neighbour != node
    return n_mutual > 2


def _try_reading(reader: Callable[[Source], Counted], source: Source) -> Counted | None:
    """Read without notes. Return None if that fails, or finds too few edges to rule out chance."""
    try:
        with warnings.catch_warnings(action="ignore"):
            data = reader(source)
    except (InputError, TooLargeError):
        return None
    return data if data.n_edges > 1 else None
