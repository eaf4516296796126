"""LP1 of Li, Puleo and Milenkovic, with a variable for each tuple and none for the pairs.

If two tuples K1 and K2 meet and each is inside a cluster, so is any tuple K3 in their union. That
is the row ``t(K1) + t(K2) − t(K3) ≤ 1``, and the paper calls the set of these triples Υ.
"""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.allowance import allowance, max_repeats
from paramcc_lab.bounds.engine.ascent import Rows, Schedule, uniform_rows
from paramcc_lab.bounds.engine.cutting import LEAST_INERTIA, CuttingLP
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.unions import only_layer, upsilon

#: The coefficients of K1, K2 and K3.
_COEFFICIENTS = [1, 1, -1]
#: A new row must be violated by more than rounding alone could explain.
_LEAST_VIOLATION = 1e-12
#: The work of a round's ascent.
_ROUND = Schedule(steps=8, sweeps=5)


class UnionLP(CuttingLP):
    """LP1. Its pool holds the rows of Υ that have been violated.

    A row's members are twice the numbers of its three tuples, with 1 added for K1 and K2.
    """

    def __init__(self, problem: MotifCC, budget: Budget) -> None:
        super().__init__(0.0, budget)
        layer = only_layer(problem)
        n = len(problem.nodes)
        self._upsilon = upsilon(n, layer.size)
        self._tuples, weights = layer.complete(n)
        self.gain = layer.gain(weights)
        self.inertia = np.maximum(np.abs(self.gain), LEAST_INERTIA * (layer.relevance or 1))
        self.t = (self.gain > 0).astype(np.float64)

    def round(self) -> None:
        """Add the violated rows, and take a few steps."""
        is_violated = self.t[self._upsilon] @ _COEFFICIENTS > 1 + _LEAST_VIOLATION
        members = 2 * self._upsilon[is_violated] + [1, 1, 0]
        self.advance(Pool.from_triples(members.astype(np.int32).ravel()), _ROUND)

    def expand(self, pool: Pool) -> Rows:
        """Write the rows over the variables."""
        rows = uniform_rows(pool.members.reshape(-1, 3) >> 1, _COEFFICIENTS, 1)
        return rows._replace(multiplier=pool.multiplier)

    def certificate(self) -> Certificate:
        """Return the proof of `value`."""
        pool = self.best_rows()
        triples = self._tuples[pool.members.reshape(-1, 3) >> 1]
        return certify_unions(triples, pool.multiplier, self.value)


def certify_unions(triples: np.ndarray, y: np.ndarray, value: float) -> Certificate:
    """Wrap rows that prove `value`, less an allowance for the rounding errors in adding them up.

    `triples` has the nodes of each row's three tuples, padded with -1, and `y` its multiplier.
    """
    nodes = triples[y > 0].astype(np.int32).ravel()
    magnitude = 4 * y.sum()  # a multiplier is in three loads and one limit
    value -= allowance(magnitude, max_repeats(nodes[nodes >= 0]))
    return Certificate("unions", max(float(value), 0.0), {"tuples": nodes, "multipliers": y[y > 0]})
