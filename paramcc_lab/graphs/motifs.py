"""A graph's motifs: as hyperedges, or counted on each pair without being listed."""

from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab._util.arguments import flag
from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.convert import as_graph
from paramcc_lab.graphs.expansions import upper_triangle
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph
from paramcc_lab.graphs.patterns import Pattern, pattern

#: The most instances that are listed.
MAX_MOTIFS = 50_000_000
#: A matrix product is formed in blocks of rows with about this many terms.
_BLOCK = 20_000_000


def motif_hypergraph(graph: Any, motif: Any = "triangle") -> Hypergraph:
    """Return the hypergraph with a hyperedge of weight 1 for each set of nodes that forms a motif.

    Parameters
    ----------
    graph : Graph, networkx graph or matrix
        Only its edges count, not their weights.
    motif : str, or a connected networkx graph of 2 to 6 nodes
        "edge", "path", "triangle", "square" and "4-clique" are induced, and ignore directions.
        "cycle" is a directed 3-cycle with any further arcs, and "strict_cycle" one with none.
        "feedforward" is a → b → c with a → c, and no other arc. In a "bifan" two nodes each have a
        one-way arc to two others, whatever links the two pairs have. A graph is matched induced.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> pcc.motif_hypergraph(pcc.datasets.load("karate").data, "triangle")
    Hypergraph(34 nodes, 45 hyperedges)
    """
    graph = as_graph(graph, keep_directions=True)
    rows = instances(graph, motif)
    return Hypergraph.from_sorted_members(
        graph.nodes, rows.shape[1] * np.arange(len(rows) + 1), rows.ravel()
    )


def instances(graph: Graph, motif: Any) -> np.ndarray:
    """Return each set of node positions that forms the motif, as a sorted row."""
    from paramcc_lab.graphs.subgraphs import batches

    parts, count = [], 0
    for rows in batches(graph, _pattern_for(graph, motif)):
        if (count := count + len(rows)) > MAX_MOTIFS:
            raise TooLargeError(
                f"the graph has over {MAX_MOTIFS:,} instances of the motif {motif!r}, which is the "
                "limit for listing them; motif_adjacency counts them on pairs without listing"
            )
        parts.append(np.sort(rows, axis=1))
    rows = np.concatenate(parts)
    # Three nodes with all six arcs are a cycle in both directions.
    return rows[distinct_rows(rows)] if motif == "cycle" else rows


def distinct_rows(rows: np.ndarray) -> np.ndarray:
    """Return where each distinct row first stands, in the order of the sorted rows."""
    order = np.lexsort(rows.T[::-1])
    return order[np.diff(rows[order], axis=0, prepend=-1).any(axis=1)]


def _pattern_for(graph: Graph, motif: Any) -> Pattern:
    found = pattern(motif)
    if found.directed and not graph.directed:
        raise InputError(
            f"the motif {motif!r} has directions, and the graph has none; build it with "
            "directed=True, or use an undirected motif such as 'triangle'"
        )
    return found


def motif_adjacency(graph: Any, motif: Any = "triangle", *, inhomogeneous: bool = False) -> Graph:
    """Return the graph in which a pair's weight is the number of motifs that hold both nodes.

    The motifs are those of `motif_hypergraph`, and are never held in memory. With `inhomogeneous`
    a bifan counts only for its two sources and for its two targets, as in Li and Milenkovic,
    "Inhomogeneous Hypergraph Clustering with Applications".

    Examples
    --------
    >>> fan = Graph.from_edges([(0, 2), (0, 3), (1, 2), (1, 3)], nodes=range(4), directed=True)
    >>> motif_adjacency(fan, "bifan", inhomogeneous=True).edges.tolist()
    [[0, 1], [2, 3]]
    """
    graph = as_graph(graph, keep_directions=True)
    shape = _pattern_for(graph, motif)
    if flag("inhomogeneous", inhomogeneous) and motif != "bifan":
        raise InputError(f"inhomogeneous applies to the motif 'bifan', not to {motif!r}")
    arcs = graph.unweighted().adjacency()
    mutual = arcs * arcs.T
    one_way = (arcs - mutual).tocsr()
    if motif == "bifan":
        counts = _bifans(one_way, inhomogeneous)
    elif motif in ("cycle", "strict_cycle"):
        used = arcs if motif == "cycle" else one_way
        counts = _masked(used, used, used.T)
        counts = counts + counts.T - (motif == "cycle") * _masked(mutual, mutual, mutual)
    else:
        counts = _streamed(graph, shape)
    upper = upper_triangle(counts)
    return Graph.from_sorted_edges(graph.nodes, matrices.entries(upper), upper.data)


def _bifans(one_way: Any, inhomogeneous: bool) -> Any:
    sides = []
    for shared in (one_way @ one_way.T, one_way.T @ one_way):
        upper = upper_triangle(shared)
        sides.append(upper + upper.T)
    counts = sum((shared * shared - shared) / 2 for shared in sides)
    if inhomogeneous:
        return counts
    across = _masked(sides[0] - (sides[0] > 0), one_way, one_way)
    return counts + across + across.T


def _masked(left: Any, right: Any, mask: Any) -> Any:
    """Return ``(left @ right) * mask``."""
    left, mask = left.tocsr(), mask.tocsr()
    terms = np.cumsum((left != 0) @ np.diff(right.tocsr().indptr).astype(np.float64))
    cuts = [0, *(1 + np.flatnonzero(np.diff(terms // _BLOCK))), left.shape[0]]
    blocks = [(left[a:b] @ right) * mask[a:b] for a, b in pairwise(cuts)]
    return sparse.vstack(blocks, "csr")


def _streamed(graph: Graph, shape: Pattern) -> Any:
    from paramcc_lab.graphs.subgraphs import batches

    counts = sparse.csr_array((graph.n_nodes, graph.n_nodes))
    i, j = np.triu_indices(len(shape.allowed), 1)
    for rows in batches(graph, shape):
        ends = rows[:, i].ravel(), rows[:, j].ravel()
        counts = counts + sparse.csr_array((np.ones(ends[0].size), ends), shape=counts.shape)
    return counts + counts.T
