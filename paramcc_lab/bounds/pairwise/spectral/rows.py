"""The pairs that have a weight of their own, and the inequalities on them.

With x the inner products, there are two kinds of row. A *triangle* is ``x_cj + x_cl − x_jl ≤ 1``:
two nodes that are with a third, the centre, are with each other. And a listed pair that repels has
``x ≥ 0``: it gains nothing by being further apart than apart.
"""

import numpy as np
from scipy import sparse

from paramcc_lab._util.compilation import random_state
from paramcc_lab.bounds.check.arrays import pair_keys, places_in
from paramcc_lab.bounds.pairwise.spectral.multipliers import Multipliers
from paramcc_lab.bounds.pairwise.spectral.vectors import find_broken_triangles, inner_products

#: The size of a multiplier's step, as a share of what would mend its row if all others did alike.
_TRIANGLE_STEP = 0.6
_REPELLING_STEP = 0.5
#: A triangle that shares only a node with another moves it this much as one that shares a pair.
_NODE_COUPLING = 0.3
#: The sweeps see the multipliers this many steps ahead.
_STEPS_AHEAD = 1.0
#: Each end of a pair draws this many triangles.
_TRIES = 3
#: A triangle is added if it is broken by this much.
_BROKEN = 0.02
#: At most this many triangles are added at once, and at most this many are held.
_MOST_NEW = 200_000
_MOST_HELD = 2_000_000
#: A triangle with no multiplier now goes once its mean multiplier is below this many steps.
_IDLE = 0.02


class Pairs:
    """Distinct pairs of nodes, as a list and as each node's neighbours.

    Attributes
    ----------
    first, second : int32 array
        The two ends of each pair.
    indptr, neighbours, pair_of : ndarray
        A node's neighbours, as in `vectors`, and the number of the pair for each of them.
    """

    def __init__(self, n: int, first: np.ndarray, second: np.ndarray) -> None:
        self.n = n
        self.first, self.second = first.astype(np.int32), second.astype(np.int32)
        numbers = np.arange(1, first.size + 1, dtype=np.int32)  # from 1, since a sum drops zeros
        upper = sparse.csr_array((numbers, (self.first, self.second)), (n, n))
        both = upper + upper.T
        self.indptr = both.indptr.astype(np.int64)
        self.neighbours = both.indices.astype(np.int32)
        self.pair_of = both.data - 1

    @property
    def count(self) -> int:
        """The number of pairs."""
        return self.first.size


