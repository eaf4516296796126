"""Writing a graph, a bipartite graph or a hypergraph as an edge list."""

import json
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph
from paramcc_lab.graphs.colors import EdgeColors
from paramcc_lab.io.cells import parse_ids, spell_ids
from paramcc_lab.io.formats import ISOLATED_COMMENT, AnyGraph

#: The cells of each column, under the column's name.
Cells = dict[str, list[str]]


def edge_list_lines(data: AnyGraph, separator: str) -> Iterator[str]:
    """Yield a header and a line for each edge, or for each member of a hyperedge."""
    is_isolated = np.ones(data.n_nodes, bool)
    ids: Sequence[Hashable] = data.nodes
    if isinstance(data, Hypergraph):
        is_isolated[data.members] = False
        columns = _spell_hypergraph(data, separator)
    elif isinstance(data, Bipartite):
        is_isolated[data.edges] = False
        if is_isolated[data.n_left :].any():
            raise InputError("an edge list cannot hold a right node without an edge")
        left, right = _untag_sides(data)
        ids = left
        node_cells = spell_ids(left, separator) + spell_ids(right, separator)
        columns = _spell_edges(data.graph, node_cells, "left", "right")
    else:
        is_isolated[data.edges] = False
        columns = _spell_graph(data, separator)

    yield from _join_rows(columns, separator)
    if is_isolated.any():
        isolated = [str(ids[node]) for node in np.flatnonzero(is_isolated).tolist()]
        yield ISOLATED_COMMENT + json.dumps(parse_ids(isolated))


def _join_rows(columns: Cells, separator: str) -> Iterator[str]:
    """Yield the header and the rows. A row that would look like the header gets a quote."""
    header = separator.join(columns)
    first_name = next(iter(columns))
    yield header
    for line in map(separator.join, zip(*columns.values(), strict=True)):
        if line == header:
            line = line.replace(first_name, f'"{first_name}"', 1)
        yield line


def _spell_hypergraph(hypergraph: Hypergraph, separator: str) -> Cells:
    """Return the columns of a table with a row for each membership."""
    if not hypergraph.sizes.all():
        raise InputError("an edge list cannot hold an empty hyperedge; HIF can")
    node_cells = spell_ids(hypergraph.nodes, separator)
    hyperedge = np.repeat(np.arange(hypergraph.n_edges), hypergraph.sizes)
    columns = {
        "node": [node_cells[node] for node in hypergraph.members.tolist()],
        "hyperedge": list(map(str, hyperedge.tolist())),
    }
    return columns | _spell_weights(hypergraph.weights[hyperedge])


def _spell_graph(graph: Graph, separator: str) -> Cells:
    """Return the columns of a table with a row for each edge."""
    columns = _spell_edges(graph, spell_ids(graph.nodes, separator), "source", "target")
    if graph.directed:
        note("an edge list does not say that it is directed: read it with directed=True")
    if graph.colors is not None:
        columns["color"] = _spell_colors(graph.colors, graph.n_edges, separator)
    return columns


def _spell_edges(graph: Graph, node_cells: list[str], first: str, second: str) -> Cells:
    """Return the columns of the edges' `first` and `second` ends, and any of weights."""
    columns = {
        first: [node_cells[node] for node in graph.edges[:, 0].tolist()],
        second: [node_cells[node] for node in graph.edges[:, 1].tolist()],
    }
    return columns | _spell_weights(graph.weights)


def _spell_weights(weights: np.ndarray) -> Cells:
    """Return the column of weights, or no column if they are all 1."""
    if (weights == 1).all():
        return {}
    return {"weight": [repr(weight).removesuffix(".0") for weight in weights.tolist()]}


def _spell_colors(colors: EdgeColors, n_edges: int, separator: str) -> list[str]:
    """Return each edge's colours. Those after the first run on into further cells."""
    if not np.diff(colors.indptr).all():
        raise InputError("an edge list needs a colour on every edge, or on none")
    color_cells = spell_ids(colors.palette, separator)
    codes_by_edge = np.split(colors.codes, colors.indptr[1:-1])[:n_edges]
    return [separator.join(color_cells[code] for code in codes) for codes in codes_by_edge]


def _untag_sides(graph: Bipartite) -> tuple[Sequence[Hashable], Sequence[Hashable]]:
    """Return each side's ids, without the tags that an id on both sides has brought."""
    left = _ids_tagged("left", graph.left)
    right = _ids_tagged("right", graph.right)
    if len(left) + len(right) == graph.n_nodes:
        return left, right
    return graph.left, graph.right


def _ids_tagged(tag: str, nodes: Sequence[Hashable]) -> list[Hashable]:
    """Return the id in each node that has the form ``(tag, id)``."""
    return [node[1] for node in nodes if isinstance(node, tuple) and node[:-1] == (tag,)]
