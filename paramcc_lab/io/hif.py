"""The Hypergraph Interchange Format, held to its schema."""

import json
import re
from typing import Any

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Hypergraph, as_hypergraph
from paramcc_lab.graphs.columns import spelling_of
from paramcc_lab.graphs.ids import positions
from paramcc_lab.graphs.tables import from_incidences
from paramcc_lab.io.source import Source

#: For each kind of entry: its required fields, and each field's types or values.
_ID, _WEIGHT = (str, int), (int, float)
_SCHEMA: dict[str, tuple[tuple[str, ...], dict[str, tuple[Any, ...]]]] = {
    "the file": (
        ("incidences",),
        {"network-type": ("undirected", "directed", "asc"), "metadata": (dict,)}
        | dict.fromkeys(("incidences", "nodes", "edges"), (list,)),
    ),
    "incidences": (
        ("edge", "node"),
        {
            "edge": _ID,
            "node": _ID,
            "weight": _WEIGHT,
            "direction": ("head", "tail"),
            "attrs": (dict,),
        },
    ),
    "nodes": (("node",), {"node": _ID, "weight": _WEIGHT, "attrs": (dict,)}),
    "edges": (("edge",), {"edge": _ID, "weight": _WEIGHT, "attrs": (dict,)}),
}
_WORDS = {str: "text", int: "a whole number", float: "a number", dict: "an object", list: "a list"}


def read_hif(source: Source) -> Hypergraph:
    """Read the nodes, the hyperedges and their weights."""

    def refuse(word: str) -> None:
        strings = re.finditer(rb'"(?:[^"\\]|\\.)*"|(NaN|Infinity)', source.utf8)
        at = next(found.start() for found in strings if found[1])
        raise source.fault_at(source.utf8, at, f"{word} is not a finite number")

    with source.library("JSON"):
        file = json.loads(source.utf8, parse_constant=refuse)
    _check(file, "the file", "the file")
    parts = {name: file.get(name, []) for name in ("nodes", "edges", "incidences")}
    for name, entries in parts.items():
        for place, entry in enumerate(entries):
            _check(entry, name, f"{name}[{place}]")
    incidences = parts["incidences"]
    nodes, node = positions([entry["node"] for entry in parts["nodes"] + incidences], None)
    edges, edge = positions([entry["edge"] for entry in parts["edges"] + incidences], None)
    weights: dict[int, float] = {}
    for e, entry in zip(edge.tolist(), parts["edges"], strict=False):
        attributes = entry.get("attrs", {})
        weight = entry.get("weight", attributes.get(spelling_of("weight", attributes)))
        if weight is not None:
            if type(weight) not in _WEIGHT or not abs(weight) < 1e308:
                raise InputError(
                    f"the hyperedge {edges[e]!r} has a weight that is not a finite number"
                )
            if weights.setdefault(e, weight) != weight:
                raise InputError(f"the hyperedge {edges[e]!r} is listed with two weights")
    for field, name in (("weight", "incidences"), ("weight", "nodes"), ("direction", "incidences")):
        if count := sum(entry.get(field, 1) != 1 for entry in parts[name]):
            note(f"{source.path}: {field}s of {name} not read: {count:,}; a Hypergraph has none")
    node, edge = node[len(parts["nodes"]) :], edge[len(parts["edges"]) :]
    found = from_incidences(nodes, node, edge, len(edges), None)
    return Hypergraph.from_sorted_members(
        nodes, found.indptr, found.members, [float(weights.get(e, 1)) for e in range(len(edges))]
    )


def _check(entry: Any, kind: str, where: str) -> None:
    required, fields = _SCHEMA[kind]
    if not isinstance(entry, dict):
        raise InputError(f"not valid HIF: {where} must be an object")
    for name in required:
        if name not in entry:
            raise InputError(f"not valid HIF: {where} lacks the field {name!r}")
    for name, value in entry.items():
        if name not in fields:
            raise InputError(f"not valid HIF: {where} has the unknown field {name[:40]!r}")
        if type(value) not in fields[name] and not (
            isinstance(value, str) and value in fields[name]
        ):
            allowed = " or ".join(_WORDS.get(option, repr(option)) for option in fields[name])
            found = _WORDS[type(value)] if isinstance(value, list | dict) else repr(value)[:40]
            raise InputError(f"not valid HIF: {name!r} of {where} must be {allowed}, not {found}")


def hif_text(data: Any) -> str:
    """Return the file's text."""
    if getattr(data, "colors", None) is not None:
        raise InputError("HIF is written without colours; an edge list keeps them")
    graph = as_hypergraph(data)
    for node in (node for node in graph.nodes if type(node) not in _ID):
        raise InputError(f"an id in HIF is text or a whole number, not {node!r}")
    edge = np.repeat(np.arange(graph.n_edges), graph.sizes).tolist()
    members = zip(edge, graph.members.tolist(), strict=True)
    file = {
        "network-type": "undirected",
        "nodes": [{"node": node} for node in graph.nodes],
        "edges": [
            {"edge": e} | ({"weight": w} if w != 1 else {})
            for e, w in enumerate(graph.weights.tolist())
        ],
        "incidences": [{"edge": e, "node": graph.nodes[v]} for e, v in members],
    }
    return json.dumps(file)
