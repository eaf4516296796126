"""The Hypergraph Interchange Format, held to its schema."""

import json
import re
from typing import Any, NamedTuple, NoReturn

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Graph, Hypergraph, as_hypergraph
from paramcc_lab.graphs.columns import spelling_of
from paramcc_lab.graphs.ids import Nodes, positions
from paramcc_lab.graphs.tables import from_incidences
from paramcc_lab.io.formats import AnyGraph
from paramcc_lab.io.source import Source

#: A JSON object. Its values are whatever the file holds, and `_validate` checks them at run time.
Entry = dict[str, Any]


class Schema(NamedTuple):
    """The fields that one kind of entry must have, and the types or words that each may hold."""

    required: tuple[str, ...]
    allowed: dict[str, tuple[type | str, ...]]


#: The types of an id.
_ID = (str, int)
#: The types of a weight.
_WEIGHT = (int, float)
#: The schema of the whole file.
_FILE_SCHEMA = Schema(
    required=("incidences",),
    allowed={
        "network-type": ("undirected", "directed", "asc"),
        "metadata": (dict,),
        "incidences": (list,),
        "nodes": (list,),
        "edges": (list,),
    },
)
#: The schema of an entry in each of the file's lists.
_ENTRY_SCHEMAS = {
    "nodes": Schema(("node",), {"node": _ID, "weight": _WEIGHT, "attrs": (dict,)}),
    "edges": Schema(("edge",), {"edge": _ID, "weight": _WEIGHT, "attrs": (dict,)}),
    "incidences": Schema(
        required=("edge", "node"),
        allowed={
            "edge": _ID,
            "node": _ID,
            "weight": _WEIGHT,
            "direction": ("head", "tail"),
            "attrs": (dict,),
        },
    ),
}
#: What errors call each type.
_TYPE_NAMES: dict[type | str, str] = {
    str: "text",
    int: "a whole number",
    float: "a number",
    dict: "an object",
    list: "a list",
}
#: The fields that a `Hypergraph` has no place for, each with the list in which it stands.
_UNREAD_FIELDS = (("weight", "incidences"), ("weight", "nodes"), ("direction", "incidences"))
#: A weight must be below this. JSON's integers can be larger than any float.
_MAX_WEIGHT = 1e308
#: An error shows this many characters of a name or a value.
_SHOWN_CHARACTERS = 40
#: A string, to pass over, or a word that Python takes for a number and JSON does not.
_STRING_OR_CONSTANT = re.compile(rb'"(?:[^"\\]|\\.)*"|(?P<constant>NaN|Infinity)')


def read_hif(source: Source) -> Hypergraph:
    """Read the nodes, the hyperedges and their weights."""
    lists = _parse_lists(source)
    # An id may be declared in its own list, or only appear in the incidences.
    node_ids = [entry["node"] for entry in lists["nodes"] + lists["incidences"]]
    edge_ids = [entry["edge"] for entry in lists["edges"] + lists["incidences"]]
    nodes, node_positions = positions(node_ids, None)
    edges, edge_positions = positions(edge_ids, None)
    n_declared_nodes = len(lists["nodes"])
    n_declared_edges = len(lists["edges"])

    weights = _read_weights(lists["edges"], edge_positions[:n_declared_edges], edges)
    for field, name in _UNREAD_FIELDS:
        count = sum(entry.get(field, 1) != 1 for entry in lists[name])
        if count:
            note(f"{source.path}: {field}s of {name} not read: {count:,}; a Hypergraph has none")
    members = node_positions[n_declared_nodes:]
    hyperedge_of_member = edge_positions[n_declared_edges:]
    unweighted = from_incidences(nodes, members, hyperedge_of_member, len(edges), None)
    return Hypergraph.from_sorted_members(nodes, unweighted.indptr, unweighted.members, weights)


