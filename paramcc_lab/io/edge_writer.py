"""Writing a graph, a bipartite graph or a hypergraph as an edge list."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Bipartite, Hypergraph
from paramcc_lab.io import layout
from paramcc_lab.io.cells import spelt, typed


def edge_list_lines(data: Any, separator: str) -> Iterator[str]:
    """Yield a header and a line for each edge, or for each member of a hyperedge."""
    alone = np.ones(data.n_nodes, bool)
    if isinstance(data, Hypergraph):
        if not data.sizes.all():
            raise InputError("an edge list cannot hold an empty hyperedge; HIF can")
        edge = np.repeat(np.arange(data.n_edges), data.sizes)
        names, weights, colors = ["node", "hyperedge"], data.weights[edge], None
        ids, alone[data.members] = spelt(data.nodes, separator), False
        columns = [[ids[v] for v in data.members.tolist()], list(map(str, edge.tolist()))]
    else:
        sided, weights, colors = (
            isinstance(data, Bipartite),
            data.weights,
            getattr(data, "colors", None),
        )
        names, alone[data.edges] = ["left", "right"] if sided else ["source", "target"], False
        sides = _sides(data) if sided else [data.nodes]
        if sided and alone[data.n_left :].any():
            raise InputError("an edge list cannot hold a right node without an edge")
        ids = [cell for side in sides for cell in spelt(side, separator)]
        columns = [[ids[v] for v in end] for end in data.edges.T.tolist()]
        if getattr(data, "directed", False):
            note("an edge list does not say that it is directed: read it with directed=True")
    if (weights != 1).any():
        names.append("weight")
        columns.append([repr(w).removesuffix(".0") for w in weights.tolist()])
    if colors is not None:
        if not np.diff(colors.indptr).all():
            raise InputError("an edge list needs a colour on every edge, or on none")
        palette = spelt(colors.palette, separator)
        names.append("color")
        spans = np.split(colors.codes, colors.indptr[1:-1])[: data.n_edges]
        columns.append([separator.join(palette[c] for c in own) for own in spans])
    yield (header := separator.join(names))
    for line in map(separator.join, zip(*columns, strict=True)):
        yield line.replace(names[0], f'"{names[0]}"', 1) if line == header else line
    if alone.any():
        own = _sides(data)[0] if isinstance(data, Bipartite) else data.nodes
        yield layout.ISOLATED + json.dumps(typed([str(own[i]) for i in np.flatnonzero(alone)]))


def _sides(graph: Bipartite) -> list[Any]:
    """Return each side's ids, without the tags that an id on both sides has brought."""
    sides = {"left": graph.left, "right": graph.right}
    if all(isinstance(v, tuple) and v[:-1] == (tag,) for tag, own in sides.items() for v in own):
        return [[node[1] for node in own] for own in sides.values()]  # type: ignore[index]
    return list(sides.values())
