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


def read_graphml(
    source: Source, *, kind: str | None = None, weight: Any = True, color: Any = True
) -> Any:
    """Read the file's one graph."""
    import networkx as nx

    declared = re.match(rb"<\?xml[^>]*encoding=.(?!utf)", source.content, re.IGNORECASE)
    text = source.content if declared else re.sub(rb"^\s*<\?xml[^>]*>", b"", source.utf8)
    if b"<!ENTITY" in text:
        raise InputError(f"{source.path} declares XML entities, which are not read")
    with source.library("GraphML"):
        graphs = list(
            nx.GraphMLReader(force_multigraph=True)(path=io.BytesIO(_with_namespace(text)))
        )
    if len(graphs) != 1:
        raise InputError(f"{source.path} holds {len(graphs)} graphs, and must hold one")
    return _converted(
        graphs[0], dict(zip(graphs[0], typed(list(graphs[0])), strict=True)), kind, weight, color
    )


def _with_namespace(text: bytes) -> bytes:
    return text.replace(b"<graphml>", b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">', 1)


def read_gml(
    source: Source, *, kind: str | None = None, weight: Any = True, color: Any = True
) -> Any:
    """Read a graph, whose ids are the nodes' labels if all have a different one."""
    import networkx as nx

    # networkx takes only ASCII, and repeated edges only in a multigraph.
    text = source.utf8.decode().encode("ascii", "xmlcharrefreplace").decode()
    if not re.search(r"(?m)^\s*multigraph\s", text):
        text = re.sub(r"(?m)^\s*graph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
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
        kind,
        weight,
        color,
    )


def _converted(graph: Any, ids: dict[Any, Any], kind: str | None, weight: Any, color: Any) -> Any:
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
    pairs, directed = [edge[:2] for edge in edges], graph.is_directed()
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
