"""HyperLam: objective (5) of Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in
Hypergraphs and Bipartite Graphs"."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from scipy import sparse

from paramcc_lab._util.arguments import choice
from paramcc_lab._util.floats import common_divisor, exact_sum, round_down
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Hypergraph, HypergraphLike, as_hypergraph, matrices
from paramcc_lab.graphs.expansions import cliques
from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm, require_moderate_form
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.labels import Labels, label_codes
from paramcc_lab.problems.shared.repulsion import (
    balanced,
    exact_repulsion,
    net_weights,
    resolve_lam,
    resolve_node_weights,
    rounded_repulsion,
    without_noise,
)
from paramcc_lab.problems.shared.units import Prices
from paramcc_lab.problems.shared.weights import require_moderate

#: What a cut hyperedge pays: its weight once, or for each node outside its largest part.
Penalty = Literal["all-or-nothing", "linear"]
PENALTIES: tuple[Penalty, ...] = ("all-or-nothing", "linear")
#: The two ways in which the paper turns a hypergraph into a graph.
ExpansionName = Literal["clique", "star"]


class Expansion(PairwiseProblem):
    """A graph's weight cut, plus ``lam·w_i·w_j`` on each joined pair. Stars' hubs come last."""

    def __init__(self, nodes: Nodes, form: PairwiseForm) -> None:
        hubs = tuple(("hub", number) for number in range(form.n - len(nodes)))
        self._set_form(nodes + hubs, form)


class HyperLam(BuiltinProblem):
    """A penalty for each hyperedge that is cut, plus ``lam·w_i·w_j`` for each pair in one cluster.

    Empty and single-node hyperedges cannot be cut, but a single-node one adds to its node's degree.

    Parameters
    ----------
    hypergraph : Hypergraph, list of hyperedges or incidence matrix, with weights of at least 0
    lam, resolution, node_weights
        As in `LambdaCC`. A node's degree is the total weight of its hyperedges.
    penalty : "all-or-nothing" or "linear"
        A cut hyperedge pays its weight once, or for each node outside its largest part.

    Examples
    --------
    >>> baskets = [["a", "b", "c"], ["c", "d"]]
    >>> HyperLam(baskets, 0.25, node_weights="unit").cost([0, 1, 2, 2])
    1.25
    >>> HyperLam(baskets, 0.25, node_weights="unit", penalty="linear").cost([0, 1, 2, 2])
    2.25
    """

    hypergraph: Hypergraph
    lam: float
    penalty: Penalty
    node_weights: np.ndarray
    #: The part of the cost that is a sum over pairs: the repulsion, and the hyperedges of two
    #: nodes. Its constant is left out, and is the problem's floor.
    pair_form: PairwiseForm

    def __init__(
        self,
        hypergraph: HypergraphLike,
        lam: float | None = None,
        *,
        resolution: float | None = None,
        penalty: Penalty = "all-or-nothing",
        node_weights: Any = "degree",
    ) -> None:
        graph, penalty = as_hypergraph(hypergraph), choice("penalty", penalty, PENALTIES)
        if (graph.weights < 0).any():
            first = int(np.argmax(graph.weights < 0))
            raise InputError(
                f"HyperLam needs weights of at least 0, but hyperedge {first} has weight "
                f"{graph.weights[first]:g}; SignedCC takes negative pairs, and MotifCC repelling "
                "tuples"
            )
        require_moderate(float(graph.weights.max(initial=0)) * (graph.members.size + 1))
        mass = resolve_node_weights(node_weights, graph)
        lam = resolve_lam(lam, resolution, graph.degrees, mass)
        self._set(hypergraph=graph, nodes=graph.nodes, lam=lam, penalty=penalty, node_weights=mass)
        pair_form, floor = _pair_part(graph, *balanced(mass, lam))
        self._set(pair_form=pair_form, cost_floor=floor)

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
        return self.cost_floor + self.excess_cost(labels)

    def excess_cost(self, labels: Labels) -> float:
        codes = label_codes(labels, self.nodes)
        graph = self.hypergraph
        paid = graph.weights * times_paid(graph, codes, self.penalty)
        return float(paid[graph.sizes > 2].sum()) + self.pair_form.excess(codes)

    def cost_prices(self) -> Prices | None:
        weights, sizes = self.hypergraph.weights, self.hypergraph.sizes
        of_pairs = self.pair_form.prices(weights[sizes == 2])
        if of_pairs is None:
            return None
        larger = weights[sizes > 2]
        assert of_pairs.inputs is not None
        return Prices(
            terms=np.append(of_pairs.terms, larger),
            divisor=common_divisor(of_pairs.divisor, larger),
            inputs=np.append(of_pairs.inputs, larger),
        )

    def expanded(self, expansion: ExpansionName) -> Expansion:
        """Return the pairwise problem on one of the paper's two expansions.

        Parameters
        ----------
        expansion : "clique" or "star"
            A hyperedge of k nodes becomes a clique with 1/(k − 1) of its weight on each pair, or
            a new hub that is joined to each of its nodes with its whole weight.

        Returns
        -------
        Expansion
            A pairwise problem. Its first nodes are the hypergraph's, and any hubs follow.
        """
        weights, sizes = self.hypergraph.weights, self.hypergraph.sizes
        if choice("expansion", expansion, ("clique", "star")) == "clique":
            upper = self._cliques_and_stars(weights / np.maximum(sizes - 1, 1), 0 * weights)
        else:
            upper = self._cliques_and_stars(0 * weights, weights)
        edges, mass = matrices.entries(upper), self._mass_with_hubs(upper)
        rate = self.pair_form.rate
        repulsion = rounded_repulsion(edges, mass, rate)
        either_way = float(np.minimum(upper.data, repulsion).sum())
        form = PairwiseForm.one_sided(edges, upper.data - repulsion, mass, rate, either_way)
        return Expansion(self.nodes, form)

    def minorant(self, largest_clique: int) -> PairwiseForm:
        """Return a pairwise form that never charges more than `excess_cost`, for the bounds.

        A split hyperedge of k nodes cuts at most all of its pairs, and at most k − 1 spokes of its
        star. Each node outside its largest part cuts one spoke, and at most k − 1 pairs.

        Parameters
        ----------
        largest_clique : int
            Hyperedges up to this size, at least 2, become cliques. Larger ones become stars.

        Returns
        -------
        PairwiseForm
        """
        graph = self.hypergraph
        k = np.maximum(graph.sizes, 2)
        if self.penalty == "linear":
            per_pair, per_spoke = graph.weights / (k - 1), graph.weights
        else:
            per_pair, per_spoke = graph.weights / (k * (k - 1) // 2), graph.weights / (k - 1)
        is_clique = (k > 2) & (k <= largest_clique)
        upper = self._cliques_and_stars(per_pair * is_clique, per_spoke * (k > largest_clique))
        form = _with_attraction(self.pair_form, upper, self._mass_with_hubs(upper))
        # A pair's attraction is a running sum over the hyperedges that hold it.
        return replace(form, roundings=int(np.bincount(graph.members).max(initial=0)))

    def _cliques_and_stars(self, per_pair: np.ndarray, per_spoke: np.ndarray) -> sparse.csr_array:
        """Return the upper triangle of the weights, given those of each hyperedge's parts."""
        incidence = self.hypergraph.incidence()
        upper = cliques(incidence, per_pair)
        stars = np.flatnonzero(per_spoke * (self.hypergraph.sizes > 1))
        if stars.size:
            spokes = (sparse.diags_array(per_spoke[stars]) @ incidence[stars]).T
            upper = sparse.hstack([upper, spokes], "csr")
            upper.resize((upper.shape[1], upper.shape[1]))
            upper.sort_indices()
        return upper

    def _mass_with_hubs(self, upper: sparse.csr_array) -> np.ndarray:
        return np.append(self.pair_form.mass, np.zeros(upper.shape[0] - len(self.nodes)))

    def scalar_parameters(self) -> dict[str, object]:
        return {"lam": self.lam, "penalty": self.penalty}

    def _arrays(self) -> Iterable[np.ndarray]:
        graph = self.hypergraph
        return graph.indptr, graph.members, graph.weights, self.node_weights


