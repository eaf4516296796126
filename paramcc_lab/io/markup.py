"""GraphML and GML, through networkx's readers."""

import io
import math
import re
from typing import Any

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.graphs.columns import plain
from paramcc_lab.io.cells import typed
from paramcc_lab.io.source import Source

#: Strings and comments, to pass over; then what must be mended before networkx reads it.
_GML = re.compile(
    r"""(?x) "[^"]*" | \#.* | \b(?P<opening>graph\s*\[)
    | \b(?P<flag>(?P<directed>directed\s+1) | directed\s+0 | multigraph\s+[01])\b
    | (?<![\w.])(?P<digits>\d+)(?=[eE][+-]?\d)"""
)


def read_graphml(
    source: Source, *, kind: str | None = None, weight: Any = True, color: Any = True
) -> Any:
    """Read the file's one graph."""
    import networkx as nx

    declared = re.match(rb"<\?xml[^>]*encoding=.(?!utf)", source.content, re.IGNORECASE)
    text = source.content if declared else re.sub(rb"^\s*<\?xml[^>]*>", b"", source.utf8)
    if b"<!ENTITY" in text:
        raise InputError(f"{source.path} declares XML entities, which are not read")
    tags = re.sub(rb"(?s)<!--.*?-->|<!\[CDATA\[.*?\]\]>", b"", text)
    if (count := len(re.findall(rb"<graph[\s/>]", tags))) > 1:
        raise InputError(f"{source.path} holds {count} graphs, side by side or nested, not one")
    # networkx forgets which way round an undirected edge was listed, which our rules need.
    directed = bool(re.search(rb"""\s(edgedefault\s*=\s*.directed|directed\s*=\s*.true)""", tags))

    class Reader(nx.GraphMLReader):
        def make_graph(self, element: Any, *rest: Any) -> Any:
            for edge in element.iter(f"{{{self.NS_GRAPHML}}}edge"):
                if not {"source", "target"} <= edge.attrib.keys():
                    raise InputError(f"an edge lacks its source or target: {edge.attrib}")
                if not directed:
                    edge.attrib.pop("directed", None)
            if not directed:
                element.set("edgedefault", "directed")
            return super().make_graph(element, *rest)

    with source.library("GraphML"):
        graphs = list(Reader(force_multigraph=True)(path=io.BytesIO(_with_namespace(text))))
    if len(graphs) != 1:
        raise InputError(f"{source.path} holds {len(graphs)} graphs, and must hold one")
    ids = dict(zip(graphs[0], typed(list(graphs[0])), strict=True))
    return _converted(graphs[0], ids, directed, kind, weight, color)


def _with_namespace(text: bytes) -> bytes:
    return text.replace(b"<graphml>", b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">', 1)


def read_gml(
    source: Source, *, kind: str | None = None, weight: Any = True, color: Any = True
) -> Any:
    """Read a graph, whose ids are the nodes' labels if all have a different one."""
    import networkx as nx

    # networkx takes only ASCII, reads 1e-5 as 1, and keeps the edges as they were listed only in
    # a directed multigraph.
    text = source.utf8.decode().encode("ascii", "xmlcharrefreplace").decode()
    directed = any(found["directed"] for found in _GML.finditer(text))
    text = _GML.sub(_mended, text)
    with source.library("GML"):
        graph = nx.parse_gml(text, label=None)
        labels = dict(graph.nodes(data="label"))
        if None in labels.values() or len(set(labels.values())) < len(labels):
            if any(labels.values()):
                note(
                    f"{source.path}: labels are missing or repeated, so the nodes keep their "
                    "numbers"
                )
            labels = {node: node for node in graph}
    return _converted(
        graph,
        dict(zip(labels, typed(list(map(str, labels.values()))), strict=True)),
        directed,
        kind,
        weight,
        color,
    )


def _mended(found: re.Match[str]) -> str:
    if found["opening"]:
        return f"{found[0]} directed 1 multigraph 1 "
    if found["digits"]:
        return f"{found[0]}.0"
    return "" if found["flag"] else found[0]


def _converted(
    graph: Any, ids: dict[Any, Any], directed: bool, kind: str | None, weight: Any, color: Any
) -> Any:
    defaults = graph.graph.get("edge_default")
    edges = [
        (ids[u], ids[v], (defaults if isinstance(defaults, dict) else {}) | data)
        for u, v, data in graph.edges(data=True)
    ]
    present = list(dict.fromkeys(name for *_, data in edges for name in data))

    def attribute(part: str, wanted: Any, usual: tuple[str, ...]) -> list[Any] | None:
        if wanted is True:
            wanted = next((name for word in usual for name in present if plain(name) == word), None)
        elif wanted and wanted not in present:
            raise InputError(f"{part}={wanted!r} is not among the edges' attributes, {present}")
        if not wanted:
            return None
        present.remove(wanted)
        for u, v, data in edges:
            value = data.get(wanted)
            if value is None or (part == "weight" and not _is_finite(value)):
                raise InputError(
                    f"the edge ({u!r}, {v!r}) has no {'finite ' * (part == 'weight')}{wanted!r}"
                )
        return [float(data[wanted]) if part == "weight" else data[wanted] for *_, data in edges]

    weights, colors = (
        attribute("weight", weight, ("weight", "value")),
        attribute("color", color, ("color", "colour")),
    )
    if unread := [name for name in present if name != "id" and weight is True]:
        note(
            f"edge attributes not read: {', '.join(map(repr, unread[:8]))}; weight= and color= "
            "take one"
        )
    pairs = [edge[:2] for edge in edges]
    found = Graph.from_edges(
        pairs, weights=weights, colors=colors, nodes=ids.values(), directed=directed
    )
    sides = dict(graph.nodes(data="bipartite"))
    if kind == "bipartite" and all(side in (0, 1) for side in sides.values()):
        return Bipartite.from_graph(
            found, left=[ids[node] for node, side in sides.items() if not side]
        )
    return found


def _is_finite(value: Any) -> bool:
    try:
        return math.isfinite(float(value))
    except (TypeError, ValueError, OverflowError):
        return False
