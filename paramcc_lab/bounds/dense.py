"""The LP over all pairs: proximal rounds on a pool of rows, which each round renews."""

import numpy as np

from paramcc_lab.bounds.ascent import dual_value, loads, sweep
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.conflict import heaviest_conflict
from paramcc_lab.bounds.pool import Pool, expanded, on_nodes, renewed
from paramcc_lab.bounds.rows import certify
from paramcc_lab.bounds.separation import violated_partitions, violated_triangles
from paramcc_lab.bounds.twins import merge_twins
from paramcc_lab.budget import Budget
from paramcc_lab.compiled import random_state
from paramcc_lab.errors import TooLargeError
from paramcc_lab.problems.pairwise import PairwiseForm

#: At this size the solver may need about 4 GB.
MAX_NODES = 4_000

#: Proximal steps to a round, and sweeps to a step. Long rows age sooner, so their rounds are short.
_TRIANGLE_ROUND, _PARTITION_ROUND = (4, 5), (2, 3)


def require_size(form: PairwiseForm) -> None:
    """Refuse a problem whose pairs would not fit in memory."""
    if form.n > MAX_NODES:
        raise TooLargeError(
            f"the LP has a variable for each pair of the {form.n:,} nodes, and its limit is "
            f"{MAX_NODES:,} nodes. The bound 'packing' and the method 'auto' take any size"
        )


class DenseLP:
    """The state of the solver. A variable is the share t of a pair of classes that is together.

    Attributes
    ----------
    value : float
        The best bound so far.
    scale : float
        The weight that one proximal step moves by a whole unit.
    work : int
        Roughly the array entries visited so far: an effort that is the same on every machine.
    """

    def __init__(self, form: PairwiseForm, budget: Budget) -> None:
        require_size(form)
        self.form, self.flag, self.twins = form, budget.flag, merge_twins(form)
        sizes = self.twins.sizes
        self._lower = np.tri(sizes.size, dtype=bool)
        pairs = np.outer(sizes, sizes)
        np.fill_diagonal(pairs, sizes * (sizes - 1) // 2)
        self._pairs = np.maximum(pairs[self._lower], 1)
        self.gain = self.twins.weights[self._lower] * self._pairs
        conflict, joined = heaviest_conflict(self.twins.weights)
        weights = self.twins.weights[self._lower]
        felt = np.minimum(np.abs(weights), conflict)
        self.scale = (felt * self._pairs).sum() / self._pairs[felt > 0].sum() if conflict else 1.0
        self.t = ((weights > 0) | joined[self._lower]).astype(np.float64)
        self.value, self.work = form.constant, 0
        self.residual = self.movement = 0.0
        self._pool = self._best = Pool.fresh(np.zeros(1, np.int64), np.zeros(0, np.int32))
        self._state = random_state(np.random.default_rng(0))

    def matrix(self) -> np.ndarray:
        """Return t as a symmetric matrix over the classes."""
        t = np.empty(self._lower.shape)
        t[self._lower] = t.T[self._lower] = self.t
        return t

    def cost_at(self, t: np.ndarray) -> float:
        """Return the LP's objective at a matrix over the classes."""
        wrong = np.abs(t[self._lower] - (self.gain > 0))
        return float(self.form.constant + (np.abs(self.gain[wrong > 0]) * wrong[wrong > 0]).sum())

    def round(self, partition_tries: int = 0) -> None:
        """Add violated rows, take a few proximal steps, and keep the best multipliers."""
        self._separate(partition_tries)
        if self.flag[0]:
            return
        steps, sweeps = _PARTITION_ROUND if partition_tries else _TRIANGLE_ROUND
        rows = expanded(self._pool, self.twins.sizes.size)
        step = 1 / (self.scale * self._pairs)
        z = self.t + step * (self.gain - loads(rows, step.size))
        for _ in range(steps):
            self.residual = sweep(rows, z, step, sweeps, self.flag)
            centre, self.t = self.t, np.clip(z, 0, 1)
            z += self.t - centre
        self.movement = np.abs(self.t - centre).max(initial=0)
        self.work += steps * sweeps * rows.variable.size + 30 * (1 + partition_tries) * step.size
        value = self.form.constant + dual_value(rows, loads(rows, step.size), self.gain)
        if value > self.value:
            self.value, self._best = value, self._pool

    def rebalance(self) -> None:
        """Lengthen the step if t is feasible but creeping, and shorten it if it is not feasible.

        This is what lets one solver meet weights that differ by twelve orders of magnitude.
        """
        if self.movement > 3 * self.residual:
            self.scale /= 3
        elif self.residual > 3 * self.movement:
            self.scale *= 2

    def _separate(self, partition_tries: int) -> None:
        t, sizes = self.matrix(), self.twins.sizes
        least = max(0.1 * min(self.residual, 0.1), 1e-15)
        members = violated_triangles(t, sizes, least, self._state, self.flag)
        found = Pool.fresh(np.arange(0, members.size + 1, 3), members)
        if partition_tries:
            runs = violated_partitions(t, sizes, partition_tries, least, self._state, self.flag)
            found |= Pool.fresh(*runs)
        self._pool = renewed(self._pool | found, self._pool.multiplier.size, self._state)

    def certificate(self) -> Certificate:
        """Return the proof of `value`."""
        pool, twins = renewed(self._best, self._best.multiplier.size, self._state), self.twins
        classes = twins.classes if twins.sizes.size < self.form.n else None
        nodes, signs = on_nodes(pool, twins)
        return certify(self.form, pool.indptr, nodes, signs, pool.multiplier, self.value, classes)
