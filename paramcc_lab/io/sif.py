"""Cytoscape's SIF: a node, a relation, and the nodes that it has that relation to."""

from paramcc_lab._util.arguments import flag
from paramcc_lab.errors import note
from paramcc_lab.graphs import Graph
from paramcc_lab.graphs.columns import named_ends, plain
from paramcc_lab.io.cells import parse_ids
from paramcc_lab.io.source import Source, line_error

#: What a header calls the middle column. SIF has none, but some databases write one.
_RELATION_NAMES = ("interaction", "interactiontype", "relation", "relationship", "type", "edgetype")


def read_sif(source: Source, *, directed: bool = False, color: bool | None = True) -> Graph:
    """Read a graph whose colours are the relations. A node alone on its line has no edge there.

    If the file has any tab, tabs separate the names, which may then hold blanks.
    """
    lines = [line.strip() for line in source.utf8.splitlines()]
    separator = "\t" if any(b"\t" in line for line in lines) else None
    names: dict[str, None] = {}
    pairs = []
    relations = []
    for number, line in enumerate(lines, 1):
        fields = [field.strip() for field in line.decode().split(separator)]
        if separator and len(fields) == 1 and len(fields[0].split()) > 2:
            note(f"{source.path}, line {number}: it has no tab as others do, so it is one node")
        if not any(fields) or line.startswith(b"# ") or (not names and _is_header(fields)):
            continue
        if len(fields) == 2 or "" in fields[:3]:
            cause = f"expected a node, a relation and further nodes, found {fields!s:.80}"
            raise line_error(source.path, number, cause)
        first, *others = fields[0], *filter(None, fields[2:])
        names.update(dict.fromkeys([first, *others]))
        pairs += [(first, other) for other in others]
        relations += fields[1:2] * len(others)

    id_of = dict(zip(names, parse_ids(list(names)), strict=True))
    return Graph.from_edges(
        [(id_of[u], id_of[v]) for u, v in pairs],
        colors=parse_ids(relations) if color is not None and flag("color", color) else None,
        nodes=id_of.values(),
        directed=directed,
    )


def _is_header(fields: list[str]) -> bool:
    """Return whether a first line names three columns, and tell the user if so."""
    if len(fields) != 3 or not (plain(fields[1]) in _RELATION_NAMES or named_ends(fields)):
        return False
    if len("".join(fields[::2])) <= 2:  # u and v may well be nodes
        return False
    note(f"the row {fields} is read as a header")
    return True
