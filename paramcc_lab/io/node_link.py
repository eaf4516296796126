"""Node-link JSON, as networkx and D3 write it, and the like of it from Cytoscape and others."""

import json
from collections.abc import Hashable

import networkx as nx

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.io.formats import Kind
from paramcc_lab.io.markup import Attribute, Attributes, Edge, Markup, choose_ids, convert_markup
from paramcc_lab.io.source import Source

#: The fields in which Cytoscape and graphology wrap the attributes of a node or an edge.
_WRAPPERS = ("data", "attributes")
#: The fields by which an edge may refer to a node, in order of preference.
_ID_FIELDS = ("id", "key", "name")
#: The fields of an edge that only say which it is, or how it is drawn.
_BOOKKEEPING = ("key", "id", "index", "SUID", "selected")


def read_node_link(
    source: Source,
    *,
    kind: Kind | None = None,
    weight: Attribute = True,
    color: Attribute = True,
    names: Attribute = True,
) -> Graph | Bipartite:
    """Read a JSON object with a list of "nodes", and one of "links" or "edges"."""
    with source.parsing_as("JSON"):
        file = json.loads(source.utf8)
    if not isinstance(file, dict):
        raise InputError("node-link JSON is an object with 'nodes', and 'links' or 'edges'")
    nodes, links = _find_lists(file)
    for link in links:
        _name_ends(link)
    with source.parsing_as("node-link JSON"):
        are_places = _resolve_ends(nodes, links)
        # Only a directed multigraph keeps every edge as it was listed.
        listed = {"directed": True, "multigraph": True, "nodes": nodes, "edges": links}
        parsed = nx.node_link_graph(listed, edges="edges")
    if len(parsed) < len(nodes):
        raise InputError("two of the nodes have the same id")

    directed = file.get("directed") in (True, "true")
    edges = [Edge(u, v, attributes, directed) for u, v, attributes in parsed.edges(data=True)]
    markup = Markup(dict(parsed.nodes(data=True)), edges, directed)
    id_of = choose_ids(markup, names, numbers_are_made_up=are_places, are_text=False)
    return convert_markup(markup, id_of, kind, weight, color)


def _find_lists(file: Attributes) -> tuple[list[Attributes], list[Attributes]]:
    """Return the nodes and the edges, each as one flat object."""
    elements = file.get("elements", file)
    if isinstance(elements, list):  # Cytoscape.js may put both in one list
        both = _read_entries(elements, "elements")
        links = [entry for entry in both if "source" in entry and "target" in entry]
        return [entry for entry in both if not ("source" in entry and "target" in entry)], links
    if not isinstance(elements, dict):
        raise InputError("'elements' must be an object or a list")
    fields = [field for field in ("links", "edges") if field in elements]
    if len(fields) != 1:
        raise InputError("node-link JSON has its edges in just one of 'links' and 'edges'")
    nodes = elements.get("nodes", [])
    if isinstance(nodes, list):  # a node may be just its id
        nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    return _read_entries(nodes, "nodes"), _read_entries(elements[fields[0]], fields[0])


def _read_entries(entries: object, field: str) -> list[Attributes]:
    """Return a list of objects, with any wrapped attributes taken out."""
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(f"in node-link JSON, {field!r} must be a list of objects")
    for entry in entries:
        for wrapper in _WRAPPERS:
            if isinstance(entry.get(wrapper), dict):
                entry.update(entry.pop(wrapper) | entry)
    return entries


def _name_ends(link: Attributes) -> None:
    """Call an edge's ends source and target, where vis.js has from and to, and drop the rest."""
    if "source" not in link and "from" in link and "to" in link:
        link["source"], link["target"] = link.pop("from"), link.pop("to")
    for end in ("source", "target"):
        value = link.get(end)
        if isinstance(value, dict):  # D3's simulation puts the node itself there
            value = link[end] = value.get("id", value.get("index"))
        if value is None:
            raise InputError(f"an edge lacks its source or target: {link!s:.80}")
    for field in _BOOKKEEPING:
        link.pop(field, None)


def _resolve_ends(nodes: list[Attributes], links: list[Attributes]) -> bool:
    """Give each node an "id", and each edge those of its ends. Return whether they are places.

    An edge refers to a node by one of its fields or, as in early D3, by its place in the list.
    """
    ends = [(link, end) for link in links for end in ("source", "target")]
    if not nodes:
        return False
    field = next((name for name in _ID_FIELDS if all(name in node for node in nodes)), None)
    ids = [node[field] for node in nodes] if field else []
    # networkx writes an id as a number in Cytoscape's edges, and as text in its nodes.
    id_spelt: dict[Hashable, object] = {str(node_id): node_id for node_id in ids}
    exact = set(map(repr, ids))
    strays = [link[end] for link, end in ends if str(link[end]) not in id_spelt]
    are_places = all(
        type(link[end]) is int and link[end] in range(len(nodes)) for link, end in ends
    )
    if field and not strays:
        for node, node_id in zip(nodes, ids, strict=True):
            node["id"] = node_id
        for link, end in ends:
            if repr(link[end]) not in exact:
                link[end] = id_spelt[str(link[end])]
        return False
    if not are_places or any(type(node_id) is int for node_id in ids):
        stray = strays[0] if strays else None
        raise InputError(f"an edge has the node {stray!r:.40}, which is not among the 'nodes'")
    for place, node in enumerate(nodes):
        if field:
            node["name"] = node[field]
        node["id"] = place
    return True
