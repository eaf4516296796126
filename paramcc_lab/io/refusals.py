"""The formats that are recognised and not read, so that each is refused by its name."""

import re
from typing import NamedTuple, NoReturn

from paramcc_lab.errors import InputError
from paramcc_lab.io.formats import extension
from paramcc_lab.io.source import Source

#: A text format is told from this many bytes at the start of the file.
HEAD_BYTES = 20_000

_UNPACK = "unpack it first; gzip, bzip2, xz and a zip of one file are read as they are"
_FROM_R = "in R, save it with write.csv, or a graph with igraph's write_graph(g, f, 'graphml')"
_VIA_GEPHI = "open it in Gephi, and export it as GEXF or GraphML"
_FROM_CYTOSCAPE = "open it in Cytoscape, and export the network as GraphML or SIF"
_FROM_SPREADSHEET = "save it as xlsx or CSV"


def _load_with(call: str, result: str = "graph") -> str:
    """Return the advice to use another library's reader, since a problem takes what that gives."""
    return f"load it with {call}, and pass the {result} to a problem"


class Foreign(NamedTuple):
    """A format: its `name`, the `advice`, and how it begins or else what its extensions are."""

    name: str
    advice: str
    signature: bytes | None = None
    extensions: tuple[str, ...] = ()


_BINARY = (
    Foreign("packed with zstd", _UNPACK, rb"\x28\xb5\x2f\xfd"),
    Foreign("packed with LZ4", _UNPACK, rb"\x04\x22\x4d\x18"),
    Foreign("a 7z archive", _UNPACK, rb"7z\xbc\xaf\x27\x1c"),
    Foreign("a RAR archive", _UNPACK, rb"Rar!\x1a\x07"),
    Foreign("a tar archive", _UNPACK, rb"(?s).{257}ustar[\0 ][\0 0]"),
    Foreign("an old Excel workbook, or is locked", _FROM_SPREADSHEET, rb"\xd0\xcf\x11\xe0"),
    Foreign(
        "a Python pickle",
        "it could run code; if you trust it, " + _load_with("pickle.load", "result"),
        rb"\x80[\x02-\x05][\x00-\x7f\x95]",
        ("pkl", "pickle", "gpickle"),
    ),
    Foreign(
        "an Arrow or Feather table", _load_with("pandas.read_feather", "DataFrame"), rb"ARROW1\0"
    ),
    Foreign("an SQLite database", _load_with("pandas.read_sql", "edges"), rb"SQLite format 3\0"),
    Foreign("a Stata table", _load_with("pandas.read_stata", "DataFrame"), rb"<stata_dta>"),
    Foreign("an SPSS table", _load_with("pandas.read_spss", "DataFrame"), rb"\$FL[23]@"),
    Foreign("an RDS file of R", _FROM_R, rb"X\n\0\0\0[\x02\x03]"),
    Foreign("an RData file of R", _FROM_R, rb"RD[XA][23]\n"),
    Foreign("a file of graph-tool", "there, save it with g.save('g.graphml')", rb"\xe2\x9b\xbe gt"),
    Foreign("a PDF document", "copy its table to a spreadsheet", rb"%PDF-\d"),
    Foreign("an image", "export the data behind it", rb"\x89PNG|\xff\xd8\xff|GIF8[79]a.{0,8}\0"),
)

#: In the signatures of text, the blanks and comments that may come first.
_LEAD = rb"(?:\s|[#%].*)*+"
#: A string of JSON.
_STRING = rb'"(?:[^"\\\n]|\\.)*+"'

