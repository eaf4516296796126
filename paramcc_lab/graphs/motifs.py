"""A graph's motifs: as hyperedges, or counted on each pair without being listed."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from paramcc_lab._util.arguments import flag
from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.convert import GraphLike, as_graph
from paramcc_lab.graphs.expansions import upper_triangle
from paramcc_lab.graphs.graph import Graph
from paramcc_lab.graphs.hypergraph import Hypergraph
from paramcc_lab.graphs.patterns import Motif, Pattern, pattern

#: The most instances that are listed.
MAX_MOTIFS = 50_000_000
#: A matrix product is formed in blocks of rows with about this many terms.
_BLOCK = 20_000_000


def motif_hypergraph(graph: GraphLike, motif: Motif = "triangle") -> Hypergraph:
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

    Returns
    -------
    Hypergraph
        On the graph's nodes.

    Raises
    ------
    TooLargeError
        If there are more than 50 million instances.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> pcc.motif_hypergraph(pcc.datasets.load("karate").data, "triangle")
    Hypergraph(34 nodes, 45 hyperedges)
    """
    graph = as_graph(graph, keep_directions=True)
    rows = instances(graph, motif)
    indptr = rows.shape[1] * np.arange(len(rows) + 1)
    return Hypergraph.from_sorted_members(graph.nodes, indptr, rows.ravel())


def instances(graph: Graph, motif: Motif) -> np.ndarray:
    """Return each set of node positions that forms the motif, as a sorted row."""
    from paramcc_lab.graphs.subgraphs import batches  # this loads Numba

    parts = []
    count = 0
    for rows in batches(graph, _pattern_for(graph, motif)):
        count += len(rows)
        if count > MAX_MOTIFS:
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


def _pattern_for(graph: Graph, motif: Motif) -> Pattern:
    """Return the motif's pattern, if the graph has the directions that it needs."""
    found = pattern(motif)
    if found.directed and not graph.directed:
        raise InputError(
            f"the motif {motif!r} has directions, and the graph has none; build it with "
            "directed=True, or use an undirected motif such as 'triangle'"
        )
    return found


def motif_adjacency(
    graph: GraphLike, motif: Motif = "triangle", *, inhomogeneous: bool = False
) -> Graph:
    """Return the graph in which a pair's weight is the number of motifs that hold both nodes.

    The motifs are counted without being held in memory.

    Parameters
    ----------
    graph, motif
        As in `motif_hypergraph`.
    inhomogeneous : bool
        Count a bifan only for its two sources and for its two targets.

    Returns
    -------
    Graph
        Undirected, on the same nodes.

    References
    ----------
    Benson, Gleich and Leskovec, "Higher-Order Organization of Complex Networks".

    Li and Milenkovic, "Inhomogeneous Hypergraph Clustering with Applications".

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
        counts = _count_bifans(one_way, inhomogeneous)
    elif motif == "strict_cycle":
        counts = _count_cycles(one_way)
    elif motif == "cycle":
        # Three nodes with all six arcs are a cycle in both directions, and count once.
        counts = _count_cycles(arcs) - _masked_product(mutual, mutual, mutual)
    else:
        counts = _count_by_listing(graph, shape)
    upper = upper_triangle(counts)
    return Graph.from_sorted_edges(graph.nodes, matrices.entries(upper), upper.data)


def _count_cycles(arcs: sparse.csr_array) -> sparse.csr_array:
    """Count the directed 3-cycles on each pair: paths of two arcs that a third one closes."""
    closed = _masked_product(arcs, arcs, arcs.T)
    return closed + closed.T


def _count_bifans(one_way: sparse.csr_array, inhomogeneous: bool) -> sparse.csr_array:
    """Count the bifans on each pair, given the arcs that have no opposite."""
    common_targets = _without_diagonal(one_way @ one_way.T)
    common_sources = _without_diagonal(one_way.T @ one_way)
    # Two nodes are the sources of a bifan for each two targets that they share, and vice versa.
    counts = _choose_two(common_targets) + _choose_two(common_sources)
    if inhomogeneous:
        return counts
    # An arc a → c is in a bifan for each other source b of c, and other target of a and b.
    other_targets = common_targets - (common_targets > 0)
    on_arcs = _masked_product(other_targets, one_way, one_way)
    return counts + on_arcs + on_arcs.T


def _without_diagonal(symmetric: sparse.csr_array) -> sparse.csr_array:
    """Return a symmetric matrix with nothing on its diagonal."""
    upper = upper_triangle(symmetric)
    return upper + upper.T


def _choose_two(counts: sparse.csr_array) -> sparse.csr_array:
    """Return ``c·(c − 1)/2`` for each entry c."""
    return (counts * counts - counts) / 2


def _masked_product(
    left: sparse.csr_array, right: sparse.csr_array, mask: sparse.csr_array
) -> sparse.csr_array:
    """Return ``(left @ right) * mask``, without holding the whole product."""
    left, mask = left.tocsr(), mask.tocsr()
    terms_by_row = (left != 0) @ np.diff(right.tocsr().indptr).astype(np.float64)
    cuts = [0, *matrices.block_starts(terms_by_row, _BLOCK), left.shape[0]]
    blocks = [(left[start:end] @ right) * mask[start:end] for start, end in pairwise(cuts)]
    return sparse.vstack(blocks, "csr")


def _count_by_listing(graph: Graph, shape: Pattern) -> sparse.csr_array:
    """Count any pattern's instances on each pair, a batch at a time."""
    from paramcc_lab.graphs.subgraphs import batches  # this loads Numba

    counts = sparse.csr_array((graph.n_nodes, graph.n_nodes))
    i, j = np.triu_indices(len(shape.allowed), 1)
    for rows in batches(graph, shape):
        ends = rows[:, i].ravel(), rows[:, j].ravel()
        counts = counts + sparse.csr_array((np.ones(ends[0].size), ends), shape=counts.shape)
    return counts + counts.T
