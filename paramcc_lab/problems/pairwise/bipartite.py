"""Correlation clustering on the two sides of a bipartite graph."""

import numpy as np

from paramcc_lab._util.arguments import number
from paramcc_lab.graphs import Bipartite, BipartiteLike, as_bipartite
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.units import Prices
from paramcc_lab.problems.shared.weights import require_unweighted


class PBCC(PairwiseProblem):
    """Parameterized bipartite correlation clustering.

    It weighs the mistakes between the two sides, and charges for pairs within a side::

        cost = (1 − beta) · (edges cut)
             + beta · (left-right pairs together that are not an edge)
             + mu1 · (pairs of left nodes together)
             + mu2 · (pairs of right nodes together)

    Parameters
    ----------
    graph : Bipartite, networkx or igraph graph, DataFrame or left × right matrix
        It must be unweighted.
    beta : float in [0, 1]
        Larger values give denser clusters.
    mu : float in [0, 1]
        The default for both `mu1` and `mu2`. Larger values give smaller clusters.
    mu1, mu2 : float in [0, 1], optional
        The price of a pair of left nodes, and of a pair of right nodes, in one cluster.

    Attributes
    ----------
    nodes : tuple
        The node ids, the left ones first, in the order that labels follow.
    graph : Bipartite
        The input, converted.
    beta, mu1, mu2 : float
        The parameters in force.

    References
    ----------
    Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in Hypergraphs and Bipartite
    Graphs", objective (8).

    Examples
    --------
    >>> problem = PBCC(np.array([[1, 1], [0, 1]]), beta=0.5, mu1=0.25)
    >>> problem.cost([0, 0, 0, 0]), problem.cost([0, 1, 0, 1])
    (0.75, 0.5)
    """

    graph: Bipartite
    beta: float
    mu1: float
    mu2: float

    def __init__(
        self,
        graph: BipartiteLike,
        beta: float = 0.5,
        *,
        mu: float = 0,
        mu1: float | None = None,
        mu2: float | None = None,
    ) -> None:
        beta = number("beta", beta, 0, 1)
        mu = number("mu", mu, 0, 1)
        mu1 = mu if mu1 is None else number("mu1", mu1, 0, 1)
        mu2 = mu if mu2 is None else number("mu2", mu2, 0, 1)
        graph = as_bipartite(graph)
        require_unweighted(graph.graph, "PBCC")
        self._set(graph=graph, beta=beta, mu1=mu1, mu2=mu2)
        self._set_form(graph.nodes, _two_sided(graph, 1 - beta, [[mu1, beta], [beta, mu2]]))

    def cost_prices(self) -> Prices | None:
        return self.form.prices(np.array([1.0, self.beta]))

    def scalar_parameters(self) -> dict[str, object]:
        return {"beta": self.beta, "mu1": self.mu1, "mu2": self.mu2}


class BiclusterDeletion(PairwiseProblem):
    """Delete as few edges as possible, so that what remains is disjoint bicliques.

    A cluster is a biclique if each of its left nodes has an edge to each of its right nodes::

        cost = edges cut, if every cluster is a biclique, and otherwise inf

    Parameters
    ----------
    graph : Bipartite, networkx or igraph graph, DataFrame or left × right matrix
        It must be unweighted.

    Attributes
    ----------
    nodes : tuple
        The node ids, the left ones first, in the order that labels follow.
    graph : Bipartite
        The input, converted.

    References
    ----------
    Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in Hypergraphs and Bipartite
    Graphs", section 5.3.

    Examples
    --------
    >>> problem = BiclusterDeletion(np.array([[1, 1], [0, 1]]))
    >>> problem.cost([0, 1, 0, 0]), problem.cost([0, 0, 0, 0])
    (1.0, inf)
    """

    graph: Bipartite

    def __init__(self, graph: BipartiteLike) -> None:
        graph = as_bipartite(graph)
        require_unweighted(graph.graph, "BiclusterDeletion")
        self._set(graph=graph)
        # A node that meets this penalty even once gains by leaving its cluster.
        penalty = graph.graph.degrees.max(initial=0) + 1
        self._set_form(graph.nodes, _two_sided(graph, 1.0, [[0, penalty], [penalty, 0]], hard=True))


def _two_sided(
    graph: Bipartite, weight: float, repulsion: list[list[float]], hard: bool = False
) -> PairwiseForm:
    """Return the form in which each edge has `weight`, and other pairs repel by their sides."""
    return PairwiseForm(
        edges=graph.edges,
        net=np.full(graph.n_edges, weight),
        mass=np.ones(graph.n_nodes),
        side=(np.arange(graph.n_nodes) >= graph.n_left).astype(np.int8),
        repulsion=np.array(repulsion, np.float64),
        hard=hard,
    )
