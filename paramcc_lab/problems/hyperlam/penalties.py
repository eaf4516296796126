"""What a hyperedge pays for being cut."""

from typing import Literal

import numpy as np
from scipy import sparse

from paramcc_lab.graphs import Hypergraph

#: What a cut hyperedge pays: its weight once, or for each node outside its largest part.
Penalty = Literal["all-or-nothing", "linear"]
#: The same choices, for checking an argument.
PENALTIES: tuple[Penalty, ...] = ("all-or-nothing", "linear")


def times_paid(graph: Hypergraph, labels: np.ndarray, penalty: Penalty) -> np.ndarray:
    """Return how often each hyperedge pays its weight, for whole labels below the node count."""
    times = np.zeros(graph.n_edges, np.int64)
    nonempty = np.flatnonzero(graph.sizes)
    if not nonempty.size:
        return times
    member_labels = labels[graph.members]
    if penalty == "linear":
        # Entry (e, c) counts the nodes of hyperedge e in cluster c.
        entries = np.ones(member_labels.size, np.int32), member_labels, graph.indptr.copy()
        parts = sparse.csr_array(entries, shape=(graph.n_edges, graph.n_nodes))
        parts.sum_duplicates()
        largest_part = np.maximum.reduceat(parts.data, parts.indptr[nonempty])
        times[nonempty] = graph.sizes[nonempty] - largest_part
    else:
        starts = graph.indptr[nonempty]
        lowest = np.minimum.reduceat(member_labels, starts)
        highest = np.maximum.reduceat(member_labels, starts)
        times[nonempty] = lowest != highest
    return times
