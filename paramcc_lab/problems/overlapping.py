"""Correlation clustering in which a node may be in several clusters."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab._util.arguments import number
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph, GraphLike, Hypergraph, as_graph
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.labels import Description, describe_cover
from paramcc_lab.problems.shared.weights import require_nonnegative

#: `lam` is estimated from at most this many edges, and a cost from this many pairs at a time.
_SAMPLE, _BLOCK = 20_000, 10_000_000


class OverlappingCC(BuiltinProblem):
    """`LambdaCC` with unit node weights, where two nodes are together if they share any cluster.

    A cluster for each edge costs nothing, so the optimum is 0, and says nothing about communities.
    `solve` therefore also charges 1.1 typical edges for each further cluster of a node.

    Parameters
    ----------
    graph : Graph, networkx graph or symmetric matrix, with weights of at least 0
    lam : float, optional
        A node joins a cluster if it has edges to more than this share of it. By default it is
        estimated from the graph's triangles.

    Examples
    --------
    >>> path = OverlappingCC(Graph.from_edges([("a", "b"), ("b", "c")]), 0.25)
    >>> path.cost([["a", "b"], ["b", "c"]]), path.cost([["a", "b", "c"]]), path.cost([["a", "b"]])
    (0.0, 0.25, 0.75)
    """

    labels_nodes = False

    graph: Graph
    lam: float

    def __init__(self, graph: GraphLike, lam: float | None = None) -> None:
        graph = as_graph(graph)
        require_nonnegative(graph, "OverlappingCC")
        lam = estimated_lam(graph) if lam is None else number("lam", lam)
        self._set(graph=graph, nodes=graph.nodes, lam=lam)

    def cost(self, labels: Any) -> float:
        """Return the cost of a list of clusters, each a collection of node ids."""
        return self._priced(self._incidence(labels))

    def _incidence(self, clusters: Any) -> sparse.csr_array:
        if sparse.issparse(clusters):
            return clusters
        try:
            return Hypergraph.from_edges(clusters, nodes=self.nodes).incidence()
        except InputError as error:
            raise InputError(
                f"OverlappingCC takes a list of clusters of node ids: {error}"
            ) from None

    def _priced(self, incidence: sparse.csr_array) -> float:
        own, (u, v) = incidence.T.tocsr(), self.graph.edges.T
        together = np.diff((own[u] * own[v]).indptr) > 0
        # Nodes in one cluster meet all of it; only the others need their clusters merged.
        reach, shared = own @ np.diff(incidence.indptr), np.flatnonzero(np.diff(own.indptr) > 1)
        cuts = np.flatnonzero(np.diff(np.cumsum(reach[shared]) // _BLOCK)) + 1
        for rows in np.split(shared, cuts):
            reach[rows] = np.diff((own[rows] @ incidence).indptr)
        pairs, net = np.maximum(reach - 1, 0).sum() / 2, self.graph.weights - self.lam
        return float(np.abs(net[together != (net > 0)]).sum() + self.lam * (pairs - together.sum()))

    def describe_solution(self, solution: Any) -> Description:
        return describe_cover(self.nodes, *self._incidence(solution).nonzero())[0]

    def solution_in(self, description: Description) -> list[list[Hashable]]:
        return description.clusters

    def cost_prices(self) -> None:
        return None  # the bound is 0, so only a cost of 0 is ever called optimal

    def scalar_parameters(self) -> dict[str, object]:
        return {"lam": self.lam}

    def _arrays(self) -> Iterable[np.ndarray]:
        return self.graph.edges, self.graph.weights


def estimated_lam(graph: Graph) -> float:
    """Return a λ between the densities inside and outside the graph's communities.

    The first is taken from the share of neighbours that the ends of an edge have in common, and the
    second from the edges whose ends have few. They give the λ at which the cost is a likelihood
    (Newman, "Equivalence between Modularity Optimization and Maximum Likelihood Methods for
    Community Detection"). That splits the sparser communities, so it is lowered, by factors that
    were chosen on LFR graphs.
    """
    if not graph.n_edges:
        return 0.5
    links, edges = graph.unweighted().adjacency(), graph.edges[:: 1 + graph.n_edges // _SAMPLE]
    degrees = np.diff(links.indptr)[edges]
    cuts = np.flatnonzero(np.diff(np.cumsum(degrees.sum(axis=1)) // _BLOCK)) + 1
    common = np.concatenate(
        [(links[p[:, 0]] * links[p[:, 1]]).sum(axis=1) for p in np.split(edges, cuts)]
    )
    shares = common / np.maximum(degrees.min(axis=1) - 1, 1)
    density = graph.n_edges / (graph.n_nodes * (graph.n_nodes - 1) / 2)
    inside = float(np.clip(max(np.quantile(shares, 0.75), 2 * density), 0.02, 0.9))
    outside = min(density * max(float(np.mean(shares < inside / 4)), 0.1), inside / 2)
    lam = np.log((1 - outside) / (1 - inside)) / np.log(
        inside * (1 - outside) / outside / (1 - inside)
    )
    return float(f"{(0.4 * lam + 0.3 * density) * graph.weights.mean():.3g}")
