"""Objective (2) of Bonchi, Gionis, Gullo and Ukkonen, "Chromatic Correlation Clustering"."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph, GraphLike, as_graph
from paramcc_lab.graphs.colors import EdgeColors, edge_colors
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.labels import Description, Labels, describe_partition, label_codes
from paramcc_lab.problems.shared.units import Prices
from paramcc_lab.problems.shared.weights import require_unweighted


class ChromaticCC(BuiltinProblem):
    """Edges cut, plus the pairs inside a cluster that are not an edge of the cluster's colour.

    Each cluster takes its best colour. An edge with several colours agrees with any of them.

    Parameters
    ----------
    graph : Graph with `colors`, or networkx graph with the edge attribute "color"; unweighted

    Examples
    --------
    >>> triangle = Graph.from_edges([(0, 1), (1, 2), (0, 2)], colors=["red", "red", "blue"])
    >>> ChromaticCC(triangle).cost([0, 0, 0]), ChromaticCC(triangle).cost([0, 0, 1])
    (1.0, 2.0)
    """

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
        if (bare := np.flatnonzero(colors.indptr[1:] == colors.indptr[:-1])).size:
            u, v = (graph.nodes[i] for i in graph.edges[bare[0]])
            raise InputError(
                f"the edge ({u!r}, {v!r}) has no colour ({bare.size:,} in all have none); "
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
        return self._priced(label_codes(labels, self.nodes))[0]

    def _priced(self, labels: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the cost, and the code of each cluster's best colour, or -1 if it has no edge."""
        (palette, indptr, codes), edges = self.colors, self.graph.edges
        inside = np.flatnonzero(labels[edges[:, 0]] == labels[edges[:, 1]])
        counts = indptr[inside + 1] - indptr[inside]
        entries = np.repeat(indptr[inside + 1] - np.cumsum(counts), counts) + np.arange(
            counts.sum()
        )
        cluster, width = np.repeat(labels[edges[inside, 0]], counts), max(len(palette), 1)
        keys, votes = np.unique(
            cluster.astype(np.int64) * width + codes[entries], return_counts=True
        )
        order = np.lexsort((-votes, keys // width))
        winners = order[np.diff(keys[order] // width, prepend=-1) > 0]
        best, sizes = np.full(labels.size, -1), np.bincount(labels)
        best[keys[winners] // width] = keys[winners] % width
        pairs = (sizes * (sizes - 1) // 2).sum()
        return float(len(edges) - inside.size + pairs - votes[winners].sum()), best

    def describe_solution(self, solution: Labels) -> Description:
        plain = describe_partition(self.nodes, solution)
        codes = self._priced(plain.labels)[1][: len(plain.clusters)].tolist()
        colors = [None if code < 0 else self.colors.palette[code] for code in codes]
        return replace(plain, colors=colors)

    def cost_prices(self) -> Prices:
        return Prices(np.ones(1), Fraction(1), as_given=True)

    def scalar_parameters(self) -> dict[str, object]:
        return {"colors": len(self.colors.palette)}

    def _arrays(self) -> Iterable[np.ndarray]:
        return self.graph.edges, self.colors.indptr, self.colors.codes
