"""Correlation clustering on a graph whose edges have colours."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from paramcc_lab._util.grouping import first_of_each
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph, GraphLike, as_graph
from paramcc_lab.graphs.colors import EdgeColors, edge_colors
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.labels import Description, Labels, describe_partition, label_codes
from paramcc_lab.problems.shared.units import Prices
from paramcc_lab.problems.shared.weights import require_unweighted


class ChromaticCC(BuiltinProblem):
    """Chromatic correlation clustering: each cluster should be a clique of one colour.

    Each cluster takes the colour that most of its edges have::

        cost = (edges cut) + (pairs together that are not an edge of their cluster's colour)

    An edge with several colours agrees with any of them.

    Parameters
    ----------
    graph : Graph, networkx or igraph graph, or DataFrame
        Unweighted, with a colour on every edge. Another library's graph has it in the edge
        attribute "color".

    Attributes
    ----------
    nodes : tuple
        The node ids, in the order that labels follow.
    graph : Graph
        The input, converted.
    colors : EdgeColors
        The colours of its edges.

    References
    ----------
    Bonchi, Gionis, Gullo and Ukkonen, "Chromatic Correlation Clustering", objective (2).

    Examples
    --------
    >>> triangle = Graph.from_edges([(0, 1), (1, 2), (0, 2)], colors=["red", "red", "blue"])
    >>> ChromaticCC(triangle).cost([0, 0, 0]), ChromaticCC(triangle).cost([0, 0, 1])
    (1.0, 2.0)
    """

    takes_constraints = True

    graph: Graph
    colors: EdgeColors

    def __init__(self, graph: GraphLike) -> None:
        graph = as_graph(graph)
        require_unweighted(graph, "ChromaticCC")
        if graph.colors is None and graph.n_edges:
            raise InputError(
                "ChromaticCC needs a colour on every edge, and this graph has none: give a file "
                "a third column, pass colors= to Graph.from_edges, or set the edge attribute "
                "'color'"
            )
        colors = graph.colors or edge_colors([], np.zeros(0, np.int32), 0)
        uncolored = np.flatnonzero(np.diff(colors.indptr) == 0)
        if uncolored.size:
            u, v = (graph.nodes[i] for i in graph.edges[uncolored[0]])
            raise InputError(
                f"the edge ({u!r}, {v!r}) has no colour ({uncolored.size:,} in all have none); "
                "ChromaticCC needs a colour on every edge"
            )
        self._set(graph=graph, nodes=graph.nodes, colors=colors)

    def cost(self, labels: Labels) -> float:
        """Return the cost of a clustering.

        Parameters
        ----------
        labels : sequence, dict or Series
            Each node's cluster: in the order of `nodes`, or by id.

        Returns
        -------
        float
        """
        codes = label_codes(labels, self.nodes)
        inside = self._edges_inside(codes)
        _, n_agreeing = self._best_colors(codes, inside)
        sizes = np.bincount(codes)
        n_together = (sizes * (sizes - 1) // 2).sum()
        n_cut = self.graph.n_edges - inside.size
        return float(n_cut + n_together - n_agreeing)

    def _edges_inside(self, labels: np.ndarray) -> np.ndarray:
        """Return the numbers of the edges that are not cut."""
        edges = self.graph.edges
        return np.flatnonzero(labels[edges[:, 0]] == labels[edges[:, 1]])

    def _best_colors(self, labels: np.ndarray, inside: np.ndarray) -> tuple[np.ndarray, int]:
        """Return the code of each cluster's best colour, and how many edges agree with theirs.

        Each edge `inside` a cluster votes for all its colours. A cluster without an edge gets -1.
        """
        palette, indptr, codes = self.colors
        counts = indptr[inside + 1] - indptr[inside]
        # These are the runs from indptr[e] up to indptr[e + 1], one after another.
        offsets = np.repeat(indptr[inside + 1] - np.cumsum(counts), counts)
        voted_color = codes[offsets + np.arange(counts.sum())]
        voting_cluster = np.repeat(labels[self.graph.edges[inside, 0]], counts)

        n_colors = max(len(palette), 1)
        keys = voting_cluster.astype(np.int64) * n_colors + voted_color
        keys, votes = np.unique(keys, return_counts=True)
        cluster = keys // n_colors
        winners = first_of_each(cluster, -votes)

        best = np.full(labels.size, -1)
        best[cluster[winners]] = keys[winners] % n_colors
        return best, int(votes[winners].sum())

    def describe_solution(self, solution: Labels) -> Description:
        plain = describe_partition(self.nodes, solution)
        best, _ = self._best_colors(plain.labels, self._edges_inside(plain.labels))
        codes = best[: len(plain.clusters)].tolist()
        colors = [None if code < 0 else self.colors.palette[code] for code in codes]
        return replace(plain, colors=colors)

    def cost_prices(self) -> Prices:
        return Prices(np.ones(1), Fraction(1), as_given=True)

    def scalar_parameters(self) -> dict[str, object]:
        return {"colors": len(self.colors.palette)}

    def _arrays(self) -> Iterable[np.ndarray]:
        return self.graph.edges, self.colors.indptr, self.colors.codes
