"""Groups of nodes, between which no mean inner product may be below 0.

Vectors can point away from each other, and so earn from a repulsion that a clustering can at best
avoid. Forbidding that for each pair would take n² multipliers. Forbidding it on average, between
groups whose vectors are alike, does nearly as much.
"""

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.pairwise.spectral.multipliers import Multipliers
from paramcc_lab.bounds.pairwise.spectral.vectors import group_sums, inner_products

#: The size of a multiplier's step, as a share of that at which the groups would swing.
_STEP = 0.06
#: Steps have that size once pointing apart has earned the groups this share of the nodes' pulls.
_FULL_STEP_EARNINGS = 0.1
#: The sweeps see the multipliers this many steps ahead.
_STEPS_AHEAD = 4.0
#: The heaviest direction is found by this many steps of the power method.
_POWER_STEPS = 4
#: Grouping moves each node to its nearest centre this many times.
_GROUPING_ROUNDS = 4
#: It holds about this many distances from nodes to centres at once.
_DISTANCES_AT_ONCE = 2_000_000


class Groups:
    """A grouping of the nodes, and a multiplier for each two groups.

    Attributes
    ----------
    of_node : int32 array
        Each node's group. A group has nodes of one side only.
    starts, by_group : ndarray
        The nodes of group a are ``by_group[starts[a]:starts[a + 1]]``.
    multipliers : Multipliers
        Those of the upper triangle, row by row.
    """

    def __init__(self, mass: np.ndarray, side: np.ndarray, repulsion: np.ndarray, relief: float):
        """Start with a group for each side. Multipliers undo the share `relief` of repulsion."""
        self._mass, self._side, self._repulsion = mass, side, repulsion
        self._most_earned = 0.0
        self._assign(side)
        self.multipliers = Multipliers.starting_at(relief * self._rates)

    @property
    def count(self) -> int:
        """The number of groups."""
        return self.starts.size - 1

    def _assign(self, labels: np.ndarray) -> None:
        self.of_node = np.unique(labels, return_inverse=True)[1].astype(np.int32)
        self.starts = np.append(0, np.cumsum(np.bincount(self.of_node)))
        self.by_group = np.argsort(self.of_node, kind="stable").astype(np.int32)
        self._group_mass = np.bincount(self.of_node, self._mass).astype(np.float32)

        self._first, self._second = (ends.astype(np.int32) for ends in np.triu_indices(self.count))
        self._place = np.empty((self.count, self.count), np.intp)  # in the upper triangle
        self._place[self._first, self._second] = np.arange(self._first.size)
        self._place[self._second, self._first] = np.arange(self._first.size)
        group_side = self._side[self.by_group[self.starts[:-1]]]
        self._rates = self._repulsion[group_side[self._first], group_side[self._second]]

    def sums(self, vectors: np.ndarray) -> np.ndarray:
        """Return the sum of each group's vectors, times their masses."""
        return group_sums(vectors, self._mass, self.of_node, self.count)

    def coupling(self, multipliers: np.ndarray) -> np.ndarray:
        """Return the weight between two nodes of mass 1, for each two groups."""
        return (multipliers - self._rates).astype(np.float32)[self._place]

    def step(self, sums: np.ndarray, total_strength: float, newest_share: float) -> None:
        """Raise the multipliers of groups that point away from each other, and lower the rest."""
        means = sums / np.maximum(self._group_mass, np.finfo(np.float32).tiny)[:, None]
        products = inner_products(means, self._first, self._second)
        if self._most_earned < _FULL_STEP_EARNINGS:
            masses = self._group_mass[self._first] * self._group_mass[self._second]
            earned = 2 * (self._rates * masses * np.maximum(-products, 0)).sum()
            self._most_earned = max(self._most_earned, earned / total_strength)
        # Steps disturb the vectors, so they are short where there is little to gain. And the more
        # mass lies in one direction, the more strongly the vectors answer.
        size = _STEP * total_strength * min(self._most_earned / _FULL_STEP_EARNINGS, 1)
        size /= _heaviest_share(means, self._group_mass)
        self.multipliers.step(-size * products, _STEPS_AHEAD, newest_share)

    def regroup(
        self, vectors: np.ndarray, count: int, rng: np.random.Generator, budget: Budget
    ) -> None:
        """Make about `count` new groups of like vectors, which inherit the mean multipliers."""
        old, old_count, old_place = self.of_node, self.count, self._place
        labels = np.zeros(self._mass.size, np.int64)
        for side in np.unique(self._side):
            nodes = np.flatnonzero((self._side == side) & (self._mass > 0))
            own_count = max(round(count * float(self._mass[nodes].sum())), 1)
            found = _k_means(vectors, self._mass, nodes, own_count, rng, budget)
            labels[nodes] = 2 * found
        self._assign(labels + self._side)

        shared_mass = sparse.coo_array((self._mass, (self.of_node, old)), (self.count, old_count))
        inherits = shared_mass.toarray() / np.maximum(self._group_mass, 1e-30)[:, None]
        inherited = [
            inherits @ values[old_place] @ inherits.T for values in self.multipliers.each()
        ]
        self.multipliers = Multipliers(*(part[self._first, self._second] for part in inherited))


def _heaviest_share(means: np.ndarray, group_mass: np.ndarray) -> float:
    """Estimate the largest share of the means' squared lengths that lies along one direction."""
    squares = group_mass * (means * means).sum(axis=1)
    direction = means[np.argmax(squares)]
    for _ in range(_POWER_STEPS):
        direction = direction / max(np.linalg.norm(direction), 1e-30)
        direction = (group_mass * (means @ direction)) @ means
    return max(float(np.linalg.norm(direction) / max(squares.sum(), 1e-30)), 1 / len(means))


def _k_means(
    vectors: np.ndarray,
    mass: np.ndarray,
    nodes: np.ndarray,
    count: int,
    rng: np.random.Generator,
    budget: Budget,
) -> np.ndarray:
    """Put `nodes` in up to `count` groups by Lloyd's method, from centres drawn by their mass."""
    if nodes.size <= count:
        return np.arange(nodes.size)
    # The earliest of exponential waiting times is a draw by mass, without replacement.
    centres = vectors[nodes[np.argsort(rng.exponential(size=nodes.size) / mass[nodes])[:count]]]
    nearest = np.zeros(mass.size, np.int32)
    counted = np.zeros_like(mass)
    counted[nodes] = mass[nodes]
    at_once = _DISTANCES_AT_ONCE // count
    for _ in range(_GROUPING_ROUNDS):
        half_squares = (centres * centres).sum(axis=1) / 2
        for start in range(0, mass.size, at_once):
            if budget.stopped:
                return nearest[nodes]
            closeness = vectors[start : start + at_once] @ centres.T
            closeness -= half_squares
            nearest[start : start + at_once] = closeness.argmax(axis=1)
        group_mass = np.bincount(nearest, counted, count).astype(np.float32)
        is_used = group_mass > 0
        sums = group_sums(vectors, counted, nearest, count)
        centres[is_used] = sums[is_used] / group_mass[is_used, None]
    return nearest[nodes]
