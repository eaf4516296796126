"""What GraphML and GML have in common: from the graph that networkx has parsed to one of ours."""

import math
from collections.abc import Hashable, Mapping
from typing import Any, Literal

import networkx as nx

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.graphs.columns import plain
from paramcc_lab.io.formats import Kind

#: An edge attribute: its name, True to look for it, or False or None to leave it out.
Attribute = str | bool | None
#: What an attribute can be read as.
Role = Literal["weight", "color"]
#: An edge's two ends, and its attributes, whose values have whatever types the file gave them.
Edge = tuple[Hashable, Hashable, dict[str, Any]]

#: The names under which each attribute is looked for, in order of preference.
_USUAL_NAMES: dict[Role, tuple[str, ...]] = {
    "weight": ("weight", "value"),
    "color": ("color", "colour"),
}


def convert_parsed(
    parsed: nx.MultiDiGraph,
    id_of: Mapping[Hashable, Hashable],
    directed: bool,
    kind: Kind | None,
    weight: Attribute,
    color: Attribute,
) -> Graph | Bipartite:
    """Convert a graph whose arcs are the edges as the file lists them, giving each node its id."""
    defaults = parsed.graph.get("edge_default")
    if not isinstance(defaults, dict):
        defaults = {}
    edges = [(id_of[u], id_of[v], defaults | own) for u, v, own in parsed.edges(data=True)]
    unread = list(dict.fromkeys(name for _, _, attributes in edges for name in attributes))

    weights = None
    if name := _find_attribute("weight", weight, unread):
        weights = _collect_weights(edges, name)
        unread.remove(name)
    colors = None
    if name := _find_attribute("color", color, unread):
        colors = _collect_colors(edges, name)
        unread.remove(name)
    unread = [name for name in unread if name != "id"]
    if unread and weight is True:
        note(
            f"edge attributes not read: {', '.join(map(repr, unread[:8]))}; weight= and color= "
            "take one"
        )

    pairs = [(u, v) for u, v, _ in edges]
    graph = Graph.from_edges(
        pairs, weights=weights, colors=colors, nodes=id_of.values(), directed=directed
    )
    side_of = dict(parsed.nodes(data="bipartite"))
    if kind == "bipartite" and all(side in (0, 1) for side in side_of.values()):
        left = [id_of[node] for node, side in side_of.items() if side == 0]
        return Bipartite.from_graph(graph, left=left)
    return graph


def _find_attribute(role: Role, wanted: Attribute, names: list[str]) -> str | None:
    """Return the one of the `names` that the user `wanted` for this role, or a usual one."""
    if wanted is True:
        usual = (name for word in _USUAL_NAMES[role] for name in names if plain(name) == word)
        return next(usual, None)
    if not wanted:
        return None
    if wanted not in names:
        raise InputError(f"{role}={wanted!r} is not among the edges' attributes, {names}")
    return wanted


def _collect_weights(edges: list[Edge], name: str) -> list[float]:
    """Return each edge's attribute of this name, which must be a finite number."""
    weights = []
    for u, v, attributes in edges:
        try:
            weight = float(attributes[name])
        except (KeyError, TypeError, ValueError, OverflowError):
            weight = math.nan
        if not math.isfinite(weight):
            raise InputError(f"the edge ({u!r}, {v!r}) has no finite {name!r}")
        weights.append(weight)
    return weights


def _collect_colors(edges: list[Edge], name: str) -> list[Hashable]:
    """Return each edge's attribute of this name, which none may lack."""
    for u, v, attributes in edges:
        if attributes.get(name) is None:
            raise InputError(f"the edge ({u!r}, {v!r}) has no {name!r}")
    return [attributes[name] for _, _, attributes in edges]
