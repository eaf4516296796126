"""Parting the groups in a cluster that no attraction holds together.

Where a pair without an edge is free, two such groups cost no more together than apart, so a search
has no reason to part them. But a user would read the cluster as a finding, such as that two records
which were never compared are one entity.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.constraints import Constraints


def part_strangers(
    form: PairwiseForm, labels: np.ndarray, constraints: Constraints | None
) -> np.ndarray:
    """Split each cluster into the parts that attracting pairs, or `together`, connect.

    No pair that attracts is cut, so the cost cannot rise. Only `min_size` and `n_clusters` could be
    broken, and under those the labels stay as they are.
    """
    if constraints is not None and constraints.forces_company:
        return labels
    links = form.edges[form.net > 0]
    links = links[labels[links[:, 0]] == labels[links[:, 1]]]
    if constraints is not None:
        links = np.concatenate([links, constraints.together])
    matrix = sparse.coo_array((np.ones(len(links)), tuple(links.T)), shape=(form.n, form.n))
    n_parts, parts = csgraph.connected_components(matrix, directed=False)
    return parts.astype(labels.dtype) if n_parts > np.unique(labels).size else labels