class Rows:
    """The rows, their multipliers, and the pairs that they touch.

    Attributes
    ----------
    pairs : Pairs
        The listed pairs in their own order, and then those that only a triangle touches.
    """

    def __init__(self, n: int, listed: np.ndarray, attraction: np.ndarray) -> None:
        """`listed` has the pairs in sorted order, and `attraction` their weights."""
        self.pairs = Pairs(n, listed[:, 0], listed[:, 1])
        self._n_listed = len(listed)
        self._repelling = np.flatnonzero(attraction < 0)
        # At first a repulsion is undone in full. It grows only as far as it is needed.
        self._of_repelling = Multipliers.starting_at(-attraction[self._repelling])
        #: The centre and the two other nodes of each triangle, and its pairs: the legs come first.
        self._triangles = np.zeros((0, 3), np.int32)
        self._sides = np.zeros((3, 0), np.intp)
        self._of_triangles = Multipliers.starting_at(np.zeros(0))
        self._triangle_steps = np.zeros(0)

    def weights(self, attraction: np.ndarray, *, averaged: bool) -> np.ndarray:
        """Return the listed pairs' `attraction` less the rows' loads, aligned with `neighbours`."""
        repelling, triangles = self._of_repelling, self._of_triangles
        weights = np.zeros(self.pairs.count)
        weights[: self._n_listed] = attraction
        weights[self._repelling] += repelling.average if averaged else repelling.ahead
        if len(self._triangles):
            y = triangles.average if averaged else triangles.ahead
            loads = np.concatenate([y, y, -y])
            weights -= np.bincount(self._sides.ravel(), loads, self.pairs.count)
        return weights.astype(np.float32).take(self.pairs.pair_of)

    @property
    def is_empty(self) -> bool:
        """Whether there is no row."""
        return not (self._repelling.size or len(self._triangles))

    def products(self, vectors: np.ndarray) -> np.ndarray:
        """Return the inner product of each pair."""
        return inner_products(vectors, self.pairs.first, self.pairs.second)

    def step(self, products: np.ndarray, softness: np.ndarray, newest_share: float) -> None:
        """Move each multiplier by how far its row is broken.

        A node's `softness` is how far its vector turns for a unit of sideways pull.
        """
        u, v = self.pairs.first[self._repelling], self.pairs.second[self._repelling]
        n = self.pairs.n
        response = softness * (np.bincount(u, minlength=n) + np.bincount(v, minlength=n))
        change = -_REPELLING_STEP * products[self._repelling] / (response[u] + response[v])
        self._of_repelling.step(change, _STEPS_AHEAD, newest_share)

        one_leg, other_leg, base = products.take(self._sides)
        broken_by = one_leg + other_leg - base - 1
        self._of_triangles.step(self._triangle_steps * broken_by, _STEPS_AHEAD, newest_share)

    def renew(
        self,
        vectors: np.ndarray,
        products: np.ndarray,
        softness: np.ndarray,
        rng: np.random.Generator,
    ) -> None:
        """Drop the idle triangles, and add some that are broken."""
        old = self._of_triangles
        is_kept = (old.current > 0) | (old.average > _IDLE * self._triangle_steps)
        room = min(_MOST_NEW, self._n_listed, _MOST_HELD - int(is_kept.sum()))
        found = self._most_broken(vectors, products, room, rng)
        triangles = np.concatenate([self._triangles[is_kept], found])
        sides = self._list_pairs_of(triangles)

        # A triangle is known by its two legs. Of two copies the first stays, which is the old one.
        distinct = np.unique(sides[0] * self.pairs.count + sides[1], return_index=True)[1]
        self._triangles, self._sides = triangles[distinct], sides.take(distinct, axis=1)
        padded = (np.append(values[is_kept], np.zeros(len(found))) for values in old.each())
        self._of_triangles = Multipliers(*(values[distinct] for values in padded))

        self._triangle_steps = _TRIANGLE_STEP / self._responses(softness)

    def _responses(self, softness: np.ndarray) -> np.ndarray:
        """Estimate how far each triangle would move if every multiplier rose by 1.

        It moves with the triangles that share one of its pairs, and less with those at its nodes.
        """
        pairs = self.pairs
        on_pair = np.bincount(self._sides.ravel(), minlength=pairs.count)
        on_node = np.bincount(self._triangles.ravel(), minlength=pairs.n)
        of_pair = on_pair * (softness[pairs.first] + softness[pairs.second])
        of_node = _NODE_COUPLING * on_node * softness
        return of_pair[self._sides].sum(axis=0) + of_node[self._triangles].sum(axis=1)

    def _most_broken(
        self, vectors: np.ndarray, products: np.ndarray, count: int, rng: np.random.Generator
    ) -> np.ndarray:
        """Draw triangles, and return up to `count` of the most broken."""
        pairs = self.pairs
        partner = np.full(pairs.neighbours.size, -1, np.int32)
        excess = np.full(pairs.neighbours.size, _BROKEN, np.float32)
        by_entry = products.take(pairs.pair_of)
        state = random_state(rng)
        find_broken_triangles(
            vectors, pairs.indptr, pairs.neighbours, by_entry, _TRIES, state, partner, excess
        )
        entries = np.flatnonzero(partner >= 0)
        if entries.size > count:
            entries = np.sort(entries[np.argpartition(-excess[entries], count)[:count]])
        centres = np.searchsorted(pairs.indptr, entries, "right") - 1
        ends = np.sort([pairs.neighbours[entries], partner[entries]], axis=0)
        return np.column_stack([centres, *ends]).astype(np.int32)

    def _list_pairs_of(self, triangles: np.ndarray) -> np.ndarray:
        """Make `pairs` the listed ones and those of the triangles. Return each one's three."""
        pairs, n_listed = self.pairs, self._n_listed
        listed = pair_keys(pairs.first[:n_listed], pairs.second[:n_listed], pairs.n)
        centre, one, other = triangles.T
        sides = [(centre, one), (centre, other), (one, other)]
        wanted = [pair_keys(u, v, pairs.n) for u, v in sides]
        touched, which = np.unique(np.concatenate(wanted), return_inverse=True)

        number = places_in(listed, touched)
        is_new = number < 0
        number[is_new] = n_listed + np.arange(is_new.sum())
        self.pairs = Pairs(pairs.n, *np.divmod(np.append(listed, touched[is_new]), pairs.n))
        return number[which].reshape(3, -1)

    def certificate_arrays(self, unit: float) -> dict[str, np.ndarray]:
        """Return the rows that have a mean multiplier, in the form of a certificate of "rows"."""
        is_used = self._of_triangles.average > 0
        triangles = self._triangles[is_used]
        is_pushed = self._of_repelling.average > 0
        pushed = self._repelling[is_pushed]
        pairs = np.column_stack([self.pairs.first[pushed], self.pairs.second[pushed]])

        sizes = np.repeat([3, 2], [len(triangles), len(pairs)])
        signs = np.append(np.tile([-1, 1, 1], len(triangles)), np.ones(pairs.size))
        y = np.append(self._of_triangles.average[is_used], self._of_repelling.average[is_pushed])
        return {
            "indptr": np.append(0, np.cumsum(sizes)),
            "nodes": np.append(triangles, pairs),
            "signs": signs.astype(np.int8),
            "multipliers": unit * y,
        }