def _pair_part(graph: Hypergraph, mass: np.ndarray, lam: float) -> tuple[PairwiseForm, float]:
    """Return the form of the two-node hyperedges and the repulsion, and their floor."""
    chosen = np.flatnonzero((graph.sizes == 2) & (graph.weights > 0))
    ends = np.sort(graph.members[graph.indptr[chosen, None] + np.arange(2)], axis=1)
    order = np.lexsort(ends.T[::-1])
    ends, weights = ends[order].astype(np.int32), graph.weights[chosen[order]]
    is_first = np.diff(ends, axis=0, prepend=-1).any(axis=1)
    starts = np.append(np.flatnonzero(is_first), len(ends))
    pairs, attraction = ends[is_first], weights[is_first]
    require_moderate_form(PairwiseForm.one_sided(pairs, attraction, mass, lam))

    net = net_weights(attraction, pairs, mass, lam)
    repulsion = exact_repulsion(pairs, mass, lam)
    for pair in np.flatnonzero(np.diff(starts) > 1):  # a pair that several hyperedges repeat
        repeats = weights[starts[pair] : starts[pair + 1]].tolist()
        attraction[pair] = math.fsum(repeats)
        net[pair] = math.fsum([*repeats, *-repulsion[:, pair]])

    attracts = net > 0
    floor = exact_sum(repulsion[:, attracts]) + exact_sum(
        weights[~attracts.repeat(np.diff(starts))]
    )
    net = without_noise(net, attraction, pairs, mass, lam)
    return PairwiseForm.one_sided(pairs, net, mass, lam), round_down(floor)


