"""GML, through networkx's reader.

networkx takes only ASCII, reads 1e-5 as 1, and keeps the edges as they were listed only in a
directed multigraph. So the text is mended before networkx sees it.
"""

import re

import networkx as nx

from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.io.formats import Kind
from paramcc_lab.io.markup import Attribute, Edge, Markup, choose_ids, convert_markup
from paramcc_lab.io.source import Source

#: Comments, to pass over; then what must be mended; and the brackets, to know how deep it stands.
_TOKEN = re.compile(
    r"""(?x)
    \#.*
    | (?P<string>"[^"]*")
    | \b(?P<opening>graph\s*\[)
    | \b(?P<flag>directed|multigraph)\s+(?P<setting>[01])\b
    | \b(?P<creator>Creator[ \t]+[A-Za-z][\w.-]*([ \t]+\d[\w.-]*)?)
    | (?<![\w.])(?P<whole_mantissa>\d+)(?=[eE][+-]?\d)
    | [\[\]]
    """
)


def read_gml(
    source: Source,
    *,
    kind: Kind | None = None,
    weight: Attribute = True,
    color: Attribute = True,
    names: Attribute = True,
) -> Graph | Bipartite:
    """Read a graph, whose ids are the nodes' labels or names if all have a different one."""
    text = source.utf8.decode().encode("ascii", "xmlcharrefreplace").decode()
    mender = _Mender()
    text = _TOKEN.sub(mender.mend, re.sub(r"\r\n?", "\n", text))
    with source.parsing_as("GML"):
        parsed = nx.parse_gml(text, label=None)
    rows = list(parsed.edges(data=True))
    # Gephi says it of each edge as well. One edge alone does not speak for the graph.
    own_settings = [attributes.get("directed") for _, _, attributes in rows]
    directed = mender.is_directed or (bool(rows) and all(own == 1 for own in own_settings))
    if all(own in (None, directed) for own in own_settings):
        for _, _, attributes in rows:
            attributes.pop("directed", None)

    edges = [Edge(u, v, attributes, directed) for u, v, attributes in rows]
    markup = Markup(dict(parsed.nodes(data=True)), edges, directed)
    id_of = choose_ids(markup, names, numbers_are_made_up=True, standard="label")
    return convert_markup(markup, id_of, kind, weight, color)


class _Mender:
    """Rewrites the tokens of one file in their order, and learns whether its graph is directed."""

    def __init__(self) -> None:
        self.is_directed = False
        self._depth = 0

    def mend(self, token: re.Match[str]) -> str:
        """Return what networkx is to see in place of a token."""
        text = token[0]
        if token["string"]:  # on one line, with its line breaks after it to keep the count
            return " ".join(re.split(r"\n\s*", text)) + "\n" * text.count("\n")
        if token["opening"] or text == "[":
            self._depth += 1
            is_graph = token["opening"] and self._depth == 1
            return f"{text} directed 1 multigraph 1 " if is_graph else text
        if text == "]":
            self._depth -= 1
        elif token["flag"] and self._depth == 1:
            self.is_directed |= token["flag"] == "directed" and token["setting"] == "1"
            return ""
        elif token["creator"]:  # Gephi writes it without quotes
            return ""
        elif token["whole_mantissa"]:
            return f"{text}.0"
        return text
