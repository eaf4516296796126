"""GraphML, through networkx's reader."""

import io
import re
from xml.etree.ElementTree import Element

import networkx as nx

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.io.cells import parse_ids
from paramcc_lab.io.formats import Kind
from paramcc_lab.io.markup import Attribute, convert_parsed
from paramcc_lab.io.source import Source

#: An XML declaration that names an encoding other than Unicode's.
_DECLARED_CODE_PAGE = re.compile(rb"<\?xml[^>]*encoding=.(?!utf)", re.IGNORECASE)
#: Any XML declaration.
_DECLARATION = re.compile(rb"^\s*<\?xml[^>]*>")
#: The parts of XML in which a tag is only text.
_COMMENT_OR_CDATA = re.compile(rb"(?s)<!--.*?-->|<!\[CDATA\[.*?\]\]>")
#: The tag that opens a graph.
_GRAPH_TAG = re.compile(rb"<graph[\s/>]")
#: An attribute that makes a graph, or one of its edges, directed.
_DIRECTED = re.compile(rb"\s(edgedefault\s*=\s*.directed|directed\s*=\s*.true)")
#: The root tag with its namespace, without which networkx finds no graph.
_ROOT_TAG = b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'


def read_graphml(
    source: Source, *, kind: Kind | None = None, weight: Attribute = True, color: Attribute = True
) -> Graph | Bipartite:
    """Read the file's one graph."""
    # The XML parser decodes a code page that is declared. Any other text is UTF-8 by now.
    in_code_page = _DECLARED_CODE_PAGE.match(source.content)
    text = source.content if in_code_page else _DECLARATION.sub(b"", source.utf8)
    if b"<!ENTITY" in text:
        raise InputError(f"{source.path} declares XML entities, which are not read")
    tags = _COMMENT_OR_CDATA.sub(b"", text)
    n_graphs = len(_GRAPH_TAG.findall(tags))
    if n_graphs > 1:
        raise InputError(f"{source.path} holds {n_graphs} graphs, side by side or nested, not one")
    directed = bool(_DIRECTED.search(tags))

    with source.parsing_as("GraphML"):
        file = io.BytesIO(text.replace(b"<graphml>", _ROOT_TAG, 1))
        graphs = list(_ArcReader(directed)(path=file))
    if len(graphs) != 1:
        raise InputError(f"{source.path} holds {len(graphs)} graphs, and must hold one")
    (parsed,) = graphs
    id_of = dict(zip(parsed, parse_ids(list(parsed)), strict=True))
    return convert_parsed(parsed, id_of, directed, kind, weight, color)


class _ArcReader(nx.GraphMLReader):
    """A reader that takes every edge for an arc.

    networkx forgets which way round an undirected edge was listed, which our rules need.
    """

    def __init__(self, file_is_directed: bool) -> None:
        super().__init__(force_multigraph=True)
        self._file_is_directed = file_is_directed

    def make_graph(self, element: Element, *rest: object) -> nx.MultiDiGraph:
        """Check and direct the edges under a ``<graph>`` tag, before networkx reads them."""
        for edge in element.iter(f"{{{self.NS_GRAPHML}}}edge"):
            if "source" not in edge.attrib or "target" not in edge.attrib:
                raise InputError(f"an edge lacks its source or target: {edge.attrib}")
            if not self._file_is_directed:
                edge.attrib.pop("directed", None)
        if not self._file_is_directed:
            element.set("edgedefault", "directed")
        return super().make_graph(element, *rest)
