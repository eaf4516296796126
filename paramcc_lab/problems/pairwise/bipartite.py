"""The bipartite objectives of Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in
Hypergraphs and Bipartite Graphs"."""

from typing import Any

import numpy as np

from paramcc_lab._util.arguments import number
from paramcc_lab.graphs import Bipartite, BipartiteLike, as_bipartite
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.units import Prices
from paramcc_lab.problems.shared.weights import require_unweighted


class PBCC(PairwiseProblem):
    """Parameterized bipartite correlation clustering, the paper's objective (8).

    A cut edge costs ``1 − beta``. Inside a cluster, a left-right pair that is no edge costs
    `beta`, a pair of left nodes `mu1`, and a pair of right nodes `mu2`.

    Parameters
    ----------
    graph : Bipartite, networkx graph or left × right matrix, unweighted
    beta, mu, mu1, mu2 : float in [0, 1]
        `mu1` and `mu2` default to `mu`.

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
        beta, mu = number("beta", beta, 0, 1), number("mu", mu, 0, 1)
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
    """The number of edges cut, where every cluster must be a biclique; otherwise `inf`.

    Parameters
    ----------
    graph : Bipartite, networkx graph or left × right matrix, unweighted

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
        penalty = graph.graph.degrees.max(initial=0) + 1
        self._set_form(graph.nodes, _two_sided(graph, 1.0, [[0, penalty], [penalty, 0]], hard=True))


def _two_sided(graph: Bipartite, weight: float, repulsion: Any, hard: bool = False) -> PairwiseForm:
    side = (np.arange(graph.n_nodes) >= graph.n_left).astype(np.int8)
    net, mass = np.full(graph.n_edges, weight), np.ones(graph.n_nodes)
    return PairwiseForm(graph.edges, net, mass, side, np.array(repulsion, np.float64), hard=hard)
