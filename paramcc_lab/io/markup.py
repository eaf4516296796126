"""What the formats with attributes on nodes and edges have in common: from those to a graph."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from paramcc_lab._util.decisions import AS_ASKED, record
from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.graphs.attributes import read_edge_values
from paramcc_lab.io.cells import parse_ids
from paramcc_lab.io.formats import Kind

#: An attribute: its name, True to look for it, or False or None to leave it out.
Attribute = str | bool | None
#: The attributes of one node or edge, whose values have whatever types the file gave them.
Attributes = dict[str, object]

#: The attributes in which igraph, Cytoscape, Gephi and yEd keep the names of nodes, in lower case.
_NAME_ATTRIBUTES = ("name", "_nx_name", "shared name", "label")
#: The ids that igraph and yEd make up for the nodes.
_MADE_UP_ID = re.compile(r"n\d+")


class Edge(NamedTuple):
    """An edge as the file lists it. If it `is_arc`, it leads from its source to its target."""

    source: Hashable
    target: Hashable
    attributes: Attributes
    is_arc: bool


class Markup(NamedTuple):
    """A graph as the file has it, with the attributes of each node by the file's own id."""

    nodes: dict[Hashable, Attributes]
    edges: list[Edge]
    is_directed: bool  # what the file says of edges that say nothing themselves


def convert_markup(
    markup: Markup,
    id_of: Mapping[Hashable, Hashable],
    kind: Kind | None,
    weight: Attribute,
    color: Attribute,
) -> Graph | Bipartite:
    """Convert a file's graph, giving each node the id that `id_of` has for it."""
    edges, directed = _settle_directions(markup)
    pairs = [(id_of[edge.source], id_of[edge.target]) for edge in edges]
    weights, colors = read_edge_values(pairs, [edge.attributes for edge in edges], weight, color)
    graph = Graph.from_edges(
        pairs, weights=weights, colors=colors, nodes=id_of.values(), directed=directed
    )
    left = _find_left_side(markup) if kind in (None, "bipartite") else None
    if left is not None and kind == "bipartite":
        return Bipartite.from_graph(graph, left=[id_of[node] for node in left])
    if left and _all_cross(edges, set(left)):
        note("the nodes are marked as two sides, and read as one graph; see kind='bipartite'")
    return graph


def _all_cross(edges: list[Edge], side: set[Hashable]) -> bool:
    """Return whether there are edges, and each has just one end in this side."""
    return bool(edges) and all((edge.source in side) != (edge.target in side) for edge in edges)


def _settle_directions(markup: Markup) -> tuple[list[Edge], bool]:
    """Return the edges, and whether they are arcs. Among arcs, an undirected edge becomes two."""
    undirected = [edge for edge in markup.edges if not edge.is_arc]
    if len(undirected) == len(markup.edges):
        return markup.edges, markup.is_directed and not markup.edges
    if undirected:
        note(f"undirected edges among the arcs: {len(undirected):,}; each is an arc both ways")
    back = [edge._replace(source=edge.target, target=edge.source) for edge in undirected]
    return markup.edges + back, True


def _find_left_side(markup: Markup) -> list[Hashable] | None:
    """Return the nodes that have 0 or False as networkx's `bipartite`, or as igraph's `type`."""
    for name in ("bipartite", "type"):
        side_of = {node: attributes.get(name) for node, attributes in markup.nodes.items()}
        if all(side in (0, 1) for side in side_of.values()):
            return [node for node, side in side_of.items() if side == 0]
    return None


def choose_ids(
    markup: Markup,
    names: Attribute,
    *,
    numbers_are_made_up: bool,
    are_text: bool = True,
    standard: str | None = None,
) -> dict[Hashable, Hashable]:
    """Return the id by which the user knows each node: the file's own, or the node's name.

    Names are taken where the file's ids were made up by the program that wrote it. In some
    formats all `numbers_are_made_up`. Unless the file's ids `are_text`, they keep their types.
    A format may have a `standard` attribute for the names, which then comes first.
    """
    own = list(markup.nodes)
    values = _collect_node_values(markup)
    if isinstance(names, str):
        if names not in values:
            hint = suggestion(names, values)
            raise InputError(f"names={names!r} is not among the nodes' attributes{hint}")
        if not _tell_apart(values[names], len(own)):
            raise InputError(f"the nodes' {names!r} is missing or repeated, so it cannot be an id")
        record("names", names, AS_ASKED)
        attribute: str | None = names
    elif names is True and standard in values and _tell_apart(values[standard], len(own)):
        record("names", standard, "every node has one of its own")
        attribute = standard
    elif names is True:
        is_made_up = _has_made_up_ids(markup, numbers_are_made_up)
        attribute = _find_names(values, list(map(str, own)), is_made_up)
    elif names in (False, None):
        attribute = None
    else:
        raise InputError(f"names must be a node attribute's name, or False, not {names!r}")

    if attribute is not None:
        return dict(zip(own, parse_ids(values[attribute]), strict=True))
    ids = parse_ids(list(map(str, own))) if are_text else own
    return dict(zip(own, ids, strict=True))


def _collect_node_values(markup: Markup) -> dict[str, list[str]]:
    """Return the text of each attribute at those nodes that have one."""
    values = defaultdict(list)
    for attributes in markup.nodes.values():
        for name, value in attributes.items():
            # igraph stores every number as a float.
            is_whole = isinstance(value, float) and math.isfinite(value) and value.is_integer()
            if value is not None and value != "":
                values[name].append(f"{value:.0f}" if is_whole else str(value))
    return dict(values)


def _tell_apart(texts: list[str], n_nodes: int) -> bool:
    """Return whether each of the nodes has a text of its own."""
    return len(set(texts)) == n_nodes


def _has_made_up_ids(markup: Markup, numbers_are_made_up: bool) -> bool:
    """Return whether the ids mean nothing outside the file. Cytoscape's are its nodes' SUID."""
    return all(
        _MADE_UP_ID.fullmatch(str(node))
        or str(attributes.get("SUID")) == str(node)
        or (numbers_are_made_up and str(node).removeprefix("-").isdecimal())
        for node, attributes in markup.nodes.items()
    )


def _find_names(values: dict[str, list[str]], ids: list[str], is_made_up: bool) -> str | None:
    """Return the attribute to take in place of the `ids`, and tell of names that are not taken."""
    present = [name for usual in _NAME_ATTRIBUTES for name in values if name.lower() == usual]
    distinct = [name for name in present if _tell_apart(values[name], len(ids))]
    if distinct and values[distinct[0]] == ids:
        return None
    if distinct and is_made_up:
        record("names", distinct[0], "every node has one of its own, and the ids only count")
        return distinct[0]
    if distinct:
        note(f"the nodes keep their ids; names={distinct[0]!r} takes that attribute instead")
    elif present and is_made_up:
        note(f"{present[0]}s are missing or repeated, so the nodes keep their numbers")
    return None
