"""Parsing XML for the readers of GraphML and GEXF, without what lets a small file grow huge."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from paramcc_lab.errors import InputError
from paramcc_lab.io.source import Source

#: The XML declaration, whose word on the encoding no longer holds once the text is UTF-8.
_DECLARATION = re.compile(rb"^\s*<\?xml[^>]*>")
#: The declarations of text that the parser would repeat wherever it is referred to.
_REPEATED_TEXT = re.compile(rb"<!(ENTITY|ATTLIST)")
#: A namespace of absurd length, which the parser would copy into every tag.
_LONG_NAMESPACE = re.compile(rb"""xmlns(:[^\s=:]*+)?\s*+=\s*+("[^"]{500}|'[^']{500})""")


def parse_xml(source: Source, root_name: str, format_name: str) -> tuple[Element, str]:
    """Return the file's outermost element, which must have this name, and its namespace."""
    text = _DECLARATION.sub(b"", source.utf8)
    if _REPEATED_TEXT.search(text):
        raise InputError(f"{source.path} declares XML entities or defaults, which are not read")
    if _LONG_NAMESPACE.search(text):
        raise InputError(f"{source.path} has an XML namespace of over 500 characters")
    with source.parsing_as(format_name):
        root = ElementTree.fromstring(text)
    namespace, _, name = root.tag.removeprefix("{").rpartition("}")
    if name != root_name:
        raise InputError(f"{source.path} is not {format_name}: its outermost tag is <{name:.40}>")
    return root, namespace


def find_only_graph(source: Source, root: Element, namespace: str) -> Element:
    """Return the ``<graph>`` of a file, which must have just one."""
    graphs = root.findall(f".//{{{namespace}}}graph")
    if len(graphs) > 1:
        raise InputError(
            f"{source.path} holds {len(graphs)} graphs, side by side or nested, not one"
        )
    if not graphs:
        raise InputError(f"{source.path} holds no graph")
    return graphs[0]


def read_id(node: Element) -> str:
    """Return the id of a ``<node>``."""
    if "id" not in node.attrib:
        raise InputError(f"a node lacks its id: {node.attrib!s:.80}")
    return node.attrib["id"]


def read_ends(edge: Element) -> tuple[str, str]:
    """Return the source and the target of an ``<edge>``."""
    if "source" not in edge.attrib or "target" not in edge.attrib:
        raise InputError(f"an edge lacks its source or target: {edge.attrib!s:.80}")
    return edge.attrib["source"], edge.attrib["target"]
