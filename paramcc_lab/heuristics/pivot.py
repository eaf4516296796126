"""Pivot, from Ailon, Charikar and Newman, "Aggregating Inconsistent Information"."""

import numpy as np
from scipy import sparse

from paramcc_lab.compiled import kernel
from paramcc_lab.problems.pairwise import PairwiseForm


def pivot(form: PairwiseForm, rng: np.random.Generator) -> np.ndarray:
    """Cluster a random node with the unclustered nodes that attract it, and repeat.

    In a bipartite graph each cluster is a star, and so a biclique.
    """
    return pivot_in_order(form, rng.permutation(form.n))


def pivot_in_order(form: PairwiseForm, order: np.ndarray) -> np.ndarray:
    """Take the pivots in `order`, in time linear in the input. A cluster's label is its pivot."""
    rank = np.empty(form.n, np.int32)
    rank[order] = np.arange(form.n)
    u, v = rank[form.edges[form.net > 0]].T
    # A pivot can only take nodes that come after it, so each pair is stored once.
    pairs = (np.minimum(u, v), np.maximum(u, v))
    later = sparse.csr_array((np.ones(u.size, bool), pairs), shape=(form.n, form.n))
    pivots = _sweep(later.indptr.astype(np.int64), later.indices.astype(np.int32, copy=False))
    return order[pivots[rank]].astype(np.int32)


@kernel
def _sweep(indptr: np.ndarray, later: np.ndarray) -> np.ndarray:
    labels = np.full(indptr.size - 1, -1, np.int32)
    for node in range(labels.size):
        if labels[node] < 0:
            labels[node] = node
            for entry in range(indptr[node], indptr[node + 1]):
                if labels[later[entry]] < 0:
                    labels[later[entry]] = node
    return labels
