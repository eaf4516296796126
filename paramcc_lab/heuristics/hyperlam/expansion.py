"""A graph that stands in for a hypergraph, and whose clusterings give the search its starts."""

import numpy as np
from scipy import sparse

from paramcc_lab.graphs import matrices
from paramcc_lab.graphs.expansions import cliques, upper_triangle
from paramcc_lab.heuristics.hyperlam.network import Objective
from paramcc_lab.heuristics.pairwise.landscape import PairLandscape
from paramcc_lab.heuristics.pairwise.network import network_of
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: A larger hyperedge becomes a ring with chords, and not a clique.
_LARGEST_CLIQUE = 48
#: The chords span the ring's length divided by each of these.
_CHORD_DIVISORS = (7, 5, 3)
#: So each node of a ring has this many links, which share the hyperedge's weight.
_RING_DEGREE = 2 * (1 + len(_CHORD_DIVISORS))


def clique_expansion(
    incidence: sparse.csr_array, weight: np.ndarray, objective: Objective
) -> PairLandscape:
    """Return the clique expansion with a repulsion of 1, so that a start's skew is its λ."""
    incidence = incidence.sign().astype(np.float64)
    sizes = np.diff(incidence.indptr)
    is_large = sizes > _LARGEST_CLIQUE
    upper = cliques(incidence, np.where(is_large, 0.0, weight / (sizes - 1)))
    if is_large.any():
        large = np.flatnonzero(is_large)
        upper = _add_rings(upper, incidence[large], weight[large])
    form = PairwiseForm.one_sided(matrices.entries(upper), upper.data, objective.mass, 0)
    network = network_of(form)
    network = network._replace(
        repulsion=network.mass, node_size=objective.node_size, max_size=objective.max_size
    )
    return PairLandscape(form, network)


def _add_rings(
    upper: sparse.csr_array, incidence: sparse.csr_array, weight: np.ndarray
) -> sparse.csr_array:
    """Add a ring with chords for each hyperedge to the upper triangle of an adjacency matrix."""
    sizes = np.diff(incidence.indptr)
    # Each of these has a value for each pin.
    ring_size = np.repeat(sizes, sizes)
    ring_start = np.repeat(incidence.indptr[:-1], sizes)
    place = np.arange(ring_size.size) - ring_start
    link_weight = np.repeat(weight, sizes) / _RING_DEGREE
    for span in (1, *(ring_size // divisor for divisor in _CHORD_DIVISORS)):
        partners = incidence.indices[ring_start + (place + span) % ring_size]
        links = sparse.csr_array((link_weight, (incidence.indices, partners)), shape=upper.shape)
        upper = upper + upper_triangle(links + links.T)
    return upper
