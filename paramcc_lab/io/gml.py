"""GML, through networkx's reader.

networkx takes only ASCII, reads 1e-5 as 1, and keeps the edges as they were listed only in a
directed multigraph. So the text is mended before networkx sees it.
"""

import re
from collections.abc import Hashable

import networkx as nx

from paramcc_lab.errors import note
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.io.cells import parse_ids
from paramcc_lab.io.formats import Kind
from paramcc_lab.io.markup import Attribute, convert_parsed
from paramcc_lab.io.source import Source

#: Strings and comments, to pass over; then what must be mended.
_TOKEN = re.compile(
    r"""(?x)
    "[^"]*"
    | \#.*
    | \b(?P<opening>graph\s*\[)
    | \b(?P<flag>(?P<directed>directed\s+1) | directed\s+0 | multigraph\s+[01])\b
    | (?<![\w.])(?P<whole_mantissa>\d+)(?=[eE][+-]?\d)
    """
)


def read_gml(
    source: Source, *, kind: Kind | None = None, weight: Attribute = True, color: Attribute = True
) -> Graph | Bipartite:
    """Read a graph, whose ids are the nodes' labels if all have a different one."""
    text = source.utf8.decode().encode("ascii", "xmlcharrefreplace").decode()
    directed = any(token["directed"] for token in _TOKEN.finditer(text))
    text = _TOKEN.sub(_mend_token, text)
    with source.parsing_as("GML"):
        parsed = nx.parse_gml(text, label=None)
        names = _choose_names(source, parsed)
    id_of = dict(zip(parsed, parse_ids([str(name) for name in names]), strict=True))
    return convert_parsed(parsed, id_of, directed, kind, weight, color)


def _mend_token(token: re.Match[str]) -> str:
    """Declare a directed multigraph, drop the file's own word on that, and write 1e-5 as 1.0e-5."""
    if token["opening"]:
        return f"{token[0]} directed 1 multigraph 1 "
    if token["flag"]:
        return ""
    if token["whole_mantissa"]:
        return f"{token[0]}.0"
    return token[0]


def _choose_names(source: Source, parsed: nx.MultiDiGraph) -> list[Hashable]:
    """Return the nodes' labels if they tell the nodes apart, and otherwise their numbers."""
    labels = [label for _, label in parsed.nodes(data="label")]
    if None not in labels and len(set(labels)) == len(labels):
        return labels
    if any(labels):
        note(f"{source.path}: labels are missing or repeated, so the nodes keep their numbers")
    return list(parsed)
