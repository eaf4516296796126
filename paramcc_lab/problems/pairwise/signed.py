"""Correlation clustering on one set of nodes: signed, unweighted and with a resolution."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from paramcc_lab._util.floats import exact_sum, round_down
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph, GraphLike, as_graph, matrices
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.repulsion import (
    balanced,
    net_weights,
    resolve_lam,
    resolve_node_weights,
    rounded_repulsion,
    without_noise,
)
from paramcc_lab.problems.shared.units import CANCELLATION_NOISE, Prices
from paramcc_lab.problems.shared.weights import (
    require_moderate,
    require_nonnegative,
    require_unweighted,
)


class SignedCC(PairwiseProblem):
    """Weighted correlation clustering: positive weight cut, plus negative weight kept inside.

    An absent pair is free. This is objective (1) of Veldt, Wirth and Gleich, "Parameterized
    Correlation Clustering in Hypergraphs and Bipartite Graphs".

    Parameters
    ----------
    graph : Graph, networkx graph or symmetric matrix
        Signed weights, or W⁺ if `negative` is given.
    negative : the same kinds, optional
        W⁻, with weights of at least 0. Nodes are matched by id, and those that only `negative`
        has come last. A pair may have both weights.

    Examples
    --------
    >>> graph = Graph.from_edges([(0, 1), (1, 2), (0, 2)], weights=[2, 3, -1])
    >>> SignedCC(graph).cost([0, 0, 0]), SignedCC(graph).cost([0, 1, 1])
    (1.0, 2.0)
    """

    graph: Graph
    negative: Graph | None

    def __init__(self, graph: GraphLike, negative: GraphLike | None = None) -> None:
        shapes = [getattr(data, "shape", None) for data in (graph, negative)]
        if None not in shapes and shapes[0] != shapes[1]:
            raise InputError(f"negative has the shape {shapes[1]}, but graph has {shapes[0]}")
        graph = as_graph(graph)
        nodes, edges, net, constant = graph.nodes, graph.edges, graph.weights, 0.0
        if negative is not None:
            negative = as_graph(negative)
            require_nonnegative(graph, "With negative= given, graph")
            require_nonnegative(negative, "The argument negative")
            nodes, edges, net, constant = _subtract(graph, negative)
        self._set(graph=graph, negative=negative)
        self._set_form(nodes, PairwiseForm.one_sided(edges, net, np.zeros(len(nodes)), 0, constant))

    def cost_prices(self) -> Prices | None:
        if self.negative is None:
            return self.form.prices()
        return self.form.prices(np.append(self.graph.weights, self.negative.weights))


def _subtract(plus: Graph, minus: Graph) -> tuple[tuple, np.ndarray, np.ndarray, float]:
    """Return the nodes, pairs and net weights of W⁺ − W⁻, and what is paid either way."""
    index = {node: i for i, node in enumerate(dict.fromkeys(plus.nodes + minus.nodes))}
    moved = np.array([index[node] for node in minus.nodes], np.int32)[minus.edges]
    minus = Graph.from_positions(tuple(index), moved, minus.weights, None, False)
    gain, loss = (matrices.from_sorted_pairs(g.edges, g.weights, len(index)) for g in (plus, minus))
    net = gain - loss
    either_way = gain.minimum(loss).data
    require_moderate(float(either_way.max(initial=0)) * either_way.size)
    return minus.nodes, matrices.entries(net), net.data, round_down(exact_sum(either_way))


class ClusterEditing(PairwiseProblem):
    """Edges cut, plus non-edges inside clusters: the edits that leave disjoint cliques.

    Parameters
    ----------
    graph : Graph, networkx graph or symmetric matrix, unweighted

    Examples
    --------
    >>> path = ClusterEditing(Graph.from_edges([(0, 1), (1, 2), (2, 3)]))
    >>> path.cost([0, 0, 1, 1]), path.cost([0, 0, 0, 0])
    (1.0, 3.0)
    """

    graph: Graph

    def __init__(self, graph: GraphLike) -> None:
        graph = as_graph(graph)
        require_unweighted(graph, "ClusterEditing")
        self._set(graph=graph)
        form = PairwiseForm.one_sided(graph.edges, graph.weights, np.ones(graph.n_nodes), 1)
        self._set_form(graph.nodes, form)


class LambdaCC(PairwiseProblem):
    """`SignedCC` on the weights ``A_ij − lam·w_i·w_j``; by default equivalent to modularity.

    From Veldt, Gleich and Wirth, "A Correlation Clustering Framework for Community Detection".

    Parameters
    ----------
    graph : Graph, networkx graph or symmetric matrix, with weights of at least 0
    lam : float, optional
        Larger values give smaller, denser clusters.
    resolution : float, optional
        Sets ``lam = resolution·volume/(Σw)²``. The default is 1.
    node_weights : "degree", "unit" or array
        The w of each node.

    Examples
    --------
    >>> path = Graph.from_edges([(0, 1), (1, 2)])
    >>> LambdaCC(path, 0.25, node_weights="unit").cost([0, 0, 1])
    0.75
    """

    graph: Graph
    lam: float
    node_weights: np.ndarray

    def __init__(
        self,
        graph: GraphLike,
        lam: float | None = None,
        *,
        resolution: float | None = None,
        node_weights: Any = "degree",
    ) -> None:
        graph = as_graph(graph)
        require_nonnegative(graph, "LambdaCC")
        weights = resolve_node_weights(node_weights, graph)
        lam = resolve_lam(lam, resolution, graph.degrees, weights)
        self._set(graph=graph, lam=lam, node_weights=weights)
        mass, rate = balanced(weights, lam)
        net = net_weights(graph.weights, graph.edges, mass, rate)
        net = without_noise(net, graph.weights, graph.edges, mass, rate)
        self._set_form(graph.nodes, PairwiseForm.one_sided(graph.edges, net, mass, rate))

    @property
    def cost_noise(self) -> float:
        repulsion = rounded_repulsion(self.graph.edges, self.node_weights, self.lam)
        return CANCELLATION_NOISE * float(np.minimum(self.graph.weights, repulsion).sum())

    def cost_prices(self) -> Prices | None:
        return self.form.prices(self.graph.weights)

    def scalar_parameters(self) -> dict[str, object]:
        return {"lam": self.lam}

    def _arrays(self) -> Iterable[np.ndarray]:
        # Stored fingerprints are of the plain difference, whose last bits differ from the form's.
        edges, mass = self.graph.edges, self.node_weights
        net = self.graph.weights - rounded_repulsion(edges, mass, self.lam)
        return edges, net, mass, self.form.side
