"""Which moves of single nodes the constraints of a result allow."""

import numpy as np

from paramcc_lab._util.grouping import place_in_group
from paramcc_lab.inspection.moves import ALONE, NOWHERE, Moves, best_moves, first_missing
from paramcc_lab.problems.shared.constraints import CONSTRAINT_NAMES, Constraints

#: In the place of a position in `CONSTRAINT_NAMES`: no constraint is broken.
UNBROKEN = -1


class AllowedMoves:
    """The constraints, and a clustering that obeys them, with its clusters numbered from 0."""

    def __init__(self, constraints: Constraints, labels: np.ndarray) -> None:
        self._rules = constraints
        self._labels = labels
        self._sizes = np.bincount(labels)
        # Each node's value of `distinct`, from 1. Those without one have 0.
        self._values = np.zeros(labels.size, np.int64)
        if constraints.distinct is not None:
            self._values += constraints.distinct + 1
        # Each node of a pair in `apart`, with the cluster of the other.
        self._apart = constraints.apart.ravel(), labels[constraints.apart[:, ::-1].ravel()]

    def _key(self, row: np.ndarray, cluster: np.ndarray) -> np.ndarray:
        """Return one number for a node or a value, and a cluster or `ALONE`. They sort by row."""
        return row.astype(np.int64) * (self._sizes.size + 1) + cluster + 1

    def broken_by(self, node: np.ndarray, cluster: np.ndarray) -> np.ndarray:
        """Return a constraint that moving `node[i]` to `cluster[i]` breaks, or `UNBROKEN`."""
        rules, values = self._rules, self._values
        left_behind = self._sizes[self._labels[node]] - 1
        size_there = np.where(cluster == ALONE, 1, self._sizes[cluster] + 1)
        changes_count = (left_behind == 0) != (cluster == ALONE)
        held = self._key(values, self._labels)[values > 0]
        is_broken = {
            "together": rules.block_sizes[rules.blocks[node]] > 1,
            "apart": np.isin(self._key(node, cluster), self._key(*self._apart)),
            "distinct": np.isin(self._key(values[node], cluster), held),
            "max_size": size_there > rules.max_size,
            "n_clusters": changes_count & (rules.n_clusters is not None),
            "min_size": (size_there < rules.min_size)
            | ((left_behind > 0) & (left_behind < rules.min_size)),
        }
        positions = [CONSTRAINT_NAMES.index(name) for name in is_broken]
        return np.select(list(is_broken.values()), positions, UNBROKEN)

    def first_open(
        self, ranking: np.ndarray, near_node: np.ndarray, near_cluster: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return nodes, and for each the first cluster of `ranking` that could take it.

        That leaves out `near_cluster[i]` for `near_node[i]`. A node is left out if it has no such
        cluster. The clusters that hold a value are never listed for each of its bearers.
        """
        n, values = self._labels.size, self._values
        ranking = ranking[self._sizes[ranking] < self._rules.max_size]
        rank_of = np.full(self._sizes.size, ranking.size)  # the full ones come after the end
        rank_of[ranking] = np.arange(ranking.size)
        held = np.unique(self._key(values, rank_of[self._labels])[values > 0])
        first_held = np.searchsorted(held, self._key(values, np.full(n, ALONE)))

        # A node counts only the clusters that lack its value. That gives each of them a *turn*.
        node = np.concatenate([near_node, self._apart[0]])
        rank = rank_of[np.concatenate([near_cluster, self._apart[1]])]
        first = np.unique(self._key(node, rank), return_index=True)[1]
        node, rank = node[first], rank[first]
        keys = self._key(values[node], rank)
        turn = rank - (np.searchsorted(held, keys) - first_held[node])
        has_turn = ~np.isin(keys, held)
        wanted_turn = first_missing(node[has_turn], turn[has_turn], n)

        # To get a rank back, add the clusters with the value that come before that turn.
        turns_before = held - place_in_group(held // (self._sizes.size + 1))
        n_passed = np.searchsorted(turns_before, self._key(values, wanted_turn), "right")
        rank = wanted_turn + n_passed - first_held
        has_one = rank < ranking.size
        return np.flatnonzero(has_one), ranking[rank[has_one]]

    def best_moves(
        self,
        pull: np.ndarray,
        may_leave: np.ndarray,
        node: np.ndarray,
        cluster: np.ndarray,
        value: np.ndarray,
    ) -> Moves:
        """Do what `best_moves` does with the moves that are allowed, and tell of better ones."""
        everyone = np.arange(pull.size)
        is_allowed = self.broken_by(node, cluster) == UNBROKEN
        may_be_alone = may_leave & (self.broken_by(everyone, np.full(pull.size, ALONE)) == UNBROKEN)
        moves = best_moves(
            pull, may_be_alone, node[is_allowed], cluster[is_allowed], value[is_allowed]
        )
        free = best_moves(pull, may_leave, node, cluster, value)
        held_back = np.flatnonzero((free.next_best != NOWHERE) & (free.cost < moves.cost))
        blocked_by = np.full(pull.size, UNBROKEN)
        blocked_by[held_back] = self.broken_by(held_back, free.next_best[held_back])
        return moves._replace(blocked_by=blocked_by)
