"""The first clustering of a hypergraph: the best of several from its clique expansion."""

import math

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.hyperlam.network import Objective
from paramcc_lab.heuristics.pairwise.landscape import PairLandscape
from paramcc_lab.heuristics.search.landscape import Landscape

#: From one try to the next, the repulsion or the expected size of a cluster grows by this factor.
_GROWTH = 3
#: The repulsion is raised at most this many times.
_MAX_RAISES = 4
#: Raising it in vain goes on only while some cluster has more than one in this many nodes.
_GIANT_DIVISOR = 10
#: The most starts near the best repulsion.
_MAX_NEARBY = 16
#: Their first sweeps read at most about this many array entries in all.
_NEARBY_VISITS = 1e7
#: Their skews go from 2 to the minus this power, to 2 to this power.
_NEARBY_POWER = 0.7
#: One in this many of them is improved.
_STARTS_PER_IMPROVEMENT = 8
#: The expansion's λ follows a skew to this power, to spread its clusterings further.
_SKEW_POWER = 1.5


def skew_lam(lam: float, skew: float) -> float:
    """Return the λ at which to cluster the expansion for a start with this skew."""
    return max(lam, 0) * skew**_SKEW_POWER


class StartFinder:
    """Clusters the expansion at several λ, improves each on the true objective, and keeps the best.

    Attributes
    ----------
    lam : float
        The expansion's repulsion that has served best. Later starts are taken near it.
    """

    def __init__(
        self,
        landscape: Landscape,
        objective: Objective,
        expansion: PairLandscape,
        lam: float,
        state: np.ndarray,
        budget: Budget,
    ) -> None:
        self.lam = lam
        self._landscape = landscape
        self._objective = objective
        self._expansion = expansion
        self._state = state
        self._budget = budget
        self._best = landscape.singletons()
        self._best_gain = 0.0

    def find(self) -> np.ndarray:
        """Try every kind of start, and return the best labels."""
        objective = self._objective
        has_larger_tuples = objective.rates.size > 3
        if has_larger_tuples:
            self._try_growing_clusters()
        elif not self._budget.stopped:
            self._consider(self._cluster_expansion(max(objective.rates[2], 0.0)))
            if not objective.is_linear:
                self._try_stronger_repulsions()
        self._try_nearby_repulsions()
        if objective.max_size >= objective.node_size.sum() and not self._budget.stopped:
            self._try_components()
        return self._best

    def _cluster_expansion(self, lam: float) -> np.ndarray:
        """Return Leiden's clustering of the expansion at this repulsion."""
        return self._expansion.new_start(lam, self._state, self._budget)

    def _gain(self, labels: np.ndarray) -> float:
        """Return what the labels save on the true objective."""
        return self._landscape.gains(labels).sum()

    def _consider(self, labels: np.ndarray) -> bool:
        """Improve the labels, keep them if they are the best so far, and return whether so."""
        labels = self._landscape.improve(labels, self._state, self._budget)
        gain = self._gain(labels)
        if gain > self._best_gain:
            self._best, self._best_gain = labels, gain
            return True
        return False

    def _try_growing_clusters(self) -> None:
        """Tuples repel more in a larger cluster, so raise the expected size until clusters fit."""
        rates = self._objective.rates
        size = _GROWTH
        while not self._budget.stopped:
            per_pair = (rates[k] * math.comb(size, k - 2) / (k - 1) for k in range(3, rates.size))
            lam = max(rates[2] + sum(per_pair), 0.0)
            labels = self._cluster_expansion(lam)
            if self._consider(labels):
                self.lam = lam
            if not rates[3:].any() or size >= _largest_cluster(labels):
                break
            size *= _GROWTH

    def _try_stronger_repulsions(self) -> None:
        """A large hyperedge saves nothing until it is whole, so the expansion may pull too hard."""
        for power in range(1, _MAX_RAISES + 1):
            if self._budget.stopped:
                break
            lam = self._objective.rates[2] * _GROWTH**power
            labels = self._cluster_expansion(lam)
            if self._consider(labels):
                self.lam = lam
            elif _GIANT_DIVISOR * _largest_cluster(labels) <= self._landscape.n:
                break

    def _try_nearby_repulsions(self) -> None:
        """Clusterings of the expansion are cheap and improving them is not, so improve the best."""
        visits = self._expansion.visits + self._landscape.visits / _STARTS_PER_IMPROVEMENT
        n_starts = int(min(_NEARBY_VISITS / visits, _MAX_NEARBY))
        starts = [
            self._cluster_expansion(skew_lam(self.lam, skew))
            for skew in 2 ** np.linspace(-_NEARBY_POWER, _NEARBY_POWER, n_starts)
            if not self._budget.stopped
        ]
        starts.sort(key=self._gain, reverse=True)
        for labels in starts[: 1 + n_starts // _STARTS_PER_IMPROVEMENT]:
            self._consider(labels)

    def _try_components(self) -> None:
        """Try whole components, which single moves cannot reach if their hyperedges are large."""
        n = self._landscape.n
        if self._objective.rates.min() < 0:  # even nodes that share no hyperedge attract
            labels = np.zeros(n, np.int32)
        else:
            edges = self._expansion.form.edges
            links = sparse.csr_array((np.ones(len(edges)), edges.T), shape=(n, n))
            labels = csgraph.connected_components(links, directed=False)[1]
        if self._gain(labels) > self._best_gain:
            self._consider(labels)


def _largest_cluster(labels: np.ndarray) -> int:
    """Return the number of nodes in the largest cluster."""
    return np.bincount(labels).max(initial=0)