_TEXT = (
    Foreign("a GDF file", _VIA_GEPHI, rb"(?i)" + _LEAD + rb"(node|edge)def>"),
    Foreign("a VNA file", _VIA_GEPHI, rb"(?i)\s*\*(node|tie) (data|properties)"),
    Foreign("a Tulip file", _VIA_GEPHI, rb'\s*\(tlp\s+"'),
    Foreign(
        "a DL file of UCINET",
        _load_with("igraph.Graph.Read_DL"),
        rb"(?i)\s*dl[\s,]+(n|nr|nm|format)\s*=",
    ),
    Foreign(
        "a DOT file of Graphviz",
        _load_with("networkx.nx_pydot.read_dot"),
        rb'(?is)(?:\s|(?:#|//)[^\n]*|/\*.*?\*/)*+(strict\s+)?(di)?graph\b\s*+("[^"]*"|\w+)?\s*\{',
    ),
    Foreign(
        "a DIMACS file",
        "keep the lines that start with 'e' or 'a', without that letter, to get an edge list",
        rb"(?:c\b.*\s+|\s)*+p[ \t]+(edges?|col|sp|max|min|asn|mat|tw|td|ds|ocr)[ \t]+\d+[ \t]+\d+",
    ),
    Foreign("a LEDA file", _load_with("networkx.read_leda"), _LEAD + rb"LEDA\.GRAPH"),
    Foreign("a graph6 file", _load_with("networkx.read_graph6"), rb">>graph6<<", ("g6",)),
    Foreign("a sparse6 file", _load_with("networkx.read_sparse6"), rb">>sparse6<<", ("s6",)),
    Foreign(
        "an ARFF table", _load_with("scipy.io.arff", "edges"), rb"(?i)" + _LEAD + rb"@relation\s"
    ),
    Foreign(
        "an adjacency list of networkx",
        _load_with("networkx.read_adjlist or read_multiline_adjlist"),
        rb"#.*\n# GMT \w{3} \w{3} ",
        ("adjlist",),
    ),
    Foreign(
        "an adjacency list, with a node and a colon before its neighbours",
        "take out the colons, and " + _load_with("networkx.read_adjlist"),
        _LEAD + rb"(?:[^\s:,;]+ ?:(?:[ \t][^:\r\n]*)?[\r\n]\s*){3}",
    ),
    Foreign("an XGMML file", _FROM_CYTOSCAPE, rb"(?s)\s*<.{0,2000}?cs\.rpi\.edu/XGMML", ("xgmml",)),
    Foreign(
        "a web page",
        "download the raw file, or " + _load_with("pandas.read_html", "table"),
        rb"(?is)\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html[\s>]|table[\s>])",
    ),
    Foreign(
        "a pointer of Git LFS, and not the data",
        "run git lfs pull",
        rb"version https://git-lfs",
    ),
    Foreign("a CX file", _FROM_CYTOSCAPE, rb'\s*\[\s*\{\s*"(numberVerification|CXVersion)"'),
    Foreign(
        "JSON with an object on each line",
        _load_with("pandas.read_json(path, lines=True)", "DataFrame"),
        rb"\s*\{\s*" + _STRING + rb'\s*:.*\}[ \t\r]*\n\{\s*"',
    ),
    Foreign(
        "a JSON list, and neither HIF nor node-link JSON",
        _load_with("pandas.read_json", "DataFrame"),
        rb"\s*\[\s*(\{|\[(?![-\d. ]+\]\s+\[))",  # and not an array as NumPy prints it
    ),
)

#: The kinds of JSON object that are known by a field, with the field.
_JSON_OBJECTS = {
    rb'"adjacency"\s*:\s*\[': Foreign("adjacency JSON", _load_with("networkx.adjacency_graph")),
    rb'"edge-dict"\s*:': Foreign("XGI's own JSON", _load_with("xgi.read_json", "hypergraph")),
    rb'"format"\s*:\s*"paramcc-clusters"': Foreign("a file of clusters", "name the graph's file"),
    rb'^\s*\{\s*"graphs?"\s*:\s*\[?\s*\{[^{}]*"nodes"\s*:': Foreign(
        "in the JSON Graph Format", "save its 'nodes' and 'edges' as lists at the top level"
    ),
}

#: The zip archives that are known by the name of a member, with that name.
_ARCHIVES = {
    r"content\.xml": Foreign("an OpenDocument file", _FROM_SPREADSHEET),
    r"xl/workbook\.bin": Foreign("a binary Excel workbook", _FROM_SPREADSHEET),
    r"word/document\.xml": Foreign("a Word document", "copy its table to a spreadsheet"),
    r"Index/Document\.iwa": Foreign("a Numbers document", _FROM_SPREADSHEET),
    r"CytoscapeSession.*": Foreign("a session of Cytoscape", _FROM_CYTOSCAPE),
    r"Project_xml": Foreign("a project of Gephi", _VIA_GEPHI),
    r".*/data\.pkl": Foreign("a file of PyTorch", "save its edge_index with numpy.save"),
}

_TGF = Foreign("in the Trivial Graph Format", "the lines below its '#' are an edge list")
_LGL = Foreign("an LGL file", _load_with("igraph.Graph.Read_Lgl"))


