"""Checking a spectral bound on a pairwise form.

Write X for a clustering's n × n matrix, with 1 for a pair that is together and on the diagonal, and
0 elsewhere. With s the pairs' net weights, the cost is the sum of the positive s, less the sum of
``s_ij·X_ij`` over the pairs. The certificate changes the weights in two ways that can only lower
that cost:

- It subtracts the loads of rows that every clustering obeys, as in `rows`, and pays ``Σ y·|S|``.
- It puts the nodes in groups, and adds ``N_ab·mass_i·mass_j`` to each pair between the groups a
  and b. Every N_ab is at least 0, and so is every X_ij.

Call the matrix of the changed weights M, with a zero diagonal. The certificate's `diagonal` has a
number d_i > 0 for each node, such that no eigenvalue of ``M_ij / √(d_i·d_j)`` is above 1, which
`spectrum` checks. This means that ``xᵀMx ≤ Σ d_i·x_i²`` for every vector x. Take for x the 0/1
vector of each cluster in turn, and add up: the sum of ``M_ij·X_ij`` over the pairs is at most
``Σ d / 2``. So no clustering costs less than

    Σ over s > 0 of s  −  Σ y·|S|  −  Σ d / 2.

Each X_ij is 0 or 1, so an error in M_ij moves the bound by at most itself. The ledger is therefore
told the size of every term of M, and its error bound covers them.
"""

import math
from collections.abc import Callable
from copy import copy

import numpy as np
from scipy import sparse

from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check import spectrum
from paramcc_lab.bounds.check.arrays import Arrays, require
from paramcc_lab.bounds.check.ledger import Ledger, Loads
from paramcc_lab.bounds.check.rows import row_loads
from paramcc_lab.bounds.check.spectrum import GroupedMatrix
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: With a margin above this nothing is left of a bound, and adding it up could overflow.
_LARGEST_MARGIN = 1e6


class SpectralProof:
    """The matrix M of a certificate, and what a diagonal proves with it.

    Parameters
    ----------
    form : PairwiseForm
    arrays : mapping
        The certificate's rows, groups and group multipliers.
    attractions : (keys, weights), optional
        Further weights that are paid when a pair is cut, each pair given by `pair_keys`.
    """

    def __init__(
        self,
        form: PairwiseForm,
        arrays: Arrays,
        attractions: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> None:
        self._ledger = ledger = Ledger(form.roundings)
        ledger.add(form.constant)
        ledger.add(np.maximum(form.net, 0))
        loads = row_loads(arrays, np.arange(form.n), ledger)
        if attractions is not None:
            keys, weights = attractions
            ledger.add(weights)
            loads.add(keys, -weights)

        group, coupling = _groups(form, arrays)
        group_mass = np.bincount(group, form.mass, len(coupling))
        ledger.note(coupling * group_mass * group_mass[:, None])
        ledger.note(form.repulsion * form.mass.sum() * form.mass.sum())
        self.matrix = GroupedMatrix(_listed(form, loads, ledger), form.mass, group, coupling)

    def bound(
        self, arrays: Arrays, should_stop: Callable[[], bool] = lambda: False
    ) -> tuple[float, int]:
        """Return the bound that the `diagonal` proves, and the steps of a randomized check.

        A randomized check that is told to stop does fewer steps than it was asked, and proves less.
        """
        diagonal = read.positive_numbers(arrays, "diagonal")
        require(diagonal.size == self.matrix.n, "the diagonal does not have a number for each node")
        factor = 1 / np.sqrt(diagonal)
        # The largest of these bounds the norm of the scaled matrix, whatever cancels in it.
        sizes = self.matrix.row_sizes / diagonal
        size = float(sizes.max(initial=0))
        scaled = self.matrix.scaled(factor)
        ledger = copy(self._ledger)
        ledger.add(-diagonal / 2)

        if "steps" not in arrays:
            spectrum.confirm_by_factorization(scaled, size)
            return ledger.bound(), 0

        steps = read.integers(arrays, "steps", 1, spectrum.MOST_STEPS + 1)
        depth = read.positive_numbers(arrays, "depth")
        require(steps.size == depth.size == 1, "the steps and the depth must be one number each")
        lowest = -float(depth[0])
        done = spectrum.confirm_by_chance(scaled, lowest, int(steps[0]), should_stop)
        margin = spectrum.margin_after(done, scaled, size, lowest) if done else math.inf
        if not margin <= _LARGEST_MARGIN:
            return 0.0, done
        ledger.add(-margin * diagonal / 2)
        return ledger.bound(), done


def _groups(form: PairwiseForm, arrays: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """Return each node's group, and for each two groups their N less their rate of repulsion."""
    upper = read.multipliers(arrays, "group_multipliers")
    n_groups = (math.isqrt(8 * upper.size + 1) - 1) // 2
    require(
        upper.size == n_groups * (n_groups + 1) // 2,
        "the group multipliers are not the upper triangle of a matrix",
    )
    group = read.integers(arrays, "groups", 0, n_groups)
    require(group.size == form.n, "the certificate's groups are not one for each node")
    side = np.zeros(n_groups, np.int64)
    side[group] = form.side
    require((side[group] == form.side).all(), "a group has nodes of both sides")

    multipliers = np.zeros((n_groups, n_groups))
    a, b = np.triu_indices(n_groups)
    multipliers[a, b] = multipliers[b, a] = upper
    return group, multipliers - form.repulsion[side][:, side]


def _listed(form: PairwiseForm, loads: Loads, ledger: Ledger) -> sparse.csr_array:
    """Return the sparse part of M. A listed pair gets back what the other part takes."""
    keys, load = ledger.totals(loads)
    u, v = form.edges.T
    repulsion = form.repulsion_between(u, v)
    ledger.note(form.net)
    ledger.note(repulsion)
    shape = (form.n, form.n)
    ends = np.array(np.divmod(keys, max(form.n, 1)), np.int32)
    upper = sparse.csr_array((form.net + repulsion, (u, v)), shape)
    upper = upper - sparse.csr_array((load, tuple(ends)), shape)
    return (upper + upper.T).tocsr()
