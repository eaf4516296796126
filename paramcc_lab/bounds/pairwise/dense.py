"""The LP over all pairs, with triangle and 2-partition inequalities."""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.ascent import Rows
from paramcc_lab.bounds.engine.cutting import CuttingLP
from paramcc_lab.bounds.engine.pool import Pool, expanded, on_nodes
from paramcc_lab.bounds.pairwise.conflict import heaviest_conflict
from paramcc_lab.bounds.pairwise.rows import certify
from paramcc_lab.bounds.pairwise.separation import violated_partitions, violated_triangles
from paramcc_lab.bounds.pairwise.twins import merge_twins, no_twins
from paramcc_lab.errors import TooLargeError
from paramcc_lab.problems.pairwise.form import PairwiseForm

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


class DenseLP(CuttingLP):
    """A variable is the share t of a pair of classes that is together.

    Subclasses may add variables after the pairs, if they do not `merge` twins.
    """

    def __init__(self, form: PairwiseForm, budget: Budget, *, merge: bool = True) -> None:
        require_size(form)
        super().__init__(form.constant, budget)
        self.form, self.twins = form, merge_twins(form) if merge else no_twins(form)
        sizes = self.twins.sizes
        self._lower = np.tri(sizes.size, dtype=bool)
        pairs = np.outer(sizes, sizes)
        np.fill_diagonal(pairs, sizes * (sizes - 1) // 2)
        self.inertia = np.maximum(pairs[self._lower], 1)
        self.gain = self.twins.weights[self._lower] * self.inertia
        self._count = self.gain.size
        conflict, joined = heaviest_conflict(self.twins.weights)
        weights = self.twins.weights[self._lower]
        felt = np.minimum(np.abs(weights), conflict)
        self.scale = (felt * self.inertia).sum() / self.inertia[felt > 0].sum() if conflict else 1.0
        self.t = ((weights > 0) | joined[self._lower]).astype(np.float64)

    def matrix(self) -> np.ndarray:
        """Return t as a symmetric matrix over the classes."""
        t = np.empty(self._lower.shape)
        t[self._lower] = t.T[self._lower] = self.t[: self._count]
        return t

    def cost_at(self, t: np.ndarray) -> float:
        """Return the LP's objective at a matrix over the classes."""
        gain = self.gain[: self._count]
        wrong = np.abs(t[self._lower] - (gain > 0))
        return float(self.form.constant + (np.abs(gain[wrong > 0]) * wrong[wrong > 0]).sum())

    def round(self, partition_tries: int = 0) -> None:
        """Add violated rows, take a few proximal steps, and keep the best multipliers."""
        t, sizes = self.matrix(), self.twins.sizes
        least = max(0.1 * min(self.residual, 0.1), 1e-15)
        members = violated_triangles(t, sizes, least, self._state, self.flag)
        found = Pool.fresh(np.arange(0, members.size + 1, 3), members)
        if partition_tries:
            runs = violated_partitions(t, sizes, partition_tries, least, self._state, self.flag)
            found |= Pool.fresh(*runs)
        self.advance(found, _PARTITION_ROUND if partition_tries else _TRIANGLE_ROUND)
        self.work += 30 * (1 + partition_tries) * self._count

    def expand(self, pool: Pool) -> Rows:
        """Write the pool's rows over the pairs of classes."""
        return expanded(pool, self.twins.sizes.size)

    def certificate(self) -> Certificate:
        """Return the proof of `value`."""
        pool, twins = self.best_rows(), self.twins
        classes = twins.classes if twins.sizes.size < self.form.n else None
        nodes, signs = on_nodes(pool, twins)
        return certify(self.form, pool.indptr, nodes, signs, pool.multiplier, self.value, classes)
