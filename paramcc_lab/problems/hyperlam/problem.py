"""The objective of HyperLam."""

from collections.abc import Iterable
from typing import get_args

import numpy as np

from paramcc_lab._util.arguments import choice
from paramcc_lab._util.floats import common_divisor
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Hypergraph, HypergraphLike, as_hypergraph
from paramcc_lab.problems.hyperlam.expansions import (
    Expansion,
    ExpansionName,
    build_minorant,
    expand,
)
from paramcc_lab.problems.hyperlam.pairs import pair_part
from paramcc_lab.problems.hyperlam.penalties import PENALTIES, Penalty, times_paid
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.labels import Labels, label_codes
from paramcc_lab.problems.shared.repulsion import (
    NodeWeights,
    balanced,
    resolve_lam,
    resolve_node_weights,
)
from paramcc_lab.problems.shared.units import Prices
from paramcc_lab.problems.shared.weights import require_moderate


class HyperLam(BuiltinProblem):
    """Hypergraph clustering: a penalty for each cut hyperedge, and a repulsion between all pairs.

    With a_e the weight of hyperedge e, and w_i that of node i::

        cost = Σ_e a_e·ζ(e)  +  lam · Σ_{i<j together} w_i·w_j

    Under the all-or-nothing penalty, ζ(e) is 1 if e meets several clusters, and otherwise 0. Under
    the linear penalty it is the number of e's nodes outside the cluster that holds most of them.
    Empty and single-node hyperedges cannot be cut, but a single-node one adds to its node's degree.

    Parameters
    ----------
    hypergraph : Hypergraph, list of hyperedges, XGI hypergraph, DataFrame, matrix or graph
        With weights of at least 0. A matrix is nodes × hyperedges. A node's degree is the total
        weight of its hyperedges.
    lam : float, optional
        The repulsion, at least 0. Larger values give smaller, denser clusters.
    resolution : float, optional
        Another way to give it: ``lam = resolution·volume/(Σw)²``, where the volume is the sum of
        the degrees. With neither given, the resolution is 1.
    penalty : "all-or-nothing" or "linear"
        Which ζ to use.
    node_weights : "degree", "unit", array, dict or Series
        The w of each node, at least 0: in the order of the nodes, or by id.

    Attributes
    ----------
    nodes : tuple
        The node ids, in the order that labels follow.
    hypergraph : Hypergraph
        The input, converted.
    lam : float
        The repulsion, however it was given.
    node_weights : ndarray
        The w of each node.
    penalty : str
        As given.

    References
    ----------
    Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in Hypergraphs and Bipartite
    Graphs", objective (5), with the penalties (6) and (7).

    Examples
    --------
    >>> baskets = [["a", "b", "c"], ["c", "d"]]
    >>> HyperLam(baskets, 0.25, node_weights="unit").cost([0, 1, 2, 2])
    1.25
    >>> HyperLam(baskets, 0.25, node_weights="unit", penalty="linear").cost([0, 1, 2, 2])
    2.25
    """

    takes_constraints = True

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
        node_weights: NodeWeights = "degree",
    ) -> None:
        graph = as_hypergraph(hypergraph)
        penalty = choice("penalty", penalty, PENALTIES)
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
        pair_form, floor = pair_part(graph, *balanced(mass, lam))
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
        weights = self.hypergraph.weights
        sizes = self.hypergraph.sizes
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
        expansion = choice("expansion", expansion, get_args(ExpansionName))
        return expand(self.hypergraph, self.pair_form, expansion)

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
        return build_minorant(self.hypergraph, self.pair_form, self.penalty, largest_clique)

    def scalar_parameters(self) -> dict[str, object]:
        return {"lam": self.lam, "penalty": self.penalty}

    def _arrays(self) -> Iterable[np.ndarray]:
        graph = self.hypergraph
        return graph.indptr, graph.members, graph.weights, self.node_weights