def _parse_lists(source: Source) -> dict[str, list[Entry]]:
    """Return the file's lists of "nodes", "edges" and "incidences", if it is valid HIF."""

    def refuse_constant(word: str) -> NoReturn:
        matches = _STRING_OR_CONSTANT.finditer(source.utf8)
        at = next(match.start() for match in matches if match["constant"])
        raise source.byte_error(source.utf8, at, f"{word} is not a finite number")

    with source.parsing_as("JSON"):
        file = json.loads(source.utf8, parse_constant=refuse_constant)
    if isinstance(file, dict) and not file.keys() & _FILE_SCHEMA.allowed.keys():
        raise InputError(
            "not valid HIF: the file lacks the field 'incidences'. Nor is it node-link JSON. If it "
            "gives each node's neighbours, pass networkx.Graph(json.load(file)) to a problem"
        )
    _validate(file, _FILE_SCHEMA, "the file")
    lists = {}
    for name, schema in _ENTRY_SCHEMAS.items():
        lists[name] = file.get(name, [])
        for place, entry in enumerate(lists[name]):
            _validate(entry, schema, f"{name}[{place}]")
    return lists


def _validate(entry: object, schema: Schema, where: str) -> None:
    """Refuse an entry that breaks its schema. `where` names it for the error."""
    if not isinstance(entry, dict):
        raise InputError(f"not valid HIF: {where} must be an object")
    for name in schema.required:
        if name not in entry:
            raise InputError(f"not valid HIF: {where} lacks the field {name!r}")
    for name, value in entry.items():
        options = schema.allowed.get(name)
        if options is None:
            shown = name[:_SHOWN_CHARACTERS]
            raise InputError(f"not valid HIF: {where} has the unknown field {shown!r}")
        if options is _ID and type(value) is float and value.is_integer():
            entry[name] = value = int(value)  # to JSON's schemas, 1.0 is an integer
        if type(value) in options or (isinstance(value, str) and value in options):
            continue
        expected = " or ".join(_TYPE_NAMES.get(option, repr(option)) for option in options)
        if isinstance(value, list | dict):
            found = _TYPE_NAMES[type(value)]
        else:
            found = repr(value)[:_SHOWN_CHARACTERS]
        raise InputError(f"not valid HIF: {name!r} of {where} must be {expected}, not {found}")


def _read_weights(entries: list[Entry], entry_positions: np.ndarray, edges: Nodes) -> np.ndarray:
    """Return the weight of each of the `edges`: that of its entry or its attributes, or else 1."""
    weight_of: dict[int, float] = {}
    for edge, entry in zip(entry_positions.tolist(), entries, strict=True):
        attributes = entry.get("attrs", {})
        weight = entry.get("weight", attributes.get(spelling_of("weight", attributes)))
        if weight is None:
            continue
        if type(weight) not in _WEIGHT or not abs(weight) < _MAX_WEIGHT:
            raise InputError(
                f"the hyperedge {edges[edge]!r} has a weight that is not a finite number"
            )
        if weight_of.setdefault(edge, weight) != weight:
            raise InputError(f"the hyperedge {edges[edge]!r} is listed with two weights")
    return np.array([float(weight_of.get(edge, 1)) for edge in range(len(edges))])


def hif_text(data: AnyGraph) -> str:
    """Return the text of a HIF file, in which the hyperedges are numbered from 0."""
    if isinstance(data, Graph) and data.colors is not None:
        raise InputError("HIF is written without colours; an edge list keeps them")
    hypergraph = as_hypergraph(data)
    nodes = hypergraph.nodes
    for node in nodes:
        if type(node) not in _ID:
            raise InputError(f"an id in HIF is text or a whole number, not {node!r}")
    edges = []
    for edge, weight in enumerate(hypergraph.weights.tolist()):
        # XGI looks for the weight among the attributes, and other programs beside them.
        weighted = {"edge": edge, "weight": weight, "attrs": {"weight": weight}}
        edges.append({"edge": edge} if weight == 1 else weighted)
    hyperedge_of_member = np.repeat(np.arange(hypergraph.n_edges), hypergraph.sizes)
    incidences = zip(hyperedge_of_member.tolist(), hypergraph.members.tolist(), strict=True)
    file = {
        "network-type": "undirected",
        "nodes": [{"node": node} for node in nodes],
        "edges": edges,
        "incidences": [{"edge": edge, "node": nodes[member]} for edge, member in incidences],
    }
    return json.dumps(file)
