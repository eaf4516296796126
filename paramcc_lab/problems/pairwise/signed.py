"""Correlation clustering on one set of nodes: signed, unweighted and with a resolution."""

from collections.abc import Iterable

import numpy as np

from paramcc_lab._util.arguments import number
from paramcc_lab._util.floats import exact_sum, round_down
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph, GraphLike, as_graph, matrices
from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.repulsion import (
    NodeWeights,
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

    Each pair has an attraction W⁺ and a repulsion W⁻, which by default are 0 for an absent pair::

        cost = Σ_{i<j apart} W⁺_ij  +  Σ_{i<j together} W⁻_ij

    Parameters
    ----------
    graph : Graph, networkx or igraph graph, DataFrame or symmetric matrix
        Signed weights: the positive ones are W⁺, and the negative ones −W⁻. If `negative` is
        given, this is W⁺ alone.
    negative : the same kinds, optional
        W⁻, with weights of at least 0. Nodes are matched by id, and those that only `negative`
        has come last. A pair may have both weights.
    absent : float
        The weight of each pair that is not an edge, at most 0. Those pairs are never listed, so
        they take no memory. An edge of weight 0 stays neutral.

    Attributes
    ----------
    nodes : tuple
        The node ids, in the order that labels follow.
    graph : Graph
        The first input, converted.
    negative : Graph or None
        The second input, converted.
    absent : float

    References
    ----------
    Bansal, Blum and Chawla, "Correlation Clustering".

    Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in Hypergraphs and Bipartite
    Graphs", objective (1).

    Examples
    --------
    >>> graph = Graph.from_edges([(0, 1), (1, 2), (0, 2)], weights=[2, 3, -1])
    >>> SignedCC(graph).cost([0, 0, 0]), SignedCC(graph).cost([0, 1, 1])
    (1.0, 2.0)
    >>> SignedCC(Graph.from_edges([(0, 1), (1, 2)]), absent=-0.5).cost([0, 0, 0])
    0.5
    """

    graph: Graph
    negative: Graph | None
    absent: float = 0.0  # the default serves problems that an earlier release has pickled

    def __init__(
        self, graph: GraphLike, negative: GraphLike | None = None, *, absent: float = 0.0
    ) -> None:
        absent = number("absent", absent, -np.inf)
        if absent > 0:
            raise InputError(f"absent must be at most 0, not {absent:g}: only an edge can attract")
        if absent and negative is not None:
            raise InputError("give negative or absent, not both: put the net weights into graph")
        _require_same_shape(graph, negative)
        graph = as_graph(graph)
        if negative is None:
            nodes = graph.nodes
            mass = np.ones(len(nodes)) if absent else np.zeros(len(nodes))
            form = PairwiseForm.one_sided(graph.edges, graph.weights, mass, abs(absent))
        else:
            negative = as_graph(negative)
            require_nonnegative(graph, "With negative= given, graph")
            require_nonnegative(negative, "The argument negative")
            nodes, form = _subtract(graph, negative)
        self._set(graph=graph, negative=negative, absent=absent)
        self._set_form(nodes, form)

    def cost_prices(self) -> Prices | None:
        if self.negative is None:
            return self.form.prices()
        return self.form.prices(np.append(self.graph.weights, self.negative.weights))

    def scalar_parameters(self) -> dict[str, object]:
        return {"absent": self.absent} if self.absent else {}


def _require_same_shape(graph: GraphLike, negative: GraphLike | None) -> None:
    """Refuse two matrices of different shapes."""
    shape = getattr(graph, "shape", None)
    negative_shape = getattr(negative, "shape", None)
    if shape is not None and negative_shape is not None and shape != negative_shape:
        raise InputError(f"negative has the shape {negative_shape}, but graph has {shape}")


def _subtract(plus: Graph, minus: Graph) -> tuple[Nodes, PairwiseForm]:
    """Return the nodes of both graphs, and the form of W⁺ − W⁻."""
    nodes = tuple(dict.fromkeys(plus.nodes + minus.nodes))
    position = {node: i for i, node in enumerate(nodes)}
    ends = np.array([position[node] for node in minus.nodes], np.int32)[minus.edges]
    minus = Graph.from_positions(nodes, ends, minus.weights)
    attraction = matrices.from_sorted_pairs(plus.edges, plus.weights, len(nodes))
    repulsion = matrices.from_sorted_pairs(minus.edges, minus.weights, len(nodes))
    net = attraction - repulsion

    # A pair with both weights pays the smaller one whether it is together or apart.
    either_way = attraction.minimum(repulsion).data
    require_moderate(float(either_way.max(initial=0)) * either_way.size)
    floor = round_down(exact_sum(either_way))
    form = PairwiseForm.one_sided(matrices.entries(net), net.data, np.zeros(len(nodes)), 0, floor)
    return nodes, form


class ClusterEditing(PairwiseProblem):
    """Add and delete as few edges as possible, so that the graph becomes disjoint cliques.

    This is correlation clustering in which every edge attracts, and every other pair repels::

        cost = (edges cut) + (pairs together that are not an edge)

    Parameters
    ----------
    graph : Graph, networkx or igraph graph, DataFrame or symmetric matrix
        It must be unweighted.

    Attributes
    ----------
    nodes : tuple
        The node ids, in the order that labels follow.
    graph : Graph
        The input, converted.

    References
    ----------
    Bansal, Blum and Chawla, "Correlation Clustering".

    Shamir, Sharan and Tsur, "Cluster Graph Modification Problems".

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
    """Community detection at a chosen resolution: the edges attract, and all pairs repel.

    With A the edges' weights and w the nodes', a pair has the net weight
    ``s_ij = A_ij − lam·w_i·w_j``. The cost is that of `SignedCC` on these::

        cost = Σ_{i<j apart} max(s_ij, 0)  +  Σ_{i<j together} max(−s_ij, 0)

    With the defaults, the clustering of least cost is the one of greatest modularity.

    Parameters
    ----------
    graph : Graph, networkx or igraph graph, DataFrame or symmetric matrix
        With weights of at least 0.
    lam : float, optional
        The repulsion, at least 0. Larger values give smaller, denser clusters.
    resolution : float, optional
        Another way to give it: ``lam = resolution·volume/(Σw)²``, where the volume is the sum of
        the degrees. With neither given, the resolution is 1.
    node_weights : "degree", "unit", array, dict or Series
        The w of each node, at least 0: in the order of the nodes, or by id.

    Attributes
    ----------
    nodes : tuple
        The node ids, in the order that labels follow.
    graph : Graph
        The input, converted.
    lam : float
        The repulsion, however it was given.
    node_weights : ndarray
        The w of each node.

    References
    ----------
    Veldt, Gleich and Wirth, "A Correlation Clustering Framework for Community Detection".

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
        node_weights: NodeWeights = "degree",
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
        """How far two careful computations of one cost can differ, where net weights cancel."""
        repulsion = rounded_repulsion(self.graph.edges, self.node_weights, self.lam)
        return CANCELLATION_NOISE * float(np.minimum(self.graph.weights, repulsion).sum())

    def cost_prices(self) -> Prices | None:
        return self.form.prices(self.graph.weights)

    def scalar_parameters(self) -> dict[str, object]:
        return {"lam": self.lam}

    def _arrays(self) -> Iterable[np.ndarray]:
        # Stored fingerprints are of the plain difference. The form's net weight differs from that
        # only where the repulsion takes half of the edge or more, or the masses were rescaled.
        edges, weights, mass = self.graph.edges, self.graph.weights, self.node_weights
        net = self.form.net.copy()
        redone = np.flatnonzero((net < 0.6 * weights) | (self.form.rate != self.lam))
        net[redone] = weights[redone] - rounded_repulsion(edges[redone], mass, self.lam)
        return edges, net, mass, self.form.side