def refuse_foreign_binary(source: Source) -> None:
    """Refuse a file that begins as a known binary format does, or has its extension."""
    for foreign in _BINARY:
        if _matches(foreign, source, source.content[:HEAD_BYTES]):
            _refuse(source, foreign)


def refuse_foreign_text(source: Source) -> None:
    """Refuse a known text format, which would otherwise be taken for a table."""
    head = source.utf8[:HEAD_BYTES].replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    for foreign in _TEXT:
        if _matches(foreign, source, head):
            _refuse(source, foreign)
    lines = [fields for line in head.splitlines() if (fields := line.split())]
    if len(source.utf8) > HEAD_BYTES:
        lines = lines[:-1]  # which may be cut
    if extension(source.name) == "tgf" or _is_tgf(lines):
        _refuse(source, _TGF)
    if extension(source.name) == "lgl" or _is_lgl(lines):
        _refuse(source, _LGL)


def refuse_foreign_json(source: Source) -> None:
    """Refuse a JSON object of a known kind that is neither HIF nor node-link JSON."""
    for field, foreign in _JSON_OBJECTS.items():
        if re.search(field, source.utf8):
            _refuse(source, foreign)


def refuse_archive(source: Source, members: list[str]) -> NoReturn:
    """Refuse a zip archive whose `members` make none of the formats that are read."""
    for pattern, foreign in _ARCHIVES.items():
        if any(re.fullmatch(pattern, name) for name in members):
            _refuse(source, foreign)
    shown = ", ".join(f"{name:.60}" for name in members[:5]) + (", ..." if members[5:] else "")
    name = f"a zip archive of {len(members):,} files" + (f" ({shown})" if members else "")
    _refuse(source, Foreign(name, "unpack it, and name the one with the edges"))


def refuse_xml(source: Source, root_name: str) -> NoReturn:
    """Refuse XML whose outermost tag has this name."""
    name = f"XML that starts with <{root_name:.40}>, and neither GraphML nor GEXF"
    _refuse(
        source, Foreign(name, "export one of those, or " + _load_with("pandas.read_xml", "edges"))
    )


def _matches(foreign: Foreign, source: Source, head: bytes) -> bool:
    """Return whether the file has this format's extension, or begins as it does."""
    if extension(source.name) in foreign.extensions:
        return True
    return foreign.signature is not None and bool(re.match(foreign.signature, head))


def _refuse(source: Source, foreign: Foreign) -> NoReturn:
    """Raise the error that names the format and the way to convert it."""
    raise InputError(f"{source.path} is {foreign.name}, which is not read: {foreign.advice}")


def _is_tgf(lines: list[list[bytes]]) -> bool:
    """Return whether a lone # stands between a line for each node, and edges among those nodes."""
    if [b"#"] not in lines:
        return False
    divide = lines.index([b"#"])
    ids = {fields[0] for fields in lines[:divide] if not fields[0].startswith(b"#")}
    edges = lines[divide + 1 :]
    if not edges or divide < 2 or len(ids) < divide:
        return False
    # In an edge list, the second cells above the # would be ids as well.
    are_labelled = any(fields[1:2] == [] or fields[1] not in ids for fields in lines[:divide])
    labels = {fields[1] for fields in lines[:divide] if fields[1:]}
    are_numbers = bool(labels) and all(map(bytes.isdigit, labels))
    return are_labelled and not are_numbers and all(set(fields[:2]) <= ids for fields in edges)


def _is_lgl(lines: list[list[bytes]]) -> bool:
    """Return whether lines "# node" each stand above neighbours, one to a line with any weight."""
    is_heading = [fields[0] == b"#" and len(fields) == 2 for fields in lines]
    others = [fields for fields, heads in zip(lines, is_heading, strict=True) if not heads]
    if not others or not is_heading[0] or all(is_heading[: sum(is_heading)]):
        return False
    if any(re.search(rb"[,;|#]", fields[0]) for fields in others):
        return False
    nodes = {fields[1] for fields, heads in zip(lines, is_heading, strict=True) if heads}
    has_weights = all(
        len(fields) == 2 and re.fullmatch(rb"[-+.\de]+", fields[1]) for fields in others
    )
    names_neighbours = bool(nodes & {fields[0] for fields in others})
    return all(len(fields) == 1 for fields in others) or (has_weights and names_neighbours)