def _with_attraction(form: PairwiseForm, upper: sparse.csr_array, mass: np.ndarray) -> PairwiseForm:
    """Return the form, on as many nodes as `mass` has, with the weights `upper` added to it."""
    lam, n = form.rate, mass.size
    edges, attraction = matrices.entries(upper), upper.data
    net = -rounded_repulsion(edges, mass, lam)

    # The form's own pairs keep their net weights, and those that `upper` lacks are put in.
    keys = np.append(edges[:, 0].astype(np.int64) * n + edges[:, 1], n * n)
    own_keys = form.edges[:, 0].astype(np.int64) * n + form.edges[:, 1]
    places = np.searchsorted(keys, own_keys)
    is_new = keys[places] != own_keys
    net[places[~is_new]] = form.net[~is_new]
    edges = np.insert(edges, places[is_new], form.edges[is_new], axis=0)
    net = np.insert(net, places[is_new], form.net[is_new])
    attraction = np.insert(attraction, places[is_new], 0.0)

    either_way = float(np.minimum(attraction, np.maximum(-net, 0)).sum())
    return PairwiseForm.one_sided(edges, net + attraction, mass, lam, either_way)


def times_paid(graph: Hypergraph, labels: np.ndarray, penalty: Penalty) -> np.ndarray:
    """Return how often each hyperedge pays its weight, for whole labels below the node count."""
    times = np.zeros(graph.n_edges, np.int64)
    used = np.flatnonzero(graph.sizes)
    if not used.size:
        return times
    seen, starts = labels[graph.members], graph.indptr[used]
    if penalty != "linear":
        times[used] = np.minimum.reduceat(seen, starts) != np.maximum.reduceat(seen, starts)
        return times
    shape = graph.n_edges, graph.n_nodes
    parts = sparse.csr_array((np.ones(seen.size, np.int32), seen, graph.indptr.copy()), shape=shape)
    parts.sum_duplicates()
    times[used] = graph.sizes[used] - np.maximum.reduceat(parts.data, parts.indptr[used])
    return times
