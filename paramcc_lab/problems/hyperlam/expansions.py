"""Pairwise problems that stand in for HyperLam: each hyperedge becomes a clique, or a star.

A star has a new node, its *hub*, with a *spoke* to each node of the hyperedge. Hubs come after the
hypergraph's nodes, and repel nothing.
"""

from dataclasses import replace
from typing import Literal

import numpy as np
from scipy import sparse

from paramcc_lab.graphs import Hypergraph, matrices
from paramcc_lab.graphs.expansions import cliques
from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.problems.hyperlam.penalties import Penalty
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.repulsion import rounded_repulsion

#: The two ways in which Veldt, Wirth and Gleich turn a hypergraph into a graph.
ExpansionName = Literal["clique", "star"]


class Expansion(PairwiseProblem):
    """A graph's weight cut, plus ``lam·w_i·w_j`` on each joined pair. Stars' hubs come last."""

    def __init__(self, nodes: Nodes, form: PairwiseForm) -> None:
        hubs = tuple(("hub", number) for number in range(form.n - len(nodes)))
        self._set_form(nodes + hubs, form)


def expand(graph: Hypergraph, pair_form: PairwiseForm, expansion: ExpansionName) -> Expansion:
    """Return the problem of `HyperLam.expanded`, with the repulsion of `pair_form`."""
    nothing = np.zeros(graph.n_edges)
    if expansion == "clique":
        upper = _cliques_and_stars(graph, graph.weights / np.maximum(graph.sizes - 1, 1), nothing)
    else:
        upper = _cliques_and_stars(graph, nothing, graph.weights)
    edges = matrices.entries(upper)
    mass = _mass_with_hubs(pair_form, upper)
    repulsion = rounded_repulsion(edges, mass, pair_form.rate)
    floor = float(np.minimum(upper.data, repulsion).sum())
    form = PairwiseForm.one_sided(edges, upper.data - repulsion, mass, pair_form.rate, floor)
    return Expansion(graph.nodes, form)


def build_minorant(
    graph: Hypergraph, pair_form: PairwiseForm, penalty: Penalty, largest_clique: int
) -> PairwiseForm:
    """Return the form of `HyperLam.minorant`, which explains the weights."""
    k = np.maximum(graph.sizes, 2)
    if penalty == "linear":
        per_pair = graph.weights / (k - 1)
        per_spoke = graph.weights
    else:
        per_pair = graph.weights / (k * (k - 1) // 2)
        per_spoke = graph.weights / (k - 1)
    is_clique = (k > 2) & (k <= largest_clique)  # `pair_form` has those of two nodes already
    is_star = k > largest_clique
    upper = _cliques_and_stars(graph, per_pair * is_clique, per_spoke * is_star)
    form = _add_attraction(pair_form, upper)
    # A pair's attraction is a running sum over the hyperedges that hold it.
    return replace(form, roundings=int(np.bincount(graph.members).max(initial=0)))


def _cliques_and_stars(
    graph: Hypergraph, per_pair: np.ndarray, per_spoke: np.ndarray
) -> sparse.csr_array:
    """Return the upper triangle of the weights, given those of each hyperedge's parts."""
    incidence = graph.incidence()
    upper = cliques(incidence, per_pair)
    stars = np.flatnonzero((per_spoke != 0) & (graph.sizes > 1))
    if stars.size:
        spokes = (sparse.diags_array(per_spoke[stars]) @ incidence[stars]).T
        upper = sparse.hstack([upper, spokes], "csr")
        upper.resize((upper.shape[1], upper.shape[1]))
        upper.sort_indices()
    return upper


def _mass_with_hubs(form: PairwiseForm, upper: sparse.csr_array) -> np.ndarray:
    """Return the form's masses, and 0 for each further node of `upper`."""
    return np.append(form.mass, np.zeros(upper.shape[0] - form.n))


def _add_attraction(form: PairwiseForm, upper: sparse.csr_array) -> PairwiseForm:
    """Return the form, on the nodes of `upper`, with the weights of `upper` added to it."""
    mass = _mass_with_hubs(form, upper)
    n = mass.size
    edges = matrices.entries(upper)
    net = -rounded_repulsion(edges, mass, form.rate)

    # The form's own pairs keep their net weights, and those that `upper` lacks are put in.
    keys = np.append(edges[:, 0].astype(np.int64) * n + edges[:, 1], n * n)
    own_keys = form.edges[:, 0].astype(np.int64) * n + form.edges[:, 1]
    places = np.searchsorted(keys, own_keys)
    is_new = keys[places] != own_keys
    net[places[~is_new]] = form.net[~is_new]
    edges = np.insert(edges, places[is_new], form.edges[is_new], axis=0)
    net = np.insert(net, places[is_new], form.net[is_new])
    attraction = np.insert(upper.data, places[is_new], 0.0)

    floor = float(np.minimum(attraction, np.maximum(-net, 0)).sum())
    return PairwiseForm.one_sided(edges, net + attraction, mass, form.rate, floor)
