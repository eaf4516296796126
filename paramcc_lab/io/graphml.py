"""GraphML, whose keys and typed values networkx's reader decodes.

The nodes and edges are collected here, since a networkx graph forgets which way round an
undirected edge was listed, and lets one edge overwrite another that has the same id.
"""

from xml.etree.ElementTree import Element

import networkx as nx

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.io import xml_tree
from paramcc_lab.io.formats import Kind
from paramcc_lab.io.markup import Attribute, Attributes, Edge, Markup, choose_ids, convert_markup
from paramcc_lab.io.source import Source

#: The ways in which XML writes true and false.
_TRUTH = {"true": True, "1": True, "false": False, "0": False}


def read_graphml(
    source: Source,
    *,
    kind: Kind | None = None,
    weight: Attribute = True,
    color: Attribute = True,
    names: Attribute = True,
) -> Graph | Bipartite:
    """Read the file's one graph."""
    root, namespace = xml_tree.parse_xml(source, "graphml", "GraphML")
    graph = xml_tree.find_only_graph(source, root, namespace)
    if graph.find(f"{{{namespace}}}hyperedge") is not None:
        raise InputError("GraphML's hyperedges are not read: save them as HIF, or one to a line")
    with source.parsing_as("GraphML"):
        markup = _collect(source, root, graph, namespace)
    id_of = choose_ids(markup, names, numbers_are_made_up=False)
    return convert_markup(markup, id_of, kind, weight, color)


def _collect(source: Source, root: Element, graph: Element, namespace: str) -> Markup:
    """Return the nodes and the edges, each with its own values and the defaults for the rest."""
    reader = nx.GraphMLReader()
    reader.NS_GRAPHML = namespace
    for key in root.findall(f"{{{namespace}}}key"):  # the standard lets a key lack all three
        key.attrib.setdefault("attr.name", key.get("id", ""))
        key.attrib.setdefault("attr.type", "string")
        key.attrib.setdefault("for", "all")
        for default in key.findall(f"{{{namespace}}}default"):
            if not (default.text or "").strip():
                key.remove(default)
    keys, defaults = reader.find_graphml_keys(root)
    source.check_count(len(defaults) * len(graph), "default values")

    def defaults_for(owner: str) -> Attributes:
        own = [key for key in defaults if keys[key]["for"] in (owner, "all")]
        return {keys[key]["name"]: defaults[key] for key in own}

    node_defaults, edge_defaults = defaults_for("node"), defaults_for("edge")
    markup = Markup({}, [], is_directed=graph.get("edgedefault") == "directed")
    for node in graph.findall(f"{{{namespace}}}node"):
        attributes = markup.nodes.setdefault(xml_tree.read_id(node), dict(node_defaults))
        attributes.update(reader.decode_data_elements(keys, node))
    for edge in graph.findall(f"{{{namespace}}}edge"):
        ends = xml_tree.read_ends(edge)
        for end in ends:
            markup.nodes.setdefault(end, {})
        attributes = edge_defaults | reader.decode_data_elements(keys, edge)
        is_arc = _TRUTH.get(edge.get("directed", ""), markup.is_directed)
        markup.edges.append(Edge(*ends, attributes, is_arc))
    return markup
