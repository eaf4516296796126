"""ClusterONE, from Nepusz, Yu and Paccanaro, "Detecting Overlapping Protein Complexes in
Protein-Protein Interaction Networks"."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.arguments import integer, number
from paramcc_lab.baselines.inputs import weights_of
from paramcc_lab.graphs import Hypergraph, as_graph

#: Each member counts as this much unseen weight on the boundary; groups this alike are merged.
_PENALTY, _OVERLAP = 2.0, 0.8


def clusterone(graph: Any, *, min_size: int = 3, min_density: float = 0.3) -> list[list[Hashable]]:
    """Grow cohesive groups from seeds, merge the alike, and keep the large and dense.

    A node may be in several of the clusters, or in none.
    """
    graph, least = as_graph(graph), integer("min_size", min_size, 1)
    links, density = weights_of(graph, "clusterone"), number("min_density", min_density)
    groups, covered = [], np.zeros(graph.n_nodes, bool)
    for seed in np.argsort(-graph.degrees, kind="stable"):
        if not covered[seed]:
            groups.append(_grow(links, graph.degrees, seed))
            covered[groups[-1]] = True
    members = Hypergraph.from_edges(groups, nodes=range(graph.n_nodes)).incidence()
    shared, sizes = (members @ members.T).tocoo(), np.diff(members.indptr)
    shared.data *= shared.data**2 > _OVERLAP * sizes[shared.row] * sizes[shared.col]
    count, merged = csgraph.connected_components(sparse.csr_array(shared > 0))
    kept = []
    for label in range(count):
        nodes = np.unique(members[np.flatnonzero(merged == label)].indices)
        pairs = nodes.size * (nodes.size - 1)
        if nodes.size >= least and links[nodes][:, nodes].sum() >= density * pairs:
            kept.append([graph.nodes[i] for i in nodes])
    return kept


def _grow(links: sparse.csr_array, degrees: np.ndarray, seed: int) -> list[int]:
    """Add or remove the node that most raises ``inside / (inside + boundary + penalty·size)``."""
    sign, towards = np.ones(degrees.size), np.zeros(degrees.size)
    inside, volume, size, node = 0.0, 0.0, 0, seed
    while True:
        span = slice(links.indptr[node], links.indptr[node + 1])
        inside, volume = inside + sign[node] * towards[node], volume + sign[node] * degrees[node]
        towards[links.indices[span]] += sign[node] * links.data[span]
        size, sign[node] = size + sign[node], -sign[node]
        near = np.flatnonzero(towards > 1e-12)
        step = sign[near]
        kept = inside + step * towards[near]
        scores = kept / (volume + step * degrees[near] - kept + _PENALTY * (size + step))
        if not scores.max(initial=0) > inside / (volume - inside + _PENALTY * size) + 1e-12:
            return np.flatnonzero(sign < 0).tolist()
        node = near[scores.argmax()]
