"""HyperLam: objective (5) of Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in
Hypergraphs and Bipartite Graphs"."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab.arguments import choice
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Hypergraph, as_hypergraph, matrices
from paramcc_lab.graphs.expansions import cliques
from paramcc_lab.problems.base import Problem, label_codes
from paramcc_lab.problems.pairwise import PairwiseForm, PairwiseProblem
from paramcc_lab.problems.resolution import resolve_lam, resolve_node_weights

PENALTIES = ("all-or-nothing", "linear")


class Expansion(PairwiseProblem):
    """A graph's weight cut, plus ``lam·w_i·w_j`` on each joined pair. Stars' hubs come last."""

    def __init__(self, nodes: Any, upper: sparse.csr_array, mass: np.ndarray, lam: float) -> None:
        hubs = upper.shape[0] - mass.size
        edges, mass = matrices.entries(upper), np.append(mass, np.zeros(hubs))
        with np.errstate(over="ignore", invalid="ignore"):  # _set_form refuses what overflows
            push = mass[edges[:, 0]] * mass[edges[:, 1]] * lam
            either_way = float(np.minimum(upper.data, push).sum())
        form = PairwiseForm.one_sided(edges, upper.data - push, mass, lam, either_way)
        self._set_form(nodes + tuple(("hub", e) for e in range(hubs)), form)


class HyperLam(Problem):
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

    _family = "hyperlam"

    hypergraph: Hypergraph
    lam: float
    penalty: str
    node_weights: np.ndarray
    _repulsion: Expansion

    def __init__(
        self,
        hypergraph: Any,
        lam: float | None = None,
        *,
        resolution: float | None = None,
        penalty: str = "all-or-nothing",
        node_weights: Any = "degree",
    ) -> None:
        graph, penalty = as_hypergraph(hypergraph), choice("penalty", penalty, PENALTIES)
        for e in np.flatnonzero(graph.weights < 0)[:1]:
            raise InputError(
                f"HyperLam needs weights of at least 0, but hyperedge {e} has weight "
                f"{graph.weights[e]:g}; SignedCC takes negative pairs, and MotifCC repelling tuples"
            )
        if not graph.weights.max(initial=0) * (graph.members.size + 1) < 1e150:
            raise InputError("the weights are too large: they must add up to less than 1e150")
        mass = resolve_node_weights(node_weights, graph)
        lam = resolve_lam(lam, resolution, graph.degrees, mass)
        self._set(hypergraph=graph, nodes=graph.nodes, lam=lam, penalty=penalty, node_weights=mass)
        no_edges = sparse.csr_array((graph.n_nodes, graph.n_nodes))
        self._set(_repulsion=Expansion(graph.nodes, no_edges, mass, lam))

    def cost(self, labels: Any) -> float:
        """Return the cost of a clustering, given as labels aligned with `nodes`."""
        labels = label_codes(labels, self.nodes)
        return cut(self.hypergraph, labels, self.penalty) + self._repulsion.form.cost(labels)

    def expanded(self, expansion: str) -> Expansion:
        """Return the pairwise problem on the paper's "clique" or "star" expansion."""
        weights, sizes = self.hypergraph.weights, self.hypergraph.sizes
        if choice("expansion", expansion, ("clique", "star")) == "clique":
            return self._expansion(weights / np.maximum(sizes - 1, 1), 0 * weights)
        return self._expansion(0 * weights, weights)

    def _minorant(self, largest_clique: int) -> Expansion:
        """Return a pairwise problem that never charges more, with stars for the large hyperedges.

        A split hyperedge cuts at most all of its pairs, and at most k − 1 spokes of its star. Each
        node outside its largest part cuts one spoke, and at most k − 1 pairs.
        """
        weights, k = self.hypergraph.weights, np.maximum(self.hypergraph.sizes, 2)
        linear, small = self.penalty == "linear", k <= largest_clique
        spoke = weights if linear else weights / (k - 1)
        pair = weights / (k - 1) if linear else weights / (k * (k - 1) // 2)
        return self._expansion(pair * small, spoke * ~small)

    def _expansion(self, per_pair: np.ndarray, per_spoke: np.ndarray) -> Expansion:
        incidence, n = self.hypergraph.incidence(), len(self.nodes)
        upper = cliques(incidence, per_pair)
        if (stars := np.flatnonzero(per_spoke * (self.hypergraph.sizes > 1))).size:
            spokes = (sparse.diags_array(per_spoke[stars]) @ incidence[stars]).T
            upper = sparse.hstack([upper, spokes], "csr")
            upper.resize((n + stars.size, n + stars.size))
            upper.sort_indices()
        return Expansion(self.nodes, upper, self.node_weights, self.lam)

    def _parameters(self) -> dict[str, Any]:
        return {"lam": self.lam, "penalty": self.penalty}

    def _arrays(self) -> Iterable[np.ndarray]:
        graph = self.hypergraph
        return graph.indptr, graph.members, graph.weights, self.node_weights


def cut(graph: Hypergraph, labels: np.ndarray, penalty: str) -> float:
    """Return the total penalty of the hyperedges that integer labels below n split."""
    used = np.flatnonzero(graph.sizes)
    if not used.size:
        return 0.0
    seen, starts = labels[graph.members], graph.indptr[used]
    if penalty != "linear":
        split = np.minimum.reduceat(seen, starts) != np.maximum.reduceat(seen, starts)
        return float(graph.weights[used[split]].sum())
    shape = graph.n_edges, graph.n_nodes
    parts = sparse.csr_array((np.ones(seen.size, np.int32), seen, graph.indptr.copy()), shape=shape)
    parts.sum_duplicates()
    outside = graph.sizes[used] - np.maximum.reduceat(parts.data, parts.indptr[used])
    return float((graph.weights[used] * outside).sum())
