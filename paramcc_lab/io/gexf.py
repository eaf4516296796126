"""Gephi's GEXF, whose typed attributes networkx's reader decodes.

The nodes and edges are collected here, for the same reasons as in GraphML.
"""

from xml.etree.ElementTree import Element

from networkx.readwrite.gexf import GEXFReader

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.io import xml_tree
from paramcc_lab.io.formats import Kind
from paramcc_lab.io.markup import Attribute, Attributes, Edge, Markup, choose_ids, convert_markup
from paramcc_lab.io.source import Source

#: Whether an edge of each type is an arc. A mutual one leads both ways.
_IS_ARC = {"directed": True, "undirected": False, "mutual": False}


def read_gexf(
    source: Source,
    *,
    kind: Kind | None = None,
    weight: Attribute = True,
    color: Attribute = True,
    names: Attribute = True,
) -> Graph | Bipartite:
    """Read the file's graph, whose ids are the nodes' labels if the file only numbers them."""
    root, namespace = xml_tree.parse_xml(source, "gexf", "GEXF")
    graph = xml_tree.find_only_graph(source, root, namespace)
    if graph.find(f".//{{{namespace}}}node/{{{namespace}}}nodes") is not None:
        raise InputError("nodes are nested in other nodes: flatten the hierarchy in Gephi first")
    if graph.get("mode") == "dynamic":
        note(f"{source.path} changes over time, and all of its times are read as one graph")
    with source.parsing_as("GEXF"):
        markup = _collect(source, graph, namespace)
    id_of = choose_ids(markup, names, numbers_are_made_up=True)
    return convert_markup(markup, id_of, kind, weight, color)


def _collect(source: Source, graph: Element, namespace: str) -> Markup:
    """Return the nodes and the edges, each with its own values and the defaults for the rest."""
    node_values = _Decoder(graph, namespace, "node")
    edge_values = _Decoder(graph, namespace, "edge")
    nodes = graph.findall(f"{{{namespace}}}nodes/{{{namespace}}}node")
    edges = graph.findall(f"{{{namespace}}}edges/{{{namespace}}}edge")
    n_defaults = len(node_values.defaults) * len(nodes) + len(edge_values.defaults) * len(edges)
    source.check_count(n_defaults, "default values")

    markup = Markup({}, [], is_directed=graph.get("defaultedgetype") == "directed")
    for node in nodes:
        markup.nodes[xml_tree.read_id(node)] = node_values.decode(node, ("label",))
    for edge in edges:
        ends = xml_tree.read_ends(edge)
        for end in ends:
            markup.nodes.setdefault(end, {})
        attributes = edge_values.decode(edge, ("weight", "label", "kind"))
        is_arc = _IS_ARC.get(edge.get("type", ""), markup.is_directed)
        markup.edges.append(Edge(*ends, attributes, is_arc))
    return markup


class _Decoder:
    """The attributes that a graph declares for its `owner`, which is "node" or "edge"."""

    def __init__(self, graph: Element, namespace: str, owner: str) -> None:
        self._namespace = namespace
        self._reader = GEXFReader()
        self._reader.NS_GEXF = namespace
        # Gephi may refer to the weight without declaring it.
        self._keys = {"weight": {"title": "weight", "type": "double", "mode": None}}
        self.defaults: Attributes = {}
        for block in graph.findall(f"{{{namespace}}}attributes[@class='{owner}']"):
            block.attrib.pop("mode", None)
            for attribute in block:
                attribute.attrib.setdefault("title", attribute.get("id", ""))
                if attribute.get("type") not in self._reader.python_type:
                    attribute.set("type", "string")
            keys, defaults = self._reader.find_gexf_attributes(block)
            self._keys |= keys
            self.defaults |= defaults

    def decode(self, element: Element, built_in: tuple[str, ...]) -> Attributes:
        """Return an element's values, with those of the `built_in` ones that stand in its tag."""
        values = element.findall(f"{{{self._namespace}}}attvalues/{{{self._namespace}}}attvalue")
        keys = [self._keys.get(value.get("for", ""), {}) for value in values]
        if sum(str(key.get("title")).lower() == "weight" for key in keys) > 1:
            raise InputError("an edge's weight changes over time: export one time from Gephi")
        in_tag = {name: element.attrib[name] for name in built_in if name in element.attrib}
        own = in_tag | self._reader.decode_attr_elements(self._keys, element)
        own.pop("networkx_key", None)  # which only tells parallel edges apart
        return self.defaults | own
