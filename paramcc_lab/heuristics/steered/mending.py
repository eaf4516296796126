"""From any clustering to one that obeys the constraints, at as little cost as may be.

Rivals are parted, and clusters are merged, split and filled, always by the cheapest moves first.
"""

import math

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.search.labels import compact
from paramcc_lab.heuristics.steered.clustering import ANY_NUMBER
from paramcc_lab.heuristics.steered.forcing import Offers, fault, force_moves
from paramcc_lab.heuristics.steered.landscape import SteeredLandscape

#: A careful round takes the cheapest moves that would remove this share of the fault.
_CAREFUL_SHARE = 0.5
#: The rounds are careful until they have read about this many entries. Then the share doubles.
_CAREFUL_VISITS = 2e6
#: No more than this many rounds are careful.
_MAX_CAREFUL_ROUNDS = 30
#: Mending fails after this many rounds in a row that bring no new low in the fault.
_PATIENCE = 6


class Mender:
    """Mends labels of one landscape.

    Once the time is up it still finishes, but in haste: with a pass or two over the input.
    """

    def __init__(
        self,
        landscape: SteeredLandscape,
        rng: np.random.Generator,
        state: np.ndarray,
        budget: Budget,
    ) -> None:
        self._landscape = landscape
        self._rules = landscape.rules
        self._rng = rng
        self._state = state
        self._budget = budget

    def part_rivals(self, labels: np.ndarray) -> np.ndarray:
        """Where a cluster holds a mark twice, keep one bearer at random and set the rest alone."""
        keys = self._mark_keys(labels)
        order = self._rng.permutation(keys.size)
        order = order[np.argsort(keys[order], kind="stable")]
        repeats = self._landscape.bearers[order[1:][np.diff(keys[order]) == 0]]
        parted = labels.astype(np.int64)
        parted[repeats] = labels.size + repeats
        return compact(parted)

    def _mark_keys(self, labels: np.ndarray) -> np.ndarray:
        """Return a number for each mark that a node bears: equal just for one mark and label."""
        return self._rules.marks * np.int64(2 * labels.size) + labels[self._landscape.bearers]

    def mend(self, labels: np.ndarray, parts: np.ndarray | None = None) -> np.ndarray | None:
        """Return labels that obey, or None on failure.

        If `parts` is another clustering, then clusters are split along it before single nodes move.
        """
        labels = self.part_rivals(labels)
        if not self._landscape.forces_company:
            is_overfull = np.bincount(labels, self._rules.node_size).max() > self._rules.max_size
            return self._move_nodes(labels) if is_overfull else labels
        labels = self._merge(labels)
        if parts is not None and not self._budget.stopped:
            labels = self._move_pieces(labels, parts)
        return self._move_nodes(self._dissolve_surplus(labels))

    def _merge(self, labels: np.ndarray) -> np.ndarray:
        """Merge whole clusters, for as long as that helps."""
        level = self._landscape
        groups = labels  # the cluster of each node of the last level
        round_number = 0
        while self._needs_merges(labels) and not self._budget.stopped:
            level = level.contract(groups, int(groups.max()) + 1)
            groups = level.singletons()
            self._take_cheapest(level, groups, round_number)
            groups = compact(groups)
            labels = groups[labels]
            round_number += 1
            if groups.max() + 1 == level.n:
                break
        return labels

    def _needs_merges(self, labels: np.ndarray) -> bool:
        rules = self._rules
        if rules.n_clusters != ANY_NUMBER:
            return bool(labels.max() >= rules.n_clusters)
        return bool(np.bincount(labels, rules.node_size).min() < rules.min_size)

    def _move_pieces(self, labels: np.ndarray, parts: np.ndarray) -> np.ndarray:
        """Move the pieces into which `parts` cuts the clusters, for as long as that helps."""
        piece_of, piece_labels = pieces_of(labels, parts)
        level = self._landscape.contract(piece_of, piece_labels.size)
        before, round_number = math.inf, 0
        while 0 < (left := self._take_cheapest(level, piece_labels, round_number)) < before:
            before = left
            round_number += 1
        return compact(piece_labels[piece_of])

    def _dissolve_surplus(self, labels: np.ndarray) -> np.ndarray:
        """Set loose the nodes of the smallest clusters, if there are still too many."""
        rules = self._rules
        sizes = np.bincount(labels, rules.node_size)
        n_kept = rules.n_clusters
        if n_kept == ANY_NUMBER:
            n_large = np.count_nonzero(sizes >= rules.min_size)
            n_kept = max(n_large, math.ceil(sizes.sum() / rules.max_size), self._most_bearers())
        is_dissolved = np.zeros(sizes.size, bool)
        is_dissolved[np.argsort(-sizes, kind="stable")[n_kept:]] = True
        return np.where(is_dissolved[labels], labels.size + self._landscape.singletons(), labels)

    def _most_bearers(self) -> int:
        """Return how many nodes bear the commonest mark. There must be as many clusters."""
        return int(np.bincount(self._rules.marks).max(initial=0))

    def _move_nodes(self, labels: np.ndarray) -> np.ndarray | None:
        """Remove the rest of the fault with single nodes."""
        lowest, n_idle, round_number = math.inf, 0, 0
        while n_idle < _PATIENCE:
            left = self._take_cheapest(self._landscape, labels, round_number)
            if left == 0:
                return compact(labels)
            if left < lowest:
                lowest, n_idle = left, 0
            elif self._budget.stopped:
                break
            else:
                n_idle += 1
                self._push_in(labels)
            round_number += 1
        return None

    def _take_cheapest(self, level: SteeredLandscape, labels: np.ndarray, round_number: int) -> int:
        """Make one round of the cheapest moves that help, in place, and return the fault left."""
        books = _, rules, clustering, _ = level.books(labels)
        before = fault(rules, clustering)
        if before == 0:
            return 0
        sizes = clustering.size[: level.n]
        short = np.flatnonzero((sizes > 0) & (sizes < rules.min_size))
        nodes = np.flatnonzero(labels >= level.n)  # the loose ones are placed before any other
        if not nodes.size:
            nodes = np.arange(level.n)
        offers = Offers(np.full(level.n, np.inf), np.zeros(level.n, np.int64))
        force_moves(*books, nodes, short, -np.inf, offers, self._state)  # this only finds prices

        nodes = self._rng.permutation(np.flatnonzero(offers.help))
        nodes = nodes[np.argsort(offers.price[nodes], kind="stable")]
        n_careful = min(_CAREFUL_VISITS // level.visits, _MAX_CAREFUL_ROUNDS)
        share = _CAREFUL_SHARE * 2.0 ** min(max(round_number + 1 - n_careful, 0), 64)
        last = np.searchsorted(np.cumsum(offers.help[nodes]), share * before)
        ceiling = np.inf
        if last < nodes.size and not self._budget.stopped:
            # A price may have come from a cluster drawn at random, so some more nodes get a turn.
            ceiling = float(offers.price[nodes[last]])
        force_moves(*books, nodes, short, ceiling, offers, self._state)
        if fault(rules, clustering) == before:
            force_moves(*books, nodes[: last + 1], short, np.inf, offers, self._state)
        return fault(rules, clustering)

    def _push_in(self, labels: np.ndarray) -> None:
        """Put loose nodes into random clusters, in place, and set loose whoever is in their way."""
        n, rules, bearers = labels.size, self._rules, self._landscape.bearers
        loose = np.flatnonzero(labels >= n)
        clusters = self._rng.permutation(np.unique(labels[labels < n]))[: loose.size]
        loose = loose[: clusters.size]
        newcomer = np.full(2 * n, -1)  # by label
        newcomer[clusters] = loose
        members = self._rng.permutation(np.flatnonzero(newcomer[labels] >= 0))
        members = members[np.argsort(labels[members], kind="stable")]
        pushed_by = newcomer[labels[members]]

        labels[loose] = clusters
        keys = self._mark_keys(labels)
        is_rival = np.isin(members, bearers[np.isin(keys, keys[np.isin(bearers, loose)])])
        sizes = np.where(is_rival, 0, rules.node_size[members])
        filled = np.cumsum(sizes)
        filled -= (filled - sizes)[np.searchsorted(labels[members], labels[members])]
        evicted = members[is_rival | (filled + rules.node_size[pushed_by] > rules.max_size)]
        labels[evicted] = n + evicted


def pieces_of(labels: np.ndarray, parts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cut the clusters along another clustering. Return each node's piece, and each one's label."""
    keys = labels.astype(np.int64) * labels.size + parts
    _, first_nodes, piece_of = np.unique(keys, return_index=True, return_inverse=True)
    return piece_of.astype(np.int32), compact(labels[first_nodes])
