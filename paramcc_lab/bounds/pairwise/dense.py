"""The LP over all pairs, with triangle and 2-partition inequalities."""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.ascent import Rows, Schedule
from paramcc_lab.bounds.engine.cutting import CuttingLP
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.bounds.pairwise.conflict import heaviest_conflict
from paramcc_lab.bounds.pairwise.expansion import expand_over_nodes, expand_over_pairs
from paramcc_lab.bounds.pairwise.rows import certify
from paramcc_lab.bounds.pairwise.separation import find_partitions, find_triangles
from paramcc_lab.bounds.pairwise.twins import keep_twins_apart, merge_twins
from paramcc_lab.errors import TooLargeError
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: At this size the solver may need about 4 GB.
MAX_NODES = 4_000

#: The work of a round that adds only triangles.
_TRIANGLE_ROUND = Schedule(steps=4, sweeps=5)
#: Long rows go out of date sooner, so a round that adds them is short.
_PARTITION_ROUND = Schedule(steps=2, sweeps=3)
#: A new row must be violated by this share of what the pool's own rows still are...
_VIOLATION_SHARE = 0.1
#: ...where no residual counts for more than this...
_MAX_RESIDUAL = 0.1
#: ...and by more than rounding alone could explain.
_LEAST_VIOLATION = 1e-15
#: The work of one search for violated rows, for each pair.
_SEARCH_WORK = 30


def require_size(form: PairwiseForm) -> None:
    """Refuse a problem whose pairs would not fit in memory."""
    if form.n > MAX_NODES:
        raise TooLargeError(
            f"the LP has a variable for each pair of the {form.n:,} nodes, and its limit is "
            f"{MAX_NODES:,} nodes. The bound 'packing' and the method 'auto' take any size"
        )


class DenseLP(CuttingLP):
    """A variable is the share t of the pairs between two classes of twins that are together.

    The variables are the lower triangle of the matrix of classes, row by row. Subclasses may add
    more after them, if they do not `merge` twins. `outlook` is as in `merge_twins`.

    Attributes
    ----------
    partition_tries : int
        How many 2-partition inequalities a round tries to grow from each class. With 0 this is the
        triangle LP.
    """

    partition_tries = 0

    def __init__(
        self,
        form: PairwiseForm,
        budget: Budget,
        *,
        merge: bool = True,
        outlook: np.ndarray | None = None,
    ) -> None:
        require_size(form)
        super().__init__(form.constant, budget)
        self.form = form
        self.twins = merge_twins(form, outlook) if merge else keep_twins_apart(form)
        sizes = self.twins.sizes
        self._lower = np.tri(sizes.size, dtype=bool)
        weights = self.twins.weights[self._lower]
        self._n_pairs = weights.size

        node_pairs = np.outer(sizes, sizes)
        np.fill_diagonal(node_pairs, sizes * (sizes - 1) // 2)
        self.inertia = np.maximum(node_pairs[self._lower], 1)
        self.gain = weights * self.inertia

        conflict, is_joined = heaviest_conflict(self.twins.weights)
        self.t = ((weights > 0) | is_joined[self._lower]).astype(np.float64)
        if conflict:
            # The steps suit the mean weight, in which none counts for more than an optimum pays.
            capped = np.minimum(np.abs(weights), conflict)
            self.scale = (capped * self.inertia).sum() / self.inertia[capped > 0].sum()

    def matrix(self) -> np.ndarray:
        """Return t as a symmetric matrix over the classes."""
        t = np.empty(self._lower.shape)
        t[self._lower] = t.T[self._lower] = self.t[: self._n_pairs]
        return t

    def cost_at(self, t: np.ndarray) -> float:
        """Return the LP's objective at a matrix over the classes."""
        gain = self.gain[: self._n_pairs]
        error = np.abs(t[self._lower] - (gain > 0))
        pays = error > 0  # a forbidden pair that is apart pays 0, and not inf·0
        return float(self.form.constant + (np.abs(gain[pays]) * error[pays]).sum())

    def round(self) -> None:
        """Add violated rows, take a few proximal steps, and keep the best multipliers."""
        t = self.matrix()
        sizes = self.twins.sizes
        tries = self.partition_tries
        least = max(_VIOLATION_SHARE * min(self.residual, _MAX_RESIDUAL), _LEAST_VIOLATION)
        found = Pool.from_triples(find_triangles(t, sizes, least, self._state, self.flag))
        if tries:
            found |= find_partitions(t, sizes, tries, least, self._state, self.flag)
        self.advance(found, _PARTITION_ROUND if tries else _TRIANGLE_ROUND)
        self.work += _SEARCH_WORK * (1 + tries) * self._n_pairs

    def expand(self, pool: Pool) -> Rows:
        """Write the pool's rows over the pairs of classes."""
        return expand_over_pairs(pool, self.twins.sizes.size)

    def certificate(self) -> Certificate:
        """Return the proof of `value`."""
        pool = self.best_rows()
        has_twins = self.twins.sizes.size < self.form.n
        classes = self.twins.classes if has_twins else None
        nodes, signs = expand_over_nodes(pool, self.twins)
        return certify(self.form, pool.indptr, nodes, signs, pool.multiplier, self.value, classes)
