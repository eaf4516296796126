"""Multilevel moves: move nodes greedily, contract groups of them into nodes, and repeat."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.search.choice import GREEDY
from paramcc_lab.heuristics.search.labels import renumber

if TYPE_CHECKING:
    from paramcc_lab.heuristics.search.landscape import Landscape


def improve_by_levels(
    landscape: Landscape,
    labels: np.ndarray,
    state: np.ndarray,
    budget: Budget,
    *,
    refine: bool = True,
) -> np.ndarray:
    """Return `labels` improved greedily, level by level, until each cluster is a single node.

    The next level's nodes are whole clusters, as in the Louvain method. With `refine` they are
    parts of clusters, as in the Leiden method, so that a part can leave its cluster.
    """
    level = landscape
    labels = labels.copy()
    node_at_level = landscape.singletons()  # what each of the landscape's nodes has become
    while True:
        level.move(labels, GREEDY, state, budget.flag)
        n_clusters = renumber(labels)
        if n_clusters == labels.size or budget.stopped or not landscape.contracts:
            return labels[node_at_level]

        groups = level.refine(labels, state, budget.flag) if refine else labels
        n_groups = renumber(groups)
        if n_groups == labels.size:  # no two nodes form a part, so whole clusters are contracted
            groups = labels
            n_groups = n_clusters

        group_labels = np.empty(n_groups, np.int32)
        group_labels[groups] = labels
        labels = group_labels
        level = level.contract(groups, n_groups)
        node_at_level = groups[node_at_level]
